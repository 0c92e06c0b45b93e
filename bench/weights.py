"""The weighted solvers beside LEMON and SciPy, and their memory."""

import subprocess
import sys
from pathlib import Path

from measure import MIB, Lab, Sample, Word, in_turn, self_timed
from report import Report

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


def peers_on(
    lab: Lab, graph: Path, capacity: int, objective: str, limit: float
) -> dict[str, Sample]:
    """Once each. A peer is stopped when it has lost to an earlier one, or at the limit."""
    text = lab.folder / "weighted.mtx"
    subprocess.run(
        [lab.build / "bpstream", "cat", graph, "--weights", "--to", "mtx", "-o", text],
        check=True,
        stderr=subprocess.DEVNULL,
    )
    lemon = lab.build / "bench" / "lemon_peer"
    commands: dict[str, list[Word]] = {
        "LEMON's cost scaling": [lemon, "scaling", text, capacity, objective],
        "LEMON's network simplex": [lemon, "simplex", text, capacity, objective],
    }
    if objective == "minimize":
        commands["SciPy"] = [sys.executable, Path(__file__).with_name("scipy_assignment.py"), text]
    samples = {}
    for name, command in commands.items():
        samples[name] = self_timed(*command, int(limit) + 1, alarm=int(limit) + 1)
        limit = min(limit, samples[name].seconds if samples[name].finished else limit)
    return samples


def exact_limit_mib(answer: dict[str, int]) -> float:
    return (128 * (answer["online"] + answer["offline"]) + 32 * answer["matched"]) / MIB + 16


def measure_exact(lab: Lab, report: Report, kind: str, graph: Path, objective: str) -> Sample:
    capacity = 200 if kind == "capacity 200" else 1
    case = kind if objective == "weights" else f"{kind}, `--minimize`"
    options: list[Word] = [graph, f"--{objective}", "--exact", "--capacity", str(capacity)]
    ours = in_turn(lab.rounds(3), ours=lambda: lab.bpstream(*options))["ours"]
    report.add(case, "`--exact`, s", ours.seconds)
    report.add(case, "reads", ours.answer["reads"], at_most=25)
    report.add(case, "peak, MiB", ours.peak_mib, at_most=exact_limit_mib(ours.answer))
    peers = peers_on(lab, graph, capacity, objective, limit=30)
    for name, peer in peers.items():
        if peer.finished and peer.answer["weight"] is None:
            continue  # it has no answer where no full matching exists
        if peer.finished and peer.answer["weight"] != ours.answer["weight"]:
            sys.exit(f"{case}: {name} finds {peer.answer}, and bpstream {ours.answer}")
        report.add(case, f"{name}, s", peer.seconds, is_lower_bound=not peer.finished)
    fastest = min(
        (peer for peer in peers.values() if not peer.finished or peer.answer["weight"] is not None),
        key=lambda peer: (not peer.finished, peer.seconds),
    )
    lead = fastest.seconds / ours.seconds
    report.add(
        case,
        "times as fast as the fastest",
        lead,
        at_least=WANTED_LEAD[kind],
        is_lower_bound=not fastest.finished,
    )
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
        if WANTED_LEAD[kind] == 5:
            measure_exact(lab, report, kind, graph, "minimize")
            dense = lab.bpstream(lab.generate(recipe_of(kind, lab, 640)), "--weights", "--exact")
            report.add(kind, "degree 640: reads", dense.answer["reads"])
            report.add(
                kind, "degree 640: peak, MiB", dense.peak_mib, at_most=exact_limit_mib(dense.answer)
            )
