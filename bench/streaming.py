"""The main job: speed against the textbook loop and the disk, and memory against size."""

import functools
import math
from pathlib import Path

from measure import MIB, Lab, Runner, Sample, evict, in_turn, require_agreement, run, run_bare
from report import Report


def write_pairs(lab: Lab, graph: Path) -> Sample:
    pairs = lab.folder / "pairs.tsv"
    sample = lab.bpstream(graph, "-o", pairs)
    pairs.unlink()
    return sample


def measure_passes(lab: Lab, report: Report, case: str, graph: Path) -> None:
    info = lab.bpstream("info", graph).answer
    runners: dict[str, Runner] = {
        "read": lambda: lab.peer("read", graph),
        "two": lambda: lab.bpstream(graph, "-k", 2),
        "textbook": lambda: lab.peer("textbook", graph),
        "five": lambda: lab.bpstream(graph),
        "pairs": lambda: write_pairs(lab, graph),
        "zstd": lambda: run("zstd", "-tq", graph),
    }
    taken = in_turn(lab.rounds(5), **runners)
    two, five, pairs, textbook = (taken[name] for name in ("two", "five", "pairs", "textbook"))
    require_agreement(case, two, textbook)
    goal = {"uniform": 5, "skewed": 5, "local": 1}.get(case.split()[0])
    report.add(case, "`--passes 2`, s", two.seconds)
    report.add(case, "textbook, s", textbook.seconds)
    report.add(case, "times as fast", textbook.seconds / two.seconds, at_least=goal)

    per_edge = 1e9 / max(info["edges"], 1)
    report.add(case, "`--passes 5`, s", five.seconds)
    report.add(case, "`--passes 5`, reads", five.answer["reads"])
    report.add(case, "a read, ns an edge", five.seconds / five.answer["reads"] * per_edge)
    report.add(case, "`zstd -t`, ns an edge", taken["zstd"].seconds * per_edge)
    report.add(case, "plain read, ns an edge", taken["read"].seconds * per_edge)
    report.add(case, "time that `-o` adds, %", 100 * (pairs.seconds / five.seconds - 1), at_most=30)

    allowed = 0.5 * info["offline"] / MIB + 8
    report.add(case, "peak, MiB", five.peak_mib, at_most=allowed)
    report.add(case, "with `-o`, MiB", pairs.peak_mib, at_most=allowed + 4 * info["online"] / MIB)
    report.add(case, "textbook's peak, MiB", textbook.peak_mib)
    most_bits = None
    if case.startswith("uniform"):
        most_bits = 1.12 * (math.log2(info["offline"] * info["online"] / info["edges"]) + 1.44)
    report.add(case, "bits an edge", info["bits_per_edge"], at_most=most_bits)


def passes(lab: Lab, report: Report) -> None:
    for bits, degree in [(14, 32)] if lab.quick else [(21, 32), (24, 16)]:
        for family in ("uniform", "skewed", "local"):
            graph = lab.generate(f"{family} n={2**bits} degree={degree}")
            measure_passes(lab, report, f"{family} 2^{bits}", graph)


def measure_cold(lab: Lab, report: Report, case: str, graph: Path) -> None:
    def cold(is_plain: bool) -> Sample:
        evict(graph)
        return lab.peer("read", graph) if is_plain else lab.bpstream(graph, "-k", 1)

    taken = in_turn(
        lab.rounds(9),
        plain=lambda: cold(True),
        cold=lambda: cold(False),
        warm=lambda: lab.bpstream(graph, "-k", 1),
    )
    longer = max(taken["plain"].seconds, taken["warm"].seconds)
    report.add(case, "cold plain read, s", taken["plain"].seconds)
    report.add(case, "warm pass, s", taken["warm"].seconds)
    report.add(case, "cold pass, s", taken["cold"].seconds)
    report.add(case, "over the longer of the two", taken["cold"].seconds / longer, at_most=1.15)


def cold(lab: Lab, report: Report) -> None:
    for bits, degree in [(14, 32)] if lab.quick else [(21, 32), (24, 16)]:
        graph = lab.generate(f"uniform n={2**bits} degree={degree}")
        measure_cold(lab, report, f"uniform 2^{bits}", graph)


def scaling(lab: Lab, report: Report) -> None:
    """More edges on the same vertices."""
    vertices, degrees = (2**10, (32, 320)) if lab.quick else (2**21, (32, 100, 320, 1000))
    graphs = {
        str(degree): lab.generate(f"uniform n={vertices} degree={degree}", f"{degree}.zst")
        for degree in degrees
    }
    runners = {case: functools.partial(lab.bpstream, graph) for case, graph in graphs.items()}
    taken = in_turn(lab.rounds(3), **runners)
    least = taken[str(degrees[0])]
    for case, sample in taken.items():
        graphs[case].unlink()
        edges = sample.answer["edges"] / least.answer["edges"]
        report.add(case, "`--passes 5`, s", sample.seconds)
        report.add(case, "times as long", sample.seconds / least.seconds, at_most=1.1 * edges)
        report.add(case, "peak, MiB", sample.peak_mib, at_most=1.05 * least.peak_mib)


def start_up(lab: Lab, report: Report) -> None:
    text = lab.folder / "ten.txt"
    text.write_text("".join(f"{edge // 2} {edge % 7}\n" for edge in range(10)))
    packed = lab.folder / "ten.zst"
    lab.bpstream("pack", text, "-o", packed)
    taken = in_turn(
        lab.rounds(51),
        text=lambda: run_bare(lab.build / "bpstream", text),
        packed=lambda: run_bare(lab.build / "bpstream", packed),
    )
    for case, sample in taken.items():
        report.add(case, "ten edges, ms", 1000 * sample.seconds, at_most=10)


def measure_footprint(lab: Lab, report: Report, case: str, graph: Path, solvers: bool) -> None:
    report.add(case, "bpstream", lab.bpstream(graph).peak_mib)
    report.add(case, "bpstream -o", write_pairs(lab, graph).peak_mib)
    report.add(case, "bpstream --exact", lab.bpstream(graph, "--exact").peak_mib)
    report.add(case, "textbook", lab.peer("textbook", graph).peak_mib)
    if solvers:
        for name, sample in (
            ("push-relabel", lab.peer("pr", graph)),
            ("SciPy", lab.scipy(lab.rows_of(graph))),
        ):
            if sample.finished:
                report.add(case, name, sample.peak_mib)


def memory_by_edges(lab: Lab, report: Report) -> None:
    vertices = 2**10 if lab.quick else 2**18
    for degree in (4, 64) if lab.quick else (4, 16, 64, 256, 1024):
        graph = lab.generate(f"uniform n={vertices} degree={degree}")
        measure_footprint(lab, report, str(vertices * degree), graph, solvers=True)


def memory_by_vertices(lab: Lab, report: Report) -> None:
    for bits in (10, 12) if lab.quick else (16, 18, 20, 22, 24):
        graph = lab.generate(f"uniform n={2**bits} degree=16")
        measure_footprint(lab, report, str(2**bits), graph, solvers=False)
