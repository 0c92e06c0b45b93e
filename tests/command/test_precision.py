"""Huge values beside small ones, against exact fractions, and the proofs of earlier releases."""

import itertools
import random
import statistics
from fractions import Fraction
from pathlib import Path
from typing import Any

from command.assignments import Pair, Problem, draw_problem, read_pairs
from command.harness import ROOT, CommandTest, some

MARKERS = [1e9, 1e12, 999999999999999, 1e15, 2**53, 1e18, 2.0**63, 1e30, 3.4028235e38, 1e100, 1e308]
OBJECTIVES = ["--minimize", "--weights", "--weights --most-pairs"]
TUNINGS = ["", "--kernel-edges 1 --block-edges 7", "--kernel-edges 40"]


def with_markers(chance: random.Random, kind: str, marker: float) -> Problem:
    """So few that none need be used, or so many that some must."""
    problem = draw_problem(chance, kind, most=12)
    share = chance.choice([0.05, 0.4, 0.9])
    markers = chance.choice([[marker], [marker], [marker, -marker], [marker, *MARKERS[::3]]])
    for pair in problem.edges:
        if chance.random() < share:
            problem.edges[pair] = chance.choice(markers)
    return problem


class Precision(CommandTest):
    def solve(self, problem: Problem, objective: str, tuning: str) -> tuple[Any, list[Pair]]:
        arguments = f"{problem.write()} {objective}"
        result = self.summary(f"{arguments} --exact {tuning} -o pairs --cover cover")
        pairs = read_pairs(Path("pairs").read_text())
        self.assertTrue(result["optimal"] and problem.allows(pairs))
        verdict = self.summary(f"verify {arguments} --matching pairs --cover cover")
        self.assertTrue(verdict["optimal"])
        self.assertEqual(verdict["weight"], result["weight"])
        return result, pairs

    def test_markers_cost_short_decimals_nothing(self) -> None:
        cases = itertools.product(MARKERS, ["cents", "stars", "signed"], OBJECTIVES, TUNINGS)
        for seed, (marker, kind, objective, tuning) in some(enumerate(cases)):
            with self.subTest(seed=seed, marker=marker, objective=objective):
                problem = with_markers(random.Random(seed), kind, marker)
                result, pairs = self.solve(problem, objective, tuning)
                best = problem.exact_best(objective)
                self.assertEqual(problem.exact_total(pairs), problem.exact_total(best))
                self.assertTrue(objective == "--weights" or len(pairs) == len(best))
                self.assertEqual(result["rounding"], 0)

    def test_long_decimals_lose_no_more_than_the_stated_rounding(self) -> None:
        cases = itertools.product([1.0, *MARKERS], ["floats", "wide"], OBJECTIVES)
        for seed, (marker, kind, objective) in some(enumerate(cases)):
            with self.subTest(seed=seed, marker=marker, objective=objective):
                problem = with_markers(random.Random(seed), kind, marker)
                result, pairs = self.solve(problem, objective, TUNINGS[seed // 3 % 3])
                best = problem.exact_best(objective)
                loss = abs(problem.exact_total(pairs) - problem.exact_total(best))
                self.assertLessEqual(loss, Fraction(result["rounding"]))
                median = statistics.median([abs(problem.edges[pair]) for pair in pairs] or [0])
                self.assertLessEqual(result["rounding"], 1e-6 * median * len(pairs))

    def test_verify_sees_a_small_loss_beside_a_huge_value(self) -> None:
        for marker, rest in itertools.product(MARKERS, ["", "z=1"]):
            self.write("g", f"a: x=3.25 y=1\nb: x=1 y=3\nc: w={marker!r} {rest}\n")
            self.call("g --minimize -o pairs --cover cover")
            best = Path("pairs").read_text()
            self.assertTrue(best.startswith("a\ty\t1\nb\tx\t1\n"))
            self.write("worse", "a\tx\t3.25\nb\ty\t3\n" + best.splitlines()[2] + "\n")
            for name in ("pairs", "worse"):
                verdict = self.summary(f"verify g --minimize --matching {name} --cover cover")
                self.assertEqual(verdict["optimal"], name == "pairs", (marker, rest))

    def test_one_pass_claims_no_optimum_that_a_huge_weight_hides(self) -> None:
        for marker, algorithm in itertools.product(MARKERS, ["-k 1", "-a greedy", "-k 3"]):
            graph = f"a: x={marker!r}\nb: y=100.5 z=100\nc: y=100\n"
            result = self.summary(f"- --weights {algorithm}", graph)
            self.assertTrue(result["matched"] == 3 or not result["optimal"], (marker, algorithm))

    def test_the_proofs_of_every_release_still_hold(self) -> None:
        for release in ("1.1", "1.2"):
            golden = ROOT / "tests" / "golden" / f"proofs-{release}"
            jobs = (golden / "jobs").read_text().splitlines()
            self.assertGreater(len(jobs), 5)
            for job in jobs:
                name, graph, options = job.split(" ", 2)
                files = f"--matching {golden / name}.pairs --cover {golden / name}.cover"
                verdict = self.summary(f"verify {golden / graph} {options} {files}")
                self.assertEqual(verdict["optimal"], name != "false", (release, job))
