"""Times one call of the package: matrix FILE, tiny, or frame ROWS. csv ROWS FILE writes one."""

import json
import re
import statistics
import sys
import time
import timeit
from pathlib import Path
from typing import Any

import numpy
import pandas
from scipy.sparse import csr_matrix

import bpstream
from scipy_peer import load_matrix


def status_mib(field: str) -> float:
    return int(re.findall(field + r":\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def time_matrix(path: str) -> dict[str, float]:
    matrix = load_matrix(path)
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before, started = status_mib("VmRSS"), time.perf_counter()
    partners = bpstream.csgraph.maximum_bipartite_matching(matrix, perm_type="column")
    seconds, added = time.perf_counter() - started, status_mib("VmHWM") - before
    return {"seconds": seconds, "added_mib": added, "matched": int((partners >= 0).sum())}


def time_tiny() -> dict[str, float]:
    matrix = csr_matrix(numpy.random.default_rng(1).random((10, 10)) < 0.3)
    times = timeit.repeat(
        lambda: bpstream.csgraph.maximum_bipartite_matching(matrix), number=1, repeat=500
    )
    return {"seconds": statistics.median(times)}


def frame_of(rows: str) -> Any:
    ends = numpy.random.default_rng(1).integers(0, int(rows) // 10, (2, int(rows)))
    return pandas.DataFrame({"user": ends[0], "item": ends[1]})


def time_frame(rows: str) -> dict[str, float]:
    frame = frame_of(rows)
    started = time.perf_counter()
    matched = bpstream.match(frame).matched
    return {"seconds": time.perf_counter() - started, "matched": matched}


def write_csv(rows: str, path: str) -> dict[str, float]:
    frame_of(rows).to_csv(path, index=False)
    return {"seconds": 0}


if __name__ == "__main__":
    jobs: dict[str, Any] = {
        "matrix": time_matrix,
        "tiny": time_tiny,
        "frame": time_frame,
        "csv": write_csv,
    }
    print(json.dumps(jobs[sys.argv[1]](*sys.argv[2:])))
