"""The index of a pandas frame. The library judges what it is."""

import ctypes
from typing import Any

import numpy

from ._job import Job
from ._native import IndexUse, lib
from ._options import Options
from ._tables import SAMPLE_ROWS, sketch_of


def with_index_first(frame: Any) -> Any:
    """Unlike reset_index, this leaves the title of an unnamed level empty."""
    flat = frame.reset_index(drop=True)
    flat.columns = flat.columns.to_flat_index().astype(object)
    for level, name in reversed(list(enumerate(frame.index.names))):
        values = frame.index.get_level_values(level)
        flat.insert(0, "" if name is None else name, values.array, allow_duplicates=True)
    return flat


def frame_of(series: Any) -> Any:
    """One whose index has a name, as groupby gives it, has a side there, and perhaps lists."""
    if series.index.names[0] is None and series.index.nlevels == 1:
        return series
    if len(series) and isinstance(series.iloc[0], tuple):
        return series
    lists = series.map(lambda cell: isinstance(cell, (list, set, numpy.ndarray))).astype(bool)
    return (series[series.map(len) > 0].explode() if lists.all() else series).to_frame()


def judge_index(job: Job, frame: Any, options: Options) -> IndexUse:
    if "row_names" in options:
        return IndexUse.unread
    if "columns" in options:
        chosen = options["columns"]
        others = [
            one
            for one in (chosen.split(",") if isinstance(chosen, str) else chosen)
            if one not in frame
        ]
        return IndexUse(any(one in frame.index.names for one in others))
    columns, rows, cells = sketch_of(with_index_first(frame.iloc[:SAMPLE_ROWS]))
    is_pivoted = any(name is not None for name in frame.columns.names)
    use = ctypes.c_int()
    levels = frame.index.nlevels
    job.check(
        lib.judge_index(job.context, columns, rows, cells, levels, is_pivoted, ctypes.byref(use))
    )
    return IndexUse(use.value)
