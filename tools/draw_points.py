"""Draws the picture for points: draw_points.py docs/points.png, with the package in reach."""

import sys

import numpy
from matplotlib.figure import Figure

import bpstream


def main(path: str) -> None:
    chance = numpy.random.default_rng(1)
    towns = chance.random((5, 2)) * [2.4, 0.6] + [0.3, 0.2]
    riders = towns[chance.integers(5, size=1500)] + chance.normal(0, 0.12, (1500, 2))
    depots = chance.random((30, 2)) * [3, 1]
    figure = Figure((9, 3.6), dpi=100)
    axes = figure.add_axes((0, 0, 1, 1))
    bpstream.match(bpstream.Points(riders, depots, "sqeuclidean"), capacity=50).plot(axes)
    axes.legend(axes.lines[1:], ["1,500 riders", "30 depots, 50 riders each"], frameon=False)
    axes.set_axis_off()
    figure.savefig(path)


if __name__ == "__main__":
    main(sys.argv[1])
