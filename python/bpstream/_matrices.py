"""Sparse and dense matrices, as compressed sparse rows."""

from typing import Any, Optional

import numpy

from ._arrays import FOR_TABLES, check_shape, has_masked_cells, open_dense
from ._errors import InputError, UsageError
from ._forbidding import Forbidden
from ._graph import SMALL_GRAPH, Graph, as_weights
from ._job import Job
from ._labels import Array, Labels
from ._native import lib
from ._options import Options, keeps_zeros, refuse


def as_scipy(matrix: Any) -> Any:
    """Converts an array of pydata's sparse, whose cells that are not stored must be no edges."""
    if not (hasattr(type(matrix), "asformat") and hasattr(matrix, "fill_value")):
        return matrix
    if len(matrix.shape) != 2 or (matrix.fill_value != 0 and numpy.isfinite(matrix.fill_value)):
        raise InputError("a sparse array needs two dimensions, and the fill value 0, inf or NaN")
    listed = matrix.asformat("coo")
    return type(listed)(listed.coords, listed.data, listed.shape).to_scipy_sparse()


def open_rows(
    job: Job, shape: tuple[int, int], starts: Array, neighbours: Array, values: Optional[Array]
) -> Graph:
    """The library checks every index against these lengths."""
    is_narrow = starts.dtype == neighbours.dtype == numpy.int32
    starts, neighbours = (
        numpy.require(one, numpy.int32 if is_narrow else numpy.int64, ["C", "A"])
        for one in (starts, neighbours)
    )
    weights = None if values is None else as_weights(values)
    entries = len(neighbours) if weights is None else min(len(neighbours), len(weights))
    check_shape(shape)
    if starts.shape != (shape[0] + 1,) or neighbours.ndim != 1 or starts[-1] > entries:
        raise InputError("the matrix's arrays do not fit its shape")
    job.kept += [starts, neighbours, weights]
    job.is_small = entries + sum(shape) < SMALL_GRAPH
    handle = job.make(
        lib.open_rows,
        lib.graph_free,
        job.context,
        *shape,
        starts.ctypes,
        neighbours.ctypes,
        starts.itemsize,
        None if weights is None else weights.ctypes,
    )
    return Graph(job, handle, (Labels(int), Labels(int)), is_numbered=True)


def check_cells(job: Job, matrix: Any, options: Options) -> None:
    if matrix.dtype.kind not in "iufbc":
        raise InputError("a 2-D array is a matrix of numbers; give edges as a tuple of two columns")
    is_narrow = matrix.shape[1] in (2, 3) and matrix.dtype.kind in "iu" and len(matrix) > 3
    if is_narrow and not options.reads_values and matrix.max() > 9:
        job.warn_of_input(
            "the array was read as a matrix; if its rows are edges, give tuple(array.T)"
        )


def entries_of(job: Job, matrix: Any, options: Options) -> tuple[Array, Array, Array]:
    """Rows, columns and values."""
    if isinstance(matrix, numpy.ndarray):
        masked: Any = matrix
        cells = numpy.asarray(masked.filled(0) if hasattr(masked, "filled") else matrix)
        is_edge = options.reads_values | numpy.isfinite(cells)
        is_edge &= ~(Forbidden(options).finds(cells) | getattr(matrix, "mask", False))
        if not keeps_zeros(job, options, bool((is_edge & (cells == 0)).any())):
            is_edge &= cells != 0
        rows, columns = numpy.nonzero(is_edge)
        return rows, columns, cells[rows, columns]
    listed = matrix.tocoo()
    kept = ~Forbidden(options).finds(listed.data)
    if options.get("drop_zeros"):
        kept &= listed.data != 0
    return listed.row[kept], listed.col[kept], listed.data[kept]


def open_matrix(job: Job, matrix: Any, options: Options) -> Graph:
    refuse(options, FOR_TABLES, "a matrix")
    if len(matrix.shape) != 2:
        raise UsageError(f"a matrix has two dimensions, and not the shape {matrix.shape}")
    has_weights = options.reads_values
    if has_weights and not options.get("repeats") and not options.get("symmetric"):
        job.set("repeats", "sum")  # as in SciPy
    matrix = matrix.T if options.get("transpose") else matrix
    shape = matrix.shape
    if isinstance(matrix, numpy.ndarray):
        check_cells(job, matrix, options)
        is_plain = matrix.dtype.kind != "c" and not has_masked_cells(matrix)
        if is_plain and "symmetric" not in options:
            forbidden = Forbidden(options)
            if forbidden.has_missing:
                job.set("forbid", ["nan", *forbidden.numbers])
            return open_dense(job, numpy.asarray(matrix))
    if getattr(matrix, "format", None) == "csr" and not (
        options.keys() & {"drop_zeros", "symmetric", "forbid"}
    ):
        return open_rows(
            job, shape, matrix.indptr, matrix.indices, matrix.data if has_weights else None
        )
    rows, columns, values = entries_of(job, matrix, options)
    if options.get("symmetric"):
        apart = rows != columns
        rows, columns = numpy.append(rows, columns[apart]), numpy.append(columns, rows[apart])
        values, shape = numpy.append(values, values[apart]), (max(shape), max(shape))
    order = numpy.argsort(rows, kind="stable")
    starts = numpy.searchsorted(rows[order], numpy.arange(shape[0] + 1))
    return open_rows(job, shape, starts, columns[order], values[order] if has_weights else None)
