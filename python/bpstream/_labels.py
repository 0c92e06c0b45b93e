"""Between the caller's labels and the library's names, which are integers or text."""

import datetime
import numbers
import sys
from collections.abc import Hashable, Iterable
from typing import Any, Optional, Union

import numpy
import numpy.typing

from ._errors import InputError

Array = numpy.typing.NDArray[Any]
Names = Union[Array, list[str]]
"""Unsigned integers, or texts."""


def object_array(values: Iterable[object]) -> Array:
    """Of one dimension, even if the values are tuples."""
    return numpy.fromiter(values, dtype=object)


def as_objects(column: Array) -> list[Any]:
    """Times become what their users hold as keys: those of pandas, if it is in use."""
    if column.dtype.kind not in "mM":
        return list(column.tolist())
    try:
        return list(sys.modules["pandas"].Index(column))
    except (KeyError, TypeError, ValueError):  # pandas cannot hold every unit and year
        return list(column)


def as_column(values: Any) -> Array:
    """A masked or null cell becomes None or NaN, and never turns integers into floats."""
    if not hasattr(values, "__array__"):
        return object_array(values)
    column = numpy.asarray(values)
    if isinstance(values, numpy.ma.MaskedArray) and numpy.any(values.mask):
        gap: Any = {"f": numpy.nan, "M": "NaT", "m": "NaT"}.get(column.dtype.kind)
        column = column.astype(object if gap is None else column.dtype)
        column[values.mask] = gap
    if column.dtype.kind == "f" and not isinstance(getattr(values, "dtype", 0), numpy.dtype):
        listers = [name for name in ("to_pylist", "to_list", "tolist") if hasattr(values, name)]
        if listers and column.ndim == 1 and numpy.isnan(column).any():
            return object_array(getattr(values, listers[0])())
    return column.astype(object) if column.dtype.kind == "T" else column


def without_fractions(column: Array) -> Array:
    """Floats as the integers that they were, before a gap among them changed their type."""
    reals = column.astype(float)
    if not ((reals == numpy.floor(reals)) & (abs(reals) < 2**63)).all():
        return column
    return reals.astype(numpy.int64)


def may_be_rounded(column: Array) -> bool:
    """Whether they are floats so large that their type lacks some whole numbers."""
    if column.dtype.kind != "f":
        return False
    largest = abs(column[numpy.isfinite(column)]).max(initial=0)
    return bool(largest >= 2 ** (numpy.finfo(column.dtype).nmant + 1))


def plain_name(label: Any) -> str:
    """Labels that are equal as keys get one name: 7, 7.0 and an enum's member of that value."""
    if isinstance(label, (str, bytes)):
        return (
            str.__str__(label) if isinstance(label, str) else label.decode(errors="surrogateescape")
        )
    try:
        is_whole = isinstance(label, numbers.Number) and label == int(label)  # type: ignore
    except (TypeError, ValueError, OverflowError):
        is_whole = False
    return str(int(label) if is_whole else label)


def is_missing(label: Any) -> bool:
    pandas = sys.modules.get("pandas")
    if label is None or (pandas and label is pandas.NA) or label is numpy.ma.masked:
        return True
    lacks = label == "" if isinstance(label, str) else label != label
    return lacks is True or lacks is numpy.True_


def find_missing(column: Array) -> Array:
    if column.dtype.kind in "iub":
        return numpy.zeros(len(column), bool)
    if column.dtype.kind in "fcmM":
        return numpy.asarray(column != column)
    if column.dtype.kind == "U" or set(map(type, column)) <= {str}:
        return numpy.asarray(column == "", bool)
    return numpy.fromiter(map(is_missing, column), bool, len(column))


def as_bytes(name: str) -> bytes:
    try:
        return name.encode(errors="surrogateescape")
    except UnicodeEncodeError as error:
        raise InputError(f"a label is not valid Unicode: {error.reason}") from None


def kind_of(column: Array) -> type:
    """int, str, or object for anything else and for a mixture."""
    if column.dtype != object:
        return {"i": int, "u": int, "U": str}.get(column.dtype.kind, object)
    types = set(map(type, column))
    if all(issubclass(one, str) for one in types):
        return str
    return int if all(one is int or issubclass(one, numpy.integer) for one in types) else object


class Labels:
    """One side's. Integers and strings are their own names, as they would be in a file. Any other
    label is named by how it prints, and is remembered."""

    def __init__(self, kind: Optional[type] = None) -> None:
        self.kind = kind
        self.dtype: Optional[numpy.dtype[Any]] = None
        self.frame_dtype: Any = None
        self.zone = ""  # what follows each name, if they are times in UTC
        self.name_of: dict[Hashable, str] = {}
        self.label_of: dict[str, Hashable] = {}

    def name(self, label: Any) -> str:
        if self.kind is not object:
            return plain_name(label)
        moment = None if self.dtype is None else self.as_moment(label, self.dtype)
        return self.remembered(label if moment is None else as_objects(numpy.array([moment]))[0])

    @staticmethod
    def as_moment(label: Any, dtype: "numpy.dtype[Any]") -> Any:
        """A date or a time in that type of column, if it is one and loses nothing."""
        if dtype.kind != "M" or not isinstance(label, (datetime.date, numpy.datetime64)):
            return None
        if isinstance(label, datetime.datetime) and label.tzinfo:
            label = label.astimezone(datetime.timezone.utc).replace(tzinfo=None)
        moment = numpy.datetime64(getattr(label, "asm8", label))
        return moment.astype(dtype) if moment.astype(dtype) == moment else None

    def remembered(self, label: Any) -> str:
        try:
            if label not in self.name_of:
                name = str(label).replace("\0", " ")[:1000] or repr(label)
                if name in self.label_of:
                    name += f" ({len(self.label_of)})"
                self.name_of[label], self.label_of[name] = name, label
        except TypeError:
            raise InputError(f"the label {label!r} is not hashable") from None
        return self.name_of[label]

    def names(self, column: Array, first_row: int) -> Names:
        kind = kind_of(column)
        self.kind = self.kind or kind
        if self.kind not in (kind, object):
            raise InputError(f"the labels from row {first_row} on are of another type than before")
        dtype = numpy.dtype(object) if column.dtype.kind in "US" else column.dtype
        if self.dtype is not None and self.dtype != dtype:
            is_alike = self.dtype.kind == dtype.kind
            dtype = numpy.result_type(self.dtype, dtype if is_alike else object)
        self.dtype = dtype
        if self.kind is int and 0 <= column.min() and (dtype != object or column.max() < 2**64):
            is_alike = column.dtype == numpy.int64 and column.flags.c_contiguous
            return column.view(numpy.uint64) if is_alike else column.astype(numpy.uint64)
        if self.kind is str:
            return list(column.tolist())
        labels = as_objects(column)
        return [*map(self.remembered, labels)] if self.kind is object else [*map(str, labels)]

    def restore(self, names: Names) -> Array:
        if self.kind is None:  # from a file
            if isinstance(names, list):
                return object_array(names)
            return names.view(numpy.int64) if names.max(initial=0) < 2**63 else names
        if self.kind is int:
            if self.dtype == numpy.int64 and not isinstance(names, list):
                return names.view(numpy.int64)
            labels = object_array(map(int, names)) if isinstance(names, list) else names
            if (
                self.dtype == object
                and -(2**63) <= labels.min(initial=0) <= labels.max(initial=0) < 2**63
            ):
                return labels.astype(numpy.int64)
            return labels.astype(numpy.int64 if self.dtype is None else self.dtype)
        texts = names if isinstance(names, list) else map(str, names.tolist())
        labels = object_array(self.label_of.get(one, one) for one in texts)
        if self.dtype is not None and self.dtype.kind in "mM":
            return numpy.array([getattr(one, "asm8", one) for one in labels]).astype(self.dtype)
        return labels if self.dtype is None else labels.astype(self.dtype, copy=False)
