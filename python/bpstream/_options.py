"""Keywords, which are the command's long options with underscores."""

import difflib
from collections.abc import Iterable, Set
from typing import Any

import numpy

from ._errors import UsageError
from ._job import Job
from ._keywords import SWITCHES, THREE_WAY
from ._native import Aim

TEXT_OPTIONS = "header", "delimiter", "quote", "comments", "lists", "encoding", "member", "decimal"
POINTS = "points", "metric", "features", "name_column"
MINIMUMS = "online_min_load", "min_load"
# These may be arrays or mappings, which need the graph.
NO_SETTINGS = ("online_capacity", "capacity", *MINIMUMS, "offline_weights", "online")


class Options(dict[str, Any]):
    """The keywords that are given."""

    reads_values = False

    @property
    def heeds_values(self) -> bool:
        return self.reads_values or "drop_zeros" in self or "forbid" in self


def is_switch(value: object) -> bool:
    return isinstance(value, (bool, numpy.bool_))


def configure(job: Job, keywords: dict[str, Any], known: Set[str]) -> Options:
    """Makes the settings that need no graph, and returns the options that are given."""
    for keyword in keywords:
        if keyword not in known:
            hints = [
                f"; did you mean {one}?" for one in difflib.get_close_matches(keyword, known, 1)
            ]
            raise UsageError(f"there is no option {keyword!r} here{''.join(hints)}")
    options = Options(
        (keyword, value)
        for keyword, value in keywords.items()
        if value is not None and (keyword in THREE_WAY or not is_switch(value) or value)
    )
    if is_switch(keywords.get("maximize")) and not keywords["maximize"]:
        options["minimize"] = True  # as in SciPy
    if isinstance(options.get("weights"), str):
        options["weight_column"], options["weights"] = options["weights"], True
    if not is_switch(options.get("weights", True)):
        raise UsageError("weights is True or a column's name; give an array as the graph's third")
    if is_switch(options.get("checkpoint", "")):
        raise UsageError("checkpoint is the path of a file, and not True")
    for keyword, value in options.items():
        if keyword in SWITCHES and keyword not in THREE_WAY and not is_switch(value):
            raise UsageError(f"{keyword} is True or False, and not {value!r}")
        is_listed = numpy.iterable(value) and not isinstance(value, str)
        if keyword in ("columns", "forbid", "features", "name_column") and is_listed:
            value = options[keyword] = list(value)
        if keyword not in NO_SETTINGS:
            job.set(keyword, value)
    job.is_strict = "strict" in options
    options.reads_values = reads_values(job, "offline_weights" in options)
    return options


def reads_values(job: Job, has_offline_weights: bool) -> bool:
    """Offline weights bear on the answer, so a stand-in is set until the graph is open."""
    if not has_offline_weights:
        return job.aims_for(Aim.values)
    job.set("offline_weights", "-")
    answer = job.aims_for(Aim.values)
    job.set("offline_weights", None)
    return answer


def keeps_zeros(job: Job, options: Options, has_zeros: bool) -> bool:
    """Of a dense matrix. Warns where that matters and was not said."""
    is_decided = options.keys() & {"keep_zeros", "drop_zeros"}
    matters = options.reads_values and options.keys() & {"minimize", "most_pairs"}
    if has_zeros and matters and not is_decided:
        job.warn_of_input(
            "a zero in a dense matrix is no edge; give keep_zeros=True to allow such pairs; "
            "drop_zeros=True ends this warning"
        )
    return "keep_zeros" in options


def has_weights(job: Job, options: Options) -> bool:
    return job.aims_for(Aim.weight) or "offline_weights" in options


def has_minimums(options: Options) -> bool:
    return bool(options.keys() & MINIMUMS)


def refuse(options: Options, keywords: Iterable[str], what: str) -> None:
    for keyword in keywords:
        if keyword in options:
            raise UsageError(f"{keyword} has no meaning for {what}; leave it out")
