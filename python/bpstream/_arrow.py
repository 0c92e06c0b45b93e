"""Arrow's streams, which go in and out as capsules and need no package."""

import ctypes
import sys
import threading
from collections.abc import Iterator, Sequence
from ctypes import c_char_p, c_void_p, py_object
from typing import Any

import numpy

from ._errors import UsageError
from ._graph import Graph
from ._job import Job, text_array
from ._labels import Array, Labels, Names, as_bytes, as_objects, object_array
from ._native import SIDES, lib
from ._options import Options
from ._tables import titles_of

CAPSULE_NAME = b"arrow_array_stream"
DTYPES = dict(zip("cCsSiIlLefg", "i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8".split()))
DTYPES.update({f"ts{unit[0]}:": f"M8[{unit}]" for unit in ("s", "ms", "us", "ns")}, tdD="M8[D]")
FORMATS = {numpy.dtype(dtype): form for form, dtype in DTYPES.items()}

Stream = c_void_p * 5
RELEASE = 3  # its place in a stream
new_capsule = ctypes.PYFUNCTYPE(py_object, c_void_p, c_char_p, c_void_p)(
    ("PyCapsule_New", ctypes.pythonapi)
)
pointer_in = ctypes.PYFUNCTYPE(c_void_p, py_object, c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def is_stream(given: Any) -> bool:
    """Of a table. pandas has labels and an index that Arrow would lose."""
    if not hasattr(given, "__arrow_c_stream__") or hasattr(given, "iloc"):
        return False
    return not hasattr(given, "__array__") or titles_of(given) is not None


def stream_path(job: Job, what: str, given: Any, at_once: bool) -> bytes:
    """All but the last of several must be taken `at_once`: DuckDB ends one when the next begins."""
    if isinstance(given, Iterator) or hasattr(given, "read_next_batch"):
        if any(given is one for one in job.kept):
            raise UsageError("a reader of batches can be read only once; give read_all() of it")
    job.kept.append(given)
    capsule, path = given.__arrow_c_stream__(), f"<{what}>".encode()
    job.is_small = False
    job.call(lib.arrow_import, job.context, path, pointer_in(capsule, CAPSULE_NAME), at_once)
    return path


class TypedLabels(Labels):
    """Those of a column that the library read. It spells them, and they come back in their type."""

    def __init__(self, form: str) -> None:
        self.spelled_dtype = numpy.dtype(
            "?" if form == "b" else DTYPES.get("tdD" if form == "tdm" else form[:4], "O")
        )
        super().__init__(int if self.spelled_dtype.kind in "iu" else str)
        self.zone = "+00" * (form.startswith("ts") and len(form) > 4)

    def name(self, label: Any) -> str:
        if self.spelled_dtype.kind == "b":
            return str(label).lower()
        moment = self.as_moment(label, self.spelled_dtype)
        if moment is None:
            return super().name(label)
        whole, _, fraction = str(moment).replace("T", " ").partition(".")
        return whole + f".{fraction}".rstrip("0").rstrip(".") + self.zone

    def restore(self, names: Names) -> Array:
        dtype = self.spelled_dtype
        if dtype.kind in "iu" and not isinstance(names, list):
            fits = names.max(initial=0) <= numpy.iinfo(dtype).max
            return names.astype(dtype) if fits else names
        texts = names if isinstance(names, list) else [*map(str, names.tolist())]
        try:
            if dtype.kind in "iu":
                integers = [*map(int, texts)]
                return numpy.array(integers, numpy.int64 if dtype.itemsize < 8 else dtype)
            if dtype.kind == "b":
                return numpy.array([text == "true" for text in texts], bool)
            return numpy.array([text.removesuffix(self.zone) for text in texts], dtype)
        except (ValueError, OverflowError):  # a later file had another type
            return object_array(texts)


def open_paths(job: Job, paths: list[bytes], options: Options) -> Graph:
    return with_types(
        Graph(job, job.make(lib.open, lib.graph_free, job.context, text_array(paths), len(paths))),
        options,
    )


def with_types(graph: Graph, options: Options) -> Graph:
    """Gives a graph from Arrow or Parquet its columns' titles and types."""
    form = c_char_p()
    titles, forms = [], []
    for which in range(3):
        titles.append(lib.graph_column(graph.handle, which, ctypes.byref(form)))
        forms.append((form.value or b"").decode())
    if "symmetric" in options and forms[0] != forms[1]:
        return graph
    order = SIDES[::-1] if "transpose" in options and "points" not in options else SIDES
    online, offline = (TypedLabels(forms[side]) if forms[side] else Labels() for side in order)
    graph.labels = online, offline
    named = [titles[at].decode(errors="replace") for at in (*order, 2)]
    chosen = tuple(title or default for title, default in zip(named, graph.titles))
    graph.titles = chosen if chosen[0] != chosen[1] else graph.titles
    return graph


def exported(column: Array, is_zoned: bool) -> tuple[str, Any]:
    """Its format and its cells. Labels that Arrow has no type for go as they print."""
    if column.dtype == bool:
        return "b", numpy.packbits(column, bitorder="little")
    if column.dtype in FORMATS:
        days = column.dtype == "M8[D]"
        form = FORMATS[column.dtype] + "UTC" * (is_zoned and column.dtype.kind == "M")
        return form, numpy.ascontiguousarray(column, "i4" if days else None)
    texts = (one if isinstance(one, str) else str(one) for one in as_objects(column))
    joined = as_bytes("".join(text.replace("\0", " ") + "\0" for text in texts))
    try:
        joined.decode()
        form = "u"
    except UnicodeDecodeError:
        form = "z"
    return form if len(joined) < 2**31 else form.upper(), numpy.frombuffer(joined + b"\0", "u1")


class Exports:
    """A capsule's destructor cannot be Python, as it may run while an exception is under way. So
    each is kept here, and a later export ends those that nobody else holds."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.open: list[tuple[Any, Any]] = []

    def add(self, stream: Any) -> Any:
        capsule = new_capsule(stream, CAPSULE_NAME, None)
        with self.lock:
            entries, self.open = [*self.open, (object(), Stream())], [(capsule, stream)]
            counts = [sys.getrefcount(entry[0]) for entry in entries]
            for entry, count in zip(entries, counts):
                if count > counts[-1]:
                    self.open.append(entry)
                elif entry[1][RELEASE]:
                    ctypes.CFUNCTYPE(None, c_void_p)(entry[1][RELEASE])(entry[1])
        return capsule


EXPORTS = Exports()


def capsule_of(titles: Sequence[Any], columns: list[Array], are_zoned: Sequence[bool]) -> Any:
    forms, cells = zip(*map(exported, columns, [*are_zoned, False]))
    stream = Stream()
    with Job() as job:
        job.check(
            lib.arrow_export(
                job.context,
                len(columns),
                len(columns[0]),
                text_array([str(title).encode(errors="replace") for title in titles]),
                text_array([form.encode() for form in forms]),
                (c_void_p * len(cells))(*(one.ctypes.data for one in cells)),
                stream,
            )
        )
    return EXPORTS.add(stream)
