"""SciPy's `linear_sum_assignment`."""

import math
from typing import Any, Optional

import numpy

from ._arrays import is_small, open_dense
from ._errors import InputError
from ._job import Job
from ._labels import Array
from ._native import lib
from ._result import numbered_pairs

IDLE_JOBS: tuple[list[Job], list[Job]] = [], []
"""By `maximize`. A new one looks up the machine's limits, which takes longer than a small job."""


def as_matrix(given: Any) -> Array:
    is_array = hasattr(given, "__array__")
    matrix = numpy.asarray(given, None if is_array else numpy.float64)
    if not numpy.can_cast(matrix.dtype, numpy.float64):
        raise TypeError(
            f"Cannot cast array data from {matrix.dtype!r} to dtype('float64') according to the "
            "rule 'safe'"
        )
    if matrix.ndim != 2:
        raise InputError(f"expected a matrix (2-D array), got a {matrix.ndim} array")
    return matrix


def is_as_good(diagonal: Array, weights: Array) -> bool:
    try:
        return math.fsum([*diagonal.tolist(), *(-weights).tolist()]) == 0
    except OverflowError:
        return bool((diagonal == weights).all())


def new_job(maximize: bool) -> Job:
    job = Job()
    for setting in ("keep_zeros", *(("weights", "most_pairs") if maximize else ("minimize",))):
        job.set(setting, True)
    return job


def solve(job: Job, matrix: Array) -> tuple[Array, Array, Optional[Array]]:
    try:
        graph = open_dense(job, matrix)
    except InputError as error:
        raise InputError("matrix contains invalid numeric entries") from error
    return numbered_pairs(job.make(lib.match, lib.result_free, graph.handle, None), True)


def best_pairs(matrix: Array, maximize: bool) -> tuple[Array, Array, Optional[Array]]:
    if not is_small(matrix):
        with new_job(maximize) as job:
            return solve(job, matrix)
    try:
        job = IDLE_JOBS[maximize].pop()
    except IndexError:
        job = new_job(maximize)
    kept = len(job.kept)
    try:
        return solve(job, matrix)
    finally:
        job.free_handles()
        del job.kept[kept:]
        IDLE_JOBS[maximize].append(job)


def linear_sum_assignment(cost_matrix: Any, maximize: bool = False) -> tuple[Array, Array]:
    """The cheapest assignment of a dense matrix's rows to its columns, as in `scipy.optimize`.

    Returns the rows, in order, and their columns. Zero is a cost, and inf forbids a pair. An array
    or memory map is read in place. Where several assignments are best, the one returned may differ
    from SciPy's. Raises ValueError for NaN, or if the smaller side cannot be covered.
    """
    matrix = as_matrix(cost_matrix)
    rows, columns, weights = best_pairs(matrix, bool(maximize))
    if len(rows) < min(matrix.shape):
        raise InputError("cost matrix is infeasible")
    # SciPy promises the diagonal for a constant matrix.
    if weights is not None and is_as_good(matrix.diagonal(), weights):
        return numpy.arange(len(rows)), numpy.arange(len(rows))
    return rows.astype(numpy.intp), columns.astype(numpy.intp)
