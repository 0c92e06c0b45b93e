"""Pictures of a result. Matplotlib is imported only here, and only when one is asked for."""

from typing import Any, Optional

import numpy

from ._labels import Array, as_objects

Place = tuple[Array, Optional[Array]]
"""One side's coordinates, and the labels of their rows unless those are their places."""


def new_axes() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError("plot() needs Matplotlib; install it with pip") from None
    return pyplot.subplots()[1]


def points_of(place: Place, chosen: Array) -> Array:
    coordinates, labels = place
    if labels is not None:
        rows = {label: row for row, label in enumerate(as_objects(labels))}
        chosen = numpy.array([rows[label] for label in as_objects(chosen)], int)
    return numpy.asarray(coordinates[chosen], float)


def draw_pairs(axes: Any, places: list[Place], pairs: tuple[Array, Array], on_globe: bool) -> None:
    order = [1, 0] if on_globe else [0, 1]
    ends = [points_of(place, chosen)[:, order] for place, chosen in zip(places, pairs)]
    breaks = numpy.full_like(ends[0], numpy.nan)  # one broken line draws faster than many
    line = numpy.stack([*ends, breaks], axis=1).reshape(-1, 2)
    axes.plot(*line.T, color="0.6", linewidth=0.5)
    for (coordinates, _), name in zip(places, ("online", "offline")):
        size = min(6, 100 / max(len(coordinates), 1) ** 0.5)
        axes.plot(*coordinates[:, order].T, "o", markersize=size, markeredgewidth=0, label=name)
    axes.set_aspect("equal")
    if on_globe:
        axes.set(xlabel="longitude", ylabel="latitude")


def draw_bounds(axes: Any, history: list[tuple[int, float, float]], measure: str) -> None:
    reads, values, bounds = numpy.array(history, float).reshape(-1, 3).T
    axes.plot(reads, values, "o-", label=measure)
    axes.plot(reads, bounds, "s--", label="bound")
    axes.set(xlabel="reads", ylabel=measure)
    axes.xaxis.get_major_locator().set_params(integer=True)
