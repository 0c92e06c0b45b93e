"""Two sets of points as a graph. The library chooses a frame's columns, as it does in a file."""

import ctypes
from dataclasses import dataclass
from typing import Any, Optional

import numpy

from ._arrays import array_handle, real_numbers
from ._arrow import is_stream, open_paths, stream_path
from ._errors import InputError, UsageError
from ._graph import SMALL_GRAPH, Graph
from ._job import Job, encoded, is_path
from ._labels import Array, Labels, as_bytes, as_column, find_missing
from ._native import ONLINE_COLUMN, SIDES, lib
from ._options import TEXT_OPTIONS, Options, refuse
from ._tables import column_at, has_default_index, sketch_of, titles_of

WHAT = "the online points", "the offline points"


@dataclass(frozen=True, eq=False)
class Points:
    """Two sets of points, one a row: arrays, memory maps or frames, or else two paths.

    Every pair is an edge that costs its distance, and `match` finds the proven best assignment
    without storing them. `metric` is "euclidean" unless given, or "sqeuclidean", "cityblock",
    "cosine", "seuclidean", "mahalanobis", "haversine", or "dot", which is made as large as can be.
    `features` lists the coordinates by name, or by number from 1. A frame's rows are named by
    `name_column`, by its one column of text, an id or its index; an array's by their places.
    """

    online: Any
    offline: Any
    metric: Optional[str] = None
    features: Any = None
    name_column: Any = None


def end_to_end(texts: list[str]) -> bytes:
    return as_bytes("".join(text.replace("\0", " ") + "\0" for text in texts))


class PointSet:
    def __init__(self, given: Any, what: str) -> None:
        self.what = what
        given = given.to_frame() if hasattr(given, "iloc") and given.ndim == 1 else given
        has_index = hasattr(given, "iloc") and not has_default_index(given)
        self.index = as_column(given.index) if has_index else None
        self.index_title = given.index.name if has_index else None
        self.titles = titles_of(given)
        if self.titles is None:
            given = real_numbers(given, what)
            if given.ndim not in (1, 2):
                raise UsageError(f"{what} have the shape {given.shape}; give a point in each row")
            given = given[:, None] if given.ndim == 1 else given
        self.table = given
        self.width = given.shape[1] if self.titles is None else len(self.titles)

    def sketch(self) -> tuple[int, Optional[bytes]]:
        return (0, None) if self.titles is None else sketch_of(self.table)[1:]

    def coordinates(self, chosen: list[int]) -> Array:
        if self.titles is None:
            is_run = chosen == list(range(chosen[0], chosen[-1] + 1))
            return as_column(self.table[:, slice(chosen[0], chosen[-1] + 1) if is_run else chosen])
        columns = []
        for at in chosen:
            column = as_column(column_at(self.table, at))
            if column.dtype == object:
                column = numpy.where(find_missing(column), numpy.nan, column)
            columns.append(real_numbers(column, f"{self.what} in the column {self.titles[at]!r}"))
        return numpy.stack(columns, axis=1)

    def labels(self, uses: list[int], options: Options) -> tuple[Any, Optional[Array]]:
        """Their title and themselves. An index counts unless the user has chosen otherwise."""
        is_free = not options.keys() & {"name_column"} and options.get("row_names", True)
        if ONLINE_COLUMN in uses and self.titles and not (is_free and self.index_title):
            at = uses.index(ONLINE_COLUMN)
            return self.titles[at], as_column(column_at(self.table, at))
        return self.index_title, self.index if options.get("row_names", True) else None


def choose_columns(job: Job, sets: list[PointSet]) -> list[list[int]]:
    rows, cells = zip(*(one.sketch() for one in sets))
    uses = [(ctypes.c_int * one.width)() for one in sets]
    sizes = ctypes.c_size_t * 2
    job.check(
        lib.describe_points(
            job.context,
            sizes(*(one.width for one in sets)),
            sizes(*rows),
            (ctypes.c_char_p * 2)(*cells),
            (ctypes.c_void_p * 2)(*map(ctypes.addressof, uses)),
        )
    )
    return [list(one) for one in uses]


def spell_names(labels: Labels, column: Array, what: str) -> bytes:
    if find_missing(column).any():
        raise InputError(f"{what} lack a name in row {find_missing(column).argmax()}; give it one")
    names = labels.names(column, 0) if len(column) else []
    return end_to_end(names if isinstance(names, list) else [*map(str, names.tolist())])


def open_points(job: Job, points: Points, options: Options) -> Graph:
    job.set("points", True)
    for keyword in ("metric", "features", "name_column"):
        value = getattr(points, keyword)
        if value is not None and keyword in options:
            raise UsageError(f"{keyword} is given twice; give it to Points alone")
        if value is not None:
            options[keyword] = value if isinstance(value, (str, int)) else list(value)
            job.set(keyword, options[keyword])
    given = points.online, points.offline
    if all(is_path(one) or is_stream(one) for one in given):
        paths = [
            encoded(one) if is_path(one) else stream_path(job, what, one, what == WHAT[0])
            for one, what in zip(given, WHAT)
        ]
        return open_paths(job, paths, Options(options, points=True))
    if any(is_stream(one) and not hasattr(one, "__array__") for one in given):
        raise UsageError(
            "beside a stream of points, give the other set as an Arrow table or a path"
        )
    if any(map(is_path, given)):
        raise UsageError("give two paths or none; numpy.load(path, mmap_mode='r') reads a .npy")
    refuse(options, (*TEXT_OPTIONS, "online", "transpose", "skip_incomplete"), "points in memory")
    sets = [PointSet(*one) for one in zip(given, WHAT)]
    graph = Graph(job, None, (Labels(int), Labels(int)), is_numbered=True)
    titles, arrays = ["online", "offline", "weight"], []
    for side, one, uses in zip(SIDES, sets, choose_columns(job, sets)):
        chosen = sorted((at for at, use in enumerate(uses) if use > 0), key=uses.__getitem__)
        coordinates = one.coordinates(chosen)
        title, labels = one.labels(uses, options)
        names = None
        if labels is None and any(value is given[side] for value in options.values()):
            raise UsageError(f"{one.what} have no names; give their loads as one column of them")
        if labels is not None:
            graph.is_numbered, graph.labels[side].kind = False, None
            names = spell_names(graph.labels[side], labels, one.what)
            titles[side] = titles[side] if title is None else title
        headings = end_to_end([str(one.titles[at] if one.titles else at) or "?" for at in chosen])
        job.kept += [names, headings]
        arrays.append(array_handle(job, coordinates))
        lib.array_label(arrays[-1], names, headings)
        graph.places.append((coordinates, labels))
    graph.titles = tuple(titles) if titles[0] != titles[1] else graph.titles
    job.is_small = graph.places[0][0].size * len(graph.places[1][0]) < SMALL_GRAPH
    graph.handle = job.make(lib.open_points, lib.graph_free, *arrays)
    return graph
