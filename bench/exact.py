"""The exact solver beside the fastest solvers that hold the graph, and the reads that it needs."""

from collections.abc import Iterator
from pathlib import Path
from typing import Optional

from measure import MIB, Lab, Sample, in_turn, require_agreement
from report import Report

LONG_GRAPHS = {
    "band": "width=32",
    "grid": "reach=6",
    "dag": "degree=32",
    "geometric": "degree=32",
    "windows": "degree=32",
}


def weighted_limit_mib(answer: dict[str, int]) -> float:
    return (128 * (answer["online"] + answer["offline"]) + 32 * answer["matched"]) / MIB + 16


def add_run(
    report: Report,
    case: str,
    sample: Sample,
    most_reads: Optional[int] = None,
    most_mib: Optional[float] = None,
    prefix: str = "",
) -> None:
    if not sample.answer["optimal"]:
        report.add(case, prefix + "gap", sample.answer["upper_bound"] - sample.answer["matched"])
    report.add(case, prefix + "seconds", sample.seconds)
    report.add(case, prefix + "reads", sample.answer["reads"], at_most=most_reads)
    report.add(case, prefix + "peak, MiB", sample.peak_mib, at_most=most_mib)


def beside_peers(lab: Lab, report: Report, case: str, graph: Path, rounds: int) -> list[Sample]:
    """Ours, push-relabel and PF+, which is stopped once it has clearly lost."""
    first = lab.peer("pr", graph, limit=600)
    taken = in_turn(
        lab.rounds(rounds),
        ours=lambda: lab.bpstream(graph, "--exact"),
        pr=lambda: lab.peer("pr", graph, limit=600) if rounds > 1 else first,
        pf=lambda: lab.peer("pf+", graph, limit=first.seconds + 2),
    )
    require_agreement(case, *taken.values())
    for name, peer in (("push-relabel", taken["pr"]), ("PF+", taken["pf"])):
        report.add(case, f"{name}, s", peer.seconds, is_lower_bound=not peer.finished)
        if peer.finished:
            report.add(case, f"{name}'s peak, MiB", peer.peak_mib)
    return list(taken.values())


def measure_solvers(lab: Lab, report: Report, case: str, graph: Path) -> None:
    ours, *peers = beside_peers(lab, report, case, graph, rounds=3)
    vertices = ours.answer["online"] + ours.answer["offline"]
    add_run(report, case, ours, most_mib=10 * vertices / MIB + 16, prefix="`--exact`: ")
    fastest = min(peer.seconds for peer in peers)
    report.add(case, "times as fast as the faster", fastest / ours.seconds, at_least=1)


def solvers(lab: Lab, report: Report) -> None:
    for family in ("uniform", "skewed", "rmat"):
        for degree in (4, 32):
            graph = lab.generate(f"{family} n={2**12 if lab.quick else 2**21} degree={degree}")
            measure_solvers(lab, report, f"{family}, {degree}", graph)


def long_graphs(lab: Lab, bits: int) -> Iterator[tuple[str, Path]]:
    recipes = {name: f"{keys} shuffle=1" for name, keys in LONG_GRAPHS.items()}
    for family, keys in {**recipes, "local": "degree=32"}.items():
        yield family, lab.generate(f"{family} n={2**10 if lab.quick else 2**bits} {keys}")


def measure_unlimited(lab: Lab, report: Report, family: str, graph: Path) -> Sample:
    ours, push_relabel, _ = beside_peers(lab, report, family, graph, rounds=1)
    add_run(report, family, ours, prefix="`--exact`: ")
    slowness = ours.seconds / push_relabel.seconds
    report.add(family, "times as long as push-relabel", slowness, at_most=3)
    return ours


def long_small(lab: Lab, report: Report) -> None:
    for family, graph in long_graphs(lab, 18):
        limited = lab.bpstream(graph, "--exact", "--memory", "40M")
        require_agreement(family, measure_unlimited(lab, report, family, graph), limited)
        add_run(report, family, limited, 40, 40, "`--memory 40M`: ")


def capacities(lab: Lab, report: Report) -> None:
    for family, graph in long_graphs(lab, 18):
        taken = in_turn(
            lab.rounds(3),
            plain=lambda: lab.bpstream(graph, "--exact"),
            double=lambda: lab.bpstream(graph, "--exact", "--capacity=2", "--online-capacity=2"),
        )
        double = taken["double"]
        add_run(report, family, double, 25, weighted_limit_mib(double.answer))
        slowness = double.seconds / taken["plain"].seconds
        report.add(family, "times as long as without capacities", slowness, at_most=5)


def long_large(lab: Lab, report: Report) -> None:
    for family, graph in long_graphs(lab, 21):
        measure_unlimited(lab, report, family, graph)


def long_large_limited(lab: Lab, report: Report) -> None:
    for family, graph in long_graphs(lab, 21):
        limited = lab.bpstream(graph, "--exact", "--memory", "224M")
        add_run(report, family, limited, 80, 224, "`--memory 224M`: ")


def few_reads(lab: Lab, report: Report) -> None:
    """The memory is too little to hold the graph, as where reads are dear."""
    recipes = [f"{family} n={2**21} degree=32" for family in ("uniform", "skewed", "rmat", "local")]
    shapes = ["triangular n=15000 shuffle=1", "fibonacci k=10 shuffle=1"]
    for recipe in ["fibonacci k=5"] if lab.quick else recipes + shapes:
        memory = "224M" if recipe in recipes else "24M"
        sample = lab.bpstream(lab.generate(recipe), "--max-reads", 8, "--memory", memory)
        add_run(report, recipe.split()[0], sample)
        report.add(recipe.split()[0], "proven", sample.answer["optimal"], at_least=1)
