"""Users on few items with a minimum load, beside the same job without it, and beside LEMON."""

from pathlib import Path

from exact import add_run, weighted_limit_mib
from measure import Lab, Word, in_turn
from report import Report
from weights import lemon_on, require_weight

MINIMUM, CAPACITY = 200, 300
OBJECTIVES: dict[str, list[str]] = {
    "weights": ["--weights"],
    "minimize": ["--minimize"],
    "no weights": [],
}


def users_on_items(lab: Lab, family: str) -> Path:
    items, degree = (2**3, 4) if lab.quick else (2**10, 64)
    return lab.generate(f"{family} n={256 * items} offline={items} degree={degree} weights=uniform")


def minimums(lab: Lab, report: Report) -> None:
    for family in ("skewed", "uniform"):
        graph = users_on_items(lab, family)
        for name, objective in OBJECTIVES.items():
            case = f"{family}, {name}"
            job: list[Word] = [graph, *objective, "--exact", "--capacity", CAPACITY]
            ours, without = in_turn(
                lab.rounds(5),
                ours=lambda: lab.bpstream(*job, "--min-load", MINIMUM),
                without=lambda: lab.bpstream(*job),
            ).values()
            add_run(report, case, ours, 25, weighted_limit_mib(ours.answer))
            report.add(case, "without the minimum: s", without.seconds)
            report.add(case, "its reads", without.answer["reads"])
            report.add(case, "its least load", without.answer["loads"]["offline"]["least"])
            report.add(case, "times as long", ours.seconds / without.seconds, at_most=2)
            if objective:
                lemon = lemon_on(lab, graph, CAPACITY, name, MINIMUM)
                require_weight(case, "LEMON", lemon, ours)
                is_over = not lemon.finished
                report.add(case, "LEMON, s", lemon.seconds, is_lower_bound=is_over)
                lead = lemon.seconds / ours.seconds
                report.add(case, "times as fast", lead, at_least=5, is_lower_bound=is_over)
