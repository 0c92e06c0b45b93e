"""How a job spreads over two threads and two ranks, and what follows for many."""

import os
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from measure import MIB, Lab, Sample, Word, in_turn, run, self_timed
from points import fashion_pixels, save
from report import Report
from weights import recipe_of

NETWORK_BYTES_A_SECOND = 10e9 / 8
LAUNCH = ("mpirun --oversubscribe --mca oob_tcp_if_include lo --mca btl_tcp_if_include lo -n 2"
          + " --allow-run-as-root" * (os.geteuid() == 0)).split()


def jobs(lab: Lab) -> Iterator[tuple[str, list[Word]]]:
    graph = lab.generate(f"uniform n={2**10 if lab.quick else 2**21} degree=256")
    yield "a pass", [graph, "-k", 1]
    yield "`--exact`", [graph, "--exact"]
    yield "`--weights --exact`", [lab.generate(recipe_of("uniform", lab, 640)), "--maximize"]
    images = fashion_pixels(lab)[:2 * 8192]
    yield "points", ["--points", *save(lab, *images.reshape(2, -1, 784).astype("f4"))]


def side_by_side(*words: Word) -> Sample:
    """Two copies of a job share nothing, and so show what the machine's two cores can give."""
    with ThreadPoolExecutor(2) as pool:
        copies = list(pool.map(lambda _: self_timed(*words), range(2)))
    return Sample(1 / sum(1 / copy.seconds for copy in copies), answer=copies[0].answer)


def forecast(one: Sample, alone: float, traffic: float, cores: int) -> float:
    return one.seconds / (alone + (one.seconds - alone) / cores + traffic / NETWORK_BYTES_A_SECOND)


def measure(lab: Lab, report: Report, case: str, job: list[Word]) -> None:
    single: list[Word] = [lab.build / "bpstream", *job, "--json", "--threads"]
    shared: list[Word] = [*LAUNCH, lab.build / "bpstream-mpi", *job, "--json", "--threads", 1]
    taken = in_turn(
        lab.rounds(7),
        one=lambda: self_timed(*single, 1),
        two=lambda: self_timed(*single, 2),
        ranks=lambda: self_timed(*shared),
        copies=lambda: side_by_side(*single, 1),
    )
    one, two, ranks, copies = taken.values()
    keys = "matched", "weight", "reads"
    if len({tuple(map(sample.answer.get, keys)) for sample in taken.values()}) != 1:
        sys.exit(f"{case}: the answers differ")
    report.add(case, "one thread, s", one.seconds)
    report.add(case, "two threads, times as fast", one.seconds / two.seconds, at_least=1.7)
    report.add(case, "two ranks, times as fast", one.seconds / ranks.seconds, at_least=1.6)
    report.add(case, "two copies at once, times the work", one.seconds / copies.seconds)

    alone = ranks.answer["seconds_alone"]
    reads, sent, got = (ranks.answer[key] for key in ("reads", "bytes_out", "bytes_in"))
    report.add(case, "share that only rank 0 can do, %", 100 * alone / one.seconds)
    report.add(case, "reads", reads)
    report.add(case, "MiB a read, from rank 0", sent / reads / MIB)
    report.add(case, "MiB a read, to rank 0", got / reads / MIB)
    for cores in (16, 256):
        # Of two ranks, only one has had to send its half.
        speed_up = forecast(one, alone, sent + 2 * got, cores)
        report.add(case, f"forecast for {cores} cores, times as fast", speed_up)


def spreading(lab: Lab, report: Report) -> None:
    if not (lab.build / "bpstream-mpi").exists():
        print("bpstream-mpi is not built, so nothing is spread; install Open MPI.")
        return
    for case, job in jobs(lab):
        measure(lab, report, case, job)
    idle = in_turn(lab.rounds(7), idle=lambda: run(*LAUNCH, lab.build / "bpstream-mpi", "-V"))
    report.add("a pass", "starting and ending MPI, s", idle["idle"].seconds)
