"""Frames, arrays of endpoints, rows and NetworkX graphs, all as batches of edges."""

import itertools
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Optional

import numpy

from ._errors import InputError, UsageError
from ._labels import object_array
from ._layout import Batch, Layout, titles_of
from ._options import Options, heeds_values

WEIGHT_NAMES = "weight", "cost", "score", "rating", "value"
ROWS_A_BATCH = 1 << 16


def is_column(value: Any) -> bool:
    return isinstance(value, (list, range)) or (
        hasattr(value, "__array__") and numpy.ndim(value) == 1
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
        return list(numpy.asarray(item).T)
    if (
        isinstance(item, (tuple, list))
        and all(map(is_column, item))
        and (isinstance(item, tuple) or not isinstance(item[0], list))
    ):
        return list(item)
    if isinstance(item, list):
        return columns_of_rows(item, first_row)
    raise UsageError(f"a batch is a frame, arrays of endpoints or rows, and not {type(item)}")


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


def is_network(graph: Any) -> bool:
    return hasattr(graph, "adj") and hasattr(graph, "is_multigraph")


def online_nodes(graph: Any, online: Optional[Iterable[Any]]) -> set[Any]:
    if online is None:
        sides = dict(graph.nodes(data="bipartite"))
        if None in sides.values():
            raise UsageError(
                "give the online nodes as online=, or mark every node as bipartite=0 or 1"
            )
        online = (node for node, side in sides.items() if side == 0)
    arrivals = set(online)
    for node in arrivals:
        if node not in graph:
            raise InputError(f"the online node {node!r} is not in the graph")
    return arrivals


def batch_of_network(graph: Any, arrivals: set[Any], options: Options) -> Batch:
    wanted = [options["weight_column"]] if "weight_column" in options else WEIGHT_NAMES
    needs_values = heeds_values(options)
    rows = []
    for first, second, data in graph.edges(data=True):
        if (first in arrivals) == (second in arrivals):
            raise InputError(f"the edge {(first, second)!r} has both ends on one side")
        values = [data[name] for name in wanted if name in data][:1] if needs_values else []
        if needs_values and not values:
            raise InputError(f"the edge {(first, second)!r} has no {wanted[0]!r}")
        rows.append((first, second, *values) if first in arrivals else (second, first, *values))
    return Batch(columns_of_rows(rows, 0) if rows else [[]] * (2 + needs_values))
