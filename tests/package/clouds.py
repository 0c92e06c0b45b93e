"""Seeded sets of points that are hard in one way each, and their costs by SciPy."""

import os
from collections.abc import Callable
from typing import Any

import numpy
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

SEED = int(os.environ.get("BPSTREAM_SEED", 0))
METRICS = (
    "euclidean", "sqeuclidean", "cityblock", "cosine", "seuclidean", "mahalanobis", "haversine",
    "dot",
)
Chance = numpy.random.Generator


def with_outlier(points: Any, side: int) -> Any:
    points[0] *= 1e7 if side else 1
    return points


# Of a generator, the shape and the side.
KINDS: dict[str, Callable[[Chance, tuple[int, int], int], Any]] = {
    "uniform": lambda chance, shape, side: chance.random(shape),
    "gaussians": lambda chance, shape, side: chance.normal(side, 1 + 2 * side, shape),
    "duplicates": lambda chance, shape, side: (chance.random((9, shape[1])) if side else
                                               numpy.sin(numpy.arange(9 * shape[1]) ** 2 + 1)
                                               .reshape(9, -1))[chance.integers(0, 9, shape[0])],
    "lattice": lambda chance, shape, side: chance.integers(1, 12, shape),
    "line": lambda chance, shape, side: (chance.random((shape[0], 1)) + side / 3)
    * numpy.arange(1, shape[1] + 1) + 1,
    "outlier": lambda chance, shape, side: with_outlier(chance.random(shape), side),
    "apart": lambda chance, shape, side: chance.random(shape) + 1000 * side,
    "far": lambda chance, shape, side: chance.random(shape) + 1e7,
}


def draw_clouds(chance: Chance, kind: str, metric: str, sizes: Any, dimensions: int) -> list[Any]:
    width = 2 if metric == "haversine" else dimensions
    clouds = [KINDS[kind](chance, (size, width), side) for side, size in enumerate(sizes)]
    if metric == "haversine":
        return [(cloud * 7 + 90) % 180 - 90 for cloud in clouds]
    return clouds


def weights_between(x: Any, y: Any, metric: str) -> Any:
    if metric == "dot":
        return x.astype(float) @ y.T
    if metric == "cosine":  # SciPy's loses every digit between close directions
        return cdist(*(one / numpy.linalg.norm(one, axis=1)[:, None] for one in (x, y))) ** 2 / 2
    if metric != "haversine":
        return cdist(x, y, metric)
    (north, east), (up, right) = numpy.radians(x).T[:, :, None], numpy.radians(y).T[:, None]
    across = numpy.cos(north) * numpy.cos(up) * numpy.sin((east - right) / 2) ** 2
    return 2 * 6371.0088 * numpy.arcsin(numpy.sqrt(numpy.sin((north - up) / 2) ** 2 + across))


def best_total(weights: Any, maximize: bool = False) -> float:
    return float(weights[linear_sum_assignment(weights, maximize)].sum())
