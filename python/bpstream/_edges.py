"""Batches of edges, on their way into the library."""

from collections.abc import Iterable
from typing import Any

import numpy

from . import _batches, _networks
from ._errors import InputError
from ._forbidding import Forbidden
from ._graph import SMALL_GRAPH, Graph, as_weights
from ._job import Job
from ._labels import (
    Array,
    Labels,
    Names,
    as_bytes,
    as_column,
    find_missing,
    kind_of,
    may_be_rounded,
    without_fractions,
)
from ._layout import Batch, Layout
from ._native import MOST_NAME_BYTES, SIDES, lib
from ._options import Options, refuse
from ._tables import titles_of

ROWS_A_CALL = 1 << 19  # Python's part of a call must stay short too, for Ctrl-C


def pointers_to(names: Names, first_row: int) -> list[Any]:
    """Integers and texts, of which one is None."""
    if not isinstance(names, list):
        return [numpy.require(names, None, ["C", "A"]).ctypes, None]
    joined = "\0".join(names)
    if joined.count("\0") != len(names) - 1:
        row = first_row + next(row for row, name in enumerate(names) if "\0" in name)
        raise InputError(f"row {row} has a label with a NUL character")
    return [None, as_bytes(joined)]


class EdgeFeed:
    """Sends batches to the library, which sorts and packs them."""

    def __init__(self, job: Job, options: Options) -> None:
        self.options = options
        shared = Labels()
        self.graph = Graph(job, labels=(shared, shared if options.get("symmetric") else Labels()))
        self.edges = job.make(lib.edges_new, lib.edges_free, job.context)
        self.forbidden = Forbidden(options)
        self.rows = self.incomplete = self.weightless = 0
        self.warned_of_floats = False

    def drop_by_value(self, values: Array, dropped: Array, first_row: int) -> Array:
        """Adds to `dropped`, and returns the weights."""
        dropped |= self.forbidden.finds(values)
        if self.options.reads_values:
            lacking = find_missing(values) & ~dropped
            if lacking.any() and not self.options.get("skip_incomplete"):
                at = int(lacking.argmax())
                raise InputError(
                    f"row {first_row + at} has the weight {values[at]}; give a number, or "
                    "skip_incomplete=True to leave such rows out"
                )
            self.weightless += int(lacking.sum())
            dropped |= lacking
        if not (self.options.reads_values or self.options.get("drop_zeros")):
            return values
        if values.dtype.kind == "M" and len(values):
            raise InputError(f"row {first_row} has the weight {values[0]}; give a number")
        weights = as_weights(numpy.where(dropped, 0, values), first_row)
        dropped |= (weights == 0) & bool(self.options.get("drop_zeros"))
        return weights

    def add_part(self, columns: list[Array]) -> None:
        first_row, self.rows = self.rows, self.rows + len(columns[0])
        dropped = find_missing(columns[0]) | find_missing(columns[1])
        if dropped.any() and not self.options.get("skip_incomplete"):
            raise InputError(
                f"row {first_row + dropped.argmax()} lacks a label; complete it, or "
                "give skip_incomplete=True to leave such rows out"
            )
        self.incomplete += int(dropped.sum())
        if len(columns) > 2:
            columns[2] = self.drop_by_value(columns[2], dropped, first_row)
        if dropped.any():
            columns = [column[~dropped] for column in columns]
        if len(columns[0]):
            names = [self.graph.labels[side].names(columns[side], first_row) for side in SIDES]
            pointers = [one for side in SIDES for one in pointers_to(names[side], first_row)]
            weights = columns[2].ctypes if self.options.reads_values else None
            self.graph.job.is_small = len(columns[0]) < SMALL_GRAPH
            self.graph.job.call(lib.edges_add, self.edges, len(columns[0]), *pointers, weights)

    def as_labels(self, side: int, column: Array) -> Array:
        """pandas makes floats of integers with a gap, and does so chunk by chunk."""
        if not self.warned_of_floats and may_be_rounded(column):
            self.warned_of_floats = True
            self.graph.job.warn_of_input(
                "some labels are floats so large that rounding may have merged them; keep them "
                "as integers, such as with dtype='Int64', or as text"
            )
        kind = self.graph.labels[side].kind
        if column.dtype.kind != "f" or kind not in (None, int):
            return column
        is_given = ~find_missing(column)
        whole = without_fractions(column[is_given])
        if whole.dtype.kind == "f" or is_given.all():
            return whole if kind is int and is_given.all() else column
        labels = numpy.full(len(column), None)
        labels[is_given] = whole
        return labels

    def add(self, batch: Batch) -> None:
        columns = [as_column(column) for column in batch.columns]
        if any(column.shape != (len(columns[0]),) for column in columns):
            raise InputError(
                "the columns of the edges must have one dimension, and the same length"
            )
        if batch.kept is not None:
            columns = [column[batch.kept] for column in columns]
        self.graph.titles = (*batch.titles, "weight")[:3]
        for side in SIDES:
            labels = self.graph.labels[side]
            labels.kind = labels.kind or (batch.offline_kind if side else None)
            columns[side] = self.as_labels(side, columns[side])
            dtype = getattr(batch.columns[side], "dtype", None)
            labels.frame_dtype = dtype if self.rows == 0 or dtype is labels.frame_dtype else None
            if len(columns[side]) > ROWS_A_CALL and labels.kind is None:
                labels.kind = (
                    kind_of(columns[side][~find_missing(columns[side])])
                    if columns[side].dtype == object
                    else None
                )
        for start in range(0, len(columns[0]), ROWS_A_CALL):
            self.add_part([column[start : start + ROWS_A_CALL] for column in columns])

    def finish(self) -> Graph:
        graph = self.graph
        for count, what in (self.incomplete, "label"), (self.weightless, "weight"):
            if count:
                graph.job.warn_of_input(f"left out {count} row{'s' * (count > 1)} without a {what}")
        graph.job.is_small = self.rows < SMALL_GRAPH
        graph.handle = graph.job.make(lib.edges_finish, lib.graph_free, self.edges)
        if self.options.get("transpose"):
            graph.labels = graph.labels[::-1]
            if graph.titles[:2] != ("online", "offline"):
                graph.titles = (*graph.titles[1::-1], graph.titles[2])
        return graph


def open_batches(job: Job, given: Any, options: Options) -> Graph:
    feed = EdgeFeed(job, options)
    batches: Iterable[Batch]
    edgeless = []
    if _networks.is_network(given):
        refuse(options, ("columns", "ranks", "format"), "a NetworkX graph")
        online = _networks.online_nodes(given, options.get("online"))
        batches = [_networks.batch_of_edges(given.edges(data=True), online, options)]
        edgeless = [(node not in online, node) for node in given if not given.degree(node)]
    elif _networks.network_behind(given) is not None:
        refuse(options, ("columns", "ranks"), "a NetworkX graph")
        batches = [_networks.batch_of_view(given, options)]
    else:
        refuse(options, ("online",), "anything but a NetworkX graph")
        if isinstance(given, tuple) and len(given) in (2, 3):
            given = _batches.rows_or_columns(job, given, options)
        are_endpoints = (
            isinstance(given, (tuple, list))
            and len(given) in (2, 3)
            and all(map(_batches.is_column, given))
        )
        is_batch = are_endpoints or titles_of(given) is not None
        layout = Layout(job, feed.edges, options)
        edgeless = layout.edgeless
        batches = _batches.batches_of([given] if is_batch else given, layout)
    for batch in batches:
        feed.add(batch)
    graph = feed.finish()
    for is_offline, node in edgeless:
        side = is_offline ^ bool(options.get("transpose"))
        name = as_bytes(graph.labels[side].name(node))
        if 0 < len(name) <= MOST_NAME_BYTES:
            job.check(lib.graph_add_edgeless(graph.handle, side, name))
    return graph
