"""Exceptions and warnings, and the library's messages in Python's words."""

import re

from ._keywords import SWITCHES, THREE_WAY


class Error(Exception):
    """The base of every exception of this package."""


class InputError(Error, ValueError):
    """The data is malformed, damaged or ambiguous."""


class UsageError(Error, ValueError, TypeError):
    """An argument is wrong, or two do not go together."""


class RejectedError(Error, ValueError):
    """`verify` found an offender."""


class FileError(Error, OSError):
    """The system refused to open, read or write."""


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed, or the job exceeds `memory`."""


class InputWarning(UserWarning):
    """The input was read on a guess, or part of it was left out."""


SWITCH_NAMES = "|".join(SWITCHES).replace("_", "-")
NEGATED_NAMES = "|".join(THREE_WAY & SWITCHES).replace("_", "-")
WITH_WORDS = (
    "columns|format|quote|delimiter|encoding|repeats|algorithm|forbid|decimal|min-load|metric"
)
NO_VALUES = "decides|by|has|to|for|with|or|is|cannot|and|if|in|ends|finds|needs"


def in_keywords(message: str) -> str:
    """Turns the command's options into the keywords that stand for them. Quoted input stays."""

    def respell(found: re.Match[str]) -> str:
        negated, switch, option, value, other = found.groups()
        if negated or switch:
            return f"{(negated or switch).replace('-', '_')}={not negated}"
        if option:
            return f"{option.replace('-', '_')}={value.strip(chr(39))!r}"
        return other.replace("-", "_") if other else found[0]

    pattern = (
        rf"(?<!\w)'[^']*'|(?<!\S)--(?:no-({NEGATED_NAMES})"
        rf"|({SWITCH_NAMES})(?![\w-])"
        rf"|({WITH_WORDS})[ =](?!(?:{NO_VALUES})\b)('[^']*'|\S*[^\s,;]|[,;])|([a-z][a-z-]+))"
    )
    return re.sub(pattern, respell, message.replace("warning: ", "", 1))


def error_for(status: int, message: str) -> Error:
    kinds = {1: InputError, 2: UsageError, 4: OutOfMemoryError, 7: RejectedError}
    otherwise = MissingFileError if "No such file" in message else FileError
    return kinds.get(status, otherwise)(in_keywords(message))
