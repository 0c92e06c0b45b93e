"""Packing tables of costs, against `wc -w`."""

import functools
import random
from collections.abc import Callable, Iterator

from measure import Lab, Word, in_turn, run
from report import Report

Lines = Callable[[random.Random, int], Iterator[str]]


def edges(template: str, header: str = "") -> Lines:
    def lines(draw: random.Random, count: int) -> Iterator[str]:
        yield header
        for _ in range(count):
            ends = draw.randrange(count // 8), draw.randrange(count // 8)
            yield template.format(*ends, draw.randrange(1, 10**5) / 100) + "\n"

    return lines


def matrix(draw: random.Random, count: int) -> Iterator[str]:
    size = int(count**0.5)
    yield "".join(f",c{column}" for column in range(size)) + "\n"
    for row in range(size):
        yield f"r{row}" + "".join(f",{draw.randrange(1, 10**5) / 100}" for _ in range(size)) + "\n"


# The lines, the share of the edges, and the options.
CASES: dict[str, tuple[Lines, float, list[str]]] = {
    "two columns of integers": (edges("{} {}"), 1, []),
    "integers and costs": (edges("{},{},{}", "user,item,cost\n"), 1, ["--minimize"]),
    "the same without reading the costs": (edges("{},{},{}", "user,item,cost\n"), 1, []),
    "names and costs": (edges("User {},Item {},{}", "user,item,cost\n"), 1, ["--minimize"]),
    "a matrix": (matrix, 1, ["--minimize"]),
    "JSON Lines": (edges('{{"user": {}, "item": "i{}", "cost": {}}}'), 0.25, ["--minimize"]),
}


def jobs(lab: Lab) -> Iterator[tuple[str, int, list[Word]]]:
    """The case, its edges, and the words that pack it."""
    path = lab.folder / "table.txt"
    for case, (lines, share, options) in CASES.items():
        count = int(share * (4000 if lab.quick else 4 * 10**6))
        with open(path, "w") as file:
            file.writelines(lines(random.Random(1), count))
        repeats = "--repeats=min" if options else "-q"
        yield case, count, ["pack", path, *options, repeats, "-o", "/dev/null"]


def tables(lab: Lab, report: Report) -> None:
    for case, count, words in jobs(lab):
        pack, wc = in_turn(
            lab.rounds(9),
            pack=functools.partial(lab.bpstream, *words),
            wc=functools.partial(run, "wc", "-w", words[1]),
        ).values()
        report.add(case, "ns an edge", 1e9 * pack.seconds / count)
        report.add(case, "times as long as `wc -w`", pack.seconds / wc.seconds)
