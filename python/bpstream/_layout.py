"""Which columns of a table are read. The library chooses them, as it does in a file."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Optional

import numpy

from ._errors import InputError
from ._forbidding import Forbidden
from ._job import Job
from ._labels import Array, as_column, find_missing, is_missing, object_array
from ._native import MATRIX_COLUMN, ONLINE_COLUMN, VALUE_COLUMN, lib
from ._options import Options, heeds_values, keeps_zeros, reads_values

SAMPLE_ROWS = 63


@dataclass
class Batch:
    columns: list[Any]
    """Online, offline and any values."""
    titles: Sequence[Any] = ("online", "offline", "weight")
    kept: Optional[Array] = None
    """The rows to read, if not all."""


def titles_of(table: Any) -> Optional[list[Any]]:
    """Of a frame of pandas, Polars or Arrow, or of a structured array."""
    if isinstance(table, numpy.ndarray):
        return list(table.dtype.names) if table.dtype.names else None
    names = getattr(getattr(table, "schema", None), "names", None)
    titles = names if isinstance(names, list) else getattr(table, "columns", None)
    return None if titles is None else list(titles)


def column_at(table: Any, at: int) -> Any:
    titles = titles_of(table)
    return table.iloc[:, at] if hasattr(table, "iloc") else table[titles[at] if titles else at]


def cells_of(column: Any, count: Optional[int] = None) -> list[str]:
    """As a CSV file would spell them."""
    cells = as_column(getattr(column, "iloc", column)[:count])
    return ["" if is_missing(cell) else str(cell).replace("\0", " ") for cell in cells]


def has_named_rows(frame: Any) -> bool:
    return frame.index.dtype == object and all(dtype.kind in "iufb" for dtype in frame.dtypes)


class Layout:
    """Each table is a frame, or a list of columns."""

    def __init__(self, job: Job, edges: Any, options: Options) -> None:
        self.job, self.edges, self.options = job, edges, options
        self.forbidden = Forbidden(options)
        self.titles: list[Any] = []
        self.uses: list[int] = []
        self.rows = 0

    def name_by_number(self, titles: list[Any]) -> None:
        """In the library a number is a place, but here it may be a title."""
        wanted, weights = self.options.get("columns"), self.options.get("weight_column")
        wanted = wanted.split(",") if isinstance(wanted, str) else list(wanted or ())
        by_title = all(one in titles for one in wanted)
        places = [
            titles.index(one) + 1 if one in titles and (by_title or isinstance(one, str)) else one
            for one in wanted
        ]
        self.job.set("columns", places or None)
        self.job.set("weight_column", titles.index(weights) + 1 if weights in titles else weights)

    def describe(self, table: Any, titles: list[Any]) -> None:
        self.name_by_number(titles)
        is_evident = titles_of(table) is None and len(titles) <= 3
        if titles_of(table) is None:
            self.job.set("format", self.options.get("format", "edges"))
        columns = [
            [str(title), *([] if is_evident else cells_of(column_at(table, at), SAMPLE_ROWS))]
            for at, title in enumerate(titles)
        ]
        rows = list(zip(*columns))
        cells = "\0".join(itertools.chain(*rows)).encode(errors="replace")
        uses = numpy.zeros(len(titles), numpy.intc)
        self.job.check(lib.edges_describe(self.edges, len(titles), len(rows) - 1, cells, uses.ctypes))
        self.titles, self.uses = titles, uses.tolist()
        if hasattr(table, "iloc") and not places_are_given(self.options) and has_named_rows(table):
            self.job.doubt("the frame's index was not read; if it is a matrix, give frame.reset_index() with format='matrix'")

    def uses_in(self, titles: list[Any]) -> list[int]:
        """Later frames may order their columns differently."""
        if titles == self.titles or not all(isinstance(title, str) for title in self.titles):
            uses = dict(enumerate(self.uses))
            known: list[Any] = list(range(len(titles)))
        else:
            uses, known = dict(zip(self.titles, self.uses)), titles
        for title, use in uses.items():
            if use and title not in known and (use != VALUE_COLUMN or heeds_values(self.options)):
                raise InputError(f"there is no column {title!r} among {titles}")
        return [uses.get(title, 0) for title in known]

    def batches_of(self, table: Any) -> Iterator[Batch]:
        titles = titles_of(table) or list(range(1, len(table) + 1))
        if not self.uses:
            self.describe(table, titles)
        uses = self.uses_in(titles)
        if MATRIX_COLUMN in uses:
            yield from self.batches_of_matrix(table, titles, uses)
            return
        online = uses.index(ONLINE_COLUMN)
        has_values = VALUE_COLUMN in uses and heeds_values(self.options)
        kept = None
        for at in (at for at, use in enumerate(uses) if use == 0 and self.forbidden.words):
            allowed = ~self.forbidden.says(as_column(column_at(table, at)))
            kept = allowed if kept is None else kept & allowed
        offline = [at for at, use in enumerate(uses) if use > 0]
        if not offline:
            raise InputError(f"there is no offline column among {titles}")
        for at in offline:
            chosen = [online, at, *([uses.index(VALUE_COLUMN)] if has_values else [])]
            batch = Batch([column_at(table, one) for one in chosen], kept=kept)
            if titles_of(table) is not None and len(offline) == 1:
                batch.titles = [titles[one] for one in chosen]
            elif titles_of(table) is not None:
                batch.titles = titles[online], "offline", "rank" if "ranks" in self.options else "weight"
            if len(offline) > 1 or "ranks" in self.options:
                self.keep_choices(batch, uses[at])
            yield batch

    def keep_choices(self, batch: Batch, place: int) -> None:
        choices = as_column(batch.columns[1])
        is_given = ~(find_missing(choices) | self.forbidden.finds(choices))
        batch.kept = is_given if batch.kept is None else batch.kept & is_given
        # A gap turns a column of integers into floats.
        if choices.dtype.kind == "f" and not (choices[is_given] % 1).any():
            batch.columns[1] = numpy.where(is_given, choices, 0).astype(numpy.int64)
        if "ranks" in self.options:
            batch.columns[2:] = [numpy.full(len(choices), place)]

    def batches_of_matrix(self, table: Any, titles: list[Any], uses: list[int]) -> Iterator[Batch]:
        first_row, self.rows = self.rows, self.rows + len(table)
        is_named = uses[0] == ONLINE_COLUMN
        rows = column_at(table, 0) if is_named else getattr(table, "index", range(first_row, self.rows))
        has_warned = first_row > 0
        for at in range(is_named, len(titles)):
            cells = as_column(column_at(table, at))
            is_zero = numpy.asarray(cells == 0)
            keeps = keeps_zeros(self.job, self.options, not has_warned and bool(is_zero.any()))
            has_warned |= bool(is_zero.any())
            yield Batch(
                [rows, object_array([titles[at]]).repeat(len(cells)), cells][: 2 + (reads_values(self.options) or "forbid" in self.options)],
                (titles[0] if is_named else "online", "offline", "weight"),
                ~find_missing(cells) & (keeps | ~is_zero),
            )


def places_are_given(options: Options) -> bool:
    return bool(options.keys() & {"columns", "format"})
