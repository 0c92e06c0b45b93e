"""Tells the kinds of graph apart, and opens each in a job."""

from collections.abc import Iterable, Mapping
from typing import Any, Optional

import numpy

from ._arrays import Costs, open_costs
from ._arrow import is_stream, open_paths, stream_path
from ._edges import open_batches
from ._errors import InputError, UsageError
from ._graph import Generated, Graph
from ._index import frame_of
from ._job import Job, encoded, is_path, text_array
from ._matrices import as_scipy, open_matrix
from ._native import lib
from ._networks import network_behind
from ._options import POINTS, TEXT_OPTIONS, Options, refuse
from ._points import Points, open_points
from ._tables import titles_of


def paths_in(given: Any) -> Optional[list[bytes]]:
    given = [given.online, given.offline] if isinstance(given, Points) else given
    if is_path(given):
        return [encoded(given)]
    are_paths = isinstance(given, (list, tuple)) and given and all(map(is_path, given))
    return [encoded(path) for path in given] if are_paths else None


def open_graph(job: Job, given: Any, options: Options) -> Graph:
    job.is_small = False
    paths = paths_in(given)
    if "points" in options and not paths and isinstance(given, (list, tuple)) and len(given) == 2:
        given = Points(*given)
    if isinstance(given, Points):
        return open_points(job, given, options)
    if paths:
        refuse(options, ("online",), "a file")
        return open_paths(job, paths, options)
    refuse(options, TEXT_OPTIONS, "a graph that is no file")
    refuse(options, POINTS, "a graph that is no Points(online, offline)")
    if is_stream(given):
        refuse(options, ("online",), "a table")
        return open_paths(job, [stream_path(job, "table", given, False)], options)
    if isinstance(given, Costs):
        return open_costs(job, given, options)
    if options.get("format", "edges") not in ("edges", "matrix"):
        raise UsageError("format is 'edges' or 'matrix' for a graph that is no file")
    if options.keys() >= {"keep_zeros", "drop_zeros"}:
        raise UsageError("keep_zeros undoes drop_zeros; give one of them")
    if "ranks" in options:
        refuse(options, ("weight_column", "offline_weights"), "ranked choices")
    if options.get("repeats") and not options.reads_values:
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
                "forbid",
                "ranks",
                "format",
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
    if "ranks" in options and isinstance(given, list):
        given = [tuple(row) if isinstance(row, list) else row for row in given]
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
    given = as_scipy(given)
    if hasattr(given, "tocoo") or (isinstance(given, numpy.ndarray) and not given.dtype.names):
        return open_matrix(job, given, options)
    if network_behind(given) is not None:
        return open_batches(job, given, options)
    given = frame_of(given) if hasattr(given, "iloc") and given.ndim == 1 else given
    if hasattr(given, "collect_schema") and not hasattr(given, "__array__"):
        raise UsageError("a lazy frame has no rows yet; give collect() of it, or its Parquet files")
    if isinstance(given, Mapping) or not (isinstance(given, Iterable) or titles_of(given)):
        raise UsageError(f"{type(given)} is no graph; help(bpstream) lists what is")
    return open_batches(job, given, options)
