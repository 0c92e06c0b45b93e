"""The online matcher."""

import ctypes
import numbers
import threading
import weakref
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Optional

from ._attributes import SIDE_OF, set_by_name
from ._errors import InputError, UsageError
from ._graph import as_weights
from ._job import Job, text_array
from ._keywords import keywords_of
from ._labels import Labels, as_bytes, is_missing, plain_name
from ._native import lib
from ._opening import open_graph
from ._options import POINTS, configure


class Online:
    """Decides each arrival at once.

    `algorithm` is "greedy", "balance", "ranking", "random", or "min-degree" with `types`.
    Further keywords: capacity, online_capacity, their defaults, weights, offline_weights, cutoff,
    minimize (with a cutoff), repeats and seed. As in a file, the labels 7 and "7" are one vertex.
    Threads may share a matcher.
    """

    def __init__(
        self, algorithm: Optional[str] = None, *, types: Any = None, **options: Any
    ) -> None:
        self._lock = threading.RLock()
        self._job = job = Job()
        self._close = weakref.finalize(self, job.close)
        self._close.atexit = False  # another thread may still be deciding
        self._others = Labels(object)
        known = keywords_of("online").difference(POINTS, ("weight_column", "ranks"))
        given = configure(job, {**options, "algorithm": algorithm}, known)
        graph = None if types is None else open_graph(job, types, given)
        if graph and graph.labels[1].kind is object:
            self._others = graph.labels[1]
        for keyword in (keyword for keyword in SIDE_OF if keyword in given):
            set_by_name(job, keyword, given[keyword], self._name, self._others)
        most = given.get("online_capacity", 1)
        self._has_several = not isinstance(most, numbers.Real) or float(most) > 1
        self._has_weights = given.reads_values
        job.is_small = False
        self._handle = job.make(
            lib.online_new, lib.online_free, job.context, graph and graph.handle
        )

    def _name(self, label: Any) -> str:
        is_whole = isinstance(label, numbers.Real) and label % 1 == 0
        name = plain_name(label) if is_whole or isinstance(label, str) else self._others.name(label)
        if is_missing(label) or "\0" in name:
            raise InputError(f"{label!r} is no label")
        return name

    @contextmanager
    def _opened(self) -> Iterator[None]:
        with self._lock:
            if not self._close.alive:
                raise UsageError("the matcher is closed")
            yield

    def arrive(
        self,
        neighbours: Iterable[Hashable],
        weights: Any = None,
        *,
        name: Optional[Hashable] = None,
    ) -> Any:
        """Returns the neighbour taken, or None; under `online_capacity`, the list of them.

        With `weights` or `cutoff`, give the weights too, or a mapping from neighbours to weights.
        `name` is the arrival's label in `online_capacity`.
        """
        if isinstance(neighbours, (str, bytes)):
            raise UsageError("give the neighbours as a list, and not as one string")
        if weights is None and hasattr(neighbours, "items") and self._has_weights:
            weights = [weight for _, weight in neighbours.items()]
            neighbours = [label for label, _ in neighbours.items()]
        if weights is None and self._has_weights:
            raise UsageError("give the weights too, or a mapping from neighbours to weights")
        labels = list(neighbours)
        values = None if weights is None else as_weights(weights)
        if values is not None and values.shape != (len(labels),):
            raise UsageError("give one weight for each neighbour")
        with self._lock:
            names = [as_bytes(self._name(label)) for label in labels]
            arrival = None if name is None else as_bytes(self._name(name))
        count = ctypes.c_size_t(len(names))
        with self._opened():
            self._job.check(
                lib.online_assign(
                    self._handle,
                    arrival,
                    text_array(names),
                    None if values is None else values.ctypes,
                    ctypes.byref(count),
                )
            )
            taken = [lib.online_choice(self._handle, at) for at in range(count.value)]
        choices = [labels[names.index(one)] for one in taken]
        return choices if self._has_several else (choices or [None])[0]

    def _get(self, function: Any) -> Any:
        with self._opened():
            return function(self._handle)

    @property
    def arrivals(self) -> int:
        """How many have been decided."""
        return int(self._get(lib.online_arrivals))

    @property
    def matched(self) -> int:
        """The pairs so far."""
        return int(self._get(lib.online_matched))

    @property
    def weight(self) -> float:
        """Their total weight."""
        return float(self._get(lib.online_weight))

    def close(self) -> None:
        """Frees the matcher now, and not when it is collected."""
        with self._lock:
            self._close()

    def __enter__(self) -> "Online":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> Any:
        raise UsageError("a matcher cannot be copied or pickled")

    def __repr__(self) -> str:
        state = (
            f"{self.matched:,} pairs for {self.arrivals:,} arrivals"
            if self._close.alive
            else "closed"
        )
        return f"<Online: {state}>"
