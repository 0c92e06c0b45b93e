"""The command's long options, with underscores. The build writes them beside the library."""

import functools
from pathlib import Path

from ._native import lib

_TABLE = Path(lib._name).resolve().with_name("keywords.tsv")
_ROWS = [line.split("\t") for line in _TABLE.read_text().replace("-", "_").splitlines()]


def _of_form(wanted: str) -> set[str]:
    return {keyword for keyword, form, *_ in _ROWS if form == wanted}


SWITCHES = _of_form("switch")
INPUTS = _of_form("input")  # these may name a file that is read
THREE_WAY = _of_form("negation")  # for these False is a decision, and for any other the default


@functools.cache
def keywords_of(command: str) -> frozenset[str]:
    """Whatever reads a graph also takes `online`, for the sides of one from NetworkX."""
    keywords = [keyword for keyword, _, *commands in _ROWS if command in commands]
    return frozenset(keywords if command == "gen" else [*keywords, "online"])
