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

    def test_verify_takes_no_loss_for_rounding(self) -> None:
        """Most pairs are huge, or there are very many, so the loss is small beside their median."""
        chance = random.Random(1)
        many = "".join(f"u{at}: v{at}={1 + chance.random()!r}\n" for at in range(5000))
        for rest, small in itertools.product(["u: v=1e18\nt: w=1e18\n", many], ["1", "0.1"]):
            self.write("g", f"{rest}b: y={small}e-3 z=0.0000000123456789012345\n")
            self.call("g --weights --exact -o pairs --cover cover")
            kept = Path("pairs").read_text().splitlines(keepends=True)[:-1]
            for last, is_best in (("b\ty\n", True), ("b\tz\n", False), ("", False)):
                self.write("claim", "".join(line.rsplit("\t", 1)[0] + "\n" for line in kept) + last)
                verdict = self.summary("verify g --weights --matching claim --cover cover")
                self.assertEqual(verdict["optimal"], is_best, (len(rest), small, last))

    def test_long_decimals_keep_their_digits_where_most_pairs_are_huge(self) -> None:
        for scale, markers in ((2000, [1e6, 1e9, 1e12, 1e15, 1e18]), (1e-10, [1e5]), (1, [1e308])):
            chance = random.Random(1)
            costs = [[chance.random() * scale for _ in range(6)] for _ in range(6)]
            rows = [" ".join(f"v{at}={cost!r}" for at, cost in enumerate(row)) for row in costs]
            rows += [f"h{at}={marker!r}" for at, marker in enumerate(markers + markers[-1:] * 20)]
            self.write("g", "".join(f"u{at}: {row}\n" for at, row in enumerate(rows)))
            self.assertLess(self.summary("g --minimize -o pairs")["rounding"], scale * 1e-8)
            best = min(
                itertools.permutations(range(6)),
                key=lambda order: sum(row[at] for row, at in zip(costs, order)),
            )
            found = [line.split()[1] for line in Path("pairs").read_text().splitlines()[:6]]
            self.assertEqual(found, [f"v{at}" for at in best])

    def test_one_pass_claims_no_optimum_that_a_huge_weight_hides(self) -> None:
        for marker, algorithm in itertools.product(MARKERS, ["-k 1", "-a greedy", "-k 3"]):
            graph = f"a: x={marker!r}\nb: y=100.5 z=100\nc: y=100\n"
            result = self.summary(f"- --weights {algorithm}", graph)
            self.assertTrue(result["matched"] == 3 or not result["optimal"], (marker, algorithm))

    def test_the_proofs_of_every_release_still_hold(self) -> None:
        for release in ("1.1", "1.2", "1.2-loads", "1.2-points"):
            golden = ROOT / "tests" / "golden" / f"proofs-{release}"
            jobs = (golden / "jobs").read_text().splitlines()
            self.assertGreater(len(jobs), 5)
            for job in jobs:
                name, graph, options = job.split(" ", 2)
                files = f"--matching {golden / name}.pairs --cover {golden / name}.cover"
                inputs = " ".join(str(golden / one) for one in graph.split(","))
                verdict = self.summary(f"verify {inputs} {options} {files}")
                self.assertEqual(verdict["optimal"], name != "false", (release, job))
