"""Frames, arrays of endpoints, rows and NetworkX graphs, all as batches of edges."""

import itertools
import numbers
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy

from ._errors import InputError, UsageError
from ._job import Job
from ._labels import object_array
from ._layout import Batch, Layout
from ._options import Options
from ._tables import titles_of

ROWS_A_BATCH = 1 << 16


def is_column(value: Any) -> bool:
    return isinstance(value, (list, range)) or (
        hasattr(value, "__array__") and titles_of(value) is None and numpy.ndim(value) == 1
    )


def is_row(value: Any) -> bool:
    return (
        hasattr(value, "__len__")
        and hasattr(value, "__getitem__")
        and not isinstance(value, (str, bytes, Mapping))
        and not hasattr(value, "shape")
        and titles_of(value) is None
        and not any(map(is_column, value))
        and not (isinstance(value, list) and all(isinstance(one, tuple) for one in value))
    )


def columns_of_rows(rows: Sequence[Any], first_row: int) -> list[Any]:
    for at, row in enumerate(rows):
        if not hasattr(row, "__len__") or isinstance(row, (str, bytes)) or len(row) != len(rows[0]):
            raise InputError(f"row {first_row + at} is no row of the same length as the others")
    return [object_array(map(operator.itemgetter(at), rows)) for at in range(len(rows[0]))]


def table_of(item: Any, first_row: int) -> Any:
    if titles_of(item) is not None:
        return item
    if isinstance(item, numpy.ndarray) and item.ndim == 2:
        return list((item if isinstance(item, numpy.ma.MaskedArray) else numpy.asarray(item)).T)
    if (
        isinstance(item, (tuple, list))
        and all(map(is_column, item))
        and (isinstance(item, tuple) or not isinstance(item[0], list))
    ):
        return list(item)
    if isinstance(item, list):
        return columns_of_rows(item, first_row)
    raise UsageError(f"a batch is a frame, arrays of endpoints or rows, and not {type(item)}")


def may_be_columns(lines: Sequence[Sequence[Any]], options: Options) -> bool:
    has_values = len(lines) == 3 and all(isinstance(one, numbers.Number) for one in lines[2])
    return has_values or len(lines) == 2 + options.heeds_values


def rows_or_columns(job: Job, given: tuple[Any, ...], options: Options) -> Any:
    """Two or three tuples may be rows, or the columns that zip(*rows) gives. Those become lists."""
    if any(type(one) is not tuple for one in given):
        return given
    readings = list(zip(*given)), given  # the columns, if they are rows and if they are not
    fitting = [may_be_columns(columns, options) for columns in readings]
    if "ranks" in options and len(given[0]) <= 3:
        return given
    if all(fitting):
        fitting = [all(len(set(map(type, one))) == 1 for one in columns) for columns in readings]
    if fitting[0] == fitting[1] and len(given[0]) in (2, 3) and readings[0] != list(given):
        job.warn_of_input(
            "each tuple was read as an edge; if they are columns, give them as lists; "
            "a list of the tuples ends this warning"
        )
    are_rows = fitting[0] >= fitting[1] and len(given[0]) in (2, 3)
    return given if are_rows else tuple(map(list, given))


def padded(item: Any) -> Any:
    """Rows of choices may differ in length."""
    if not (isinstance(item, list) and all(map(is_row, item))):
        return item
    return tuple(map(list, itertools.zip_longest(*item)))


def batches_of(items: Iterable[Any], layout: Layout) -> Iterator[Batch]:
    """Each item is a batch, or else all are rows, as from a database cursor."""
    remaining = iter(items)
    rows = 0
    for item in remaining:
        if isinstance(item, list) and not item:
            continue
        if is_row(item):
            item = [tuple(item), *itertools.islice(remaining, ROWS_A_BATCH)]
        table = table_of(padded(item) if "ranks" in layout.options else item, rows)
        yield from layout.batches_of(table)
        rows += len(table[0] if titles_of(table) is None else table)
