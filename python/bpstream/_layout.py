"""Which columns of a table are read. The library chooses them, as it does in a file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Optional

import numpy

from ._errors import InputError, UsageError
from ._forbidding import Forbidden
from ._graph import as_weights
from ._index import judge_index, with_index_first
from ._job import Job
from ._labels import (
    Array,
    as_column,
    as_objects,
    find_missing,
    is_missing,
    kind_of,
    object_array,
    without_fractions,
)
from ._native import MATRIX_COLUMN, ONLINE_COLUMN, VALUE_COLUMN, IndexUse, lib
from ._options import Options, keeps_zeros
from ._tables import SAMPLE_ROWS, column_at, has_default_index, sketch_of, titles_of


@dataclass
class Batch:
    columns: list[Any]
    """Online, offline and any values."""
    titles: Sequence[Any] = ("online", "offline", "weight")
    kept: Optional[Array] = None
    """The rows to read, if not all."""
    offline_kind: Optional[type] = None
    """Of the labels of this batch and those to come, if it is known."""


class Layout:
    """Each table is a frame, or a list of columns."""

    def __init__(self, job: Job, edges: Any, options: Options) -> None:
        self.job, self.edges, self.options = job, edges, options
        self.forbidden = Forbidden(options)
        self.titles: list[Any] = []
        self.uses: list[int] = []
        self.indexed_titles: list[Any] = []
        self.index_use = IndexUse.unread
        self.rows = 0
        self.has_zeros = self.has_padding = False
        self.edgeless: list[tuple[bool, Any]] = []
        """Whether each is offline, and its label."""

    def earlier_choice(self, titles: list[Any]) -> dict[str, Any]:
        """Later frames may order their columns differently."""
        by_use = {use: one for one, use in zip(self.titles, self.uses) if isinstance(one, str)}
        choice: dict[str, Any] = {}
        if {ONLINE_COLUMN, 1} <= by_use.keys() and "ranks" not in self.options:
            choice["columns"] = [by_use[ONLINE_COLUMN], by_use[1]]
        if by_use.get(VALUE_COLUMN) in titles and self.options.reads_values:
            choice["weight_column"] = by_use[VALUE_COLUMN]
        return choice

    def name_by_number(self, titles: list[Any]) -> None:
        """In the library a number is a place, but here it may be a title."""
        chosen = {**self.earlier_choice(titles), **self.options}
        wanted, weights = chosen.get("columns"), chosen.get("weight_column")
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
            if self.options.get("format") == "matrix":
                raise UsageError("give a matrix as an array or a frame, and not as tuples")
            self.job.set("format", "edges")
        columns, rows, cells = sketch_of(table, 0 if is_evident else SAMPLE_ROWS)
        uses = numpy.zeros(columns, numpy.intc)
        self.job.check(lib.edges_describe(self.edges, columns, rows, cells, uses.ctypes))
        self.titles, self.uses = titles, uses.tolist()

    def with_index(self, table: Any) -> Any:
        """The first frame that has one decides for those with the same titles."""
        if not hasattr(table, "iloc") or has_default_index(table):
            return table
        titles = [*table.index.names, *table.columns]
        if titles != self.indexed_titles:
            self.indexed_titles, self.index_use = titles, judge_index(self.job, table, self.options)
        if self.index_use == IndexUse.as_rows:
            self.job.set("format", "matrix")
            self.job.set("row_names", True)
        return with_index_first(table) if self.index_use else table

    def batches_of(self, table: Any) -> Iterator[Batch]:
        table = self.with_index(table)
        titles = titles_of(table) or list(range(1, len(table) + 1))
        if titles != self.titles:
            self.describe(table, titles)
        batching = self.batches_of_matrix if MATRIX_COLUMN in self.uses else self.batches_of_edges
        return batching(table, titles, self.uses)

    def allowed_rows(self, table: Any, uses: list[int]) -> Optional[Array]:
        """Those without a forbidden word in a column that is not read."""
        others = [at for at, use in enumerate(uses) if use == 0 and self.forbidden.words]
        ruled_out = [self.forbidden.says(as_column(column_at(table, at))) for at in others]
        return ~numpy.any(ruled_out, axis=0) if ruled_out else None

    def batches_of_edges(self, table: Any, titles: list[Any], uses: list[int]) -> Iterator[Batch]:
        offline = [at for at, use in enumerate(uses) if use > 0]
        if not offline or ONLINE_COLUMN not in uses:
            raise InputError(f"the two sides are not among the columns {titles}")
        has_values = VALUE_COLUMN in uses and self.options.heeds_values
        are_choices = len(offline) > 1 or "ranks" in self.options
        kept = self.allowed_rows(table, uses)
        has_choice: Any = False
        for at in offline:
            chosen = [uses.index(ONLINE_COLUMN), at]
            chosen += [uses.index(VALUE_COLUMN)] if has_values else []
            batch = Batch([column_at(table, one) for one in chosen], kept=kept)
            if titles_of(table) is not None:
                names = [titles[one] for one in chosen]
                batch.titles = [names[0], "offline", *names[2:]] if are_choices else names
            if are_choices:
                self.keep_choices(batch, uses[at])
                has_choice |= batch.kept
            yield batch
        if are_choices:
            self.note_edgeless(batch.columns[0], has_choice)

    def note_edgeless(self, rows: Any, has_edge: Array) -> None:
        labels = as_objects(as_column(rows)[~has_edge])
        self.edgeless += [(False, label) for label in labels if not is_missing(label)]

    def keep_choices(self, batch: Batch, place: int) -> None:
        choices = as_column(batch.columns[1])
        is_given = ~(find_missing(choices) | self.forbidden.finds(choices))
        batch.kept = is_given if batch.kept is None else batch.kept & is_given
        if choices.dtype.kind == "f":
            batch.columns[1] = without_fractions(numpy.where(is_given, choices, 0))
        if not self.has_padding and choices.dtype.kind in "ifO" and -1 in choices[is_given]:
            self.has_padding = True
            self.job.warn_of_input(
                "-1 was read as a label; give forbid=-1 if it only fills the row"
            )
        if "ranks" in self.options:
            batch.columns[2:] = [numpy.full(len(choices), place)]

    def batches_of_matrix(self, table: Any, titles: list[Any], uses: list[int]) -> Iterator[Batch]:
        places = range(self.rows, self.rows + len(table))
        self.rows = places.stop
        is_named = uses[0] == ONLINE_COLUMN
        rows = column_at(table, 0) if is_named else getattr(table, "index", places)
        has_edge = numpy.zeros(len(table), bool)
        kind = kind_of(object_array(titles[is_named:]))
        for at in range(is_named, len(titles)):
            cells = as_column(column_at(table, at))
            kept = ~(find_missing(cells) | self.forbidden.finds(cells))
            cells = as_weights(numpy.where(kept, cells, 1), places.start)
            kept &= self.options.reads_values | numpy.isfinite(cells)
            has_zeros = not cells.all()
            if not keeps_zeros(self.job, self.options, has_zeros and not self.has_zeros):
                kept &= cells != 0
            self.has_zeros |= has_zeros
            has_edge |= kept
            self.edgeless += [] if kept.any() else [(True, titles[at])]
            columns = [rows, object_array([titles[at]]).repeat(len(cells))]
            names = titles[0] if is_named and titles[0] != "" else "online", "offline"
            yield Batch(columns + [cells] * self.options.reads_values, names, kept, kind)
        self.note_edgeless(rows, has_edge)
