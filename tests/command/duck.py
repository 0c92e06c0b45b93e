"""DuckDB's library, which makes the Parquet files and Arrow streams of tests and benchmarks."""

import ctypes
import os
import sys
import tempfile
from ctypes import byref, c_char_p, c_int, c_uint64, c_void_p
from pathlib import Path
from typing import Any

LIBRARY = os.environ.get("BPSTREAM_DUCKDB", "libduckdb.so")


class Result(ctypes.Structure):
    _fields_ = [("opaque", c_uint64 * 6)]


Getter = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p)
Teller = ctypes.CFUNCTYPE(c_void_p, c_void_p)
Releaser = ctypes.CFUNCTYPE(None, c_void_p)
ARRAY_BYTES = 80
CAPSULE_NAME = b"arrow_array_stream"


class Duck:
    def __init__(self) -> None:
        self.library = ctypes.CDLL(LIBRARY)
        database, self.connection = c_void_p(), c_void_p()
        self.call("open", None, byref(database))
        self.call("connect", database, byref(self.connection))
        self.run("SET autoinstall_known_extensions = false; SET autoload_known_extensions = false")

    def call(self, name: str, *arguments: Any) -> c_void_p:
        function = getattr(self.library, "duckdb_" + name)
        function.restype = c_void_p
        return c_void_p(function(*arguments))

    def check(self, result: Result) -> None:
        problem = self.call("result_error", byref(result))
        if problem:
            raise RuntimeError(ctypes.string_at(problem))

    def run(self, sql: str) -> None:
        result = Result()
        self.call("query", self.connection, sql.encode(), byref(result))
        self.check(result)
        self.call("destroy_result", byref(result))

    def copy(self, query: str, path: Any, options: str = "") -> str:
        """In the format that the name says; a folder is of Parquet."""
        form = "csv" if str(path).endswith(".csv") else "parquet"
        self.run(f"COPY ({query}) TO '{path}' (FORMAT {form}{', ' * bool(options)}{options})")
        return str(path)

    def scan(self, name: str, capsule: Any) -> None:
        """Makes a view of a stream, which can be read once."""
        pointer_in = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)
        stream = pointer_in(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, CAPSULE_NAME)
        self.call("arrow_scan", self.connection, name.encode(), c_void_p(stream))

    def text(self, query: str) -> str:
        with tempfile.TemporaryDirectory() as folder:
            return Path(self.copy(query, folder + "/t.csv", "HEADER false, SEP '\t'")).read_text()


class Stream:
    """A query as an object of Arrow's protocol. DuckDB makes its schema and its batches."""

    def __init__(self, duck: Duck, query: str) -> None:
        self.duck, self.query = duck, query
        self.kept: list[Any] = []
        self.open_streams = 0

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any:
        call, statement, result = self.duck.call, c_void_p(), Result()
        call("prepare", self.duck.connection, self.query.encode(), byref(statement))
        if problem := call("prepare_error", statement):
            raise RuntimeError(ctypes.string_at(problem))
        call("execute_prepared_streaming", statement, byref(result))
        self.duck.check(result)
        options = call("result_get_arrow_options", byref(result))
        places = [*map(c_uint64, range(call("column_count", byref(result)).value or 0))]
        types, titles = (
            (c_void_p * len(places))(*(call(name, byref(result), at) for at in places))
            for name in ("column_logical_type", "column_name")
        )

        def get_schema(_: int, schema: int) -> int:
            call("to_arrow_schema", options, types, titles, c_uint64(len(places)), c_void_p(schema))
            return 0

        def get_next(_: int, batch: int) -> int:
            chunk = call("fetch_chunk", result)
            ctypes.memset(batch, 0, ARRAY_BYTES)
            if chunk:
                call("data_chunk_to_arrow", options, chunk, c_void_p(batch))
                call("destroy_data_chunk", byref(chunk))
            return 5 * bool(call("result_error", byref(result)))

        def release(address: int) -> None:
            (c_void_p * 5).from_address(address)[3] = None
            call("destroy_result", byref(result))
            self.open_streams -= 1

        get_last_error = Teller(lambda _: call("result_error", byref(result)).value)
        functions = Getter(get_schema), Getter(get_next), get_last_error, Releaser(release)
        stream = (c_void_p * 5)(*(ctypes.cast(one, c_void_p) for one in functions))
        self.kept += [functions, stream]
        self.open_streams += 1
        new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, c_void_p, c_char_p, c_void_p)
        return new_capsule(("PyCapsule_New", ctypes.pythonapi))(stream, CAPSULE_NAME, None)


if __name__ == "__main__":
    Duck().run(sys.argv[1])
