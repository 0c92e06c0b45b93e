"""Keywords, which are the command's long options with underscores."""

import difflib
from collections.abc import Iterable
from typing import Any

import numpy

from ._errors import UsageError
from ._job import Job
from ._native import Aim, lib

Options = dict[str, Any]

TEXT_OPTIONS = "header", "delimiter", "quote", "comments", "lists", "encoding", "member", "decimal"
TUNING = "seed", "memory", "threads", "tmpdir", "vector", "block_edges"
READING = (
    *TEXT_OPTIONS,
    *TUNING,
    "format",
    "columns",
    "row_names",
    "skip_incomplete",
    "transpose",
    "symmetric",
    "drop_zeros",
    "keep_zeros",
    "forbid",
    "strict",
    "online",
)
POINTS = "points", "metric", "features", "name_column"
VALUES = "weights", "weight_column", "minimize", "maximize", "ranks", "repeats", "cutoff", *POINTS
CAPACITIES = "online_capacity", "capacity", "default_online_capacity", "default_capacity"
MINIMUMS = "online_min_load", "min_load"
OBJECTIVE = (*VALUES, *CAPACITIES, *MINIMUMS, "offline_weights", "most_pairs", "cost_limit")

SHAPING = "skip_incomplete", "transpose", "symmetric", "drop_zeros", "keep_zeros", "ranks"
SWITCHES = "exact", "minimize", "maximize", "most_pairs", "strict", "points", *SHAPING
# For these, False is a decision. For any other it is the default.
THREE_WAY = "header", "row_names", "lists", "vector", "pairs"
NO_SETTINGS = ("online_capacity", "capacity", *MINIMUMS, "offline_weights", "online")


def is_switch(value: object) -> bool:
    return isinstance(value, (bool, numpy.bool_))


def configure(job: Job, keywords: Options, known: Iterable[str]) -> Options:
    """Makes the settings that need no graph, and returns the options that are given."""
    known = list(known)
    for keyword in keywords:
        if keyword not in known:
            hints = [
                f"; did you mean {one}?" for one in difflib.get_close_matches(keyword, known, 1)
            ]
            raise UsageError(f"there is no option {keyword!r} here{''.join(hints)}")
    options = {
        keyword: value
        for keyword, value in keywords.items()
        if value is not None and (keyword in THREE_WAY or not is_switch(value) or value)
    }
    if is_switch(keywords.get("maximize")) and not keywords["maximize"]:
        options["minimize"] = True  # as in SciPy
    if isinstance(options.get("weights"), str):
        options["weight_column"], options["weights"] = options["weights"], True
    if not is_switch(options.get("weights", True)):
        raise UsageError("weights is True or a column's name; give an array as the graph's third")
    if is_switch(options.get("checkpoint", "")):
        raise UsageError("checkpoint is the path of a file, and not True")
    for keyword, value in options.items():
        if keyword in SWITCHES and not is_switch(value):
            raise UsageError(f"{keyword} is True or False, and not {value!r}")
        is_listed = numpy.iterable(value) and not isinstance(value, str)
        if keyword in ("columns", "forbid", "features", "name_column") and is_listed:
            value = options[keyword] = list(value)
        if keyword not in NO_SETTINGS:
            job.set(keyword, value)
    job.is_strict = "strict" in options
    return options


def reads_values(options: Options) -> bool:
    has_aim = bool(options.keys() & {"minimize", "maximize"}) and "offline_weights" not in options
    return has_aim or bool(options.keys() & {"weights", "weight_column", "ranks", "cutoff"})


def heeds_values(options: Options) -> bool:
    return reads_values(options) or bool(options.keys() & {"drop_zeros", "forbid"})


def keeps_zeros(job: Job, options: Options, has_zeros: bool) -> bool:
    """Of a dense matrix. Warns where that matters and was not said."""
    is_decided = options.keys() & {"keep_zeros", "drop_zeros"}
    matters = reads_values(options) and options.keys() & {"minimize", "most_pairs"}
    if has_zeros and matters and not is_decided:
        job.warn_of_input(
            "a zero in a dense matrix is no edge; give keep_zeros=True to allow such pairs; "
            "drop_zeros=True ends this warning"
        )
    return "keep_zeros" in options


def has_weights(job: Job, options: Options) -> bool:
    return bool(lib.aims_for(job.context, Aim.weight)) or "offline_weights" in options


def has_minimums(options: Options) -> bool:
    return bool(options.keys() & MINIMUMS)


def refuse(options: Options, keywords: Iterable[str], what: str) -> None:
    for keyword in keywords:
        if keyword in options:
            raise UsageError(f"{keyword} has no meaning for {what}; leave it out")
