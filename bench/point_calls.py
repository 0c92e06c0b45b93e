"""Times one call on points or on a dense matrix, ours or the peer's."""

import json
import statistics
import sys
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy
from scipy import optimize
from scipy.spatial import cKDTree

import bpstream
from python_calls import status_mib


def timed(call: Callable[[], Any]) -> tuple[Any, dict[str, float]]:
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before, started = status_mib("VmRSS"), time.perf_counter()
    returned = call()
    seconds = time.perf_counter() - started
    return returned, {"seconds": seconds, "added_mib": status_mib("VmHWM") - before}


def search(online: str, offline: str) -> dict[str, float]:
    x, y = numpy.load(online), numpy.load(offline)
    return timed(lambda: cKDTree(y).query(x, 8))[1]


def product(online: str, offline: str) -> dict[str, float]:
    """In strips, into one buffer, so that the pages of a huge result cost it nothing."""
    x, y = numpy.load(online), numpy.load(offline)
    strips = numpy.array_split(x, len(x) // 2000 + 1)
    buffer = numpy.ones((len(strips[0]), len(y)), x.dtype)
    return timed(lambda: [numpy.matmul(one, y.T, out=buffer[: len(one)]) for one in strips])[1]


def assign(name: str, path: str) -> dict[str, float]:
    matrix = numpy.load(path)
    module: Any = bpstream if name == "ours" else optimize
    pairs, figures = timed(lambda: module.linear_sum_assignment(matrix))
    if matrix.size < 10_000:
        times = timeit.repeat(lambda: module.linear_sum_assignment(matrix), number=1, repeat=500)
        figures["seconds"] = statistics.median(times)
    return {**figures, "weight": float(matrix[pairs].sum())}


if __name__ == "__main__":
    jobs: dict[str, Any] = {"search": search, "product": product, "assign": assign}
    print(json.dumps(jobs[sys.argv[1]](*sys.argv[2:])))
