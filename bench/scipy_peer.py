"""Times SciPy's maximum_bipartite_matching, without the loading, on a file from `peer csr`."""

import json
import sys
import time
from typing import Any

import numpy
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching


def load_matrix(path: str) -> Any:
    with open(path, "rb") as file:
        rows, columns = (int(size) for size in numpy.fromfile(file, numpy.uint64, 2))
        starts = numpy.fromfile(file, numpy.uint64, rows + 1).astype(numpy.int32)
        targets = numpy.fromfile(file, numpy.int32)
    values = numpy.ones(len(targets), numpy.bool_)
    return csr_matrix((values, targets, starts), shape=(rows, columns))


def main() -> None:
    matrix = load_matrix(sys.argv[1])
    started = time.perf_counter()
    partners = maximum_bipartite_matching(matrix, perm_type="column")
    seconds = time.perf_counter() - started
    print(json.dumps({"seconds": seconds, "matched": int((partners >= 0).sum())}))


if __name__ == "__main__":
    main()
