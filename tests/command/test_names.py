"""Names that outgrow --memory: every result is the same, byte for byte."""

import csv
import io
import random
import resource
import subprocess
import unittest
import uuid
from collections.abc import Callable
from pathlib import Path

from command.harness import BPSTREAM, SANITIZED, CommandTest

TIGHT = "--memory 1M --threads 2 --block-edges 500"
AMPLE = "--threads 1 --block-edges 500"
NAMERS: dict[str, Callable[[int], str]] = {
    "UUIDs": lambda number: str(
        uuid.UUID(int=number * 0x9E3779B97F4A7C15F39CC0605CEDC835 % 2**128)
    ),
    "URLs": lambda number: f"https://example.org/a/long/shared/path/{number % 7}/{number}",
    "64 bits": lambda number: str(number * 0x9E3779B97F4A7C15 % 2**64),
    "31 bits": lambda number: str(number * 0x9E3779B1 % 2**31),
    "dense": lambda number: str(number * 37 % 2**20),
    "mixed": lambda number: [
        str(number),
        str(number << 15),
        str(number << 40),
        "x" * (number % 50) + f"n{number}",
    ][number % 4],
}


def name_order(name: str) -> tuple[int, int, bytes]:
    return (0, int(name), b"") if name.isdigit() else (1, 0, name.encode())


class Names(CommandTest):
    def draw_edges(self, kind: str, count: int = 30000) -> list[tuple[str, str]]:
        draw, name = random.Random(kind), NAMERS[kind]
        return [
            (name(draw.randrange(count // 2)), name(draw.randrange(count // 2)))
            for _ in range(count)
        ]

    def same_at_any_memory(self, arguments: str, *files: str, tight: str = TIGHT) -> bytes:
        def outcome(options: str) -> list[bytes]:
            return [self.call(f"{arguments} {options} -q").stdout, *map(Path.read_bytes, paths)]

        paths = [Path(name) for name in files]
        ample = outcome(AMPLE)
        self.assertTrue(outcome(tight) == ample, arguments)
        return ample[0]

    def test_edges_pack_as_a_plain_sort_orders_them(self) -> None:
        for kind in NAMERS:
            with self.subTest(kind):
                edges = self.draw_edges(kind)
                self.write("g.csv", "".join(f"{online},{offline}\n" for online, offline in edges))
                self.same_at_any_memory("pack g.csv -o g.zst", "g.zst")
                printed = self.same_at_any_memory("cat g.zst --to edges").decode()
                expected = sorted(set(edges), key=lambda edge: list(map(name_order, edge)))
                rows = [tuple(row) for row in csv.reader(io.StringIO(printed), delimiter="\t")]
                self.assertTrue(rows == expected)

    def test_dense_integers_that_do_not_fit_stay_their_own_numbers(self) -> None:
        order = random.Random(1).sample(range(700000), 700000)
        self.write("g", "".join(f"{name % 3} {name}\n" for name in order[:400000]))
        self.same_at_any_memory("pack g -o g.zst", "g.zst", tight="--memory 300K --block-edges 500")

    def test_records_keep_their_order(self) -> None:
        for kind in ("UUIDs", "31 bits", "mixed"):
            records: dict[str, list[str]] = {}
            for online, offline in self.draw_edges(kind):
                records.setdefault(online, []).append(offline)
            lines = [f"{online}: {' '.join(records[online])}\n" for online in records]
            self.write("g.adj", "".join(lines))
            for options in ("--transpose", "--symmetric", ""):
                with self.subTest(kind, options=options):
                    self.same_at_any_memory(f"pack g.adj {options} -o g.zst", "g.zst")
            printed = self.text("cat g.zst").splitlines()
            self.assertTrue([line.split(":")[0] for line in printed] == list(records))
            self.refuses(
                f"pack - -o twice.zst {TIGHT}", "has a line already", "".join(lines + lines[-1:])
            )
            self.refuses(
                f"pack - -o twice.zst {TIGHT}", "has a line already", "".join(lines + lines[:1])
            )

    def test_every_command_joins_names_from_disk(self) -> None:
        tight = "--memory 4M --block-edges 500"
        for kind in ("URLs", "64 bits"):
            self.write("g.csv", "".join(f"{a},{b}\n" for a, b in self.draw_edges(kind, 60000)))
            self.call("pack g.csv -o g.zst --block-edges 500")
            for arguments in (
                "g.zst -o - --to csv",
                "cat g.zst",
                "cat g.zst --to mtx",
                "sample g.zst",
                "cat g.zst --transpose",
                "online g.zst",
                "online g.zst -a random",
                "online g.zst -a min-degree --types g.zst",
                "online g.zst -a ranking",
            ):
                with self.subTest(kind, arguments=arguments):
                    self.same_at_any_memory(arguments, tight=tight)
            self.same_at_any_memory("g.zst -o p --cover c --explain e", "p", "c", "e", tight=tight)
            verdict = self.summary(f"verify g.zst --matching p --cover c {tight}")["verdict"]
            self.assertEqual(verdict, "maximum")
            pairs = Path("p").read_text().splitlines(keepends=True)
            for line, complaint in ((pairs[0], "used twice"), ("7\tx\n", "'7' is unknown")):
                self.refuses(
                    f"verify g.zst --matching - {tight}",
                    f":{len(pairs) + 1}: .*{complaint}",
                    "".join(pairs) + line,
                )

    @unittest.skipIf(SANITIZED, "the sanitizers have memory of their own")
    def test_the_whole_process_stays_within_the_limit(self) -> None:
        self.write("g.csv", "".join(f"{a},{b}\n" for a, b in self.draw_edges("UUIDs", 600000)))
        self.shell("xz -0 --lzma2=preset=0,dict=6MiB -k g.csv")
        for arguments in (
            "pack g.csv.xz -o g.zst",
            "g.zst --exact -o p --cover c",
            "online g.zst -o o",
            "verify g.zst --matching p --cover c",
            "sample g.zst -o s",
        ):
            peak = self.summary(arguments + " --memory 20M")["peak_memory_bytes"]
            self.assertLessEqual(peak, 21 << 20, arguments)

        def limit_address_space() -> None:
            resource.setrlimit(resource.RLIMIT_AS, (60 << 20, 60 << 20))

        subprocess.run(
            [BPSTREAM, "pack", "g.csv", "-qo", "again.zst"],
            check=True,
            preexec_fn=limit_address_space,
        )
        self.assertEqual(Path("again.zst").read_bytes(), Path("g.zst").read_bytes())

    def test_a_job_too_large_is_refused_before_the_input_ends(self) -> None:
        text = "".join(f"{row} {row}\n" for row in range(400000)) + "a fault at the end\n"
        self.refuses(f"{self.write('g', text)} --exact --memory 4M", "exact solver needs.*--memory")

    def test_a_full_temporary_folder_is_named(self) -> None:
        self.write("g.csv", "".join(f"{a},{b}\n" for a, b in self.draw_edges("UUIDs")))
        printed = self.shell(
            "mkdir small; ulimit -f 100; " "! bpstream g.csv --memory 1M --tmpdir small 2>&1"
        ).decode()
        self.assertRegex(printed, "temporary file in small.*larger folder with --tmpdir")

    def test_pairs_for_a_spreadsheet(self) -> None:
        names = ["=1+1", "+1", "-x", "@a", "'=b", "'c", '"d', "e,f", "g\nh", " i", "7"]
        text = io.StringIO()
        csv.writer(text, quoting=csv.QUOTE_ALL).writerows([["user", "item"], *zip(names, names)])
        self.call(f"{self.write('g.csv', text.getvalue())} --to csv -o p.csv")
        with open("p.csv", newline="") as pairs:
            header, *rows = csv.reader(pairs)
        guarded = ["'" + name for name in names[:5]] + names[5:]
        self.assertEqual(
            (header, sorted(rows)), (["online", "offline"], sorted([n, n] for n in guarded))
        )
        self.assertEqual(self.summary("verify g.csv --matching p.csv")["matched"], len(names))
        self.assertIn("=1+1\t=1+1\n", self.text("g.csv -o -"))
        self.refuses("g.csv --to csv", "add -o", status=2)

    def test_text_under_a_packed_name_gets_a_warning(self) -> None:
        self.assertIn(b"plain text", self.call("cat - -o x.zst", "a: b\n").stderr)
