"""Weights on their way from each format, through the sort and the packed stream, back to text."""

import random
import struct
from pathlib import Path
from typing import Any

from command import packed_format
from command.assignments import WEIGHTS
from command.harness import CommandTest, some

MTX = "%%MatrixMarket matrix "
GRAPH = "1: 1=3 2=-2.5\n2: 2=0.125\n"
SPELLINGS = {
    "": [
        '1: 2=-2.5, 1=3\n2: "2"=0.125 3=-inf\n',
        "1 1 3\n1 2 -2.5\n2 2 1.25e-1\n",
        "score,user,item\n3,1,1\n-2.5,1,2\n.125,2,2\n",
        "user;item;day;cost\n1;1;4;3\n1;2;4;-2,5\n2;2;4;0,125\n",
        "1 1 {'weight': 3}\n1 2 {'weight': -2.5}\n2 2 {'a': 1, 'weight': 0.125}\n",
        MTX + "coordinate real general\n2 2 3\n1 1 3\n1 2 -2.5\n2 2 0.125\n",
        MTX + "array real general\n2 2\n3\n0\n-2.5\n0.125\n",
        "0 1:3 2:-2.5\n1 2:0.125\n",
        '{"u":1,"v":1,"score":3}\n{"u":1,"v":2,"score":-2.5}\n{"u":2,"v":2,"score":"0.125"}\n',
        "[1,1,3]\n[1,2,-2.5]\n[2,2,0.125]\n",
        "*Vertices 2\n*Arcs\n1 1 3\n1 2 -2.5\n2 2 0.125\n",
        "t\n3 1 1 1\nRUA 2 2 3\n(3I2)(3I2)(3E9.3)\n 1 2 4\n 1 1 2\n 3.000E00-2.500E00 1.250D-1\n",
    ],
    "--format matrix": ["3,-2.5\n,0.125\n"],
    "--weight-column km": ["a,b,score,km\n1,1,9,3\n1,2,9,-2.5\n2,2,9,0.125\n"],
    "--weight-column 1 --columns 3,2": ["3 1 1\n-2.5 2 1\n0.125 2 2\n"],
    "--weight-column 1": ["3 1 1\n-2.5 1 2\n0.125 2 2\n"],
    "--transpose": ["1: 1=3\n2: 1=-2.5 2=0.125\n"],
}


class Values(CommandTest):
    def test_every_format_that_has_values(self) -> None:
        for options, texts in SPELLINGS.items():
            for text in texts:
                self.assertEqual(self.text(f"cat - --weights {options}", text), GRAPH, text)
        for text, graph in {
            "p asn 3 2\nn 1\na 1 2 5\na 1 3 0\n": "1: 2=5 3=0\n",
            "% c\n3 2 1\n2 7\n1 7 3 4\n2 4\n": "1: 2=7\n2: 1=7 3=4\n3: 2=4\n",
            MTX + "coordinate integer symmetric\n2 2 2\n1 1 4\n2 1 5\n": "1: 1=4 2=5\n2: 1=5\n",
            MTX + "coordinate integer skew-symmetric\n2 2 1\n2 1 5\n": "1: 2=-5\n2: 1=5\n",
        }.items():
            self.assertEqual(self.text("cat - --weights --repeats sum", text), graph, text)

    def test_what_is_no_weight_is_an_error_that_names_the_line(self) -> None:
        for text, complaint in {
            "a x 1\nb y nan\n": ":2: .*NaN",
            "a,x,1\nb,y,\n": ":2: .*missing",
            "a,x,1\nb,y,2\nc,z,high\n": ":3: .*not a number",
            "a\tx\t1\nb\ty\t1,250\n": ":2: .*thousands",
            "a x 1\nb y inf\n": ":2: .*--minimize",
            "a x 1\nb y 1e999\n": ":2: .*beyond",
            "a x\n": ":1: no column of weights",
            "a: x=1\nb: y\n": ":2: .*no weight",
            '{"u":1,"v":1,"weight":null}\n': ":1: .*no number",
            MTX + "coordinate pattern general\n1 1 1\n1 1\n": ":1: .*pattern",
            MTX + "coordinate complex general\n1 1 1\n1 1 1 0\n": ":1: .*complex",
        }.items():
            self.refuses("cat - --weights", complaint, text)
        self.refuses("cat - --minimize", ":1: .*-inf", "a: x=-inf\n")
        self.assertEqual(self.text("cat - --minimize", "a: x=inf y=1\n"), "a: y=1\n")
        self.call("pack - -o plain.zst", "a: x\n")
        self.refuses("plain.zst --weights", "pack its source again with --weights")

    def test_doubtful_readings_are_warned_of(self) -> None:
        for options, text, warning in [
            ("", "a: x=1\n", "give --weights"),
            ("--weights", "user,item,cost,score\na,x,1,2\n", "'cost' was read.*--weight-column"),
            ("--minimize --format matrix", "0 1\n1 1\n", "a zero in a dense matrix is no edge"),
        ]:
            self.assertRegex(self.call(f"cat - {options}", text).stderr.decode(), warning)

    def test_repeats(self) -> None:
        for options, weight, warns in [
            ("--weights", "0.2", True),
            ("--minimize", "0.1", True),
            ("--weights --repeats min", "0.1", False),
            ("--weights --repeats sum", "0.3", False),
        ]:
            for text in ("a x 0.1\na x 0.2\n", "a: x=0.2 x=0.1\n"):
                done = self.call(f"cat - {options}", text)
                self.assertEqual(done.stdout.decode(), f"a: x={weight}\n")
                self.assertEqual(b"--repeats" in done.stderr, warns)
        self.assertEqual(
            self.text("online --weights --repeats sum", "a: x=1 y=3 x=4\n"), "a\tx\t5\n"
        )

    def test_no_value_changes_in_any_memory_or_round_trip(self) -> None:
        chance = random.Random(3)
        kinds: dict[str, Any] = {
            **WEIGHTS,
            "any bits": lambda chance: struct.unpack("d", chance.randbytes(7) + b"\x5f")[0],
            "singles": lambda chance: struct.unpack("f", struct.pack("f", chance.random()))[0],
        }
        for kind, draw in some(kinds.items()):
            with self.subTest(kind):
                edges = {
                    (f"u{chance.randrange(300)}", str(chance.randrange(400))): draw(chance)
                    for _ in range(20000)
                }
                self.write(
                    "g.csv", "".join(f"{u},{v},{value!r}\n" for (u, v), value in edges.items())
                )
                self.call(
                    "pack g.csv --weights --no-header --memory 256K --block-edges 900 -o g.zst"
                )
                records = packed_format.read(self.shell("zstd -dc g.zst"))
                stored = {
                    (u, v.split("=")[0]): float(v.split("=")[1]) for u, row in records for v in row
                }
                self.assertEqual(stored, edges)
                for form in ("adj", "edges"):
                    text = self.text(f"cat g.zst --weights --to {form}")
                    self.call("pack - --weights -o again.zst", text)
                    self.assertEqual(packed_format.read(self.shell("zstd -dc again.zst")), records)

    def test_sums_do_not_depend_on_the_memory(self) -> None:
        chance = random.Random(4)
        rows = "".join(
            f"{chance.randrange(9)} {chance.randrange(9)} {chance.random()}\n" for _ in range(50000)
        )
        printed = {
            self.text(f"cat - --weights --repeats sum --memory {size}", rows)
            for size in ("256K", "1G")
        }
        self.assertEqual(len(printed), 1)

    def test_stars_take_under_4_bits_and_the_plain_graph_is_still_there(self) -> None:
        recipe = "gen uniform n=9000 degree=30 shuffle=1"
        self.call(f"{recipe} -o plain.zst")
        self.call(f"{recipe} weights=stars -o stars.zst")
        bits = [
            self.summary(f"info {name}")["bits_per_edge"] for name in ("plain.zst", "stars.zst")
        ]
        self.assertLess(bits[1] - bits[0], 4)
        self.assertIn(b"--weights keeps", self.call("pack stars.zst -o again.zst").stderr)
        self.assertEqual(Path("again.zst").read_bytes(), Path("plain.zst").read_bytes())
        self.assertEqual(self.text("stars.zst -o -"), self.text("plain.zst -o -"))
