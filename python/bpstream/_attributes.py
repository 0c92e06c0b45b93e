"""Capacities, minimums and offline weights: a number, a path, a mapping, a frame or an array."""

import datetime
import decimal
import numbers
from collections.abc import Callable
from typing import Any

import numpy

from ._arrays import has_masked_cells
from ._arrow import is_stream, stream_path
from ._errors import InputError, UsageError
from ._graph import Graph
from ._index import with_index_first
from ._job import Job, is_path
from ._labels import Array, Labels, as_bytes, as_column, as_objects, is_missing, plain_name
from ._native import OFFLINE, ONLINE, lib
from ._options import MINIMUMS, Options
from ._tables import column_at, has_default_index, titles_of

SIDE_OF = {
    "online_capacity": ONLINE,
    "capacity": OFFLINE,
    "online_min_load": ONLINE,
    "min_load": OFFLINE,
    "offline_weights": OFFLINE,
}
HEADINGS = dict(zip(SIDE_OF, ("capacity", "capacity", "minimum", "minimum", "weight")))


def spell_number(number: float) -> str:
    """Without a decimal mark, as the graph's file may have either."""
    sign, digits, exponent = decimal.Decimal(repr(number)).as_tuple()
    return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"


def checked(keyword: str, values: Any, labels: Any = None) -> Array:
    try:
        array = numpy.array(
            as_column(values) if has_masked_cells(values) else values, numpy.float64
        )
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{keyword} must be numbers: one, a mapping, a Series or an array"
        ) from None
    if array.ndim != 1:
        raise UsageError(f"{keyword} is a number, a mapping, a Series or an array of one dimension")
    are_weights = keyword == "offline_weights"
    is_right = (
        numpy.isfinite(array) if are_weights else (array >= 0) & (array == numpy.floor(array))
    )
    if not is_right.all():
        at = int(is_right.argmin())
        raise InputError(
            f"{keyword} has {array[at]} for {labels[at] if labels else at!r}; give a "
            + ("finite number" if are_weights else "whole number from 0 up")
        )
    return array if are_weights else numpy.minimum(array, 2**32 - 1).astype(numpy.uint32)


def spell_cell(cell: Any, labels: Labels) -> str:
    """Of a frame, in which the library has yet to find the column of labels."""
    if is_missing(cell):
        return ""
    is_number = isinstance(cell, numbers.Number)
    known = labels.name_of.get(cell) if is_number else None
    if known not in (None, "True", "False"):  # as a number it is still the same
        return str(known)
    is_label = isinstance(cell, (datetime.date, numpy.datetime64, bool))
    return (labels.name if is_label else plain_name)(cell).replace("\0", " ")


def set_by_name(
    job: Job, keyword: str, given: Any, name_of: Callable[[Any], str], known: Labels
) -> None:
    """An array's labels are its places."""
    if is_stream(given):
        return job.set(keyword, stream_path(job, keyword, given, True))
    if is_path(given):
        return job.set(keyword, given)
    if isinstance(given, numbers.Real):
        if keyword == "offline_weights":
            raise UsageError("here offline_weights needs a weight for each label")
        return job.set(keyword, checked(keyword, [given], ["all"])[0])
    if hasattr(given, "columns") and hasattr(given, "iloc"):
        has_names = not has_default_index(given) or given.shape[1] == 1
        given = with_index_first(given) if has_names else given
    titles = titles_of(given)
    if titles is not None:
        cells = (as_objects(as_column(column_at(given, at))) for at in range(len(titles)))
        columns = [
            [str(title), *(spell_cell(cell, known) for cell in column)]
            for title, column in zip(titles, cells)
        ]
    else:
        items = list(given.items()) if hasattr(given, "items") else None
        labels = [label for label, _ in items] if items is not None else None
        values = checked(keyword, given if items is None else [one for _, one in items], labels)
        names = map(name_of, labels or range(len(values)))
        columns = [["name", *names], [HEADINGS[keyword], *map(spell_number, values.tolist())]]
    quoted = [['"{}"'.format(cell.replace('"', '""')) for cell in column] for column in columns]
    rows = "".join(",".join(row) + "\n" for row in zip(*quoted))
    job.set(keyword, job.file_of(keyword, as_bytes(rows)))


def set_by_number(graph: Graph, keyword: str, given: Any) -> None:
    side = SIDE_OF[keyword]
    values = checked(keyword, given)
    if len(values) != graph.numbers(side):
        raise InputError(f"{keyword} has {len(values)} numbers for {graph.numbers(side)} vertices")
    if keyword == "offline_weights":
        graph.job.check(lib.graph_set_offline_weights(graph.handle, values.ctypes))
    else:
        function = lib.graph_set_minimums if keyword in MINIMUMS else lib.graph_set_capacities
        graph.job.check(function(graph.handle, side, values.ctypes))


def set_attributes(graph: Graph, options: Options) -> None:
    for keyword in (keyword for keyword in SIDE_OF if keyword in options):
        given, side = options[keyword], SIDE_OF[keyword]
        is_number = isinstance(given, numbers.Real)
        is_table = is_stream(given) or hasattr(given, "items") or titles_of(given)
        is_array = not (is_number or is_path(given) or is_table)
        if is_number and keyword == "offline_weights":
            set_by_number(graph, keyword, numpy.full(graph.numbers(side), given))
        elif is_array and graph.is_numbered:
            set_by_number(graph, keyword, given)
        elif is_array and graph.labels_of(side, numpy.zeros(0, int)).dtype.kind not in "iu":
            raise UsageError(
                f"{keyword} as an array needs integer labels; give a mapping or a Series"
            )
        else:
            set_by_name(graph.job, keyword, given, graph.labels[side].name, graph.labels[side])
