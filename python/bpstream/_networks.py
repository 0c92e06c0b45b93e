"""NetworkX's graphs, and views of their edges."""

from collections.abc import Iterable, Mapping
from typing import Any, Optional

from ._batches import columns_of_rows
from ._errors import InputError, UsageError
from ._layout import Batch
from ._options import Options

WEIGHT_NAMES = "weight", "cost", "score", "rating", "value"
Edge = tuple[Any, Any, Any]


def is_network(graph: Any) -> bool:
    return hasattr(graph, "adj") and hasattr(graph, "is_multigraph")


def network_behind(view: Any) -> Any:
    graph = getattr(getattr(view, "_viewer", view), "_graph", None)
    return graph if "Edge" in type(view).__name__ and is_network(graph) else None


def online_nodes(graph: Any, online: Optional[Iterable[Any]]) -> set[Any]:
    if online is None:
        sides = dict(graph.nodes(data="bipartite"))
        if None in sides.values():
            raise UsageError(
                "give the online nodes as online=, or mark every node as bipartite=0 or 1"
            )
        online = (node for node, side in sides.items() if side == 0)
    arrivals = set(online)
    for node in arrivals:
        if node not in graph:
            raise InputError(f"the online node {node!r} is not in the graph")
    return arrivals


def batch_of_edges(edges: Iterable[Edge], arrivals: Optional[set[Any]], options: Options) -> Batch:
    """Each edge has its attributes, or its value. Without `arrivals` it is the right way round."""
    wanted = [options["weight_column"]] if "weight_column" in options else WEIGHT_NAMES
    needs_values = options.heeds_values
    rows = []
    for first, second, data in edges:
        if arrivals is not None and (first in arrivals) == (second in arrivals):
            raise InputError(f"the edge {(first, second)!r} has both ends on one side")
        values = (
            [data[name] for name in wanted if name in data] if isinstance(data, Mapping) else [data]
        )
        if needs_values and not values:
            raise InputError(f"the edge {(first, second)!r} has no {wanted[0]!r}")
        is_turned = arrivals is not None and second in arrivals
        rows.append((*((second, first) if is_turned else (first, second)), *values[:needs_values]))
    return Batch(columns_of_rows(rows, 0) if rows else [[]] * (2 + needs_values))


def batch_of_view(view: Any, options: Options) -> Batch:
    """An undirected edge comes either way round, so a node may stand on both sides."""
    graph = network_behind(view)
    view = view.data() if hasattr(view, "data") else view
    if getattr(view, "_data", False) is not False:
        edges = [(row[0], row[1], row[-1]) for row in view]
    else:
        edges = [
            (first, second, data)
            for first, second in dict.fromkeys(row[:2] for row in view)
            for parallel in [graph[first][second]]
            for data in (parallel.values() if graph.is_multigraph() else [parallel])
        ]
    is_mixed = not {edge[0] for edge in edges}.isdisjoint(edge[1] for edge in edges)
    needs_sides = is_mixed and not graph.is_directed() and "symmetric" not in options
    has_sides = needs_sides or "online" in options
    return batch_of_edges(
        edges, online_nodes(graph, options.get("online")) if has_sides else None, options
    )
