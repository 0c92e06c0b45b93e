"""The weighted algorithms and their proofs, against linear programs and published optima."""

import csv
import itertools
import math
import os
import random
import statistics
import unittest
from pathlib import Path

from command.assignments import WEIGHTS, Problem, draw_problem, read_pairs
from command.harness import ROOT, SANITIZED, CommandTest, some

WEIGHTED = Path(os.environ.get("BPSTREAM_WEIGHTED", ROOT.parent / "shared" / "weighted")).resolve()
ROUNDS = 3 if SANITIZED else 8
LIKES = "ann: tea=3 milk=2.5\nbob: tea=2\ncy: milk=1 gin=-1\n"


class Weights(CommandTest):
    def assert_near(self, found: float, right: float) -> None:
        self.assertAlmostEqual(found, right, delta=1e-6 * (abs(right) + 1))

    def check_optimum(self, problem: Problem, objective: str, tuning: str) -> int:
        arguments = f"{problem.write()} {objective}"
        result = self.summary(f"{arguments} --exact {tuning} -o pairs --cover cover")
        size = None if objective == "--weights" else problem.most_pairs()
        sign = -1 if objective == "--minimize" else 1
        right = sign * problem.best([sign * weight for weight in problem.edges.values()], size)
        pairs = read_pairs(Path("pairs").read_text())
        self.assertTrue(problem.allows(pairs) and result["optimal"])
        self.assertEqual(result["matched"], len(pairs) if size is None else size)
        self.assertTrue(size is not None or all(problem.edges[pair] > 0 for pair in pairs))
        verdict = self.summary(f"verify {arguments} --matching pairs --cover cover")
        self.assertTrue(verdict["optimal"])
        total = sum(problem.edges[pair] for pair in pairs)
        for found in (total, result["weight"], verdict["weight"]):
            self.assert_near(found, right)
        self.assertAlmostEqual(result["weight_bound"], total, delta=result["rounding"] + 1e-6)
        return int(result["reads"])

    def test_every_objective_against_linear_programming(self) -> None:
        objectives = ["--weights", "--weights --most-pairs", "--minimize"]
        cases = itertools.product(range(ROUNDS), WEIGHTS, objectives)
        for seed, (turn, kind, objective) in some(enumerate(cases)):
            with self.subTest(seed=seed, kind=kind, objective=objective):
                tuning = ["--kernel-edges 1 --block-edges 7", "--kernel-edges 60", ""][turn % 3]
                problem = draw_problem(random.Random(seed), kind)
                self.check_optimum(problem, objective, tuning)

    def test_graphs_large_enough_for_bidding(self) -> None:
        recipes = {
            "uniform n=900 degree=9 weights=product": (1, 1),
            "skewed n=900 degree=9 weights=stars": (2, 3),
            "geometric n=900 degree=9 weights=nearness shuffle=1": (1, 1),
            "skewed n=1500 offline=20 degree=5 weights=uniform": (1, 60),
            "uniform n=20 offline=1500 degree=400 weights=offline": (60, 1),
        }
        reads = []
        for recipe, sizes in recipes.items():
            rows = [line.split() for line in self.text(f"gen {recipe} --to edges").splitlines()]
            edges = {(f"u{u}", f"v{v}"): float(weight) for u, v, weight in rows}
            tables = [{pair[side]: sizes[side] for pair in edges} for side in (0, 1)]
            for objective in ("--weights", "--minimize"):
                with self.subTest(recipe, objective=objective):
                    problem = Problem(edges, (tables[0], tables[1]))
                    reads.append(self.check_optimum(problem, objective, "--kernel-edges 1"))
        self.assertGreater(max(reads), 20)

    def test_the_auction_has_half_and_a_true_bound_after_any_number_of_reads(self) -> None:
        cases = itertools.product(range(ROUNDS), WEIGHTS, (1, 2, 5))
        for seed, (_, kind, reads) in some(enumerate(cases)):
            with self.subTest(seed=seed, kind=kind):
                problem = draw_problem(random.Random(seed), kind)
                result = self.summary(f"{problem.write()} --weights -k {reads} -o pairs")
                right = problem.best(list(problem.edges.values()))
                pairs = read_pairs(Path("pairs").read_text())
                self.assertTrue(problem.allows(pairs) and result["reads"] <= reads)
                self.assert_near(result["weight"], sum(problem.edges[pair] for pair in pairs))
                self.assertGreaterEqual(2 * result["weight"] + 1e-6, right)
                self.assertGreaterEqual(result["weight_bound"] * (1 + 1e-9) + 1e-6, right)
                if result["optimal"]:
                    self.assert_near(result["weight"], right)

    def test_the_auction_breaks_a_tie_of_hashes_as_it_always_has(self) -> None:
        """Under the default seed, these two have the same hash in the first arrival's first bid."""
        twins = 6789, 36252
        others = [vertex for vertex in range(200000) if vertex not in twins]
        first = [*(f"{vertex}=1" for vertex in range(40)), *(f"{twin}=10" for twin in twins)]
        rows = [[*first, "199998=5", "199999=5"]]
        rows += [[f"{vertex}=1" for vertex in others[row::200]] for row in range(200)]
        self.write("g", "".join(f"{at}: {' '.join(row)}\n" for at, row in enumerate(rows)))
        self.call("pack g --weights --block-edges 4000 -o g.zst")
        for threads in (1, 3):
            pairs = self.text(f"g.zst --weights --threads {threads} -o -")
            self.assertEqual(pairs.splitlines()[0], "0\t6789\t10")

    def test_a_long_record_does_not_raise_the_memory_that_is_asked_for(self) -> None:
        row = " ".join(f"{vertex}={vertex % 97 + 1}" for vertex in range(300000))
        self.write("g", "".join(f"{at}: {row}\n" for at in range(3)))
        self.call("pack g --weights -o g.zst")
        for options in ("--weights -a greedy", "--weights"):
            self.assertEqual(self.summary(f"g.zst {options} --memory 26M")["weight"], 3 * 97)

    def test_the_auction_is_near_the_optimum_on_every_kind_of_weight(self) -> None:
        for kind in ("uniform", "stars", "product", "offline", "nearness"):
            self.call(f"gen geometric n=2000 degree=40 weights={kind} shuffle=1 -o g.zst")
            result = self.summary("g.zst --weights")
            best = self.summary("g.zst --weights --exact")["weight"]
            self.assertGreater(result["weight"], 0.95 * best, kind)
            self.assertLess(result["weight_bound"], 1.1 * best, kind)

    def test_stopping_early_leaves_a_bound_that_verify_confirms(self) -> None:
        self.call("gen uniform n=3000 degree=60 weights=product -o g.zst")
        for objective, sign in (("--weights", 1), ("--minimize", -1)):
            best = self.summary(f"g.zst {objective} --exact")["weight"]
            for limit, status in (("--max-reads 1", 3), ("--max-reads 5", 3), ("--within 2", 0)):
                files = "--kernel-edges 20000 -o pairs --cover cover"
                result = self.summary(f"g.zst {objective} {limit} {files}", status=status)
                verdict = self.summary(f"verify g.zst {objective} --matching pairs --cover cover")
                for key in ("matched", "weight", "weight_bound", "optimal"):
                    self.assertEqual(result[key], verdict[key], (objective, limit, key))
                self.assertGreaterEqual(sign * result["weight_bound"], sign * best)
            self.assertAlmostEqual(result["weight"], best, delta=0.021 * best)

    def test_verify_accepts_only_the_best_with_its_own_prices(self) -> None:
        self.write("g", LIKES)
        self.call("g --weights --exact -o pairs --cover cover")
        self.assertEqual(Path("pairs").read_text(), "ann\tmilk\t2.5\nbob\ttea\t2\n")

        def proves(pairs: str, cover: str, objective: str = "--weights") -> bool:
            files = f"--matching {self.write('p', pairs)} --cover {self.write('c', cover)}"
            return bool(self.summary(f"verify g {objective} {files}")["optimal"])

        best, cover = Path("pairs").read_text(), Path("cover").read_text()
        self.assertTrue(proves(best, cover))
        self.assertTrue(proves("bob tea\nann milk\n", "offline\ttea\t1.5\noffline\tmilk\t1\n"))
        self.assertFalse(proves("ann tea\ncy milk\n", cover))
        self.assertFalse(proves(best, cover, "--weights --most-pairs"))
        self.assertFalse(proves(best, cover, "--weights --capacity 2"))
        for line in cover.splitlines():
            self.assertFalse(proves(best, cover.replace(line, line + "9")), line)
        self.assertFalse(proves(best, ""))
        offenders = {
            "ann tea\nbob tea\n": "'tea' is in more pairs than its capacity",
            "ann tea 4\n": "another weight",
            "bob milk\n": "not an edge",
        }
        for pairs, complaint in offenders.items():
            self.refuses("verify g --weights --matching -", complaint, pairs)
        twice = "verify g --weights --capacity 2 --online-capacity 2 --matching -"
        self.refuses(twice, "listed twice", "ann tea\nann tea\n")
        self.refuses("verify g --weights --cover -", "no price", "offline\ttea\t-1\n")
        self.refuses("verify g --matching pairs", "--weights")

    def test_rounding_is_stated_only_where_there_is_any(self) -> None:
        self.assertEqual(self.summary("- --minimize", f"a: x={2**31 - 1} y=-0.5\n")["rounding"], 0)
        result = self.summary("- --weights --exact", f"a: x={math.pi}\nb: y=1e-30\n")
        self.assertTrue(0 < result["rounding"] < 2 * math.pi / 2**31)
        self.assertIn("can cost at most", self.text("- --minimize", f"a: x={math.pi}\n"))
        for weight in ("1e308", "5e-324", "1e-300"):
            self.assertEqual(
                self.summary("- --weights", f"a: x={weight}\n")["weight"], float(weight)
            )
            self.assertEqual(self.summary("- --minimize", f"a: x={weight}\n")["matched"], 1)

    def test_offline_weights_and_the_online_algorithms(self) -> None:
        self.write("worth", "item,value\ntea,2\nmilk,5\ngin,0\n")
        self.write("g", "ann: tea milk gin\nbob: milk gin\n")
        self.assertEqual(self.text("g --offline-weights worth --exact -o -").count("\n"), 2)
        self.assertEqual(self.summary("g --offline-weights worth --minimize")["weight"], 2)
        self.assertEqual(self.text("online g --offline-weights worth"), "ann\tmilk\t5\nbob\t\n")
        heaviest = "ann\ttea\t3\nbob\t\ncy\tmilk\t1\n"
        self.assertEqual(self.text("online --weights", LIKES), heaviest)
        self.assertEqual(
            self.text("- --weights -a greedy -o -", LIKES), heaviest.replace("bob\t\n", "")
        )

    def test_weighted_ranking_keeps_its_guarantee_where_greedy_does_not(self) -> None:
        """A gadget's first arrival is lured by a heavier vertex that the second needs."""
        gadgets = range(1500)
        self.write(
            "g",
            "".join(f"{2 * at}: {2 * at} {2 * at + 1}\n{2 * at + 1}: {2 * at}\n" for at in gadgets),
        )
        self.write("w", "".join(f"{2 * at} 101\n{2 * at + 1} 100\n" for at in gadgets))
        shares = {
            name: statistics.mean(
                self.summary(f"g --offline-weights w -a {name} --seed {seed}")["weight"]
                / 201
                / 1500
                for seed in range(3)
            )
            for name in ("greedy", "ranking")
        }
        self.assertAlmostEqual(shares["greedy"], 101 / 201)
        self.assertAlmostEqual(shares["ranking"], 0.75, delta=0.02)
        streamed = self.text("g --offline-weights w -a ranking -o -")
        self.assertEqual(
            read_pairs(self.text("online g --offline-weights w -a ranking")), read_pairs(streamed)
        )

    def test_combinations_that_make_no_sense_say_what_works(self) -> None:
        self.write("g", LIKES)
        self.write("w", "tea 1\n")
        self.write("plain", "ann: tea\n")
        for arguments, advice in {
            "g --weights -a category-advice": "greedy",
            "g --weights -a ranking": "--offline-weights",
            "plain -a auction": "add --weights",
            "plain --most-pairs": "add --weights",
            "plain --repeats sum": "add --weights",
            "g --weights --offline-weights w": "one of them",
            "g --weights --explain parts": "leave out",
            "g --weights --cover c": "add --exact",
            "g --minimize -k 3": "--max-reads",
            "plain --capacity 2 -a push-relabel": "balance",
            "plain --capacity -1": "whole number",
            "online g --weights -a random": "greedy",
        }.items():
            self.refuses(arguments, advice, status=2)

    @unittest.skipUnless((WEIGHTED / "EXPECTED.tsv").exists(), "no files: set BPSTREAM_WEIGHTED")
    def test_public_problems(self) -> None:
        with open(WEIGHTED / "EXPECTED.tsv") as table:
            rows = list(csv.DictReader(table, delimiter="\t"))
        for row, tuning in some(itertools.product(rows, ("", "--kernel-edges 25000"))):
            with self.subTest(row["file"], options=row["options"], tuning=tuning):
                arguments = f"{WEIGHTED / row['file']} {row['options']}"
                result = self.summary(f"{arguments} --exact {tuning} -o pairs --cover cover")
                verdict = self.summary(f"verify {arguments} --matching pairs --cover cover")
                self.assertTrue(result["optimal"] and verdict["optimal"])
                for key, column in (("matched", "pairs"), ("weight", "weight")):
                    if row[column] != "-":
                        self.assert_near(result[key], float(row[column]))
                        self.assert_near(verdict[key], float(row[column]))
