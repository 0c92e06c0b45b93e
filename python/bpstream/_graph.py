"""An open graph, with the labels of its vertices."""

import ctypes
from dataclasses import dataclass, field
from typing import Any, Optional

import numpy

from ._errors import InputError
from ._job import Job
from ._labels import Array, Labels, as_column, as_objects, object_array
from ._native import GraphStat, lib
from ._plot import Place

SMALL_GRAPH = 20_000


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
    places: list[Place] = field(default_factory=list)  # by side, of points in memory

    def get(self, stat: int) -> int:
        value = ctypes.c_uint64()
        self.job.call(lib.graph_get, self.handle, stat, ctypes.byref(value))
        return value.value

    def sizes(self) -> dict[str, int]:
        return {name: self.get(GraphStat[name]) for name in ("online", "offline", "edges")}

    def first_edge(self) -> Optional[str]:
        return str(lib.graph_first_edge(self.handle).decode()) or None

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

    def with_named(self, side: int, labels: Array, names: list[bytes]) -> Array:
        """Adds the labels of vertices that have no number."""
        if not names:
            return labels
        known = self.labels[side]
        more: list[Any] = [name.decode(errors="surrogateescape") for name in names]
        if labels.dtype.kind in "iu" and known.kind is not object:
            more = [int(name) if name.removeprefix("-").isdecimal() else name for name in more]
            if all(isinstance(label, int) and abs(label) < 2**63 for label in more):
                return numpy.concatenate([labels.astype(numpy.int64), more])
        return object_array([*as_objects(labels), *(known.label_of.get(one, one) for one in more)])


def as_weights(values: Any, first_row: int = 0) -> Array:
    column = as_column(values)
    if column.dtype.kind in "iufb":
        return numpy.require(column, numpy.float64, ["C", "A"])
    weights = numpy.empty(len(column))
    for row, value in enumerate(column.tolist()):
        try:
            weights[row] = float(value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"row {first_row + row} has the weight {value!r}; give a number"
            ) from None
    return weights
