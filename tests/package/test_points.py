"""Points against SciPy and linear programs, and `verify` against spoilt proofs."""

import itertools
import os
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path
from typing import Any

import numpy
import pandas
from scipy.spatial.distance import cdist

import bpstream
from bpstream import InputError, Points, UsageError
from command.assignments import Problem
from package.clouds import KINDS, METRICS, SEED, best_total, draw_clouds, weights_between

WITHOUT_OPENBLAS = """
import sys, numpy, bpstream
x, y = numpy.random.default_rng(1).normal(size=(2, 1200, 200)).astype("f4")
print(*bpstream.match(bpstream.Points(x, y)).pairs.offline)
"""


class PointsTest(unittest.TestCase):
    def setUp(self) -> None:
        caught = warnings.catch_warnings()
        caught.__enter__()
        self.addCleanup(caught.__exit__, None, None, None)
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", "on both sides most capacities")

    def solve(self, points: Points, weights: Any, **options: Any) -> bpstream.Result:
        result = bpstream.match(points, **options)
        self.assertTrue(result.optimal)
        assert result.weights is not None
        numpy.testing.assert_allclose(
            result.weights, weights[result.pairs], 1e-6, 1e-9 * abs(weights).max()
        )
        options.pop("kernel_edges", None)
        self.assertEqual(bpstream.verify(points, result, **options).verdict, "maximum")
        return result

    def assert_total(self, result: bpstream.Result, weights: Any, best: float) -> None:
        allowed = 1e-9 * abs(best) + (result.rounding or 0)
        self.assertAlmostEqual(weights[result.pairs].sum(), best, delta=allowed)


class Optimum(PointsTest):
    def test_each_metric_on_each_kind_of_cloud(self) -> None:
        for case, (kind, metric) in enumerate(itertools.product(KINDS, METRICS)):
            chance = numpy.random.default_rng([SEED, case])
            sizes = [(420, 420), (300, 620), (620, 300)][chance.integers(3)]
            dimensions = int(chance.choice([1, 2, 2, 3, 4, 7, 40]))
            if metric == "mahalanobis":
                dimensions = 1 if kind == "line" else min(dimensions, 3)
            x, y = draw_clouds(chance, kind, metric, sizes, dimensions)
            if metric == "mahalanobis" and kind == "outlier":
                y[0] /= 1e4  # else the covariance is as good as singular
            with self.subTest(kind=kind, metric=metric, sizes=sizes, dimensions=dimensions):
                weights = weights_between(x, y, metric)
                result = self.solve(Points(x, y, metric), weights)
                is_dot = metric == "dot"
                best = best_total(weights.clip(0) if is_dot else weights, is_dot)
                self.assert_total(result, weights, best)
                self.assertTrue(is_dot or result.matched == min(sizes))

    def test_the_cosine_is_scipys(self) -> None:
        x, y = numpy.random.default_rng(SEED).normal(size=(2, 30, 5))
        weights = cdist(x, y, "cosine")
        self.assert_total(self.solve(Points(x, y, "cosine"), weights), weights, best_total(weights))

    def test_loads_and_limits_against_linear_programs(self) -> None:
        for case in range(40):
            chance = numpy.random.default_rng([SEED, case])
            sizes = chance.integers(2, 40, 2)
            metric = chance.choice(["euclidean", "sqeuclidean", "cityblock", "haversine", "dot"])
            kind = chance.choice(["uniform", "gaussians", "duplicates", "lattice"])
            x, y = draw_clouds(chance, kind, metric, sizes, chance.choice([2, 3, 9]))
            weights = weights_between(x, y, metric)
            with self.subTest(case=case, metric=metric, kind=kind):
                self.check_loads(chance, Points(x, y, metric), weights)

    def check_loads(self, chance: Any, points: Points, weights: Any) -> None:
        choices = [[1], [1], [3], [0, 1, 2, 5], [10**9]]
        capacities = [chance.choice(choices[chance.integers(5)], n) for n in weights.shape]
        minimums = [
            numpy.minimum(one, chance.integers(0, 3, len(one)) * (chance.random() < 0.3))
            for one in capacities
        ]
        options: dict[str, Any] = dict(
            online_capacity=capacities[0], capacity=capacities[1], minimize=True, kernel_edges=1
        )
        if any(one.any() for one in minimums):
            options.update(online_min_load=minimums[0], min_load=minimums[1])
        for keyword in ("cutoff", "cost_limit"):
            if chance.random() < 0.35:
                options[keyword] = numpy.quantile(weights, 0.1 + chance.random() / 2) + 1e-4
        cutoff, limit = options.get("cutoff", numpy.inf), options.get("cost_limit")
        edges = {(f"u{u}", f"v{v}"): w for (u, v), w in numpy.ndenumerate(weights) if w <= cutoff}
        online, offline, *needs = (
            {f"{'uv'[side % 2]}{at}": int(load) for at, load in enumerate(loads)}
            for side, loads in enumerate(capacities + minimums)
        )
        # Spare edges give every vertex a row in the program.
        edges.update({(name, "none"): 0 for name in online})
        edges.update({("nobody", name): 0 for name in [*offline, "none"]})
        problem = Problem(
            edges, ({**online, "nobody": 0}, {**offline, "none": 0}), {**needs[0], **needs[1]}
        )
        result = self.solve(points, weights, **options)
        shortfall = problem.least_shortfall()
        self.assertEqual(result.shortfall, shortfall)
        size = problem.most_pairs(shortfall) if limit is None else None
        self.assertIn(size, (None, result.matched))
        best = problem.best([(limit or 0) - cost for cost in edges.values()], size, shortfall)
        saved = (limit or 0) * result.matched - weights[result.pairs].sum()
        self.assertAlmostEqual(saved, best, delta=1e-6 * (1 + abs(best)))

    def test_coarse_levels_under_loads(self) -> None:
        chance = numpy.random.default_rng(SEED)
        x, y = chance.random((1600, 2)), chance.random((90, 2)) ** 2
        capacities = chance.integers(15, 25, 90)
        weights = cdist(x, y)
        seats = weights.repeat(capacities, axis=1)
        is_needed = numpy.concatenate([numpy.arange(size) < 14 for size in capacities])
        best = best_total(seats - 10 * is_needed) + 10 * is_needed.sum()
        result = self.solve(Points(x, y), weights, capacity=capacities, min_load=14)
        self.assert_total(result, weights, best)
        result = self.solve(Points(y, x), weights.T, online_capacity=capacities, online_min_load=14)
        self.assert_total(result, weights.T, best)

    def test_a_shortfall_is_explained_without_a_read_of_all_pairs(self) -> None:
        x, y = numpy.random.default_rng(SEED).random((2, 500, 2))
        result = bpstream.match(Points(x, y[:400]), capacity=2, min_load=2, explain=True)
        self.assertEqual(result.shortfall, 300)
        assert result.parts
        self.assertEqual([len(side) for side in result.parts["needy"]], [0, 400])
        self.assertEqual([len(side) for side in result.parts["scarce"]], [500, 0])

    def test_whole_numbers_are_solved_exactly(self) -> None:
        x, y = numpy.random.default_rng(SEED).integers(0, 1000, (2, 500, 3))
        for metric in ("sqeuclidean", "cityblock"):
            result = self.solve(Points(x, y, metric), cdist(x, y, metric))
            self.assertEqual((result.weight, result.rounding), (best_total(cdist(x, y, metric)), 0))

    def test_plain_distances_on_a_line_tie_by_the_million(self) -> None:
        x, y = numpy.random.default_rng(SEED).random((2, 6000))
        result = bpstream.match(Points(x, y + 0.2))
        self.assertAlmostEqual(result.weight, abs(numpy.sort(x) - numpy.sort(y) - 0.2).sum(), 6)
        self.assertTrue(result.optimal and bpstream.verify(Points(x, y + 0.2), result).optimal)

    def test_a_set_against_itself(self) -> None:
        x = numpy.random.default_rng(SEED).random((450, 3))
        result = self.solve(Points(x, x[::-1]), cdist(x, x[::-1]))
        self.assertEqual(result.weight, 0)

    def test_pairs_that_weigh_nothing_set_no_scale(self) -> None:
        points = Points([[1e9, 0.5]], [[-1e9, 0], [0, 0.5]], "dot")
        self.assertEqual(bpstream.match(points).weight, 0.25)
        points = Points([[0, 0], [5, 0]], [[0, 0.1], [5, 0.1], [2000, 0]], "sqeuclidean")
        checked = bpstream.verify(points, os.devnull, os.devnull, cost_limit=1)
        self.assertEqual(checked.verdict, "valid")
        x, y = numpy.array([[[0, 0], [4.5, 0]], [[0, 0], [4, 3]]])
        self.assertEqual(self.solve(Points(x, y), cdist(x, y), cutoff=0).matched, 1)
        self.assertEqual(self.solve(Points(x - 9, y + 1, "dot"), (x - 9) @ (y + 1).T).matched, 0)
        self.assertEqual(bpstream.match(Points(x * 1e-160, y * 1e-160, "sqeuclidean")).matched, 2)

    def test_stopping_early_keeps_a_true_bound(self) -> None:
        x, y = numpy.random.default_rng(SEED).normal(size=(2, 700, 2))
        best = best_total(cdist(x, y + 1))
        for within, reads in ((1, None), (None, 2)):
            result = bpstream.match(Points(x, y + 1), within=within, max_reads=reads)
            assert result.weight and result.weight_bound is not None
            self.assertTrue(result.weight_bound <= best <= result.weight + 1e-9)
            checked = bpstream.verify(Points(x, y + 1), result)
            self.assertLessEqual(checked.weight_bound, best)
            self.assertTrue(result.reads == 2 or result.weight <= 1.0102 * best)


class Sameness(PointsTest):
    def test_threads_vectors_and_layouts_keep_the_pairs(self) -> None:
        for dimensions in (2, 30):
            x, y = numpy.random.default_rng(SEED).integers(0, 6, (2, 900, dimensions))
            first = bpstream.match(Points(x, y), threads=1).to_dict()
            self.assertEqual(bpstream.match(Points(x, y), threads=3).to_dict(), first)
            self.assertEqual(bpstream.match(Points(x, y), vector=False).to_dict(), first)
            for dtype in ("u1", ">i2", "f2", "f4", "g"):
                turned = numpy.asfortranarray(x.astype(dtype)), y[::-1].astype(dtype)[::-1]
                self.assertEqual(bpstream.match(Points(*turned)).to_dict(), first)

    def test_with_and_without_openblas(self) -> None:
        printed = [
            subprocess.run(
                [sys.executable, "-B", "-c", WITHOUT_OPENBLAS],
                env={**os.environ, "BPSTREAM_OPENBLAS": path},
                capture_output=True,
                check=True,
            ).stdout
            for path in ("", "/nowhere")
        ]
        self.assertEqual(len(set(printed[0].split())), 1200)
        self.assertEqual(printed[0], printed[1])

    def test_a_cut_off_leaves_the_graph_of_the_near_pairs(self) -> None:
        for dimensions, metric in itertools.product((2, 12), ("euclidean", "cityblock", "dot")):
            x, y = numpy.random.default_rng(SEED).random((2, 600, dimensions))
            weights = weights_between(x, y, metric)
            cutoff = float(numpy.quantile(weights, 0.997 if metric == "dot" else 0.003))
            is_edge = weights >= cutoff if metric == "dot" else weights <= cutoff
            points = Points(x, y, metric)
            counted, known = bpstream.info(points, cutoff=cutoff), bpstream.info(is_edge)
            for key in ("edges", "online_with_edges", "offline_with_edges", "max_online_degree"):
                self.assertEqual(counted[key], known[key])
            result = bpstream.match(points, passes=3, cutoff=cutoff)
            self.assertEqual(result.to_dict(), bpstream.match(is_edge, passes=3).to_dict())
            self.assertEqual(bpstream.verify(points, result, cutoff=cutoff).verdict, "maximal")
            assert result.pairs
            fewer = result.pairs.online[1:], result.pairs.offline[1:]
            self.assertEqual(bpstream.verify(points, fewer, cutoff=cutoff).verdict, "valid")


class Checking(PointsTest):
    def test_the_bound_is_that_of_all_pairs_whatever_the_prices(self) -> None:
        """Against the sum that the manual gives, with some prices spoilt."""
        for case, (metric, dimensions) in enumerate(itertools.product(METRICS, (3, 9))):
            chance = numpy.random.default_rng([SEED, case])
            x, y = draw_clouds(chance, "gaussians", metric, (300, 300), dimensions)
            weights = weights_between(x, y, metric)
            merits = weights if metric == "dot" else -weights
            result = bpstream.match(Points(x, y, metric))
            assert result.cover and result.prices and result._units and result.weights is not None
            lowered = chance.permutation(len(result._units.offline))[:20]
            usual = numpy.median(abs(result.weights)) / 10.0**result._exponent
            result._units.offline[lowered] -= numpy.minimum(
                (chance.random(20) * usual).astype(int), result._units.offline[lowered]
            )
            prices = numpy.zeros((2, 300))
            for side in (0, 1):
                prices[side, result.cover[side]] = result.prices[side]
            worths = merits - prices[0][:, None] - prices[1]
            bonus = 0 if metric == "dot" else -numpy.median(worths[result.pairs])
            bound = prices.sum() + (worths + bonus).max(axis=1).clip(0).sum() - 300 * bonus
            checked = bpstream.verify(Points(x, y, metric), result)
            with self.subTest(metric=metric, dimensions=dimensions):
                self.assertFalse(checked.optimal)
                gap = abs(checked.weight_bound - checked.weight)
                self.assertAlmostEqual(gap / (bound - merits[result.pairs].sum()), 1, 4)

    def test_other_pairs_and_other_points_are_not_proven(self) -> None:
        x, y = numpy.random.default_rng(SEED).random((2, 400, 2))
        result = bpstream.match(Points(x, y))
        assert result.pairs
        swapped = result.pairs.online, result.pairs.offline[[1, 0, *range(2, 400)]]
        self.assertEqual(bpstream.verify(Points(x, y), swapped, result).verdict, "maximal")
        with self.assertRaisesRegex(bpstream.RejectedError, "is not an edge"):
            bpstream.verify(Points(x, y), swapped, cutoff=1e-3)
        y[result.pairs.offline[0]] = x[7]
        self.assertFalse(bpstream.verify(Points(x, y), result).optimal)


class Inputs(PointsTest):
    riders = pandas.DataFrame({"lon": [2.35, 13.4, 2.2], "lat": [48.9, 52.5, 49]}).assign(
        rider=["cy", "ann", "bob"]
    )
    depots = pandas.DataFrame({"id": [20, 10], "lat": [48.8, 52.4], "lon": [2.3, 13.3]})

    def test_frames_are_paired_by_their_columns_and_keep_their_labels(self) -> None:
        points = Points(self.riders, self.depots, "haversine")
        result = bpstream.match(points, capacity={20: 2, 10: 1})
        self.assertEqual(result.to_dict(), {"cy": 20, "ann": 10, "bob": 20})
        self.assertEqual(list(result.to_pandas()), ["rider", "id", "weight"])
        x, y = (frame[["lat", "lon"]].values for frame in (self.riders, self.depots))
        weights = weights_between(x, y, "haversine")
        self.assertAlmostEqual(result.weight, weights.min(axis=1).sum())
        self.assertTrue(bpstream.verify(points, result, capacity={20: 2, 10: 1}).optimal)
        indexed = Points(self.riders.set_index("rider"), self.depots[["lat", "lon"]], "haversine")
        self.assertEqual(bpstream.match(indexed).to_dict(), {"cy": 0, "ann": 1})
        with self.assertWarnsRegex(bpstream.InputWarning, "metric='haversine'"):
            bpstream.match(Points(self.riders, self.depots))

    def test_memory_maps_and_paths(self) -> None:
        x, y = numpy.random.default_rng(SEED).random((2, 50, 6))
        with tempfile.TemporaryDirectory() as folder:
            paths = Path(folder, "x.npy"), Path(folder, "y.npy")
            for path, points in zip(paths, (x, y)):
                numpy.save(path, points)
            mapped = numpy.load(paths[0], mmap_mode="r"), numpy.load(paths[1], mmap_mode="r")
            for given in (Points(*mapped, features=[1, 3]), Points(*paths, features="1,3")):
                best = best_total(cdist(x[:, [0, 2]], y[:, [0, 2]]))
                self.assertAlmostEqual(bpstream.match(given).weight or 0, best)

    def test_errors_name_the_row_or_the_column(self) -> None:
        good = numpy.array([[1.0, 2], [3, 5], [4, 4]])
        masked: Any = good.view(numpy.ma.MaskedArray)
        masked.mask = good == 3
        for bad, metric, pattern in (
            ([[1, 2], [3, numpy.nan]], "euclidean", "offline points: row 1 has nan in column"),
            ([[1, 2], [numpy.inf, 0]], "dot", "row 1 has inf in column 0"),
            ([[1, 2, 3]], "euclidean", "3 columns here, but 2"),
            ([[1, 2], [0, 0]], "cosine", "row 1 is all zeros"),
            ([[91, 2]], "haversine", "row 0 has the latitude 91"),
            ([["a", "b"]], "euclidean", "must be real numbers"),
            (masked, "euclidean", "masked"),
        ):
            with self.subTest(pattern), self.assertRaisesRegex(InputError, pattern):
                bpstream.match(Points(good, bad, metric))
        with self.assertRaisesRegex(InputError, "column 1 follows from the columns before it"):
            bpstream.match(Points(good[:, [0, 0]] * [1, 3], [[2, 6]], "mahalanobis"))
        with self.assertRaisesRegex(InputError, "column 0 is the same for all points"):
            bpstream.match(Points(good * [0, 1], [[0, 6]], "seuclidean"))
        with self.assertRaisesRegex(InputError, "row 'ann' has nan in column 'lat'"):
            bpstream.match(Points(self.riders.assign(lat=[1, None, 2]), self.depots, "cityblock"))
        with self.assertRaisesRegex(UsageError, "metric has no meaning"):
            bpstream.match(good, metric="cosine")

    def test_an_empty_side(self) -> None:
        for online, offline in ((0, 3), (3, 0)):
            points = Points(numpy.ones((online, 2)), numpy.ones((offline, 2)))
            result = bpstream.match(points)
            self.assertEqual((result.matched, result.optimal), (0, True))
            self.assertTrue(bpstream.verify(points, result).optimal)

    def test_progress_can_cancel(self) -> None:
        def give_up(*_: object) -> None:
            raise TimeoutError

        for dimensions in (2, 300):
            x = numpy.random.default_rng(SEED).random((600_000 // dimensions * 2, dimensions))
            with self.assertRaises(TimeoutError):
                bpstream.match(Points(x, x + 1), progress=give_up)

    def test_plots(self) -> None:
        from matplotlib.figure import Figure

        points = Points(self.riders, self.depots, "haversine")
        lines = bpstream.match(points).plot(Figure().subplots()).lines
        drawn = lines[0].get_xydata().reshape(-1, 3, 2)[:, :2].tolist()
        self.assertEqual(drawn, [[[2.35, 48.9], [2.3, 48.8]], [[13.4, 52.5], [13.3, 52.4]]])
        result = bpstream.match(Points(*numpy.random.default_rng(SEED).random((2, 500, 3))))
        costs, bounds = (line.get_ydata() for line in result.plot(Figure().subplots()).lines)
        self.assertEqual(len(costs), result.reads)
        self.assertAlmostEqual(costs[-1], bounds[-1], 6)
