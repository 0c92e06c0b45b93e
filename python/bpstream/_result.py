"""What `match` returns. It holds only arrays and numbers, and nothing of the library's."""

import ctypes
import itertools
import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Optional

import numpy

from ._arrow import capsule_of
from ._errors import UsageError
from ._graph import Graph
from ._labels import Array, as_objects
from ._native import PARTS, PARTS_UNDER_MINIMUMS, SIDES, ResultStat, SideStat, WeightStat, lib
from ._options import Options, has_minimums, has_weights
from ._plot import Place, draw_bounds, draw_pairs, new_axes


class Sides(NamedTuple):
    """An array for each side."""

    online: Array
    offline: Array


@dataclass(repr=False, eq=False)
class Result:
    """A matching. The numbers are the JSON keys of the command.

    `pairs` has the two ends of each pair in your own labels, and `weights` their weights. After the
    exact solver, `cover` has the vertices of the proof, and `prices` their prices. With
    `explain=True`, `parts["surplus"]`, `["scarce"]` and `["balanced"]` have the vertices of each;
    under minimums the parts are `"needy"` and `"scarce"`. `unmatched` has the vertices that have no
    pair or are below their minimum. What was not asked for is None.
    """

    online: int
    offline: int
    edges: int
    algorithm: str
    matched: int
    passes: list[int]
    reads: int
    upper_bound: int
    optimal: bool
    kernel_edges: int
    threads: int
    vector: bool
    state_bytes: int
    buffer_bytes: int
    seconds: float = 0
    weight: Optional[float] = None
    weight_bound: Optional[float] = None
    rounding: Optional[float] = None
    pairs: Optional[Sides] = None
    weights: Optional[Array] = None
    cover: Optional[Sides] = None
    parts: Optional[dict[str, Sides]] = None
    _units: Optional[Sides] = None  # the exact prices, which doubles may be too short for
    _exponent: int = 0
    _spelled: Optional[list[list[str]]] = None  # the same where they are too long for integers
    _titles: tuple[Any, ...] = ()
    _dtypes: list[Any] = field(default_factory=list)
    _has_several: bool = False
    unmatched: Optional[Sides] = None
    shortfall: int = 0
    shortage: Optional[dict[str, dict[str, int]]] = None
    loads: Optional[dict[str, dict[str, int]]] = None
    first_edge: Optional[str] = None
    warnings: list[str] = field(default_factory=list)
    _history: list[tuple[int, float, float]] = field(default_factory=list)
    _places: list[Place] = field(default_factory=list)  # of points in two dimensions
    _is_on_globe: bool = False
    _are_zoned: tuple[bool, ...] = (False, False)
    earlier_reads: int = 0
    out_of_time: bool = False

    @property
    def prices(self) -> Optional[Sides]:
        """Those of the vertices in `cover`."""
        if self._spelled:
            return Sides(*(numpy.array([*map(float, texts)]) for texts in self._spelled))
        return self._units and Sides(*(units * 10.0**self._exponent for units in self._units))

    def _spelled_prices(self, side: int) -> list[str]:
        if self._spelled:
            return self._spelled[side]
        return [f"{units}e{self._exponent}" for units in self._units[side]] if self._units else []

    def _kept_pairs(self) -> Sides:
        if self.pairs is None:
            raise UsageError("the pairs were not kept; leave out pairs=False")
        return self.pairs

    def to_dict(self) -> dict[Any, Any]:
        """Each matched online label's partner; under `online_capacity`, the list of them."""
        ends = [as_objects(labels) for labels in self._kept_pairs()]
        if not self._has_several:
            return dict(zip(*ends))
        partners: dict[Any, Any] = {}
        for online, offline in zip(*ends):
            partners.setdefault(online, []).append(offline)
        return partners

    def to_pandas(self) -> Any:
        """A row for each pair, with the names and types of the columns that were read."""
        import pandas

        columns = [
            pandas.Series(
                labels,
                dtype=dtype
                if hasattr(dtype, "na_value")
                else None
                if labels.dtype.kind in "mM"
                else labels.dtype,
            )
            for labels, dtype in zip(self._kept_pairs(), self._dtypes)
        ]
        columns += [] if self.weights is None else [pandas.Series(self.weights)]
        return pandas.concat(columns, axis=1, keys=self._titles[: len(columns)])

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any:
        """The same rows for Polars, PyArrow or DuckDB, as in `polars.DataFrame(result)`."""
        columns = [*self._kept_pairs(), *([] if self.weights is None else [self.weights])]
        return capsule_of(self._titles[: len(columns)], columns, self._are_zoned)

    def plot(self, axes: Any = None) -> Any:
        """Draws the pairs of points in two dimensions, or else the result and its bound after each
        read. Returns Matplotlib's axes, which are new unless given."""
        axes = new_axes() if axes is None else axes
        if self._places and self.pairs:
            draw_pairs(axes, self._places, self.pairs, self._is_on_globe)
        else:
            draw_bounds(axes, self._history, "pairs" if self.weight is None else "weight")
        axes.legend(loc="upper right")
        return axes

    def __repr__(self) -> str:
        weight = "" if self.weight is None else f" of weight {self.weight:,.15g}"
        bound = self.upper_bound if self.weight_bound is None else self.weight_bound
        claim = "proven optimal" if self.optimal else f"the bound is {bound:,.15g}"
        claim += f"; {self.shortfall:,} short of the minimums" if self.shortfall else ""
        return (
            f"<Result: {self.matched:,} pairs{weight} among {self.online:,} × {self.offline:,} "
            f"vertices, by {self.algorithm}; {claim}>"
        )


def numbered_pairs(handle: Any, with_weights: bool) -> tuple[Array, Array, Optional[Array]]:
    count = lib.result_get(handle, ResultStat.matched)
    online, offline = numpy.empty(count, numpy.uint32), numpy.empty(count, numpy.uint32)
    weights = numpy.empty(count) if with_weights else None
    lib.result_pairs(
        handle,
        ctypes.byref(ctypes.c_uint64()),
        count,
        online.ctypes,
        offline.ctypes,
        None if weights is None else weights.ctypes,
    )
    return online, offline, weights


def spell_prices(handle: Any, side: int, vertices: Array) -> list[str]:
    text = ctypes.create_string_buffer(1024)  # more than the digits between any two doubles
    spelled = []
    for vertex in vertices.tolist():
        lib.result_price(handle, side, vertex, text, len(text))
        spelled.append(text.value.decode())
    return spelled


def edgeless(handle: Any, side: int, least_minimum: int) -> list[bytes]:
    minimum = ctypes.c_uint32()
    names = []
    for index in itertools.count():
        name = lib.result_edgeless(handle, side, index, ctypes.byref(minimum))
        if name is None:
            break
        names += [name] if minimum.value >= least_minimum else []
    return names


def unmatched_of(graph: Graph, handle: Any, side: int) -> Array:
    marks = numpy.empty(graph.numbers(side), numpy.uint8)
    graph.job.call(lib.result_unmatched, handle, side, marks.ctypes)
    labels = graph.labels_of(side, numpy.flatnonzero(marks))
    return graph.with_named(side, labels, edgeless(handle, side, 0))


def by_side(handle: Any, *stats: str) -> dict[str, dict[str, int]]:
    return {
        word: {stat: lib.result_side(handle, side, SideStat[stat]) for stat in stats}
        for side, word in enumerate(Sides._fields)
    }


def add_proof(result: Result, graph: Graph, handle: Any) -> None:
    is_explained = lib.result_get(handle, ResultStat.explained)
    is_long = lib.result_weight(handle, WeightStat.price_error) > 0
    cover, units, spelled = [], [], []
    kinds = PARTS_UNDER_MINIMUMS if result.shortage else PARTS
    members: dict[str, list[Array]] = {name: [] for name in kinds if is_explained}
    for side in SIDES:
        prices = numpy.empty(graph.numbers(side), numpy.int64)
        parts = numpy.empty(len(prices), numpy.uint8)
        lib.result_vertices(handle, side, prices.ctypes, parts.ctypes if is_explained else None)
        cover.append(graph.labels_of(side, numpy.flatnonzero(prices)))
        units.append(prices[prices != 0])
        spelled += [spell_prices(handle, side, numpy.flatnonzero(prices))] if is_long else []
        for name in members:
            labels = graph.labels_of(side, numpy.flatnonzero(parts == kinds[name]))
            others = edgeless(handle, side, 1) if name == "needy" else []
            members[name].append(graph.with_named(side, labels, others))
    result.cover, result._units, result._spelled = Sides(*cover), Sides(*units), spelled or None
    result._exponent = round(math.log10(lib.result_weight(handle, WeightStat.price_unit)))
    result.parts = {name: Sides(*sides) for name, sides in members.items()} or None


def read_result(
    graph: Graph, handle: Any, algorithm: str, options: Options, with_pairs: bool
) -> Result:
    is_weighted = has_weights(graph.job, options)
    counts = {stat.name: lib.result_get(handle, stat) for stat in ResultStat}
    counts.update(
        graph.sizes(),
        passes=[lib.result_pass(handle, at) for at in range(counts["passes"])],
        optimal=bool(counts["optimal"]),
        out_of_time=bool(counts["out_of_time"]),
        vector=bool(counts["vector"]),
    )
    known = Result.__dataclass_fields__
    result = Result(algorithm=algorithm, **{key: counts[key] for key in counts if key in known})
    result.first_edge = graph.first_edge()
    result._titles, result._dtypes = graph.titles, [labels.frame_dtype for labels in graph.labels]
    result._are_zoned = tuple(bool(labels.zone) for labels in graph.labels)
    result._places = [place for place in graph.places if place[0].shape[1] == 2]
    result._is_on_globe = str(options.get("metric")).lower() == "haversine"
    for name in ("weight", "weight_bound", "rounding") if is_weighted else ():
        setattr(result, name, lib.result_weight(handle, WeightStat[name]))
    loads = by_side(handle, "least", "median", "greatest")
    result.loads = loads if loads["online"]["greatest"] else None
    if has_minimums(options):
        result.shortage = by_side(handle, "shortfall", "needy", "need", "neighbours")
    if with_pairs:
        result.unmatched = Sides(*(unmatched_of(graph, handle, side) for side in SIDES))
        online, offline, result.weights = numbered_pairs(handle, is_weighted)
        result.pairs = Sides(graph.labels_of(0, online), graph.labels_of(1, offline))
    if with_pairs and lib.result_vertices(handle, 0, None, None):
        add_proof(result, graph, handle)
    return result
