"""Public files with independently computed answers.

BPSTREAM_GRAPHS names the folder that holds them and their EXPECTED.tsv. They are not part of the
project, so these tests are skipped where it is absent.
"""

import csv
import gzip
import hashlib
import os
import unittest
from pathlib import Path

from command.harness import ROOT, SANITIZED, CommandTest, some

GRAPHS = Path(os.environ.get("BPSTREAM_GRAPHS", ROOT.parent / "shared" / "graphs")).resolve()

# Greedy and Ranking from Borodin, Karavasilis and Pankratov, arXiv 1808.04863, Table 4.
PUBLISHED = {
    "socfb-Caltech36.txt": (0.72, 0.86),
    "socfb-Reed98.txt": (0.72, 0.86),
    "bio-CE-GN.txt": (0.95, 0.93),
    "bio-CE-PG.txt": (0.95, 0.94),
    "econ-beause.txt": (0.91, 0.94),
    "econ-mbeaflw.txt": (0.94, 0.97),
}


@unittest.skipUnless((GRAPHS / "EXPECTED.tsv").exists(), "no real graphs: set BPSTREAM_GRAPHS")
class RealGraphs(CommandTest):
    def checksum(self, arguments: str, stdin: bytes = b"") -> str:
        return hashlib.sha256(self.call(arguments + " -o -", stdin).stdout).hexdigest()[:16]

    def check_row(self, row: dict[str, str]) -> None:
        path = GRAPHS / row["file"]
        options = "" if row["options"] == "-" else row["options"]
        self.call(f"pack {path} {options} -o g.zst")
        checksums = {
            self.checksum(f"{path} {options}"),
            self.checksum(f"- {options}", gzip.compress(path.read_bytes(), 1)),
            self.checksum("g.zst"),
            self.checksum("-", self.call("cat g.zst").stdout),
        }
        self.assertEqual(checksums, {row["sha256_of_5_pass_pairs"]})
        for passes in (1, 2, 5):
            result = self.summary(f"g.zst -k {passes}")
            self.assertEqual(result["edges"], int(row["edges"]))
            self.assertEqual(result["matched"], int(row[f"passes_{passes}"]))
        self.call("g.zst --exact --kernel-edges 1 -o pairs --cover cover")
        verdict = self.summary(f"verify {path} {options} --matching pairs --cover cover")
        self.assertEqual((verdict["verdict"], verdict["matched"]), ("maximum", int(row["maximum"])))

    def test_every_expected_row(self) -> None:
        with open(GRAPHS / "EXPECTED.tsv") as table:
            for row in some(csv.DictReader(table, delimiter="\t")):
                with self.subTest(row["file"], options=row["options"]):
                    self.check_row(row)

    def test_a_banner_without_a_size_line_is_refused(self) -> None:
        for name in PUBLISHED:
            if not name.startswith("bio"):
                self.refuses(str(GRAPHS / name), "size line.*--format edges")

    @unittest.skipIf(SANITIZED, "the optimised build runs it")
    def test_the_published_known_iid_ratios(self) -> None:
        for name, (greedy, ranking) in PUBLISHED.items():
            options = "--format edges --order iid --trials 100"
            result = self.summary(f"compare {GRAPHS / name} {options}")
            ratios = {row["name"]: row["ratio"] for row in result["algorithms"]}
            self.assertAlmostEqual(ratios["greedy"], greedy, delta=0.015, msg=name)
            self.assertAlmostEqual(ratios["ranking"], ranking, delta=0.015, msg=name)
