"""Opens a graph of any kind in a job."""

import ctypes
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Optional

import numpy

from . import _batches
from ._errors import InputError, UsageError
from ._job import Job, encoded, is_path, text_array, warn
from ._labels import Array, Labels, Names, as_bytes, as_column, find_missing, kind_of
from ._native import MOST_VERTICES, SIDES, GraphStat, lib
from ._options import TEXT_OPTIONS, Options, reads_values, refuse

SMALL_GRAPH = 20_000
ROWS_A_CALL = 1 << 19  # Python's part of a call must stay short too, for Ctrl-C


@dataclass(frozen=True)
class Generated:
    """A graph from `generate`. It takes no memory, and is made anew for each read."""

    family: str
    keys: tuple[str, ...]
    seed: int


@dataclass
class Graph:
    job: Job
    handle: Any = None
    labels: tuple[Labels, Labels] = field(default_factory=lambda: (Labels(), Labels()))
    titles: tuple[Any, ...] = ("online", "offline", "weight")
    is_numbered: bool = False  # labels are the vertex numbers

    def get(self, stat: int) -> int:
        value = ctypes.c_uint64()
        self.job.call(lib.graph_get, self.handle, stat, ctypes.byref(value))
        return value.value

    def sizes(self) -> dict[str, int]:
        return {name: self.get(GraphStat[name]) for name in ("online", "offline", "edges")}

    def numbers(self, side: int) -> int:
        return self.get(GraphStat.online_numbers + side)

    def labels_of(self, side: int, vertices: Array) -> Array:
        if self.is_numbered:
            return vertices.astype(numpy.int64)
        numbers = numpy.ascontiguousarray(vertices, numpy.uint32)
        integers = numpy.empty(len(numbers), numpy.uint64)
        texts, length = ctypes.c_void_p(), ctypes.c_size_t()
        self.job.call(
            lib.graph_names,
            self.handle,
            side,
            numbers.ctypes,
            len(numbers),
            integers.ctypes,
            ctypes.byref(texts),
            ctypes.byref(length),
        )
        if not texts.value:
            return self.labels[side].restore(integers)
        spelled = bytes((ctypes.c_char * length.value).from_address(texts.value))
        return self.labels[side].restore(spelled.decode(errors="surrogateescape").split("\0")[:-1])


def as_weights(values: Any, first_row: int = 0) -> Array:
    column = as_column(values)
    if column.dtype.kind in "iufb":
        return numpy.require(column, numpy.float64, "CA")
    weights = numpy.empty(len(column))
    for row, value in enumerate(column.tolist()):
        try:
            weights[row] = float(value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"row {first_row + row} has the weight {value!r}; give a number"
            ) from None
    return weights


def open_rows(
    job: Job, shape: tuple[int, int], starts: Array, neighbours: Array, values: Optional[Array]
) -> Graph:
    """The library checks every index against these lengths."""
    is_narrow = starts.dtype == neighbours.dtype == numpy.int32
    starts, neighbours = (
        numpy.require(one, numpy.int32 if is_narrow else numpy.int64, "CA")
        for one in (starts, neighbours)
    )
    weights = None if values is None else as_weights(values)
    entries = len(neighbours) if weights is None else min(len(neighbours), len(weights))
    if max(shape) > MOST_VERTICES:
        raise InputError("a side has at most 2^32 - 2 vertices")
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


def entries_of(matrix: Any, options: Options) -> tuple[Array, Array, Array]:
    """Rows, columns and values."""
    if isinstance(matrix, numpy.ndarray):
        cells = numpy.asarray(numpy.ma.filled(matrix, 0))
        if cells.dtype.kind not in "iufbc":
            raise InputError(
                "a 2-D array is a matrix of numbers; give edges as a tuple of two columns"
            )
        is_edge = (cells != 0) & (reads_values(options) | (cells == cells))
        if (
            (options.get("minimize") or options.get("most_pairs"))
            and reads_values(options)
            and not options.get("drop_zeros")
            and not is_edge.all()
        ):
            warn(
                "a zero in a dense matrix is no edge; to allow such pairs, give arrays of endpoints, or else drop_zeros=True"
            )
        rows, columns = numpy.nonzero(is_edge)
        return rows, columns, cells[rows, columns]
    listed = matrix.tocoo()
    kept = listed.data != 0 if options.get("drop_zeros") else slice(None)
    return listed.row[kept], listed.col[kept], listed.data[kept]


def open_matrix(job: Job, matrix: Any, options: Options) -> Graph:
    refuse(options, ("columns", "weight_column", "skip_incomplete", "online"), "a matrix")
    if len(matrix.shape) != 2:
        raise UsageError(f"a matrix has two dimensions, and not the shape {matrix.shape}")
    has_weights = reads_values(options)
    if has_weights and not options.get("repeats") and not options.get("symmetric"):
        job.set("repeats", "sum")  # as in SciPy
    matrix = matrix.T if options.get("transpose") else matrix
    shape = matrix.shape
    if getattr(matrix, "format", None) == "csr" and not (
        options.get("drop_zeros") or options.get("symmetric")
    ):
        return open_rows(
            job, shape, matrix.indptr, matrix.indices, matrix.data if has_weights else None
        )
    rows, columns, values = entries_of(matrix, options)
    if options.get("symmetric"):
        apart = rows != columns
        rows, columns = numpy.append(rows, columns[apart]), numpy.append(columns, rows[apart])
        values, shape = numpy.append(values, values[apart]), (max(shape), max(shape))
    order = numpy.argsort(rows, kind="stable")
    starts = numpy.searchsorted(rows[order], numpy.arange(shape[0] + 1))
    return open_rows(job, shape, starts, columns[order], values[order] if has_weights else None)


def pointers_to(names: Names, first_row: int) -> list[Any]:
    """Integers and texts, of which one is None."""
    if not isinstance(names, list):
        return [numpy.require(names, None, "CA").ctypes, None]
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
        self.rows = self.incomplete = 0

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
            columns[2] = as_weights(numpy.where(dropped, 0, columns[2]), first_row)
            dropped |= (columns[2] == 0) & bool(self.options.get("drop_zeros"))
        if dropped.any():
            columns = [column[~dropped] for column in columns]
        if len(columns[0]):
            names = [self.graph.labels[side].names(columns[side], first_row) for side in SIDES]
            pointers = [one for side in SIDES for one in pointers_to(names[side], first_row)]
            weights = columns[2].ctypes if reads_values(self.options) else None
            self.graph.job.is_small = len(columns[0]) < SMALL_GRAPH
            self.graph.job.call(lib.edges_add, self.edges, len(columns[0]), *pointers, weights)

    def add(self, batch: _batches.Batch) -> None:
        columns = [as_column(column) for column in batch.columns]
        if any(column.shape != (len(columns[0]),) for column in columns):
            raise InputError(
                "the columns of the edges must have one dimension, and the same length"
            )
        self.graph.titles = (*batch.titles, "weight")[:3]
        for side in SIDES:
            labels = self.graph.labels[side]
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
        if self.incomplete:
            warn(f"left out {self.incomplete} row{'s' * (self.incomplete > 1)} without a label")
        graph.job.is_small = self.rows < SMALL_GRAPH
        graph.handle = graph.job.make(lib.edges_finish, lib.graph_free, self.edges)
        if self.options.get("transpose"):
            graph.labels = graph.labels[::-1]
            if graph.titles[:2] != ("online", "offline"):
                graph.titles = (*graph.titles[1::-1], graph.titles[2])
        return graph


def open_batches(job: Job, given: Any, options: Options) -> Graph:
    needs_values = reads_values(options) or bool(options.get("drop_zeros"))
    layout = _batches.Layout(options.get("columns"), options.get("weight_column"), needs_values)
    batches: Iterable[_batches.Batch]
    if _batches.is_network(given):
        refuse(options, ("columns",), "a NetworkX graph")
        batches = [_batches.batch_of_network(given, options.get("online"), layout)]
    else:
        refuse(options, ("online",), "anything but a NetworkX graph")
        are_endpoints = (
            isinstance(given, (tuple, list))
            and len(given) in (2, 3)
            and all(map(_batches.is_column, given))
        )
        is_batch = are_endpoints or _batches.titles_of(given) is not None
        batches = _batches.batches_of([given] if is_batch else given, layout)
    feed = EdgeFeed(job, options)
    for batch in batches:
        feed.add(batch)
    return feed.finish()


def paths_in(given: Any) -> Optional[list[bytes]]:
    if is_path(given):
        return [encoded(given)]
    are_paths = isinstance(given, (list, tuple)) and given and all(map(is_path, given))
    return [encoded(path) for path in given] if are_paths else None


def open_graph(job: Job, given: Any, options: Options) -> Graph:
    job.is_small = False
    paths = paths_in(given)
    if paths:
        refuse(options, ("online",), "a file")
        return Graph(
            job, job.make(lib.open, lib.graph_free, job.context, text_array(paths), len(paths))
        )
    refuse(options, TEXT_OPTIONS, "a graph that is no file")
    if options.get("repeats") and not reads_values(options):
        raise UsageError("repeats is about the edges' values; add weights=True")
    if isinstance(given, Generated):
        refuse(
            options,
            (
                "columns",
                "weight_column",
                "skip_incomplete",
                "online",
                "transpose",
                "symmetric",
                "drop_zeros",
                "repeats",
            ),
            "a generated graph",
        )
        job.set("seed", given.seed)
        keys = text_array([encoded(key) for key in given.keys])
        handle = job.make(
            lib.generate, lib.graph_free, job.context, encoded(given.family), keys, len(keys)
        )
        job.set("seed", options.get("seed"))
        return Graph(job, handle)
    if (
        isinstance(given, list)
        and given
        and all(isinstance(row, list) for row in given)
        and not any(isinstance(cell, tuple) for cell in given[0])
    ):
        try:
            given = numpy.array(given, float)
        except (TypeError, ValueError):
            raise InputError(
                "a list of lists is a matrix of numbers; give edges as a list of tuples"
            ) from None
    if hasattr(given, "tocoo") or (isinstance(given, numpy.ndarray) and not given.dtype.names):
        return open_matrix(job, given, options)
    if isinstance(given, Mapping) or not (isinstance(given, Iterable) or _batches.titles_of(given)):
        raise UsageError(f"{type(given)} is no graph; help(bpstream) lists what is")
    return open_batches(job, given, options)
