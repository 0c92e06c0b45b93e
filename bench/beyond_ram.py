"""A file that no page cache can hold, beside `dd`; and a billion edges with weights."""

import shutil
import sys
from pathlib import Path

from measure import MIB, Lab, Sample, Word, evict, in_turn, run
from report import Report, memory_bytes

EDGE_BYTES = 2.85


def add_job(lab: Lab, report: Report, case: str, *words: Word) -> Sample:
    sample = lab.bpstream(*words)
    report.add(case, "seconds", sample.seconds)
    report.add(case, "reads", sample.answer.get("reads", 1))
    report.add(case, "peak, MiB", sample.peak_mib)
    return sample


def prove(lab: Lab, report: Report, *problem: Word) -> Sample:
    pairs, cover = lab.folder / "pairs.tsv", lab.folder / "cover.tsv"
    solved = add_job(lab, report, "`--exact`", *problem, "--exact", "-o", pairs, "--cover", cover)
    claims: list[Word] = ["--matching", pairs, "--cover", cover]
    if not add_job(lab, report, "`verify`", "verify", *problem, *claims).answer["optimal"]:
        sys.exit(f"{problem}: the result is not proven")
    pairs.unlink()
    cover.unlink()
    return solved


def measure_cold_pass(lab: Lab, report: Report, graph: Path) -> None:
    def cold(*words: Word) -> Sample:
        evict(graph)
        return run(*words)

    copied, passed = in_turn(
        lab.rounds(3),
        dd=lambda: cold("dd", f"if={graph}", "of=/dev/null", "bs=1M", "status=none"),
        ours=lambda: cold(lab.build / "bpstream", graph, "-k", 1, "--json"),
    ).values()
    for case, sample in (("`dd`", copied), ("a pass", passed)):
        report.add(case, "seconds", sample.seconds)
        report.add(case, "GB a second", graph.stat().st_size / sample.seconds / 1e9)
        report.add(case, "peak, MiB", sample.peak_mib)
    report.add("a pass", "billions of edges", passed.answer["edges"] / 1e9)
    report.add("a pass", "file, GiB", graph.stat().st_size / 1024 / MIB)


def beyond_ram(lab: Lab, report: Report) -> None:
    side = 2**8 if lab.quick else 2**27
    degree = 75 if lab.quick else max(75, round(1.1 * memory_bytes() / EDGE_BYTES / side))
    if shutil.disk_usage(lab.folder).free < side * (degree * EDGE_BYTES + 48):
        print("The disk has no room for a file larger than RAM; --out names another.")
        return
    graph = lab.generate(f"uniform n={side} degree={degree}")
    measure_cold_pass(lab, report, graph)
    add_job(lab, report, "`--passes 5`", graph)
    prove(lab, report, graph)
    graph.unlink()


def billion_weights(lab: Lab, report: Report) -> None:
    graph = lab.generate(f"uniform n={2**9 if lab.quick else 2**21} degree=512 weights=uniform")
    quick = add_job(lab, report, "`--weights`", graph, "--weights")
    best = prove(lab, report, graph, "--weights")
    share = quick.answer["weight"] / best.answer["weight"]
    report.add("`--weights`", "share of the optimum", share)
