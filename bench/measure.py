"""Runs programs in turn, and takes medians of their time and peak resident memory."""

import json
import os
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional, Union

MIB = 2**20
PEER_LIMIT = 60.0
Word = Union[str, int, Path]


@dataclass
class Sample:
    seconds: float
    peak_mib: float = 0
    answer: Any = None  # the JSON that it printed
    finished: bool = True


Runner = Callable[[], Sample]


def run(*words: Word, limit: Optional[float] = None, alarm: int = 0) -> Sample:
    """The whole process. GNU time measures its memory, as a child of Python starts at Python's."""
    command = ["/usr/bin/time", "--format", "%M", *map(str, words)]
    started = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True
    ) as process:
        try:
            printed, errors = process.communicate(timeout=limit)
        except subprocess.TimeoutExpired:
            return Sample(limit or 0, finished=False)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    seconds = time.perf_counter() - started
    if alarm and process.returncode == 128 + signal.SIGALRM:
        return Sample(alarm, finished=False)
    if process.returncode not in (0, 3):
        sys.exit(f"{' '.join(command[3:])} failed: {errors.decode()}")
    answer = json.loads(printed) if printed.startswith(b"{") else None
    return Sample(seconds, int(errors.split()[-1]) / 1024, answer)


def run_bare(*words: Word) -> Sample:
    """For a process so short that starting GNU time would take as long."""
    started = time.perf_counter()
    subprocess.run(list(map(str, words)), stdout=subprocess.DEVNULL, check=True)
    return Sample(time.perf_counter() - started)


def self_timed(*words: Word, limit: Optional[float] = None, alarm: int = 0) -> Sample:
    """For a peer, which reports its own time, or ends by an alarm, and so leaves loading out."""
    sample = run(*words, limit=limit, alarm=alarm)
    if sample.finished:
        sample.seconds = sample.answer["seconds"]
    return sample


def evict(path: Path) -> None:
    with open(path, "rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def in_turn(rounds: int, **runners: Runner) -> dict[str, Sample]:
    """One run of each in every round, so that all meet the same noise. A time-out is final."""
    samples: dict[str, list[Sample]] = {name: [] for name in runners}
    for _ in range(rounds):
        for name, runner in runners.items():
            if all(sample.finished for sample in samples[name]):
                samples[name].append(runner())
    return {
        name: Sample(
            statistics.median(sample.seconds for sample in taken),
            statistics.median(sample.peak_mib for sample in taken),
            taken[0].answer,
            taken[0].finished,
        )
        for name, taken in samples.items()
    }


def require_agreement(case: str, *samples: Sample) -> None:
    sizes = {sample.answer["matched"] for sample in samples if sample.finished}
    if len(sizes) != 1:
        sys.exit(f"{case}: the answers differ: {sizes}")


@dataclass
class Lab:
    """The programs, and a folder for their files."""

    build: Path
    folder: Path
    quick: bool
    baseline: Optional[Path] = None  # another release's command

    def rounds(self, full: int) -> int:
        return 1 if self.quick else full

    def bpstream(self, *words: Word) -> Sample:
        return run(self.build / "bpstream", *words, "--json")

    def peer(self, name: str, graph: Path, limit: float = PEER_LIMIT) -> Sample:
        return self_timed(self.build / "bench" / "peer", name, graph, limit=limit)

    def rows_of(self, graph: Path) -> Path:
        rows = self.folder / "rows.csr"
        with open(rows, "wb") as file:
            subprocess.run([self.build / "bench" / "peer", "csr", graph], stdout=file, check=True)
        return rows

    def script(self, name: str) -> list[Word]:
        """The command for one of this folder's scripts, with the built package in reach."""
        path = Path(__file__).with_name(name)
        return ["env", f"PYTHONPATH={self.build / 'python'}", sys.executable, "-B", path]

    def scipy(self, rows: Path) -> Sample:
        return self_timed(*self.script("scipy_peer.py"), rows, limit=PEER_LIMIT)

    def generate(self, recipe: str, name: str = "graph.zst") -> Path:
        self.bpstream("gen", *recipe.split(), "-o", self.folder / name)
        return self.folder / name
