"""Writes a graph with costs and a perfect matching, packed: FAMILY VERTICES_A_SIDE FILE.

The first five families follow those of the first DIMACS challenge (Goldberg and Kennedy, 1995).
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy
from scipy.sparse import csr_matrix
from scipy.spatial import cKDTree

import bpstream

DEGREE = 32
DEAR = 10**8
SCALE = 10**6
Edges = tuple[Any, Any, Any]  # rows, columns and costs
Chance = numpy.random.Generator


def at_random(costs: Callable[[Chance, Any, Any], Any]) -> Callable[[Chance, int], Edges]:
    def family(chance: Chance, count: int) -> Edges:
        columns = chance.integers(count, size=(count, DEGREE))
        columns[:, 0] = chance.permutation(count)
        rows = numpy.repeat(numpy.arange(count), DEGREE)
        return rows, columns.ravel(), costs(chance, rows, columns.ravel())

    return family


def products(chance: Chance, rows: Any, columns: Any) -> Any:
    factors = chance.integers(1, 1001, size=(2, len(rows) // DEGREE))
    return factors[0, rows] * factors[1, columns]


def with_last_resort(count: int, rows: Any, columns: Any, distances: Any) -> Edges:
    own = numpy.arange(count)
    costs = numpy.r_[numpy.rint(distances * SCALE) + 1, numpy.full(count, DEAR)]
    return numpy.r_[rows, own], numpy.r_[columns, own], costs


def near(chance: Chance, count: int) -> Edges:
    riders, drivers = (cKDTree(chance.random((count, 2))) for _ in range(2))
    radius = (DEGREE / numpy.pi / count) ** 0.5
    found = riders.sparse_distance_matrix(drivers, radius, output_type="ndarray")
    return with_last_resort(count, found["i"], found["j"], found["v"] / radius)


def clustered(chance: Chance, count: int) -> Edges:
    """Both sides gather in the same 64 towns, and a rider may take any of the nearest drivers."""
    centres, spreads = chance.random((64, 2)), chance.uniform(0.005, 0.04, size=(64, 1))
    riders, drivers = (
        centres[towns] + spreads[towns] * chance.normal(size=(count, 2))
        for towns in chance.integers(64, size=(2, count))
    )
    distances, columns = cKDTree(drivers).query(riders, DEGREE)
    rows = numpy.repeat(numpy.arange(count), DEGREE)
    return with_last_resort(count, rows, columns.ravel(), distances.ravel())


def mesh(chance: Chance, count: int) -> Edges:
    """The black and white squares of a noisy picture, at the difference of their greys."""
    height = 2 ** (count.bit_length() // 2)
    y, x = numpy.indices((height, 2 * count // height))
    waves = sum(
        numpy.sin((x * across + y * down) / height + phase)
        for across, down, phase in chance.uniform(-20, 20, size=(8, 3))
    )
    greys = numpy.clip(128 + 25 * waves + chance.normal(0, 6, x.shape), 0, 255).astype(int).ravel()
    pixels = numpy.arange(2 * count).reshape(x.shape)
    first = numpy.r_[pixels[:, :-1].ravel(), pixels[:-1].ravel()]
    second = numpy.r_[pixels[:, 1:].ravel(), pixels[1:].ravel()]
    is_black = ((x + y) % 2 == 0).ravel()[first]
    black, white = numpy.where(is_black, first, second), numpy.where(is_black, second, first)
    return black // 2, white // 2, 1 + abs(greys[black] - greys[white])


FAMILIES: dict[str, Callable[[Chance, int], Edges]] = {
    "high": at_random(lambda chance, rows, _: chance.integers(1, DEAR + 1, len(rows))),
    "low": at_random(lambda chance, rows, _: chance.integers(1, 101, len(rows))),
    "two": at_random(lambda chance, rows, _: chance.choice([100, DEAR], len(rows))),
    "product": at_random(products),
    "near": near,
    "clustered": clustered,
    "mesh": mesh,
}


def main() -> None:
    family, count = FAMILIES[sys.argv[1]], int(sys.argv[2])
    rows, columns, costs = family(numpy.random.default_rng(1), count)
    _, once = numpy.unique(rows * count + columns, return_index=True)
    matrix = csr_matrix((costs[once].astype(float), (rows[once], columns[once])), (count, count))
    bpstream.pack(matrix, sys.argv[3], minimize=True)


if __name__ == "__main__":
    main()
