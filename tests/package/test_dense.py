"""Dense matrices that are read in place, `Costs`, and `linear_sum_assignment`."""

import re
import subprocess
import sys
import tracemalloc
import unittest
from collections.abc import Callable
from typing import Any

import numpy
from scipy import optimize, sparse
from scipy.spatial.distance import cdist

import bpstream
from bpstream import Costs
from package.clouds import SEED, best_total

SCIPYS_TESTS = """
import sys, pytest, bpstream, scipy.optimize
scipy.optimize.linear_sum_assignment = bpstream.linear_sum_assignment
tests = scipy.optimize.__path__[0] + "/tests/test_linear_assignment.py"
sys.exit(pytest.main(["-q", "-p", "no:cacheprovider", tests]))
"""


def draw_matrix(chance: Any, kind: int, shape: Any) -> Any:
    uniform = chance.random(shape)
    makers: list[Callable[[], Any]] = [
        lambda: uniform,
        lambda: chance.integers(0, 3, shape),
        lambda: numpy.outer(*(chance.integers(1, 99, size) for size in shape)),
        lambda: cdist(chance.random((shape[0], 2)), chance.random((shape[1], 2)) + [0.5, 0]),
        lambda: numpy.where(chance.random(shape) < 0.9, 1e18, uniform),
        lambda: numpy.where(chance.random(shape) < 0.97, numpy.inf, uniform - 0.5),
        lambda: numpy.asfortranarray(uniform.round(2)),
        lambda: uniform.astype("f4")[::-1, ::-1],
    ]
    return makers[kind]()


def outcome(module: Any, matrix: Any, maximize: bool = False) -> Any:
    try:
        rows, columns = module.linear_sum_assignment(matrix, maximize)
    except (TypeError, ValueError) as error:
        return isinstance(error, TypeError), str(error)
    chosen = numpy.asarray(matrix, float)[rows, columns]
    is_huge = abs(chosen) > 1e17
    total = f"{chosen[~is_huge].sum():.10g}" if not is_huge.any() else is_huge.sum()
    return rows.dtype, columns.dtype, (numpy.diff(rows) > 0).all(), len(set(columns)), total


class LinearSumAssignment(unittest.TestCase):
    def test_scipys_own_tests_as_it_installs_them(self) -> None:
        done = subprocess.run(
            [sys.executable, "-B", "-c", SCIPYS_TESTS], capture_output=True, text=True
        )
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertGreater(int(re.findall(r"(\d+) passed", done.stdout)[0]), 20)

    def test_seeded_matrices(self) -> None:
        for case in range(48):
            chance = numpy.random.default_rng([SEED, case])
            shape = [chance.integers(1, 20, 2), (430, 430), chance.integers(350, 600, 2)][case % 3]
            maximize = case // 24 == 1
            matrix = draw_matrix(chance, case % 8, shape) * (-1 if maximize else 1)
            with self.subTest(case):
                self.assertEqual(
                    outcome(bpstream, matrix, maximize), outcome(optimize, matrix, maximize)
                )

    def test_errors_are_scipys(self) -> None:
        inf = numpy.inf
        for matrix in (
            [1, 2], [[1, numpy.nan]], [[1, -inf]], [[inf, inf], [1, 2]], [[1, 2], [3]], [["a"]],
            numpy.ones((2, 2), complex), numpy.ones((2, 2), object), numpy.ones((0, 3)), [[]],
        ):
            with self.subTest(matrix):
                self.assertEqual(outcome(bpstream, matrix), outcome(optimize, matrix))


class Dense(unittest.TestCase):
    def test_an_array_is_not_copied(self) -> None:
        matrix = numpy.random.default_rng(SEED).random((1500, 1500), numpy.float32) + 1
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        result = bpstream.match(matrix, minimize=True, memory="12M")
        self.assertLess(tracemalloc.get_traced_memory()[1], matrix.size // 2)
        self.assertAlmostEqual(result.weight or 0, best_total(matrix.astype(float)))

    def test_it_is_the_graph_of_its_sparse_twin(self) -> None:
        chance = numpy.random.default_rng(SEED)
        matrix = (chance.normal(size=(450, 400)) * (chance.random((450, 400)) < 0.9)).round(5)
        capacity = chance.integers(0, 3, 400)
        jobs: tuple[dict[str, Any], ...] = (
            {"passes": 2},
            {"weights": True},
            {"weights": True, "exact": True, "capacity": capacity},
            {"minimize": True, "drop_zeros": True, "cutoff": -2.4},
            {"minimize": True, "drop_zeros": True, "cost_limit": -2.4, "min_load": 1},
        )
        for options in jobs:
            with self.subTest(options):
                twin = sparse.csr_matrix(matrix)
                ours, theirs = (bpstream.match(one, **options) for one in (matrix, twin))
                for key in ("edges", "matched", "weight", "optimal"):
                    self.assertEqual(getattr(ours, key), getattr(theirs, key))
                problem = {key: options[key] for key in options.keys() - {"passes", "exact"}}
                for graph, result in ((twin, ours), (matrix, theirs)):
                    checked = bpstream.verify(graph, result, **problem)
                    self.assertEqual(checked.optimal, result.cover is not None)

    def test_forbidden_values_of_narrow_floats(self) -> None:
        matrix = numpy.array([[1e20, numpy.nan], [3, 2]], "f4")
        self.assertEqual(bpstream.match(matrix, minimize=True, forbid=[1e20, "NA"]).weight, 2)

    def test_costs_from_a_function(self) -> None:
        x, y = numpy.random.default_rng(SEED).random((2, 900, 2))
        x[0] = y[0]
        asked = []

        def rows_of(rows: slice) -> Any:
            asked.append(rows.stop - rows.start)
            return cdist(x[rows], y)

        result = bpstream.match(Costs(rows_of, shape=(900, 900)), minimize=True)
        self.assertAlmostEqual(result.weight or 0, best_total(cdist(x, y)))
        self.assertEqual((result.edges, result.warnings), (900 * 900, []))
        self.assertLess(max(asked), 900)
        self.assertTrue(bpstream.verify(Costs(cdist(x, y)), result).optimal)

    def test_faults_of_that_function(self) -> None:
        chance = numpy.random.default_rng(SEED)
        scales = iter(range(1, 999))
        for function, error, pattern in (
            (lambda rows: 1 / 0, ZeroDivisionError, "division"),
            (lambda rows: numpy.ones(3), bpstream.InputError, r"rows 0:400 have the shape \(3,\)"),
            (lambda rows: numpy.full((400, 400), numpy.nan), bpstream.InputError, "row 0 has"),
            (lambda rows: chance.random((400, 400)) - next(scales), bpstream.InputError, "changed"),
        ):
            with self.subTest(pattern), self.assertRaisesRegex(error, pattern):
                bpstream.match(Costs(function, (400, 400)))
