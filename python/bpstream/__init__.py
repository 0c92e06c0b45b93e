"""Matchings in bipartite graphs larger than RAM, with weights and capacities.

    result = bpstream.match(graph, exact=True)
    result.matched, result.optimal, result.pairs

A graph is any of these. Its rows, or its first column, are the online side.

- a path, or a list of them, in any format that the command reads
- a SciPy sparse matrix or array, or a dense array whose non-zero cells are edges
- any table with `__arrow_c_stream__`, such as those of Polars, PyArrow and DuckDB
- a data frame, a tuple of two arrays of endpoints and maybe one of weights, or a list of such rows
- an iterable of frames, arrays or rows, which is packed as it streams
- a NetworkX graph, with `online=` its online nodes
- `Points(x, y)`, all the pairs of two sets of points, or `Costs(function, shape)`
- what `generate` returns

Keywords are the command's long options, with underscores. `progress=True` draws a bar; a function
gets the stage, what is done of it, and its total. Calls release the GIL, and Ctrl-C ends them.
"""

from . import csgraph
from ._arrays import Costs
from ._assignment import linear_sum_assignment
from ._commands import Summary, compare, generate, info, match, pack, verify
from ._errors import (
    Error,
    FileError,
    InputError,
    InputWarning,
    MissingFileError,
    OutOfMemoryError,
    RejectedError,
    UsageError,
)
from ._graph import Generated
from ._native import lib as _lib
from ._online import Online
from ._points import Points
from ._result import Result, Sides

__version__: str = _lib.version().decode()
__all__ = [
    "match",
    "pack",
    "info",
    "verify",
    "generate",
    "compare",
    "linear_sum_assignment",
    "Points",
    "Costs",
    "Online",
    "csgraph",
    "Result",
    "Sides",
    "Summary",
    "Generated",
    "Error",
    "InputError",
    "UsageError",
    "RejectedError",
    "FileError",
    "MissingFileError",
    "OutOfMemoryError",
    "InputWarning",
]
