"""The benchmarks run to their end at a tiny size. Their timings are not looked at."""

import json
import sys
import unittest
from pathlib import Path

from command.harness import BUILD, ROOT, CommandTest


@unittest.skipUnless((BUILD / "bench" / "peer").exists(), "needs -DBPSTREAM_BENCH=ON")
class Benchmarks(CommandTest):
    def measure(self, program: str, arguments: str = "") -> str:
        script = f"'{sys.executable}' -B '{ROOT}/bench/{program}.py' --build '{BUILD}'"
        return self.shell(f"{script} --quick --out . {arguments}").decode()

    def sections(self) -> set[str]:
        return {one["section"] for one in json.loads(Path("speed.json").read_text())["figures"]}

    def test_speed_and_memory(self) -> None:
        self.measure("speed")
        expected = {"passes", "cold", "pack", "online", "exact", "beyond-ram"}
        self.assertLess(expected, self.sections())
        for plot in ("speed.png", "footprint.png", "reads.png"):
            self.assertEqual(Path(plot).read_bytes()[:4], b"\x89PNG")

    def test_a_graph_of_the_user(self) -> None:
        self.write("own.csv", "user,item\nann,x\nann,y\nbob,x\n")
        self.assertIn("own.csv", self.measure("speed", "--graph own.csv"))
        self.assertEqual(self.sections(), {"passes", "cold", "exact"})

    def test_beside_another_release(self) -> None:
        self.assertIn("times as long", self.measure("speed", f"--baseline '{BUILD}/bpstream'"))
        self.assertLess({"passes", "weights", "points"}, self.sections())

    def test_the_paper(self) -> None:
        self.assertIn("| k passes | 0.5000 | 0.6000 | 0.6154 | 0.6176 |", self.measure("paper"))
        self.assertEqual(Path("paper.png").read_bytes()[:4], b"\x89PNG")
