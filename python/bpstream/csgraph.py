"""SciPy's three matching functions, with the same arguments, results and errors.

Where several matchings are best, the one returned may differ from SciPy's.
"""

import warnings
from typing import Any

import numpy

from ._errors import InputError
from ._job import Job
from ._labels import Array
from ._matrices import as_scipy, open_rows
from ._native import lib
from ._result import numbered_pairs

__all__ = ["maximum_bipartite_matching", "min_weight_full_bipartite_matching", "structural_rank"]


def _checked(graph: Any) -> Any:
    graph = as_scipy(graph)
    if not hasattr(graph, "tocsr") or graph.format not in ("csr", "csc", "coo"):
        raise TypeError("graph must be in CSC, CSR, or COO format.")
    return graph


def _best_pairs(matrix: Any, costs: Any = None) -> tuple[Array, Array]:
    """Rows, in order, and their columns."""
    with Job() as job:
        job.set("exact" if costs is None else "minimize", True)
        job.set("repeats", "min")
        graph = open_rows(job, matrix.shape, matrix.indptr, matrix.indices, costs)
        handle = job.make(lib.match, lib.result_free, graph.handle, None)
        return numbered_pairs(handle, False)[:2]


def _maximum_pairs(graph: Any) -> tuple[Array, Array]:
    graph = _checked(graph)
    if graph.format == "csc":  # its transpose is in rows as it lies
        columns, rows = _best_pairs(graph.T)
        return rows, columns
    return _best_pairs(graph.tocsr())


def maximum_bipartite_matching(graph: Any, perm_type: str = "row") -> Array:
    """A maximum matching of a sparse matrix's rows to its columns. A stored zero is an edge.

    With "row", the result has the row matched to each column; with "column", the column matched to
    each row. It has -1 where there is none.
    """
    rows, columns = _maximum_pairs(graph)
    by_row = perm_type == "column"
    partners = numpy.full(
        graph.shape[0 if by_row else 1],
        -1,
        numpy.int32 if max(graph.shape) < 2**31 else numpy.int64,
    )
    partners[rows if by_row else columns] = columns if by_row else rows
    return partners


def structural_rank(graph: Any) -> int:
    """The size of a maximum matching of a sparse matrix's rows to its columns."""
    graph = as_scipy(graph)
    if getattr(graph, "format", None) not in ("csr", "csc", "coo"):
        from scipy.sparse import SparseEfficiencyWarning, csr_matrix

        advice = "Input matrix should be in CSC, CSR, or COO matrix format"
        warnings.warn(advice, SparseEfficiencyWarning, stacklevel=2)
        graph = csr_matrix(graph)
    return len(_maximum_pairs(graph)[0])


def min_weight_full_bipartite_matching(
    biadjacency: Any = None, maximize: bool = False, *, biadjacency_matrix: Any = None
) -> tuple[Array, Array]:
    """The lightest, or heaviest, matching that covers the smaller side of a sparse matrix.

    Returns the rows, in order, and their columns. Stored zeros are removed, with a warning.
    Raises ValueError if no such matching exists. SciPy called the matrix `biadjacency_matrix`
    before 1.15, and both names work.
    """
    if (biadjacency is None) == (biadjacency_matrix is None):
        raise TypeError("give the matrix once, as biadjacency")
    matrix = _checked(biadjacency_matrix if biadjacency is None else biadjacency)
    if matrix.dtype.kind not in "iufbc":
        raise InputError(f"expected a matrix containing numerical entries, got {matrix.dtype}")
    matrix = matrix.tocsr()
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    costs = matrix.data.astype(numpy.float64) * (-1 if maximize else 1)
    if not costs.all():
        warnings.warn("explicit zero weights are removed before matching", stacklevel=2)
        costs[costs == 0] = numpy.inf
    rows, columns = _best_pairs(matrix, costs)
    if len(rows) < min(matrix.shape):
        raise InputError("no full matching exists")
    return rows.astype(numpy.int64), columns.astype(numpy.int64)
