"""Frames and structured arrays, as titles and columns."""

import itertools
from typing import Any, Optional

import numpy

from ._errors import UsageError
from ._labels import as_column, is_missing

SAMPLE_ROWS = 63


def titles_of(table: Any) -> Optional[list[Any]]:
    """Of a frame of pandas, Polars or Arrow, or of a structured array."""
    if isinstance(table, numpy.ndarray):
        return list(table.dtype.names) if table.dtype.names else None
    names = getattr(getattr(table, "schema", None), "names", None)
    titles = names if isinstance(names, list) else getattr(table, "columns", None)
    return None if titles is None else list(titles)


def column_at(table: Any, at: int) -> Any:
    if not hasattr(table, "__getitem__"):
        raise UsageError(
            f"{type(table).__name__} has no rows at hand; give the path of its Parquet files, or a "
            "reader of its batches, such as scanner().to_reader()"
        )
    titles = titles_of(table)
    return table.iloc[:, at] if hasattr(table, "iloc") else table[titles[at] if titles else at]


def cells_of(column: Any, count: Optional[int] = None) -> list[str]:
    """As a CSV file would spell them."""
    cells = as_column(getattr(column, "iloc", column)[:count])
    return ["" if is_missing(cell) else str(cell).replace("\0", " ") for cell in cells]


def has_default_index(frame: Any) -> bool:
    return frame.index.name is None and type(frame.index).__name__ == "RangeIndex"


def sketch_of(table: Any, rows: int = SAMPLE_ROWS) -> tuple[int, int, bytes]:
    """The counts of columns and of rows, and their titles and first cells end to end."""
    titles = titles_of(table) or range(1, len(table) + 1)
    columns = [[str(one), *cells_of(column_at(table, at), rows)] for at, one in enumerate(titles)]
    cells = [cell.replace("\0", " ") + "\0" for cell in itertools.chain(*zip(*columns))]
    return (
        len(columns),
        len(cells) // max(len(columns), 1) - 1,
        "".join(cells).encode(errors="replace"),
    )
