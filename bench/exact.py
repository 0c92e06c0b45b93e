"""The exact solver: against SciPy and BTF, and the reads that it needs."""

from pathlib import Path
from typing import Optional

from measure import MIB, Lab, Sample, in_turn, require_agreement
from report import Report

FAMILIES = ("uniform", "skewed", "local")


def add_run(report: Report, case: str, sample: Sample, most_reads: Optional[int]) -> None:
    vertices = sample.answer["online"] + sample.answer["offline"]
    report.add(case, "`--exact`, s", sample.seconds)
    report.add(case, "reads", sample.answer["reads"], at_most=most_reads)
    report.add(case, "peak, MiB", sample.peak_mib, at_most=48 * vertices / MIB + 32)


def measure_solvers(lab: Lab, report: Report, case: str, graph: Path) -> None:
    taken = in_turn(
        1,  # the peers take up to a minute each
        exact=lambda: lab.bpstream(graph, "--exact"),
        SciPy=lambda: lab.scipy(graph),
        BTF=lambda: lab.peer("btf", graph),
    )
    require_agreement(case, *taken.values())
    ours = taken.pop("exact")
    add_run(report, case, ours, 8 if case in FAMILIES else None)
    for name, peer in taken.items():
        report.add(case, f"{name}, s", peer.seconds, is_lower_bound=not peer.finished)
        if peer.finished:
            report.add(case, f"{name}'s peak, MiB", peer.peak_mib)
    best = min(taken.values(), key=lambda peer: peer.seconds)
    goal = 3 if case in ("uniform", "skewed") else None
    speed = best.seconds / ours.seconds
    report.add(case, "times as fast as the faster", speed, goal, is_lower_bound=not best.finished)


def solvers(lab: Lab, report: Report) -> None:
    for family in FAMILIES:
        graph = lab.generate(f"{family} n={2**12 if lab.quick else 2**21} degree=32")
        measure_solvers(lab, report, family, graph)


def degrees(lab: Lab, report: Report) -> None:
    for family, degree in [*((family, 4) for family in FAMILIES), ("uniform", 320)]:
        graph = lab.generate(f"{family} n={2**12 if lab.quick else 2**21} degree={degree}")
        add_run(report, f"{family}, degree {degree}", lab.bpstream(graph, "--exact"), 8)


def shapes(lab: Lab, report: Report) -> None:
    recipes = ["triangular n=5000", "fibonacci k=9", "besser-poloczek b=100"]
    for recipe in ["fibonacci k=5"] if lab.quick else [*recipes, "band n=5000000 width=2"]:
        add_run(report, recipe, lab.bpstream(lab.generate(recipe + " shuffle=1"), "--exact"), 15)


def band(lab: Lab, report: Report) -> None:
    graph = lab.generate(f"band n={2**9 if lab.quick else 2**16} width=32 shuffle=1")
    for options in ("--within 0.05", "--max-reads 500", "--exact --memory 32M"):
        sample = lab.bpstream(graph, *options.split())
        case = f"`{options}`"
        report.add(case, "seconds", sample.seconds)
        report.add(case, "reads", sample.answer["reads"])
        report.add(case, "gap left", sample.answer["upper_bound"] - sample.answer["matched"])
        report.add(case, "peak, MiB", sample.peak_mib)
