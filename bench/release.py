"""The other benchmarks' jobs beside another release, and without the peers."""

import functools
import math
import sys
from collections.abc import Callable, Iterator

import numpy
from scipy.spatial.distance import cdist

import costs
import exact
import minimums
import names
import points
import tables
import weights
from measure import Lab, Word, in_turn, run
from report import Report

Jobs = Iterator[tuple[str, list[Word]]]
# A short job is repeated for about this long, as two releases may differ by less than the noise.
SECONDS_A_JOB = 5


def passes(lab: Lab) -> Jobs:
    for family in ("uniform", "skewed", "local"):
        for bits, degree in ((21, 32), (24, 16)):
            graph = lab.generate(f"{family} n={2**10 if lab.quick else 2**bits} degree={degree}")
            yield f"{family} 2^{bits}, `-k 2`", [graph, "-k", 2]
            yield f"{family} 2^{bits}, `-o`", [graph, "-o", lab.folder / "pairs"]
    for degree in (32, 256):
        graph = lab.generate(f"uniform n={2**10 if lab.quick else 2**20} degree={degree}")
        for algorithm in ("category-advice", "ranking", "min-degree"):
            yield f"{algorithm}, degree {degree}", [graph, "-a", algorithm]


def cardinality(lab: Lab) -> Jobs:
    for family in ("uniform", "skewed", "rmat"):
        for degree in (4, 32):
            graph = lab.generate(f"{family} n={2**10 if lab.quick else 2**21} degree={degree}")
            yield f"{family}, {degree}", [graph, "--exact"]
    for family, graph in exact.long_graphs(lab, 18):
        yield family, [graph, "--exact"]
        yield f"{family}, 40M", [graph, "--exact", "--memory=40M"]
        yield f"{family}, capacities", [graph, "--exact", "--capacity=2", "--online-capacity=2"]


def weighted(lab: Lab) -> Jobs:
    for kind in weights.WANTED_LEAD:
        graph = lab.generate(weights.recipe_of(kind, lab))
        job: list[Word] = [graph, "--capacity", 200 if kind == "capacity 200" else 1]
        yield kind, [*job, "--maximize"]
        yield f"{kind}, auction", [*job, "--weights"]
        if kind in ("uniform", "product"):
            yield f"{kind}, `--minimize`", [graph, "--minimize"]
        if kind == "nearness":
            yield f"{kind}, `--most-pairs`", [graph, "--weights", "--most-pairs"]
    graph = minimums.users_on_items(lab, "skewed")
    loads: list[Word] = ["--capacity", minimums.CAPACITY, "--min-load", minimums.MINIMUM]
    for name, objective in minimums.OBJECTIVES.items():
        yield f"minimums, {name}", [graph, *objective, *loads]
    for kind in ("uniform", "product"):
        yield f"{kind}, 640", [lab.generate(weights.recipe_of(kind, lab, 640)), "--maximize"]


def cost_graphs(lab: Lab) -> Jobs:
    graph = lab.folder / "costs.zst"
    for family, bits, _ in costs.CASES[:1] if lab.quick else costs.CASES:
        run(*lab.script("cost_graphs.py"), family, 2**7 if lab.quick else 2**bits, graph)
        yield f"{family} 2^{bits}", [graph, "--minimize"]


def point_sets(lab: Lab) -> Jobs:
    for bits in (6, 7) if lab.quick else (17, 20):
        paths = points.save(lab, *numpy.random.default_rng(1).random((2, 2**bits, 2)))
        yield f"uniform 2^{bits}", ["--points", *paths, *points.SQUARED]
    for case, job in points.other_jobs(lab):
        yield case, ["--points", *job]
    images = points.fashion_pixels(lab)[:16384].reshape(2, -1, 784).astype("f4")
    yield "8,192 images", ["--points", *points.save(lab, *images)]
    chance, size = numpy.random.default_rng(1), 30 if lab.quick else 2000
    x, y = chance.random((2, size, 2))
    matrices = {"uniform": chance.random((2 * size, 2 * size)), "shifted": cdist(x, y + [0.5, 0])}
    for case, matrix in matrices.items():
        yield f"{case} matrix", [*points.save(lab, matrix), "--minimize"]


def text(lab: Lab) -> Jobs:
    for case, _, words in tables.jobs(lab):
        yield case, words
    edges = names.shuffled_edges(lab, "UUIDs", 1000 if lab.quick else 1_500_000)
    yield "UUIDs", ["pack", edges, "-o", "/dev/null"]
    yield "UUIDs, 64M", ["pack", edges, "-o", "/dev/null", "--memory=64M"]
    graph = lab.generate(f"uniform n={2**10 if lab.quick else 2**20} degree=32", "graph.adj")
    yield "adjacency text", ["pack", graph, "-o", "/dev/null"]
    yield "`online`", ["online", graph, "-o", "/dev/null"]


def measure(jobs: Callable[[Lab], Jobs], lab: Lab, report: Report) -> None:
    assert lab.baseline
    for case, words in jobs(lab):
        runners = {
            "ours": functools.partial(lab.bpstream, *words),
            "baseline": functools.partial(run, lab.baseline, *words, "--json"),
        }
        ours, baseline = in_turn(1, **runners).values()
        rounds = lab.rounds(min(round(SECONDS_A_JOB / ours.seconds), 21))
        if rounds > 1:
            ours, baseline = in_turn(rounds, **runners).values()
        key = next(key for key in ("weight", "matched", "edges") if key in ours.answer)
        if not math.isclose(ours.answer[key], baseline.answer[key], rel_tol=1e-9):
            sys.exit(f"{case}: the answers differ")
        report.add(case, "seconds", ours.seconds)
        report.add(case, "times as long", ours.seconds / baseline.seconds, at_most=1.1)
        report.add(case, "times the peak", ours.peak_mib / baseline.peak_mib, at_most=1.1)
        if "reads" in ours.answer:
            report.add(case, "further reads", ours.answer["reads"] - baseline.answer["reads"])


SECTIONS: dict[str, Callable[[Lab, Report], None]] = {
    name: functools.partial(measure, jobs)
    for name, jobs in {
        "passes": passes,
        "exact": cardinality,
        "weights": weighted,
        "costs": cost_graphs,
        "points": point_sets,
        "tables": text,
    }.items()
}
