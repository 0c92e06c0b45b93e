"""The command's jobs, as functions."""

import contextlib
import ctypes
import numbers
import os
import time
from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any, Optional, Union

from ._arrow import is_stream, stream_path
from ._attributes import set_attributes
from ._errors import UsageError
from ._graph import Generated, Graph
from ._job import Job, Path, encoded, is_path, text_array
from ._keywords import INPUTS, keywords_of
from ._labels import as_bytes, as_column, as_objects
from ._native import SIDES, VERDICTS, Aim, ComparisonStat, GraphStat, ResultStat, WeightStat, lib
from ._opening import open_graph, paths_in
from ._options import configure, has_minimums, has_weights
from ._points import Points
from ._progress import Progress
from ._result import Result, read_result

Progressing = Union[bool, Progress, None]
ESCAPES = str.maketrans({"\t": "\\t", "\n": "\\n", "\r": "\\r", "\\": "\\\\"})


class Summary(SimpleNamespace):
    """The JSON keys of a command, as attributes or by key."""

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]


def refuse_shared_paths(paths: list[Optional[Path]], inputs: Iterable[Any]) -> None:
    taken = {os.path.realpath(path) for given in inputs for path in paths_in(given) or []}
    for path in (os.path.realpath(encoded(path)) for path in paths if path and is_path(path)):
        if path in taken and path != b"/dev/null":
            raise UsageError(
                f"{os.fsdecode(path)} is an input or another output too; write elsewhere"
            )
        taken.add(path)


def open_outputs(job: Job, paths: list[Optional[Path]], inputs: Iterable[Any]) -> list[Any]:
    refuse_shared_paths(paths, inputs)
    return [None if path is None else job.output(path) for path in paths]


def match(
    graph: Any,
    passes: Optional[int] = None,
    exact: bool = False,
    weights: Union[bool, str] = False,
    capacity: Any = None,
    *,
    types: Any = None,
    explain: Union[bool, Path] = False,
    output: Optional[Path] = None,
    cover: Optional[Path] = None,
    unmatched: Optional[Path] = None,
    pairs: bool = True,
    progress: Progressing = None,
    **options: Any,
) -> Result:
    """Finds a matching: by default with five passes, or five reads of the auction under weights.

    `exact=True` goes on to the proven best, and so do `minimize`, `maximize`, `most_pairs` and
    minimum loads.
    Minimums that cannot be met raise nothing: the result is the closest, and has a `shortfall`.
    `weights` may name a column. `output`, `cover`, `explain` and `unmatched` may be paths to write.
    `pairs=False` leaves out all arrays, which for a huge graph saves most of the memory.
    Further keywords: algorithm, within, max_reads, online_capacity, min_load, online_min_load,
    cutoff, cost_limit, columns, seed, memory, time_limit, checkpoint, and the other long options
    of `bpstream match`.
    """
    started = time.perf_counter()
    options.update(
        passes=passes, exact=exact, weights=weights, capacity=capacity, explain=bool(explain)
    )
    with Job(progress) as job:
        given = configure(job, options, keywords_of("match"))
        job.set("keep_checkpoint", True)
        if "to" in given and output is None:
            raise UsageError("to is the format of the pairs in output; give that too")
        job.set("pairs", bool(pairs) or output is not None or unmatched is not None)
        paths = [output, cover, None if isinstance(explain, bool) else explain, unmatched]
        inputs = [graph, types, *(given.get(key) for key in INPUTS)]
        refuse_shared_paths([*paths, given.get("checkpoint")], inputs)
        outputs = open_outputs(job, paths, inputs)
        type_graph = None if types is None else open_graph(job, types, given).handle
        opened = open_graph(job, graph, given)
        set_attributes(opened, given)
        history = job.keep_history(has_weights(job, given))
        handle = job.make(lib.match, lib.result_free, opened.handle, type_graph)
        if outputs[2] and not lib.result_get(handle, ResultStat.explained):
            job.warn("the parts need a proven maximum, so none were written; allow more reads")
            outputs[2] = None
        for what, file in zip(("pairs", "cover", "parts", "unmatched"), outputs):
            if file:
                job.call(getattr(lib, "result_write_" + what), handle, file)
        for file in filter(None, outputs):
            job.call(lib.output_commit, file)
        quick = "auction" if has_weights(job, given) else "category-advice"
        is_exact = job.aims_for(Aim.proof) or has_minimums(given)
        algorithm = given.get("algorithm", "exact" if is_exact else quick)
        result = read_result(opened, handle, algorithm, given, pairs)
        limits = ResultStat.out_of_reads, ResultStat.out_of_memory
        if given.get("checkpoint") and not any(lib.result_get(handle, one) for one in limits):
            with contextlib.suppress(FileNotFoundError):
                os.remove(given["checkpoint"])
    most = given.get("online_capacity", 1)
    result._has_several = not isinstance(most, numbers.Real) or float(most) > 1
    result.warnings, result._history = job.warned, history
    result.seconds = time.perf_counter() - started
    return result


def describe(graph: Graph) -> Summary:
    stats = ("online_with_edges", "offline_with_edges", "max_online_degree", "bytes")
    summary = Summary(**graph.sizes(), **{name: graph.get(GraphStat[name]) for name in stats})
    summary.bits_per_edge = 8 * summary.bytes / summary.edges if summary.edges else 0
    summary.has_weights = bool(graph.get(GraphStat.has_weights))
    summary.description = lib.graph_description(graph.handle).decode(errors="replace")
    summary.first_edge, summary.warnings = graph.first_edge(), graph.job.warned
    return summary


def pack(graph: Any, output: Path, *, progress: Progressing = None, **options: Any) -> Summary:
    """Writes any graph as a packed stream, which is the fastest to read again.

    `weights=True` keeps the weights. Labels other than int and str are stored as they print.
    """
    with Job(progress) as job:
        given = configure(job, options, keywords_of("pack") | {"maximize"})
        (file,) = open_outputs(job, [output], [graph])
        paths = None if isinstance(graph, Points) else paths_in(graph)
        if paths:
            arguments = job.context, text_array(paths), len(paths), file
            summary = describe(Graph(job, job.make(lib.pack, lib.graph_free, *arguments)))
        else:
            opened = open_graph(job, graph, given)
            job.call(lib.graph_write, opened.handle, b"packed", file)
            summary = describe(opened)
        job.call(lib.output_commit, file)
    if not paths and os.path.isfile(output):
        told = {"first_edge": summary.first_edge, "warnings": summary.warnings}
        return Summary(**{**vars(info(output)), **told})
    return summary


def info(graph: Any, *, progress: Progressing = None, **options: Any) -> Summary:
    """Sizes, degrees, and by algorithm `memory_bytes` and `memory_bytes_with_pairs`."""
    with Job(progress) as job:
        given = configure(job, options, keywords_of("info") | {"maximize"})
        opened = open_graph(job, graph, given)
        summary = describe(opened)
        plain = "category-advice ranking random min-degree min-greedy min-ranking push-relabel"
        names = ["exact", "greedy", *("auction" if has_weights(job, given) else plain).split()]
        job.set("weights", has_weights(job, given))
        for keyword in ("minimize", "maximize", "ranks", "points"):
            job.set(keyword, None)
        job.is_small = True
        for key, pairs in (("memory_bytes", False), ("memory_bytes_with_pairs", True)):
            job.set("pairs", pairs)
            needs = vars(summary)[key] = {}
            for name in names:
                job.set("exact", name == "exact")
                job.set("algorithm", None if name == "exact" else name)
                needs[name] = opened.get(GraphStat.memory_bytes)
        return summary


def spelled(graph: Graph, side: int, labels: Any) -> list[str]:
    objects = as_objects(as_column(labels))
    return [graph.labels[side].name(label).translate(ESCAPES) for label in objects]


def pairs_file(graph: Graph, matching: Any) -> Optional[bytes]:
    if matching is None or is_path(matching):
        return matching and encoded(matching)
    if isinstance(matching, Result):
        matching = matching._kept_pairs()
    elif is_stream(matching):
        return stream_path(graph.job, "matching", matching, True)
    elif hasattr(matching, "iloc") and matching.ndim == 2:
        is_by_online = matching.index.name == graph.titles[0] or matching.shape[1] == 1
        matching = matching.reset_index() if is_by_online else matching
        matching = matching.iloc[:, 0], matching.iloc[:, 1]
    elif isinstance(matching, list):
        matching = [pair[0] for pair in matching], [pair[1] for pair in matching]
    elif hasattr(matching, "items"):
        rows = [
            (u, v)
            for u, some in matching.items()
            for v in (some if isinstance(some, list) else [some])
        ]
        matching = [row[0] for row in rows], [row[1] for row in rows]
    if (
        not isinstance(matching, tuple)
        or len(matching) != 2
        or len(matching[0]) != len(matching[1])
    ):
        raise UsageError("a matching is a Result, a path, a dict, a frame or a tuple of two arrays")
    lines = map("{}\t{}\n".format, *(spelled(graph, side, matching[side]) for side in SIDES))
    return encoded(graph.job.file_of("matching", as_bytes("".join(lines))))


def cover_file(graph: Graph, cover: Any, with_prices: bool) -> Optional[bytes]:
    if cover is None or is_path(cover):
        return cover and encoded(cover)
    proof = cover if isinstance(cover, Result) else None
    sides = proof.cover if proof else cover
    if not isinstance(sides, tuple) or len(sides) != 2 or (with_prices and not proof):
        raise UsageError(
            "a cover is an exact Result, a path, or without prices a tuple of two arrays"
        )
    lines = []
    for side, word in enumerate(("online", "offline")):
        prices = proof._spelled_prices(side) if with_prices and proof else []
        for at, name in enumerate(spelled(graph, side, sides[side])):
            lines.append(f"{word}\t{name}\t{prices[at]}\n" if prices else f"{word}\t{name}\n")
    return encoded(graph.job.file_of("cover", as_bytes("".join(lines))))


def verify(
    graph: Any,
    matching: Any = None,
    cover: Any = None,
    *,
    progress: Progressing = None,
    **options: Any,
) -> Summary:
    """Checks a graph, a matching and its proof, with code that shares nothing with the solvers.

    `matching` is a `Result`, which brings its own cover, or a path, a dict, a frame or two arrays.
    Give the weights, loads and limits that it was found with. The summary has `verdict` and
    `optimal`; an offender raises `RejectedError`.
    """
    if cover is None and isinstance(matching, Result) and matching.cover:
        cover = matching
    with Job(progress) as job:
        given = configure(job, options, keywords_of("verify"))
        opened = open_graph(job, graph, given)
        set_attributes(opened, given)
        with_prices = has_weights(job, given) or has_minimums(given)
        files = pairs_file(opened, matching), cover_file(opened, cover, with_prices)
        verdict, matched, bound = ctypes.c_int(), ctypes.c_uint64(), ctypes.c_uint64()
        job.call(lib.verify, opened.handle, *files, *map(ctypes.byref, (verdict, matched, bound)))
        summary = Summary(**opened.sizes(), verdict=VERDICTS[verdict.value], warnings=job.warned)
        summary.optimal = summary.verdict == "maximum"
        summary.matched = matched.value if files[0] else None
        summary.upper_bound = bound.value if files[1] else None
        summary.shortfall = lib.verified_shortfall(opened.handle) if files[0] else None
        for name, file in (
            ("weight", files[0]),
            ("weight_bound", files[1]),
            ("rounding", files[1]),
        ):
            weight = lib.verified_weight(opened.handle, WeightStat[name])
            vars(summary)[name] = weight if file and has_weights(job, given) else None
        return summary


def generate(
    family: str,
    output: Optional[Path] = None,
    *,
    seed: int = 1,
    to: Optional[str] = None,
    progress: Progressing = None,
    **keys: Any,
) -> Generated:
    """A graph of a family, such as `generate("uniform", n=1000, degree=8, weights="stars")`.

    Any function takes it as a graph. With `output` it is written too: packed if the name ends in
    .zst and else as adjacency text, unless `to` is "adj", "edges", "mtx" or "packed".
    """
    options = {keyword: keys.pop(keyword) for keyword in sorted(keywords_of("gen") & keys.keys())}
    words = [
        f"{key}={int(value) if isinstance(value, bool) else value}" for key, value in keys.items()
    ]
    graph = Generated(family, tuple(words), seed)
    with Job(progress) as job:
        opened = open_graph(job, graph, configure(job, options, keywords_of("gen")))
        if output is not None:
            file = job.output(output)
            form = to or ("packed" if os.fsdecode(output).endswith(".zst") else "adj")
            job.call(lib.graph_write, opened.handle, encoded(form), file)
            job.call(lib.output_commit, file)
        elif to:
            raise UsageError("to is the format of output; give that too")
    return graph


def compare(graph: Any, *, progress: Progressing = None, **options: Any) -> Summary:
    """Runs every algorithm `trials` times beside the optimum, in memory, with arrivals in `order`.

    `algorithms` is a list of dicts, which `pandas.DataFrame` takes as it is.
    """
    with Job(progress) as job:
        given = configure(job, options, keywords_of("compare"))
        opened = open_graph(job, graph, given)
        set_attributes(opened, given)
        job.is_small = False
        handle = job.make(lib.compare, lib.comparison_free, opened.handle)
        rows: list[dict[str, Any]] = []
        while name := lib.comparison_name(handle, len(rows)):
            scores = {
                stat.name: lib.comparison_get(handle, len(rows), stat) for stat in ComparisonStat
            }
            optimum, trials = scores.pop("mean_optimum"), int(scores.pop("trials"))
            rows.append({"name": name.decode(), **scores})
        scores = {"trials": trials, "mean_optimum": optimum, "algorithms": rows}
        return Summary(**opened.sizes(), **scores, warnings=job.warned)
