"""`--minimize` beside the plain auction and SciPy, which both need a perfect matching."""

from exact import add_run, weighted_limit_mib
from measure import Lab, in_turn, run, self_timed
from report import Report
from weights import as_matrix_market, require_weight

# The family, the bits of its side, and the lead that is wanted over the auction.
CASES = [
    *((family, bits, 2) for family in ("high", "low") for bits in (18, 20)),
    *(
        (family, bits, 1)
        for family in ("two", "product", "near", "clustered", "mesh")
        for bits in (16, 18)
    ),
]
SCIPY_LIMIT = 30


def costs(lab: Lab, report: Report) -> None:
    graph = lab.folder / "costs.zst"
    for family, bits, wanted_lead in (case for case in CASES if case[1] == 18 or not lab.quick):
        case = f"{family} 2^{bits}"
        run(*lab.script("cost_graphs.py"), family, 2**7 if lab.quick else 2**bits, graph)
        taken = in_turn(
            lab.rounds(3),
            ours=lambda: lab.bpstream(graph, "--minimize"),
            auction=lambda: lab.peer("auction", graph, limit=600),
        )
        ours, auction = taken.values()
        require_weight(case, "the auction", auction, ours)
        add_run(report, case, ours, 25, weighted_limit_mib(ours.answer))
        report.add(case, "the plain auction, s", auction.seconds)
        report.add(case, "its peak, MiB", auction.peak_mib)
        report.add(case, "times as fast", auction.seconds / ours.seconds, at_least=wanted_lead)
        if bits <= 18:
            text = as_matrix_market(lab, graph)
            limit = 1 if lab.quick else SCIPY_LIMIT
            scipy = self_timed(*lab.script("scipy_assignment.py"), text, limit, alarm=limit)
            require_weight(case, "SciPy", scipy, ours)
            report.add(case, "SciPy, s", scipy.seconds, is_lower_bound=not scipy.finished)
