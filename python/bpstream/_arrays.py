"""Dense arrays, which the library reads where they lie, and costs that a function gives."""

import ctypes
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Optional, Union

import numpy

from ._errors import InputError, UsageError
from ._graph import SMALL_GRAPH, Graph
from ._job import Job
from ._labels import Array, Labels
from ._native import MOST_VERTICES, FillFunction, lib
from ._options import Options, refuse

FOR_TABLES = "columns", "weight_column", "skip_incomplete", "online", "ranks", "format"


@dataclass(frozen=True, eq=False)
class Costs:
    """A dense matrix that is never stored, as in `Costs(lambda rows: cdist(x[rows], y), (n, m))`.

    The function gets a slice of the rows and returns their values, the same each time it is asked.
    An array may stand in its place. Zero is a cost like any other, and inf is no edge.
    """

    rows: Union[Callable[[slice], Any], Any]
    shape: Optional[tuple[int, int]] = None


def check_shape(shape: tuple[int, ...]) -> None:
    if max(shape) > MOST_VERTICES:
        raise InputError("a side has at most 2^32 - 2 vertices")


def array_handle(job: Job, cells: Array) -> Any:
    check_shape(cells.shape)
    job.kept.append(cells)
    handle = ctypes.c_void_p()
    job.releases.append(lambda: lib.array_free(handle))
    layout = cells.dtype.str.encode(), *cells.shape, *cells.strides
    job.check(lib.array_new(job.context, cells.ctypes.data, *layout, ctypes.byref(handle)))
    return handle


def numbered_graph(job: Job, array: Any) -> Graph:
    handle = job.make(lib.open_dense, lib.graph_free, array)
    return Graph(job, handle, (Labels(int), Labels(int)), is_numbered=True)


def is_small(cells: Array) -> bool:
    return cells.size + sum(cells.shape) < SMALL_GRAPH


def open_dense(job: Job, cells: Array) -> Graph:
    job.is_small = is_small(cells)
    return numbered_graph(job, array_handle(job, cells))


def has_masked_cells(values: Any) -> bool:
    return isinstance(values, numpy.ma.MaskedArray) and bool(numpy.any(values.mask))


def real_numbers(values: Any, what: str) -> Array:
    """Without a copy, if they are an array already."""
    if has_masked_cells(values):
        raise InputError(f"{what} have masked cells; fill them, or leave those rows out")
    try:
        array = numpy.asarray(values)
        if array.dtype.kind in "iufbO":
            return array.astype(numpy.float64) if array.dtype == object else array
    except (TypeError, ValueError):
        pass
    raise InputError(f"{what} must be real numbers, in rows of one length")


def callback_handle(job: Job, function: Callable[[slice], Any], shape: tuple[int, int]) -> Any:
    def fill(_: object, first: int, count: int, cells: Any) -> int:
        try:
            values = real_numbers(function(slice(first, first + count)), "the costs")
            if values.shape != (count, shape[1]):
                raise InputError(
                    f"the costs of rows {first}:{first + count} have the shape {values.shape}, "
                    f"and not {(count, shape[1])}"
                )
            numpy.ctypeslib.as_array(cells, values.shape)[:] = values
            return 0
        except BaseException as error:
            job.failure = error
            return 1

    job.kept.append(FillFunction(fill))
    return job.make(
        lib.array_from_callback, lib.array_free, job.context, *shape, job.kept[-1], None
    )


def open_costs(job: Job, costs: Costs, options: Options) -> Graph:
    refuse(options, (*FOR_TABLES, "transpose", "symmetric"), "Costs")
    job.set("keep_zeros", "drop_zeros" not in options)
    if not options.keys() & {"weights", "minimize", "maximize"}:
        job.set("minimize", True)
    if not callable(costs.rows):
        cells = real_numbers(costs.rows, "the costs")
        if cells.ndim != 2 or tuple(costs.shape or cells.shape) != cells.shape:
            raise UsageError(f"the costs have the shape {cells.shape}, which is not the matrix's")
        return open_dense(job, cells)
    try:
        rows, columns = map(operator.index, costs.shape or ())
    except (TypeError, ValueError):
        rows = columns = -1
    if min(rows, columns) < 0:
        raise UsageError("Costs needs shape=(rows, columns) beside a function")
    check_shape((rows, columns))
    return numbered_graph(job, callback_handle(job, costs.rows, (rows, columns)))
