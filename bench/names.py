"""Graphs with real names, in less memory than the names take."""

from pathlib import Path

import numpy
import numpy.typing

from measure import Lab, Sample, in_turn, run
from report import Report

ODD = numpy.array([0x9E3779B97F4A7C15, 0xD1B54A32D192ED03], numpy.uint64)
HEXADECIMAL = numpy.frombuffer(b"0123456789abcdef", numpy.uint8)


def uuid_lines(numbers: numpy.typing.NDArray[numpy.uint64]) -> bytes:
    octets = (numbers[:, :, None] * ODD).byteswap().view(numpy.uint8)
    digits = HEXADECIMAL[numpy.stack([octets >> 4, octets & 15], axis=3).reshape(-1, 2, 32)]
    names = numpy.insert(digits, [8, 12, 16, 20, 32], ord("-"), axis=2)
    names[:, :, 36] = [ord(","), ord("\n")]
    return bytes(names.tobytes())


def integer_lines(numbers: numpy.typing.NDArray[numpy.uint64]) -> bytes:
    """Twenty digits each."""
    values = numpy.uint64(10**19) + (numbers * ODD[0] >> numpy.uint64(2))
    names = numpy.empty((len(numbers), 2, 21), numpy.uint8)
    for place in range(19, -1, -1):
        values, digits = numpy.divmod(values, numpy.uint64(10))
        names[:, :, place] = digits + ord("0")
    names[:, :, 20] = [ord(","), ord("\n")]
    return bytes(names.tobytes())


def shuffled_edges(lab: Lab, kind: str, names: int) -> Path:
    """Four edges a name."""
    path = lab.folder / "names.csv"
    draw = numpy.random.default_rng(1)
    with open(path, "wb") as file:
        for _ in range(400):
            numbers = draw.integers(1, names + 1, (names // 100, 2), numpy.uint64)
            file.write(uuid_lines(numbers) if kind == "UUIDs" else integer_lines(numbers))
    return path


def measure_names(lab: Lab, report: Report, kind: str) -> None:
    def pack(*options: str) -> Sample:
        return lab.bpstream("pack", text, "-o", graph, *options)

    def sort(memory: str) -> Sample:
        return run(
            "env", "LC_ALL=C", "sort", "-S", memory, "-T", lab.folder, text, "-o", "/dev/null"
        )

    names = 1000 if lab.quick else 1_500_000
    limit = ("--memory", "64M")
    text, graph, pairs = (
        shuffled_edges(lab, kind, names),
        lab.folder / "names.zst",
        lab.folder / "p",
    )
    taken = in_turn(
        lab.rounds(3),
        ample=pack,
        sort_ample=lambda: sort("4G"),
        tight=lambda: pack(*limit),
        sort_tight=lambda: sort("64M"),
    )
    for key, title, goal in (("ample", "ample memory", 2), ("tight", "64M", 1)):
        ours, peer = taken[key], taken["sort_" + key]
        report.add(kind, f"`pack`, {title}: seconds", ours.seconds)
        report.add(
            kind, f"`pack`, {title}: times as fast as `sort`", peer.seconds / ours.seconds, goal
        )
        report.add(
            kind, f"`pack`, {title}: peak, MiB", ours.peak_mib, at_most=72 if goal == 1 else None
        )
    for title, sample in (
        ("match -o", lab.bpstream(graph, "-o", pairs, *limit)),
        ("verify", lab.bpstream("verify", graph, "--matching", pairs, *limit)),
        ("cat", run(lab.build / "bpstream", "cat", graph, "-o", "/dev/null", *limit)),
    ):
        report.add(kind, f"`{title}`, 64M: seconds", sample.seconds)
        report.add(kind, f"`{title}`, 64M: peak, MiB", sample.peak_mib, at_most=72)
    shuffled_edges(lab, kind, 10 * names)
    larger = pack(*limit)
    growth = larger.seconds / taken["tight"].seconds
    report.add(kind, "ten times as large, 64M: times as long to pack", growth, at_most=13)
    report.add(kind, "ten times as large, 64M: peak, MiB", larger.peak_mib, at_most=72)
    text.unlink()


def names(lab: Lab, report: Report) -> None:
    for kind in ("UUIDs", "sparse 64-bit"):
        measure_names(lab, report, kind)
