"""Times SciPy's min_weight_full_bipartite_matching, without the loading: FILE.mtx MOST_SECONDS."""

import json
import signal
import sys
import time

import numpy
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import min_weight_full_bipartite_matching


def main() -> None:
    rows, columns, costs = numpy.loadtxt(sys.argv[1], dtype=numpy.int64, skiprows=2).T
    matrix = csr_matrix((costs.astype(float), (rows - 1, columns - 1)))
    signal.alarm(int(sys.argv[2]))
    started = time.perf_counter()
    pairs = min_weight_full_bipartite_matching(matrix)
    seconds = time.perf_counter() - started
    print(json.dumps({"seconds": seconds, "weight": matrix[pairs].sum()}))


if __name__ == "__main__":
    main()
