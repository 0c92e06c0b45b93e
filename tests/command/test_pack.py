"""Packing against a model in Python, and the packed format against its specification."""

import csv
import io
import random
from pathlib import Path

from command import packed_format
from command.harness import ROOT, CommandTest

GOLDEN = ROOT / "tests" / "golden"


def name_order(name: str) -> tuple[int, int, bytes]:
    plain = name.isascii() and name.isdigit() and str(int(name)) == name and int(name) < 2**64
    return (0, int(name), b"") if plain else (1, 0, name.encode())


def draw_names(chance: random.Random, kind: str, count: int) -> list[str]:
    def draw(kind: str) -> str:
        if kind == "mixed":
            return draw(chance.choice(["dense", "sparse", "huge", "text"]))
        if kind == "text":
            return "".join(chance.choices('ab0 7,;:#"\\\té\n', k=chance.randint(1, 6)))
        return str(chance.randrange({"dense": 2 * count, "sparse": 2**31, "huge": 2**64}[kind]))

    return [draw(kind) for _ in range(count)]


class Pack(CommandTest):
    def test_any_names_sort_in_any_memory_and_survive_every_round_trip(self) -> None:
        chance = random.Random(1)
        kinds = ["dense", "sparse", "huge", "text", "mixed"]
        for online, offline in zip(kinds * 2, kinds + kinds[2:] + kinds[:2]):
            with self.subTest(online=online, offline=offline):
                sides = draw_names(chance, online, 700), draw_names(chance, offline, 900)
                edges = [(chance.choice(sides[0]), chance.choice(sides[1])) for _ in range(36000)]
                table = io.StringIO()
                csv.writer(table, quoting=csv.QUOTE_ALL).writerows(edges)
                self.call("pack - --no-header --memory 256K -o g.zst", table.getvalue())
                model: dict[str, set[str]] = {}
                for first, second in edges:
                    model.setdefault(first, set()).add(second)
                expected = [
                    (name, sorted(model[name], key=name_order))
                    for name in sorted(model, key=name_order)
                ]
                self.assertEqual(packed_format.read(self.shell("zstd -dc g.zst")), expected)
                adjacency = self.text("cat g.zst")
                self.assertEqual(self.text("cat - --memory 256K", adjacency), adjacency)
                listed = self.text("cat g.zst --to edges")
                self.assertEqual(self.text("cat - --no-header", listed), adjacency)

    def test_a_record_longer_than_memory(self) -> None:
        neighbours = [str(value) for value in range(60000)]
        shuffled = random.Random(2).sample(neighbours, len(neighbours))
        printed = self.text("cat - --memory 256K", f"b: 5\nhub: {' '.join(shuffled)} 7\na:\n")
        self.assertEqual(printed, f"b: 5\nhub: {' '.join(neighbours)}\na:\n")

    def test_stock_zstd_accepts_the_stream_and_any_recompression_opens(self) -> None:
        self.call("gen skewed n=3000 degree=9 --block-edges 999 -o g.zst")
        self.shell("zstd -t g.zst; zstd -d g.zst; zstd -19 g -o again.zst; gzip -k g")
        self.shell("bpstream pack g.zst -o - | cat > piped.zst")
        expected = self.text("gen skewed n=3000 degree=9")
        for name in ["g.zst", "g", "again.zst", "g.gz", "piped.zst"]:
            self.assertEqual(self.text("cat " + name), expected)
            self.assertEqual(self.text("cat -", Path(name).read_bytes()), expected)

    def test_the_golden_files_of_every_format_version_open_whole(self) -> None:
        files = sorted(GOLDEN.glob("*.zst"))
        self.assertGreaterEqual(len(files), 3)
        for packed in files:
            graph = f"{packed} --weights" if "weighted" in packed.name else packed
            self.assertEqual(self.text(f"cat {graph}"), packed.with_suffix(".adj").read_text())
            self.assertEqual(self.summary(f"verify {graph}")["verdict"], "intact")

    def test_matrix_market_output_keeps_indices_or_says_what_it_loses(self) -> None:
        banner = "%%MatrixMarket matrix coordinate pattern general\n"
        done = self.call("cat - --to mtx", banner + "9 8 2\n2 3\n5 1\n")
        self.assertEqual((done.stdout.decode(), done.stderr), (banner + "9 8 2\n2 3\n5 1\n", b""))
        done = self.call("cat - --to mtx", "b: 0\na: 1\n")
        self.assertEqual(done.stdout.decode(), banner + "2 2 2\n1 1\n2 2\n")
        self.assertRegex(done.stderr.decode(), "online names(.|\n)*offline names")
        self.assertIn(b"arrival order", self.call("cat - --to edges", "2: 1\n1: 1\n").stderr)
