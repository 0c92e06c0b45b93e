"""The weighted solvers beside LEMON, on graphs that need have no perfect matching."""

import sys
from pathlib import Path

from exact import add_run, weighted_limit_mib
from measure import MIB, Lab, Sample, Word, in_turn, run, self_timed
from report import Report

LEMON_LIMIT = 30
WANTED_LEAD = {"uniform": 5, "product": 5, "stars": 2, "nearness": 2, "capacity 200": 2}


def recipe_of(kind: str, lab: Lab, degree: int = 64) -> str:
    side = 2**8 if lab.quick else 2**16
    degree //= 8 if lab.quick else 1
    if kind == "capacity 200":
        return (
            f"skewed n={4 * side} offline={max(side // 64, degree)} degree={degree} weights=uniform"
        )
    family = {"stars": "skewed", "nearness": "geometric"}.get(kind, "uniform")
    return f"{family} n={side} degree={degree} weights={kind} shuffle=1"


def as_matrix_market(lab: Lab, graph: Path) -> Path:
    text = lab.folder / "weighted.mtx"
    run(lab.build / "bpstream", "cat", graph, "--weights", "--to=mtx", "-o", text)
    return text


def require_weight(case: str, name: str, peer: Sample, ours: Sample) -> None:
    if peer.finished and peer.answer["weight"] != ours.answer["weight"]:
        sys.exit(f"{case}: {name} finds {peer.answer}, and bpstream {ours.answer}")


def lemon_on(lab: Lab, graph: Path, capacity: int, objective: str, minimum: int = 0) -> Sample:
    """The faster of its two methods, once each. The second is stopped when it has lost."""
    text = as_matrix_market(lab, graph)
    best = Sample(LEMON_LIMIT, finished=False)
    for method in ("scaling", "simplex"):
        limit = int(best.seconds) + best.finished
        words: list[Word] = [method, text, minimum, capacity, objective, limit]
        sample = self_timed(lab.build / "bench" / "lemon_peer", *words, alarm=limit)
        best = sample if sample.finished and sample.seconds < best.seconds else best
    return best


def measure_ours(lab: Lab, report: Report, case: str, *options: Word) -> Sample:
    ours = in_turn(lab.rounds(3), ours=lambda: lab.bpstream(*options, "--exact"))["ours"]
    add_run(report, case, ours, 25, weighted_limit_mib(ours.answer), prefix="`--exact`: ")
    return ours


def measure_exact(lab: Lab, report: Report, kind: str, graph: Path, objective: str) -> Sample:
    capacity = 200 if kind == "capacity 200" else 1
    case = kind if objective == "weights" else f"{kind}, `--minimize`"
    ours = measure_ours(lab, report, case, graph, f"--{objective}", "--capacity", capacity)
    lemon = lemon_on(lab, graph, capacity, objective)
    require_weight(case, "LEMON", lemon, ours)
    report.add(case, "LEMON, s", lemon.seconds, is_lower_bound=not lemon.finished)
    lead = lemon.seconds / ours.seconds
    report.add(case, "times as fast", lead, WANTED_LEAD[kind], is_lower_bound=not lemon.finished)
    return ours


def measure_auction(lab: Lab, report: Report, kind: str, graph: Path, optimum: float) -> None:
    quick = lab.bpstream(graph, "--weights", "--capacity", 200 if kind == "capacity 200" else 1)
    limit = 24 * (quick.answer["online"] + quick.answer["offline"]) / MIB + 16
    report.add(kind, "auction: s", quick.seconds)
    report.add(
        kind, "auction: share of the optimum", quick.answer["weight"] / optimum, at_least=0.95
    )
    report.add(
        kind, "auction: bound over the optimum", quick.answer["weight_bound"] / optimum, at_most=1.1
    )
    report.add(kind, "auction: peak, MiB", quick.peak_mib, at_most=limit)


def weights(lab: Lab, report: Report) -> None:
    for kind in WANTED_LEAD:
        graph = lab.generate(recipe_of(kind, lab))
        optimum = measure_exact(lab, report, kind, graph, "weights").answer["weight"]
        measure_auction(lab, report, kind, graph, optimum)
        if kind == "nearness":
            measure_ours(lab, report, f"{kind}, `--most-pairs`", graph, "--weights", "--most-pairs")
        if kind in ("uniform", "product"):
            measure_exact(lab, report, kind, graph, "minimize")
            dense = lab.generate(recipe_of(kind, lab, 640))
            measure_ours(lab, report, f"{kind}, degree 640", dense, "--weights")
