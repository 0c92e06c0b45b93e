"""The main job, the exact solver and the verifier."""

from pathlib import Path

from command.harness import CommandTest

KEYS = {"algorithm", "online", "offline", "edges", "matched", "passes", "reads", "upper_bound",
        "optimal", "seconds", "peak_memory_bytes"}
ALGORITHMS = ["category-advice", "greedy", "ranking", "random", "min-degree", "min-greedy",
              "min-ranking"]


class Match(CommandTest):
    def test_the_summary_claims_only_what_is_proven(self) -> None:
        self.call("gen fibonacci k=3 -o g.zst")
        result = self.summary("g.zst --passes 3")
        self.assertLessEqual(KEYS, set(result))
        self.assertEqual(
            [result[key] for key in ("passes", "reads", "upper_bound", "optimal")],
            [[8, 8, 8], 3, 13, False],
        )
        self.assertNotIn("maximum", self.text("g.zst"))
        self.assertIn("--exact", self.text("g.zst"))
        self.assertIn("proven maximum", self.text("g.zst --exact"))
        self.assertEqual(self.text("g.zst --quiet"), "")

    def test_pairs_are_escaped_and_in_arrival_order(self) -> None:
        done = self.call("- -o -", '"b\\tc": "x\\\\y"\n007: "1\\n2"\n7: 1\n5: 1\n')
        self.assertEqual(done.stdout, b"b\\tc\tx\\\\y\n007\t1\\n2\n7\t1\n")
        self.assertIn(b"3 pairs", done.stderr)

    def test_an_empty_graph_is_valid(self) -> None:
        for options in ["--exact --cover c", *(f"-a {name}" for name in ALGORITHMS)]:
            result = self.summary(f"- -o pairs {options}", "a:\n" if "-a" in options else "")
            self.assertEqual((result["matched"], result["optimal"]), (0, True))
            self.assertEqual(Path("pairs").read_bytes(), b"")
        self.assertEqual(self.summary("compare -")["algorithms"][0]["ratio"], 1)

    def test_output_depends_on_the_seed_and_on_nothing_else(self) -> None:
        self.call("gen skewed n=4000 degree=6 -o g.zst")
        self.call("pack g.zst --block-edges 7 -o small.zst")
        for options in ["--exact --kernel-edges 1", *(f"-a {name}" for name in ALGORITHMS)]:
            with self.subTest(options):
                pairs = self.text(f"g.zst {options} -o - --threads 1")
                other = self.text(f"small.zst {options} -o - --threads 5 --no-vector")
                self.assertEqual(pairs, other)
                verdict = self.summary("verify g.zst --matching -", pairs)["verdict"]
                self.assertEqual(verdict, "maximal")
                if "ran" in options:
                    self.assertNotEqual(pairs, self.text(f"g.zst {options} -o - --seed 2"))

    def test_min_degree_takes_its_degrees_from_the_types_by_name(self) -> None:
        self.write("types.adj", "1: x y z\n2: x y\n3: x\n")
        arrivals = "a: x y\nb: new x z\nc: x z\n"
        expected = "a\ty\nb\tnew\nc\tz\n"
        self.assertEqual(self.text("- -a min-degree --types types.adj -o -", arrivals), expected)
        self.assertEqual(self.text("online -a min-degree --types types.adj", arrivals), expected)

    def test_running_out_of_reads_still_writes_a_matching_and_its_bound(self) -> None:
        self.call("gen band n=2000 width=16 shuffle=1 -o g.zst")
        result = self.summary("g.zst --kernel-edges 1 --max-reads 2 -o p --cover c", status=3)
        verdict = self.summary("verify g.zst --matching p --cover c")
        self.assertEqual(result["reads"], 2)
        self.assertEqual((result["optimal"], verdict["optimal"]), (False, False))
        for key in ("matched", "upper_bound"):
            self.assertEqual(verdict[key], result[key])


class Verify(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("g.adj", 'a: x y\nb: x\nc: x\n"#d\\te": z\n')
        self.write("cover", "online\ta\noffline\tx\noffline\tz\n")

    def test_verdicts_on_pairs_in_any_order_and_style(self) -> None:
        for pairs, options, verdict in [
            ("#d\\te\tz\nc\t\nb\tx\na\ty\n", "--cover cover", "maximum"),
            ("#d\\te\tz\r\na\tx\r\n", "--cover cover", "maximal"),
            ("# comment\nb x\n\na,y\n", "", "valid"),
        ]:
            result = self.summary(f"verify g.adj --matching - {options}", pairs)
            self.assertEqual(result["verdict"], verdict)

    def test_each_kind_of_tampering_names_its_offender(self) -> None:
        for option, claim, complaint in [
            ("--matching", "b\ty\n", "'b', 'y'.*not an edge"),
            ("--matching", "a\tx\nb\tx\n", ":2: .*offline vertex 'x' is used twice"),
            ("--matching", "a\tx\na\ty\n", ":2: .*online vertex 'a' is used twice"),
            ("--matching", "a\tq\n", ":1: .*'q' is unknown"),
            ("--matching", "a\tx\t1\n", ":1: .*two fields"),
            ("--cover", "online\ta\noffline\tz\n", "'b', 'x'.*neither end"),
            ("--cover", "left\ta\n", ":1: .*'left'"),
        ]:
            self.refuses(f"verify g.adj {option} -", complaint, claim)
