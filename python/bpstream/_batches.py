"""Frames, arrays of endpoints, rows and NetworkX graphs, all as batches of edges."""

import itertools
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Optional

import numpy

from ._errors import InputError, UsageError
from ._job import warn
from ._labels import object_array

WEIGHT_NAMES = "weight", "cost", "score", "rating", "value"
ROWS_A_BATCH = 1 << 16


@dataclass
class Batch:
    columns: list[Any]
    """Online, offline and any values."""
    titles: Sequence[Any] = ("online", "offline", "weight")


@dataclass
class Layout:
    """Which columns are wanted. Numbers count from 1, unless they all are names of columns."""

    columns: Any
    weight_column: Any
    needs_values: bool

    def find(self, titles: list[Any], wanted: Any, by_name: bool = True) -> int:
        if wanted in titles and (by_name or isinstance(wanted, str)):
            return titles.index(wanted)
        if str(wanted).isdigit() and 1 <= int(wanted) <= len(titles):
            return int(wanted) - 1
        raise InputError(f"there is no column {wanted!r} among {titles}")

    def choose(self, titles: list[Any], is_first: bool) -> list[int]:
        lowered = [str(title).lower() for title in titles]
        named = [lowered.index(name) for name in WEIGHT_NAMES if name in lowered]
        values = named if self.weight_column is None else [self.find(titles, self.weight_column)]
        wanted = self.columns.split(",") if isinstance(self.columns, str) else self.columns
        others = [at for at in range(len(titles)) if at not in values or len(titles) == 2]
        by_name = all(one in titles for one in wanted or ())
        sides = [self.find(titles, one, by_name) for one in wanted] if wanted else others[:2]
        if len(sides) != 2 or sides[0] == sides[1]:
            raise InputError(
                f"an edge has two columns, but {len(set(sides))} were found in {titles}"
            )
        is_named = any(isinstance(title, str) for title in titles)
        if (
            wanted is None
            and is_first
            and is_named
            and len(others) > 2 + (self.needs_values and not values)
        ):
            warn(
                f"{titles[sides[0]]!r} and {titles[sides[1]]!r} were read as the sides; "
                "columns decides"
            )
        if not self.needs_values:
            return sides
        values = [at for at in values if at not in sides]
        is_guess = len(values) > 1 or (not values and len(titles) > max(sides) + 2)
        values = values or [max(sides) + 1]
        if values[0] >= len(titles):
            raise InputError(
                "no column of weights follows the sides; add one, or give weight_column"
            )
        if is_guess and is_first:
            warn(f"{titles[values[0]]!r} was read as the weights; weight_column decides")
        return [*sides, values[0]]

    def batch_of(self, table: Any, is_first: bool) -> Batch:
        """`table` is a frame, or a list of columns."""
        titles = titles_of(table)
        if titles is None:
            chosen = self.choose(list(range(1, len(table) + 1)), is_first)
            return Batch([table[at] for at in chosen])
        chosen = self.choose(titles, is_first)
        is_pandas = hasattr(table, "iloc")
        if is_pandas and is_first and self.columns is None and looks_like_matrix(table):
            warn("the frame was read as edges; if it is a matrix, give frame.stack().reset_index()")
        columns = [table.iloc[:, at] if is_pandas else table[titles[at]] for at in chosen]
        names = [titles[at] for at in chosen]
        if self.columns is None and all(isinstance(name, str) for name in names):
            self.columns = names[:2]  # later batches may order theirs differently
        return Batch(columns, names)


def titles_of(table: Any) -> Optional[list[Any]]:
    """Of a frame of pandas, Polars or Arrow, or of a structured array."""
    if isinstance(table, numpy.ndarray):
        return list(table.dtype.names) if table.dtype.names else None
    names = getattr(getattr(table, "schema", None), "names", None)
    titles = names if isinstance(names, list) else getattr(table, "columns", None)
    return None if titles is None else list(titles)


def looks_like_matrix(frame: Any) -> bool:
    return frame.index.dtype == object and all(dtype.kind in "iufb" for dtype in frame.dtypes)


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


def batches_of(items: Iterable[Any], layout: Layout) -> Iterator[Batch]:
    """Each item is a batch, or else all are rows, as from a database cursor."""
    remaining = iter(items)
    rows = 0
    for item in remaining:
        if isinstance(item, list) and not item:
            continue
        if is_row(item):
            item = [tuple(item), *itertools.islice(remaining, ROWS_A_BATCH)]
        batch = layout.batch_of(table_of(item, rows), is_first=rows == 0)
        rows += len(batch.columns[0])
        yield batch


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


def batch_of_network(graph: Any, arrivals: set[Any], layout: Layout) -> Batch:
    wanted = WEIGHT_NAMES if layout.weight_column is None else [layout.weight_column]
    rows = []
    for first, second, data in graph.edges(data=True):
        if (first in arrivals) == (second in arrivals):
            raise InputError(f"the edge {(first, second)!r} has both ends on one side")
        values = [data[name] for name in wanted if name in data][:1] if layout.needs_values else []
        if layout.needs_values and not values:
            raise InputError(f"the edge {(first, second)!r} has no {wanted[0]!r}")
        rows.append((first, second, *values) if first in arrivals else (second, first, *values))
    return Batch(columns_of_rows(rows, 0) if rows else [[]] * (2 + layout.needs_values))
