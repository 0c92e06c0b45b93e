"""Points and dense matrices, beside a k-d tree's search, a matrix product and SciPy."""

import gzip
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Optional

import numpy
from scipy.spatial.distance import cdist

from measure import MIB, Lab, Sample, Word, in_turn, self_timed
from report import Report

FASHION = Path("/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz")
SQUARED = "--metric", "sqeuclidean"


def save(lab: Lab, *arrays: Any) -> list[Path]:
    paths = [lab.folder / f"{len(one)}-{side}.npy" for side, one in enumerate(arrays)]
    for path, array in zip(paths, arrays):
        numpy.save(path, array)
    return paths


def call(lab: Lab, *words: Word) -> Sample:
    return self_timed(*lab.script("point_calls.py"), *words)


def solve(lab: Lab, *job: Word) -> Sample:
    return lab.bpstream("--points", *job, "-o", lab.folder / "p", "--cover", lab.folder / "c")


def add_solving(
    lab: Lab, report: Report, case: str, job: list[Word], solved: Sample, mib: Optional[float]
) -> None:
    """Verifies the latest result."""
    claims: list[Word] = ["--matching", lab.folder / "p", "--cover", lab.folder / "c"]
    checked = lab.bpstream("verify", "--points", *job, *claims)
    if not (solved.answer["optimal"] and checked.answer["optimal"]):
        sys.exit(f"{case}: the result is not proven")
    report.add(case, "seconds", solved.seconds)
    report.add(case, "reads", solved.answer["reads"])
    report.add(case, "peak, MiB", solved.peak_mib, at_most=mib)
    report.add(case, "`verify`, s", checked.seconds, at_most=solved.seconds)


def square(lab: Lab, report: Report) -> None:
    seconds: list[float] = []
    for power in (6, 9) if lab.quick else (17, 20):
        case = f"2^{power}"
        paths = save(lab, *numpy.random.default_rng(1).random((2, 2**power, 2)))
        ours, search = in_turn(
            lab.rounds(3),
            ours=lambda: solve(lab, *paths, *SQUARED),
            search=lambda: call(lab, "search", *paths),
        ).values()
        add_solving(lab, report, case, [*paths, *SQUARED], ours, 2 * 2**power * 256 / MIB + 32)
        report.add(case, "a search, s", search.seconds)
        report.add(case, "searches", ours.seconds / search.seconds, at_most=8 if seconds else None)
        seconds.append(ours.seconds)
    report.add(case, "times as long as at an eighth", seconds[1] / seconds[0], at_most=16)


def other_jobs(lab: Lab) -> Iterator[tuple[str, list[Word]]]:
    chance = numpy.random.default_rng(1)
    count = 2**6 if lab.quick else 2**18
    centres = 4 if lab.quick else 1000
    least, most = (50, 70) if lab.quick else (900, 1100)
    gaussians = chance.normal(size=(2, count, 2))
    cases: dict[str, tuple[Any, list[Word]]] = {
        "plain, 2^18": (chance.random((2, count, 2)), []),
        "two Gaussians, 2^18": ([gaussians[0], gaussians[1] * [2, 0.5] + [1, 2]], [*SQUARED]),
        "2^20 to 1,000 centres": (
            [chance.random((4 * count, 2)), chance.random((centres, 2))],
            [*SQUARED, "--min-load", least, "--capacity", most],
        ),
    }
    for case, (clouds, options) in cases.items():
        yield case, [*save(lab, *clouds), *options]
    towns = sorted(Path(os.environ.get("BPSTREAM_POINTS", "/nowhere")).glob("towns-[ab].csv"))
    if towns and not lab.quick:
        yield "towns", [*towns, "--metric", "haversine"]


def other_clouds(lab: Lab, report: Report) -> None:
    for case, job in other_jobs(lab):
        add_solving(lab, report, case, job, solve(lab, *job), None)


def fashion_pixels(lab: Lab) -> Any:
    """An image a row."""
    if lab.quick:
        return numpy.random.default_rng(1).integers(0, 256, (100, 784))
    return numpy.frombuffer(gzip.decompress(FASHION.read_bytes()), "u1", offset=16).reshape(-1, 784)


def images(lab: Lab, report: Report) -> None:
    paths = save(lab, *fashion_pixels(lab).reshape(2, -1, 784).astype("f4"))
    ours, product = in_turn(
        1, ours=lambda: solve(lab, *paths), product=lambda: call(lab, "product", *paths)
    ).values()
    case = "Fashion-MNIST"
    add_solving(lab, report, case, [*paths], ours, 256)
    report.add(case, "a product, s", product.seconds)
    report.add(case, "products", ours.seconds / product.seconds, at_most=15)


def dense(lab: Lab, report: Report) -> None:
    chance = numpy.random.default_rng(1)
    size = 60 if lab.quick else 2000
    x, y = chance.random((2, size, 2))
    for case, matrix, lead in (
        ("uniform, 4,000²", chance.random((2 * size, 2 * size)), 4),
        ("shifted clouds, 2,000²", cdist(x, y + [0.5, 0]), 10),
        ("uniform, 30²", chance.random((30, 30)), 1 / 20),
    )[lab.quick * 2 :]:
        (path,) = save(lab, matrix)
        ours, peer = in_turn(
            lab.rounds(5),
            ours=lambda: call(lab, "assign", "ours", path),
            peer=lambda: call(lab, "assign", "scipy", path),
        ).values()
        if not math.isclose(ours.answer["weight"], peer.answer["weight"], rel_tol=1e-10):
            sys.exit(f"{case}: the answers differ")
        report.add(case, "`linear_sum_assignment`, ms", ours.seconds * 1000)
        report.add(case, "memory added, MiB", ours.answer["added_mib"], at_most=32)
        report.add(case, "SciPy's, ms", peer.seconds * 1000)
        report.add(case, "times as fast", peer.seconds / ours.seconds, at_least=lead)
