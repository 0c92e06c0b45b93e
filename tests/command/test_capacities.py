"""Capacities, against the graph with copies and against linear programs."""

import random
from pathlib import Path

from command.assignments import Problem, draw_problem, read_pairs
from command.harness import SANITIZED, CommandTest

SEEDS = range(6 if SANITIZED else 40)


class Capacities(CommandTest):
    def test_category_advice_gives_the_pairs_of_the_graph_with_copies(self) -> None:
        for seed in SEEDS:
            chance = random.Random(seed)
            sizes = [chance.choice([0, 1, 2, 5]) for _ in range(20)]
            rows = [chance.sample(range(20), chance.randint(1, 4)) for _ in range(45)]
            copies = [[10 * v + copy for v in row for copy in range(sizes[v])] for row in rows]
            for name, records in (("g", rows), ("copied", copies)):
                self.write(
                    name,
                    "".join(f"{u}: {' '.join(map(str, row))}\n" for u, row in enumerate(records)),
                )
            self.write("sizes", "".join(f"{v},{size}\n" for v, size in enumerate(sizes)))
            passes = f"-k {1 + seed % 6} -o -"
            right = [(u, str(int(v) // 10)) for u, v in read_pairs(self.text(f"copied {passes}"))]
            self.assertEqual(read_pairs(self.text(f"g --capacity sizes {passes}")), right, seed)

    def test_every_algorithm_is_maximal_and_online_agrees(self) -> None:
        for seed in SEEDS:
            problem = draw_problem(random.Random(seed), "equal")
            arguments = problem.write()
            name = ["category-advice", "greedy", "balance", "ranking", "random", "min-degree"][
                seed % 6
            ]
            result = self.summary(f"{arguments} -a {name} -o pairs")
            pairs = read_pairs(Path("pairs").read_text())
            self.assertTrue(problem.allows(pairs))
            self.assertTrue(result["matched"] <= problem.most_pairs() <= result["upper_bound"])
            self.assertEqual(
                self.summary(f"verify {arguments} --matching pairs")["verdict"], "maximal"
            )
            if name in ("greedy", "balance"):
                self.assertEqual(read_pairs(self.text(f"online {arguments} -a {name}")), pairs)

    def test_balance_takes_the_least_share(self) -> None:
        self.write("sizes", "x 1\ny 3\n")
        printed = self.text(
            "online -a balance --capacity sizes", "".join(f"{u}: x y\n" for u in "abcde")
        )
        self.assertEqual(printed, "a\tx\nb\ty\nc\ty\nd\ty\ne\t\n")
        printed = self.text("online -a balance --capacity 2", "a: x y\nb: x y\nc: x\n")
        self.assertEqual(printed, "a\tx\nb\ty\nc\tx\n")

    def surplus_of(self, problem: Problem) -> set[str]:
        """Those that can lose a unit of capacity at no cost."""
        most = problem.most_pairs()
        surplus = set()
        for table in problem.capacities:
            for name in (name for name in table if table[name] > 0):
                table[name] -= 1
                surplus |= {name} if problem.most_pairs() == most else set()
                table[name] += 1
        return surplus

    def test_the_maximum_its_proof_and_its_parts(self) -> None:
        for seed in SEEDS:
            problem = draw_problem(random.Random(seed), "equal", most=12)
            arguments = problem.write()
            result = self.summary(
                f"{arguments} --kernel-edges 1 -o pairs --cover cover --explain parts"
            )
            verdict = self.summary(f"verify {arguments} --matching pairs --cover cover")
            self.assertTrue(result["optimal"] and verdict["optimal"])
            self.assertEqual(verdict["matched"], problem.most_pairs())
            parts = [line.split("\t") for line in Path("parts").read_text().splitlines()]
            self.assertEqual(
                {row[1] for row in parts if row[2] == "surplus"}, self.surplus_of(problem)
            )
            self.assertEqual(len(parts), sum(map(len, problem.capacities)))

    def test_compare_has_the_algorithms_that_know_capacities(self) -> None:
        self.call("gen uniform n=300 offline=90 degree=3 -o g.zst")
        result = self.summary("compare g.zst --capacity 3 --trials 2 --order random")
        self.assertEqual(
            result["mean_optimum"], self.summary("g.zst --capacity 3 --exact")["matched"]
        )
        ratios = {row["name"]: row["ratio"] for row in result["algorithms"]}
        self.assertNotIn("min-greedy", ratios)
        self.assertTrue(ratios["greedy"] < ratios["balance"] <= 1)

    def test_compare_draws_at_random_among_vertices_of_one_degree(self) -> None:
        """The first arrival takes x half of the time, and then the second goes without."""
        self.write("g", "a: x y\nb: x\nc: y\n")
        result = self.summary(f"compare g --capacity {self.write('room', 'x 1')} "
                              "--default-capacity 2 --trials 400")
        ratios = {row["name"]: row["ratio"] for row in result["algorithms"]}
        self.assertAlmostEqual(ratios["ranking"], 2.5 / 3, delta=0.04)
        self.assertAlmostEqual(ratios["random"], 2.5 / 3, delta=0.04)

    def test_a_capacity_of_a_billion_takes_no_memory(self) -> None:
        self.call("gen uniform n=2000 degree=3 weights=stars -o g.zst")
        for options in ("", "--exact", "--weights", "--minimize"):
            self.assertEqual(
                self.summary(f"g.zst {options} --capacity 1000000000 --memory 8M")["matched"], 2000
            )

    def test_tables(self) -> None:
        self.write("g", "a: x 7\nb: x 7\nc: x 7\nd: x\n")
        for table in (
            "x 2\n7 0\n",
            "item;stock\r\nx;2\r\n7;0\r\n",
            "# stock\nx\t2.0\n7\t0\nx\t2\n",
            ",item,capacity\n0,x,2\n1,7,0\n",
            'item,note,quota\n"x","a, b",2\n7,,0\n',
            ",0\nx,2\n7,0\n",
            '"x"\n"x" 2\n"7" 0\n',
            "item,Min. orders,Max. orders\nx,0,2\n7,0,0\n",
        ):
            done = self.call(f"g --capacity {self.write('t', table)} -o - -q")
            self.assertEqual((done.stdout, done.stderr), (b"a\tx\nb\tx\n", b""), table)
        for command in ("match", "online"):
            warnings = self.call(f"{command} g --capacity - -q", "x 2\nq 1\n8 1\n").stderr.decode()
            self.assertRegex(warnings, "leaves out 1 offline vertex(.|\n)*ignored 2 names")
        warnings = self.call(
            f"- --capacity {self.write('t', '2 1 ')} -q", "1: 1 3\n"
        ).stderr.decode()
        self.assertRegex(warnings, "leaves out 2 offline(.|\n)*ignored 1 name ")
        for table, complaint in {
            "x 2\ny -1\n": ":2: .*whole number",
            "x 2\ny 1.5\n": ":2: .*whole number",
            "x,2\ny,\n": ":2: .*whole number",
            "x 2\nx 3\n": ":2: .*another number",
            "x,2O\ny,1\n": ":1: .*whole number",
            "item;stock\nx;1.000\n": ":2: .*'1.000'.*--decimal ,",
            "x,NA\ny,1\n": ":1: .*'NA'",
            "Ort;Zahl\nx;n/a\ny;1\n": ":2: .*'n/a'",
            "project,capacity\nx,two\ny,1\n": ":2: .*'two'",
            "x\n": ":1: .*whole number",
        }.items():
            self.refuses("g --capacity -", complaint, table)
        self.refuses("g --capacity t -o t", "is an input too", status=2)
