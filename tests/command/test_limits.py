"""Cut-offs, cost limits, default capacities, and the account of who goes without."""

import itertools
import random
from fractions import Fraction
from pathlib import Path

import numpy
from scipy.optimize import linear_sum_assignment

from command.assignments import WEIGHTS, Problem, draw_problem, read_pairs
from command.harness import CommandTest, some
from command.test_precision import MARKERS, TUNINGS, with_markers

PLAIN = "category-advice ranking random min-degree min-greedy min-ranking push-relabel balance"
RIDES = "ann: near=1 far=9\nbob: near=2 mid=5\ncy: far=8\n"


class CostLimit(CommandTest):
    def solve(self, problem: Problem, objective: str, tuning: str) -> list[tuple[str, str]]:
        arguments = f"{problem.write()} {objective}"
        result = self.summary(f"{arguments} {tuning} -o pairs --cover cover")
        verdict = self.summary(f"verify {arguments} --matching pairs --cover cover")
        pairs = read_pairs(Path("pairs").read_text())
        self.assertTrue(result["optimal"] and verdict["optimal"] and problem.allows(pairs))
        self.assertEqual(result["weight"], verdict["weight"])
        return pairs

    def test_against_scipy_on_the_padded_matrix(self) -> None:
        for seed, (_, kind) in some(enumerate(itertools.product(range(9), WEIGHTS))):
            chance = random.Random(seed)
            rows, columns = chance.randint(1, 25), chance.randint(1, 25)
            costs = numpy.array([WEIGHTS[kind](chance) for _ in range(rows * columns)], float)
            limit = float(numpy.quantile(costs, chance.choice([0, 0.05, 0.2, 1])))
            limit += chance.choice([0, 0, 0.5, chance.random()])
            padded = numpy.full((rows + columns, rows + columns), limit / 2)
            padded[:rows, :columns], padded[rows:, columns:] = costs.reshape(rows, columns), 0
            right = padded[linear_sum_assignment(padded)].sum()
            names = [f"u{u}" for u in range(rows)], [f"v{v}" for v in range(columns)]
            edges = dict(zip(itertools.product(names[0], names[1]), costs.tolist()))
            problem = Problem(edges, (dict.fromkeys(names[0], 1), dict.fromkeys(names[1], 1)))
            with self.subTest(seed=seed, kind=kind):
                pairs = self.solve(problem, f"--minimize --cost-limit {limit!r}", TUNINGS[seed % 3])
                found = sum(edges[pair] - limit for pair in pairs) + (rows + columns) * limit / 2
                self.assertAlmostEqual(found, right, delta=1e-9 * (abs(right) + 1))
                self.assertTrue(all(edges[pair] < limit for pair in pairs))

    def test_huge_limits_and_costs_against_exact_fractions(self) -> None:
        cases = itertools.product(MARKERS, ["-1.5", "0", "33.333", "1e9", "1e18", "1e308"])
        for seed, (marker, limit) in some(enumerate(cases)):
            with self.subTest(seed=seed, marker=marker, limit=limit):
                problem = with_markers(random.Random(seed), "cents", marker)
                objective = f"--minimize --cost-limit {limit}"
                pairs = self.solve(problem, objective, TUNINGS[seed % 3])
                both = pairs, problem.exact_best(objective)
                totals = [problem.exact_total(one) - Fraction(limit) * len(one) for one in both]
                self.assertEqual(totals[0], totals[1])

    def test_the_weight_is_the_pairs_own_and_the_proof_is_for_that_limit(self) -> None:
        self.write("g", RIDES)
        result = self.summary("g --minimize --cost-limit 3.5 -o pairs --cover cover")
        self.assertEqual((result["matched"], result["weight"], result["weight_bound"]), (1, 1, 1))
        claims = "--matching pairs --cover cover"
        self.assertFalse(self.summary(f"verify g --minimize --cost-limit 6 {claims}")["optimal"])
        self.assertEqual(self.summary("g --minimize --cost-limit inf")["matched"], 3)
        self.refuses("g --weights --cost-limit 3", "add --minimize", status=2)
        self.refuses("g --minimize --most-pairs --cost-limit 3", "one of them", status=2)
        for value in ("nan", "1,5", "0x10", "3km"):
            self.refuses(f"g --minimize --cost-limit {value}", "a number such as", status=2)


class Cutoff(CommandTest):
    def test_every_job_acts_as_on_the_graph_without_those_edges(self) -> None:
        edges = self.text("gen uniform n=300 degree=12 weights=stars --to edges")
        rows = [line.split() for line in edges.splitlines()]

        def write(name: str, kept: str, spelled: str) -> None:
            records: dict[str, str] = {row[0]: "" for row in rows}
            for u, v, weight in rows:
                records[u] += " " + spelled.format(v, weight) if weight in kept else ""
            self.write(name, "".join(f"{u}:{record}\n" for u, record in records.items()))

        write("g", "12345", "{}={}")
        self.call("pack g --weights --block-edges 50 -o g.zst")
        for values, kept in (("", "345"), ("--weights", "345"), ("--minimize", "123")):
            write("plain", kept, "{}")
            write("valued", kept, "{}={}")
            jobs = {f"-a {name} -o -": "plain" for name in PLAIN.split()}
            jobs.update({f"online -a {name}": "plain" for name in ("ranking", "random", "balance")})
            if values == "--weights":
                weighted = "-o -", "-a greedy -o -", "online", "cat", "--exact -o -"
                jobs.update(dict.fromkeys(weighted, "valued --weights"))
            elif values:
                jobs.update({"-k 3 -o -": "plain", "--capacity 2 -o -": "valued --minimize"})
            else:
                unweighted = "-o -", "--exact -o -", "--capacity 2 -o -", "cat", "online"
                jobs.update(dict.fromkeys(unweighted, "plain"))
            for (job, twin), graph in some(itertools.product(jobs.items(), ("g", "g.zst"))):
                with self.subTest(job, values=values, graph=graph):
                    found = self.text(f"{job} {graph} {values} --cutoff 3 --block-edges 7")
                    self.assertEqual(found, self.text(f"{job} {twin}"))

    def test_proofs_hold_for_the_cut_graph_packed_or_not(self) -> None:
        for seed in some(range(20)):
            problem = draw_problem(random.Random(seed), "cents")
            job = f"{problem.write()} --minimize"
            result = self.summary(f"{job} --cutoff 40.25 -o pairs --cover cover")
            self.call("pack g.csv --minimize --cutoff 40.25 -o cut.zst")
            for checked in (f"{job} --cutoff 40.25", job.replace("g.csv", "cut.zst")):
                verdict = self.summary(f"verify {checked} --matching pairs --cover cover")
                self.assertTrue(verdict["optimal"])
            problem.edges = {pair: cost for pair, cost in problem.edges.items() if cost <= 40.25}
            best = problem.exact_best("--minimize")
            self.assertEqual(result["edges"], len(problem.edges))
            self.assertEqual(result["weight"], float(problem.exact_total(best)))

    def test_packing_keeps_the_vertices_that_lose_their_edges(self) -> None:
        for names in ((1, 30, 70), (1, 0, 3), (1, 0, 2), (2, 1, 3), ("x", "y", "z")):
            self.write("g", "a: {}=5\nb: {}=1 {}=1\n".format(*names))
            self.call("pack g --cutoff 2 -o cut.zst")
            self.assertEqual(self.text("cut.zst -o - --unmatched u"), f"a\t{names[0]}\n")
            self.assertEqual(Path("u").read_text().split()[1::3], ["b", *map(str, names[1:])])

    def test_greedy_takes_the_cheapest_within_the_radius(self) -> None:
        taken = "ann\tnear\t1\nbob\tmid\t5\n"
        self.assertEqual(self.text("online --minimize --cutoff 5", RIDES), taken + "cy\t\n")
        self.assertEqual(self.text("- --minimize --cutoff 5 -a greedy -o -", RIDES), taken)
        self.assertFalse(self.summary("- --minimize --cutoff 5 -a greedy", RIDES)["optimal"])
        self.assertEqual(self.text("online --cutoff 3 --repeats sum", "a: x=2 x=2\n"), "a\tx\n")

    def test_what_makes_no_sense_is_refused(self) -> None:
        self.write("g", RIDES)
        self.call("pack - -o plain.zst", "a: x\n")
        self.refuses("plain.zst --cutoff 1", "packed without weights")
        self.refuses("verify g --cutoff 3 --matching -", "not an edge", "ann near\n")
        self.refuses("g --minimize --cutoff 5 -k 2 --exact", "only the exact solver", status=2)
        self.refuses("g --cutoff 5 --offline-weights g", "pack --cutoff", status=2)
        self.refuses("online g --minimize", "--cutoff", status=2)


class Account(CommandTest):
    def test_unmatched_lists_vertices_and_no_gaps(self) -> None:
        matrix = "%%MatrixMarket matrix coordinate pattern general\n"
        for (graph, without), options in itertools.product(
            {
                "a: x\nb: x\nc:\nd: y z\n": "online b,online c,offline z",
                "a: 3 9\nb: 20\n": "offline 9",
                "a: 3\nb: 3\n": "online b",
                matrix + "3 4 2\n1 1\n3 3\n": "online 2,offline 2,offline 4",
            }.items(),
            ("-a greedy", "-a greedy --capacity t", "-a greedy --exact"),
        ):
            self.write("t", "x 1\n3 1\n")
            self.call(f"- {options} --unmatched u", graph)
            lines = [one.replace(" ", "\t") + "\t0" for one in without.split(",")]
            self.assertEqual(Path("u").read_text().splitlines(), lines, (graph, options))
        self.call("- --minimize --cutoff 2 --unmatched u", RIDES)
        self.assertEqual(Path("u").read_text().split()[1::3], ["bob", "cy", "far", "mid"])
        self.refuses("- -o same --unmatched same", "the pairs and the unmatched", RIDES, status=2)

    def test_vertices_whose_names_are_lost_get_a_warning(self) -> None:
        done = self.call("- --unmatched u", "%%MatrixMarket matrix coordinate pattern general\n"
                         "1 900000000 1\n1 1\n")
        self.assertIn(b"no name for 899999999 offline vertices", done.stderr)

    def test_the_loads_do_not_depend_on_keeping_the_pairs(self) -> None:
        self.write("g", "a: 1 5 9\nb: 1 5\nc: 1\nd: 1\ne:\n")
        for output in ("", "-o pairs"):
            job = f"g -a greedy --capacity 3 --online-capacity 2 {output}"
            loads = self.summary(job)["loads"]
            self.assertEqual(loads["online"], {"least": 0, "median": 1, "greatest": 2})
            self.assertEqual(loads["offline"], {"least": 0, "median": 2, "greatest": 3})
            self.assertIn("offline: least 0, median 2, greatest 3", self.text(job))

    def test_a_default_capacity_takes_the_place_of_the_warning(self) -> None:
        self.write("g", "a: x y z\nb: x y z\nc: x y z\n")
        self.write("items", "x 1\n")
        self.write("users", "a 1\n")
        tables = "--capacity items --online-capacity users"
        for command, (default, pairs) in itertools.product(("--exact", "online"), ((0, 1), (2, 5))):
            defaults = f"--default-capacity {default} --default-online-capacity {default}"
            done = self.call(f"{command} g {tables} {defaults} -o pairs -q")
            self.assertEqual(len(read_pairs(Path("pairs").read_text())), pairs)
            self.assertEqual(done.stderr, b"")
            self.refuses(f"{command} g --default-capacity 2", "as --capacity", status=2)
        self.assertIn(b"which get 1", self.call(f"g {tables}").stderr)

    def test_an_option_given_twice_warns_only_of_a_difference(self) -> None:
        for options, warning in {
            "--capacity 2 --capacity 3": "--capacity is given twice, as '2' and as '3'",
            "-k 2 --passes=3": "--passes is given twice",
            "--header --no-header": "--no-header overrides the earlier --header",
            "-k 2 --passes 2 --exact --exact --no-header": "",
        }.items():
            said = self.call(f"- -q {options}", "1,1\n2,1\n2,2\n").stderr.decode()
            self.assertTrue(warning in said if warning else not said, said)

    def test_a_transport_table_is_told_that_nothing_is_shipped(self) -> None:
        self.write("g", "oslo: rome=4 bern=2\nriga: rome=3 bern=5\n")
        self.write("supply", "oslo 350\nriga 600\n")
        self.write("demand", "rome 325\nbern 300\n")
        job = "g --minimize --capacity demand"
        said = self.call(f"{job} --online-capacity supply").stderr
        self.assertIn(b"no amounts are shipped", said)
        self.assertEqual(self.call(f"{job} --online-capacity 2").stderr, b"")
