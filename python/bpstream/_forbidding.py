"""The keyword `forbid`, for values that are in arrays and not in text."""

import numpy

from ._labels import Array, find_missing
from ._options import Options

MISSING_MARKS = {"nan", "na", "n/a", "null", "none", "<na>", "-", "\\n", "#n/a", "#value!", "#ref!"}


def find_words(column: Array, words: set[str]) -> Array:
    if column.dtype.kind not in "OU" or not words:
        return numpy.zeros(column.shape, bool)
    return numpy.fromiter((str(cell).lower() in words for cell in column), bool)


class Forbidden:
    def __init__(self, options: Options) -> None:
        given = options.get("forbid", ())
        items = given.split(",") if isinstance(given, str) else given
        self.numbers: list[float] = []
        self.words: set[str] = set()
        self.spellings: set[str] = set()
        self.has_missing = False
        for item in items if numpy.iterable(items) else [items]:
            word = str(item).strip().lower()
            self.spellings.add(word)
            if word in MISSING_MARKS:
                self.has_missing = True
                continue
            try:
                self.numbers.append(float(word))
            except ValueError:
                self.words.add(word)

    def says(self, column: Array) -> Array:
        """Where it has a forbidden word."""
        return find_words(column, self.words)

    def finds(self, values: Array) -> Array:
        found = find_words(values, self.spellings)
        for number in self.numbers if values.dtype.kind in "iufbO" else ():
            found |= values == number
        if self.has_missing:
            found |= find_missing(values)
        return found
