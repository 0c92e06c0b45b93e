"""The main job, the exact solver and the verifier."""

import json
import re
from pathlib import Path

from command.harness import SANITIZED, CommandTest

KEYS = {
    "algorithm",
    "online",
    "offline",
    "edges",
    "matched",
    "passes",
    "reads",
    "upper_bound",
    "optimal",
    "seconds",
    "peak_memory_bytes",
}
ALGORITHMS = [
    "category-advice",
    "greedy",
    "ranking",
    "random",
    "min-degree",
    "min-greedy",
    "min-ranking",
]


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

    def test_labels_looked_up_on_any_threads_give_the_same_pairs(self) -> None:
        self.call("gen uniform n=9000 degree=150 -o g.zst")
        self.call("pack g.zst --block-edges 100 -o small.zst")
        for options in ("-a push-relabel -k 2", "--exact"):
            pairs = self.text(f"g.zst {options} -o - --threads 1")
            self.assertEqual(pairs, self.text(f"small.zst {options} -o - --threads 5 --no-vector"))

    def test_a_kernel_sized_by_memory_is_the_same_on_any_threads(self) -> None:
        self.call("gen windows n=50000 degree=64 shuffle=1 -o g.zst")
        one, many = (
            self.summary(f"g.zst --exact --memory 20M --threads {threads} -o p{threads}")
            for threads in (1, 16)
        )
        self.assertTrue(0 < one["kernel_edges"] == many["kernel_edges"] < one["edges"])
        self.assertEqual(Path("p1").read_bytes(), Path("p16").read_bytes())

    def test_explain_names_the_vertices_to_blame(self) -> None:
        self.write("g", "a: x\nb: x\nc: y z\nd: w x\ne:\n")
        summary = self.text("g --explain parts")
        self.assertIn("2 online vertices compete for 1 offline one, so 1 must go without", summary)
        self.assertEqual(
            Path("parts").read_text().replace("\t", " ").splitlines(),
            [
                "online a surplus",
                "online b surplus",
                "online c scarce",
                "online d balanced",
                "offline w balanced",
                "offline x scarce",
                "offline y surplus",
                "offline z surplus",
            ],
        )
        self.assertEqual(
            self.summary("g --explain parts")["parts"]["offline"],
            {"surplus": 2, "scarce": 1, "balanced": 1},
        )
        self.refuses("g --explain p --within 1", "leave out --within", status=2)
        self.refuses("g --explain p --cover p", "both the cover and the parts", status=2)

    def test_too_little_memory_for_a_kernel_gives_a_true_bound_and_good_advice(self) -> None:
        self.call("gen dag n=65536 degree=8 span=30 shuffle=1 -o g.zst")
        done = self.call(
            "g.zst --memory 6M --threads 1 --explain e -o p --cover c --json", status=3
        )
        result, verdict = json.loads(done.stdout), self.summary(
            "verify g.zst --matching p --cover c"
        )
        self.assertEqual((result["kernel_edges"], Path("e").exists()), (0, False))
        for key in ("matched", "upper_bound"):
            self.assertEqual(verdict[key], result[key])
        advised = int(re.findall(r"--memory (\d+)M should finish", done.stderr.decode())[0])
        finished = self.summary(f"g.zst --exact --memory {advised}M --threads 1")
        self.assertTrue(finished["optimal"])
        if not SANITIZED:
            self.assertLessEqual(result["peak_memory_bytes"], 6 << 20)
            self.assertLessEqual(finished["peak_memory_bytes"], advised << 20)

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
