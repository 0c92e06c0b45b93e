"""The Python package beside SciPy and beside the command, with every conversion counted."""

import os

from measure import Lab, Sample, Word, in_turn, require_agreement, self_timed
from report import Report


def from_python(lab: Lab, report: Report) -> None:
    def call(*words: Word) -> Sample:
        return self_timed(*lab.script("python_calls.py"), *words)

    graph = lab.generate(f"uniform n={2**10 if lab.quick else 2**21} degree=32")
    rows = lab.rows_of(graph)
    taken = in_turn(lab.rounds(3), ours=lambda: call("matrix", rows), peer=lambda: lab.scipy(rows))
    require_agreement("CSR", *taken.values())
    case = "CSR, 2^21 × 32, against SciPy"
    report.add(case, "seconds", taken["ours"].seconds)
    report.add(case, "peer, s", taken["peer"].seconds)
    report.add(case, "times as fast", taken["peer"].seconds / taken["ours"].seconds, at_least=10)
    report.add(case, "memory added, MiB", taken["ours"].answer["added_mib"], at_most=64)
    report.add("10 × 10", "seconds", call("tiny").seconds, at_most=0.001)

    table, count = lab.folder / "frame.csv", 1000 if lab.quick else 10**7
    call("csv", count, table)
    taken = in_turn(
        lab.rounds(9),
        ours=lambda: call("frame", count),
        peer=lambda: lab.bpstream(table, "-o", os.devnull),
    )
    require_agreement("frame", *taken.values())
    case = "10 million rows, against the command on CSV"
    report.add(case, "seconds", taken["ours"].seconds)
    report.add(case, "peer, s", taken["peer"].seconds)
    report.add(case, "times as fast", taken["peer"].seconds / taken["ours"].seconds, at_least=1)
