"""bpstream.csgraph in the place of SciPy's functions."""

import re
import subprocess
import sys
import unittest
from typing import Any

import numpy
from scipy import sparse
from scipy.sparse import csgraph as theirs

from bpstream import csgraph as ours

SCIPYS_TESTS = """
import sys, pytest, bpstream.csgraph, scipy.sparse.csgraph
for name in bpstream.csgraph.__all__:
    setattr(scipy.sparse.csgraph, name, getattr(bpstream.csgraph, name))
tests = scipy.sparse.csgraph.__path__[0] + "/tests/"
sys.exit(pytest.main(["-q", "-p", "no:cacheprovider", "-k", "matching or structural_rank",
                      tests + "test_matching.py", tests + "test_reordering.py"]))
"""


def outcome(module: Any, matrix: Any, maximize: bool) -> object:
    try:
        rows, columns = module.min_weight_full_bipartite_matching(matrix, maximize)
    except ValueError as error:
        return str(error)
    return list(rows) == sorted(rows), len(set(columns)), matrix.toarray()[rows, columns].sum()


class Csgraph(unittest.TestCase):
    def test_scipys_own_tests_as_it_installs_them(self) -> None:
        done = subprocess.run(
            [sys.executable, "-B", "-c", SCIPYS_TESTS], capture_output=True, text=True
        )
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertGreater(int(re.findall(r"(\d+) passed", done.stdout)[0]), 25)

    def test_seeded_matrices(self) -> None:
        for seed in range(90):
            chance = numpy.random.default_rng(seed)
            shape = chance.integers(1, 15, 2)
            cells = chance.integers(-9, 30, shape) * (chance.random(shape) < 0.35)
            matrix = sparse.coo_matrix(cells).asformat(["csr", "csc", "coo"][seed % 3])
            rank = theirs.structural_rank(matrix)
            self.assertEqual(ours.structural_rank(matrix), rank)
            for kind, oriented in (("row", cells.T), ("column", cells)):
                partners = ours.maximum_bipartite_matching(matrix, kind)
                peer = theirs.maximum_bipartite_matching(matrix, kind)
                self.assertEqual((partners.shape, partners.dtype), (peer.shape, peer.dtype))
                self.assertEqual(len(set(partners) - {-1}), rank)
                self.assertTrue(oriented[partners >= 0, partners[partners >= 0]].all())
            maximize = seed % 2 == 0
            self.assertEqual(outcome(ours, matrix, maximize), outcome(theirs, matrix, maximize))

    def test_a_huge_cost_for_a_forbidden_pair(self) -> None:
        for last in ([1e18, 0, 1], [0, 0, 1e18], [0, 0, 1e308]):
            matrix = sparse.csr_matrix([[3, 1, 0], [1, 3, 0], last])
            self.assertEqual(list(ours.min_weight_full_bipartite_matching(matrix)[1]), [1, 0, 2])

    def test_the_same_errors(self) -> None:
        listed = sparse.lil_matrix(numpy.eye(2))
        with self.assertWarns(sparse.SparseEfficiencyWarning):
            self.assertEqual(ours.structural_rank(listed), 2)
        for name in set(ours.__all__) - {"structural_rank"}:
            for graph in (numpy.eye(2), listed):
                messages = []
                for module in (ours, theirs):
                    with self.assertRaises(TypeError) as caught:
                        getattr(module, name)(graph)
                    messages.append(str(caught.exception))
                self.assertIn(messages[1], (messages[0], "graph must be sparse"))  # in newer ones
