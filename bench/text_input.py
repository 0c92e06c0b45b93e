"""Packing and the online mode, against the Unix tools that do the nearest job."""

import subprocess
from pathlib import Path

from measure import Lab, Sample, in_turn, run, self_timed
from report import Report


def adjacency_text(lab: Lab) -> Path:
    return lab.generate(f"uniform n={2**12 if lab.quick else 2**21} degree=32", "graph.adj")


def shuffled_edges(lab: Lab, degree: int) -> Path:
    path = lab.folder / f"shuffled-{degree}.txt"
    recipe = f"uniform n={2**12 if lab.quick else 2**20} degree={degree} --to edges"
    script = f'"$0" gen {recipe} | shuf > "$1"'
    shell = ["bash", "-o", "pipefail", "-c", script, str(lab.build / "bpstream"), str(path)]
    subprocess.run(shell, check=True)
    return path


def pack(lab: Lab, report: Report) -> None:
    def packing(path: Path, memory: str = "64M") -> Sample:
        return lab.bpstream("pack", path, "-o", lab.folder / "packed.zst", "--memory", memory)

    text = adjacency_text(lab)
    taken = in_turn(
        lab.rounds(3),
        pack=lambda: packing(text),
        peer=lambda: run("zstd", "-3", "-qf", text, "-o", lab.folder / "text.zst"),
    )
    case = "adjacency text, against `zstd -3`"
    report.add(case, "`pack`, s", taken["pack"].seconds)
    report.add(case, "peer, s", taken["peer"].seconds)
    report.add(case, "times as fast", taken["peer"].seconds / taken["pack"].seconds, at_least=3)
    report.add(case, "peak, MiB", taken["pack"].peak_mib)
    report.add(case, "bits an edge", taken["pack"].answer["bits_per_edge"], at_most=19.5)

    edges, more = shuffled_edges(lab, 16), shuffled_edges(lab, 160)
    taken = in_turn(
        lab.rounds(3),
        pack=lambda: packing(edges),
        peer=lambda: run("sort", "-n", "-k1,1", "-k2,2", "-S", "64M", edges, "-o", "/dev/null"),
        more=lambda: packing(more),
    )
    more.unlink()
    case = "shuffled edges, against `sort`"
    report.add(case, "`pack`, s", taken["pack"].seconds)
    report.add(case, "peer, s", taken["peer"].seconds)
    report.add(case, "times as fast", taken["peer"].seconds / taken["pack"].seconds, at_least=8)
    report.add(case, "peak, MiB", taken["pack"].peak_mib, at_most=80)
    case = "ten times those edges"
    report.add(case, "`pack`, s", taken["more"].seconds)
    report.add(case, "times as long", taken["more"].seconds / taken["pack"].seconds, at_most=13)
    report.add(case, "peak, MiB", taken["more"].peak_mib, at_most=80)


def online(lab: Lab, report: Report) -> None:
    text = adjacency_text(lab)
    driver = lab.build / "bench" / "round_trip"
    taken = in_turn(
        lab.rounds(5),
        trip=lambda: self_timed(driver, lab.build / "bpstream", "online", "--quiet"),
        cat=lambda: self_timed(driver, "cat"),
        bulk=lambda: lab.bpstream("online", text, "-o", "/dev/null"),
        wc=lambda: run("wc", "-w", text),
    )
    case = "round trip, against `cat`, µs"
    report.add(case, "`online`", 1e6 * taken["trip"].seconds)
    report.add(case, "peer", 1e6 * taken["cat"].seconds)
    report.add(case, "times as fast", taken["cat"].seconds / taken["trip"].seconds, at_least=0.5)
    case = "bulk text, against `wc -w`, s"
    report.add(case, "`online`", taken["bulk"].seconds)
    report.add(case, "peer", taken["wc"].seconds)
    report.add(case, "times as fast", taken["wc"].seconds / taken["bulk"].seconds, at_least=2)
