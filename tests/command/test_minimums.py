"""Minimum loads and their proofs, against linear programs and exact fractions."""

import csv
import itertools
import random
import unittest
from collections import Counter
from fractions import Fraction
from pathlib import Path
from typing import Any

from command.assignments import (
    WEIGHTS,
    Pair,
    Problem,
    add_minimums,
    draw_problem,
    puts_pairs_first,
    read_pairs,
)
from command.harness import CommandTest, some
from command.test_precision import MARKERS, TUNINGS, with_markers
from command.test_weights import ROUNDS, WEIGHTED

OBJECTIVES = ["", "--weights", "--weights --most-pairs", "--minimize", "--minimize --cost-limit 2"]
REVIEWS = "p1: ann=5 bob=1\np2: ann=4 bob=2 cy=-1\np3: ann=3 bob=3\n"


def lines_of(path: str) -> list[list[str]]:
    return [line.split("\t") for line in Path(path).read_text().splitlines()]


class Minimums(CommandTest):
    def solve(self, arguments: str, shortfall: int, tuning: str) -> tuple[Any, list[Pair]]:
        files = "-o pairs --cover cover --explain why --unmatched without"
        result = self.summary(f"{arguments} {tuning} {files}", status=4 if shortfall else 0)
        verdict = self.summary(f"verify {arguments} --matching pairs --cover cover")
        for answer in (result, verdict):
            self.assertEqual((answer["optimal"], answer["shortfall"]), (True, shortfall))
        self.assertEqual(result.get("weight"), verdict.get("weight"))
        return result, read_pairs(Path("pairs").read_text())

    def check_account(self, problem: Problem, result: Any, pairs: list[Pair]) -> None:
        loads = Counter(name for pair in pairs for name in pair)
        without = []
        for side, word in enumerate(("online", "offline")):
            names = problem.capacities[side]
            ordered = sorted(loads[name] for name in names)
            spread = [ordered[0], ordered[(len(ordered) - 1) // 2], ordered[-1]]
            self.assertEqual([*result["loads"][word].values()], spread)
            short = [v for v in names if loads[v] < max(problem.minimums.get(v, 0), 1)]
            without += [[word, name, str(loads[name])] for name in short]

            # Hall's condition must fail on the needy by all of the side's shortfall.
            needy = {row[1] for row in lines_of("why") if row[::2] == [word, "needy"]}
            offers = Counter(pair[1 - side] for pair in problem.edges if pair[side] in needy)
            given = [min(count, problem.capacities[1 - side][v]) for v, count in offers.items()]
            need = sum(problem.minimums[name] for name in needy)
            lack = sum(max(problem.minimums.get(v, 0) - loads[v], 0) for v in names)
            self.assertEqual(need - sum(given), lack)
            stated = [lack, len(needy), need, sum(map(bool, given))]
            self.assertEqual([*result["shortage"][word].values()], stated)
        self.assertCountEqual(lines_of("without"), without)

    def check_optimum(self, problem: Problem, objective: str, tuning: str) -> Any:
        shortfall = problem.least_shortfall()
        arguments = f"{problem.write()} {objective}"
        arguments += "" if "min-load" in arguments else " --min-load 0"
        result, pairs = self.solve(arguments, shortfall, tuning)
        self.assertTrue(problem.allows(pairs))
        self.assertEqual(problem.shortfall(pairs), shortfall)
        self.check_account(problem, result, pairs)
        size = problem.most_pairs(shortfall) if puts_pairs_first(objective) else None
        self.assertIn(size, (None, len(pairs)))
        sign = -1 if "--minimize" in objective else 1
        limit = 2 * ("--cost-limit" in objective)
        merits = {pair: sign * weight + limit for pair, weight in problem.edges.items()}
        if objective:
            right = problem.best([*merits.values()], size, shortfall)
            found = sum(merits[pair] for pair in pairs)
            self.assertAlmostEqual(found, right, delta=1e-6 * (abs(right) + 1))
            total = sum(problem.edges[pair] for pair in pairs)
            self.assertAlmostEqual(result["weight"], total, delta=1e-6 * (abs(total) + 1))
        for pair in pairs if size is None else []:
            is_forced = problem.shortfall([*(set(pairs) - {pair})]) > shortfall
            self.assertTrue(merits[pair] > 0 or is_forced)
        return result

    def test_every_objective_against_linear_programming(self) -> None:
        cases = itertools.product(range(ROUNDS // 2), WEIGHTS, OBJECTIVES)
        outcomes = set()
        for seed, (_, kind, objective) in some(enumerate(cases)):
            with self.subTest(seed=seed, kind=kind, objective=objective):
                chance = random.Random(seed)
                problem = add_minimums(chance, draw_problem(chance, kind))
                result = self.check_optimum(problem, objective, TUNINGS[seed % 3])
                outcomes.add(result["shortfall"] > 0)
        self.assertEqual(outcomes, {False, True})

    def test_graphs_large_enough_for_bidding(self) -> None:
        recipes = {  # each side's minimum and capacity
            "skewed n=900 offline=20 degree=5 weights=uniform": ((0, 1), (30, 60)),
            "uniform n=20 offline=900 degree=200 weights=stars": ((40, 60), (0, 1)),
            "uniform n=500 degree=9 weights=product": ((1, 3), (2, 3)),
            "skewed n=600 degree=9 weights=uniform": ((2, 2), (1, 4)),
        }
        reads = []
        for (recipe, loads), objective in itertools.product(recipes.items(), OBJECTIVES[:4]):
            rows = [line.split() for line in self.text(f"gen {recipe} --to edges").splitlines()]
            edges = {(f"u{u}", f"v{v}"): float(weight) - 3 for u, v, weight in rows}
            tables = [{pair[side]: loads[side][1] for pair in edges} for side in (0, 1)]
            minimums = {name: loads[side][0] for side in (0, 1) for name in tables[side]}
            with self.subTest(recipe, objective=objective):
                problem = Problem(edges, (tables[0], tables[1]), minimums)
                reads.append(self.check_optimum(problem, objective, "--kernel-edges 1")["reads"])
        self.assertGreater(max(reads), 10)

    def test_huge_values_cost_the_others_nothing(self) -> None:
        cases = itertools.product(MARKERS, ["cents", "signed"], OBJECTIVES[1:])
        for seed, (marker, kind, objective) in some(enumerate(cases)):
            with self.subTest(seed=seed, marker=marker, objective=objective):
                chance = random.Random(seed)
                problem = add_minimums(chance, with_markers(chance, kind, marker))
                best = problem.exact_best(objective)
                arguments = f"{problem.write()} {objective}"
                arguments += "" if "min-load" in arguments else " --min-load 0"
                _, pairs = self.solve(arguments, problem.shortfall(best), TUNINGS[seed % 3])
                limit = Fraction(2 * ("--cost-limit" in objective))
                totals = [problem.exact_total(one) - limit * len(one) for one in (pairs, best)]
                self.assertEqual(totals[0], totals[1])

    def test_verify_rejects_a_shortfall_that_could_be_less(self) -> None:
        self.write("g", REVIEWS)
        for objective in OBJECTIVES:
            job = f"g {objective} --capacity 3 --min-load 2"
            job += "" if objective else " --cutoff -9"
            self.assertEqual(self.summary(f"{job} -o pairs --cover c", status=4)["shortfall"], 3)
            self.write("fewer", "".join(Path("pairs").read_text().splitlines(True)[1:]))
            self.refuses(f"verify {job} --matching fewer --cover c", "cannot be less")
            self.refuses(f"verify {job} --matching pairs", "'ann' has . of the 2|only --cover")
            self.write("crowded", "p1 ann\np2 ann\np3 ann\n")
            self.refuses(f"verify {job} --matching crowded --cover c", "'bob' has 0 of the 2")

    def test_verify_proves_nothing_by_altered_prices(self) -> None:
        self.write("g", REVIEWS)
        for loads, status in (("--min-load 1", 0), ("--min-load 2", 4)):
            job = f"g --weights --capacity 3 {loads}"
            self.call(f"{job} -o pairs --cover cover", status=status)
            lines = lines_of("cover")
            self.assertTrue(any(line[2].startswith("-") for line in lines))
            for at, change in itertools.product(range(len(lines)), (1000, -1000)):
                altered = [[*line] for line in lines]
                altered[at][2] = str(float(lines[at][2]) + change)
                self.write("altered", "".join("\t".join(line) + "\n" for line in altered))
                claims = "--matching pairs --cover altered --json"
                said = self.call(f"verify {job} {claims}", status=None).stdout
                self.assertNotIn(b'"optimal": true', said, altered)
        self.refuses("verify g --weights --capacity 3 --cover cover", "--min-load")

    def test_the_summary_says_why(self) -> None:
        papers = [f"p{at}: " + " ".join(f"r{r}" for r in range(9)) for at in range(12)]
        others = [f"q{at}: s{at} t{at} u{at}" for at in range(5)]
        self.write("g", "\n".join(papers + others) + "\n")
        job = "g --capacity 3 --online-capacity 3 --online-min-load 3"
        said = self.call(job, status=4).stdout.decode()
        self.assertIn("12 online vertices need 36 pairs, and their 9 neighbours can give 27", said)
        self.call(f"{job} --explain why", status=4)
        named = [["online", f"p{at}", "needy"] for at in range(12)]
        named += [["offline", f"r{at}", "scarce"] for at in range(9)]
        self.assertEqual(lines_of("why"), named)

    def test_one_table_gives_capacities_and_minimums(self) -> None:
        self.write("g", REVIEWS)
        for header in ("name,min,capacity", "name,Minimum,max"):
            self.write("t", f"{header}\nann,0,3\nbob,1,1\ncy,1,2\n")
            done = self.call("g --weights --capacity t --min-load t -o - -q")
            self.assertEqual(done.stdout, b"p1\tann\t5\np2\tcy\t-1\np3\tbob\t3\n")
            self.assertRegex(done.stderr, b"^.*the result uses the value -1.*\n$")
        self.write("t", "name,min,capacity\nann,0,3\nbob,2,1\n")
        self.refuses("g --weights --capacity t --min-load t", "'bob' has a minimum of 2 but a .* 1")
        self.refuses("g --weights --online-min-load 2", "'p1' .*--online-capacity")
        self.write("t", "min,capacity,name\n0,3,ann\n5,1,zed\n")
        self.refuses("g --weights --capacity t --min-load t", "'zed' has a minimum of 5")
        for option, header in (("--min-load", "capacity"), ("--capacity", "min")):
            self.write("t", f"name,{header}\nann,1\n")
            told = self.call(f"g --weights {option} t").stderr.decode()
            self.assertRegex(told, f"'{header}' was read as .*, which is a guess")
        self.write("t", "ann,1.5\n")
        self.refuses("g --weights --min-load t", "the minimum '1.5'")
        self.refuses("g --weights --min-load 1 -a greedy", "only the exact solver", status=2)

    def test_a_vertex_without_edges_counts_as_short(self) -> None:
        matrix = "%%MatrixMarket matrix coordinate pattern general\n2 4 2\n1 1\n2 3\n"
        cases: list[tuple[str, str, list[str]]] = [
            ("a: x\nb: y\n", "--min-load " + self.write("t", "x 1\nzed 2\nnil 0\n"), ["zed"] * 2),
            ("a: 1\nb: 7\n", "--min-load " + self.write("n", "3 1\n9 1\n"), ["3", "9"]),
            ("a: 1\nb: 7\n", "--min-load 1", []),
            (matrix, "--min-load 1", ["2", "4"]),
            (matrix.replace("1 1\n", "1 4\n"), "--min-load 1", ["1", "2"]),
            (",x,y,z\na,0,1,0\nb,0,0,2\n", "--format matrix --min-load 1", ["x"]),
            (",a,b\nx,0,0\ny,1,0\nz,0,2\n", "--format matrix --transpose --min-load 1", ["x"]),
            ("a: x=1 z=9\nb: y=2\n", "--minimize --cutoff 5 --min-load 1", ["z"]),
        ]
        for graph, options, absent in cases:
            with self.subTest(graph):
                job = f"{self.write('g', graph)} --capacity 2 {options}"
                result, _ = self.solve(job, len(absent), "")
                self.assertEqual(result["loads"]["offline"]["least"], not absent)
                names = sorted({*absent})
                self.assertEqual(lines_of("without"), [["offline", name, "0"] for name in names])
                self.assertEqual([line[1] for line in lines_of("why")], names)

    def test_stopping_early_claims_no_least_shortfall(self) -> None:
        self.call("gen skewed n=3000 offline=100 degree=30 weights=uniform -o g.zst")
        job = "g.zst --weights --capacity 40 --min-load 30 --kernel-edges 1"
        said = self.call(f"{job} --max-reads 1", status=3).stdout.decode()
        self.assertIn("may not be the least", said)
        best, near = self.summary(job), self.summary(f"{job} --within 5")
        self.assertEqual(near["shortfall"], 0)
        self.assertTrue(0.95 * best["weight"] <= near["weight"] <= best["weight"])
        self.assertGreaterEqual(near["weight_bound"], best["weight"])

    def test_coming_within_a_share_still_proves_the_shortfall(self) -> None:
        self.call("gen skewed n=2000 degree=5 weights=stars -o g.zst")
        for objective in OBJECTIVES:
            job = f"g.zst {objective} --capacity 3 --online-capacity 2 --min-load 2"
            result = self.summary(f"{job} --within 30 --kernel-edges 1 -o p --cover c", status=4)
            verdict = self.summary(f"verify {job} --matching p --cover c")
            self.assertEqual(verdict["shortfall"], result["shortfall"])

    @unittest.skipUnless((WEIGHTED / "LOADS.tsv").exists(), "no files: set BPSTREAM_WEIGHTED")
    def test_public_problems(self) -> None:
        with open(WEIGHTED / "LOADS.tsv") as table:
            rows = list(csv.DictReader(table, delimiter="\t"))
        for row, tuning in some(itertools.product(rows, ("", "--kernel-edges 1"))):
            with self.subTest(row["options"], tuning=tuning):
                arguments = f"{WEIGHTED / row['file']} {row['options']}"
                result, _ = self.solve(arguments, int(row["shortfall"]), tuning)
                self.assertIn(row["pairs"], ("-", str(result["matched"])))
                self.assertAlmostEqual(result["weight"], float(row["weight"]), delta=1e-6)
