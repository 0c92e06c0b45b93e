"""A context of the library, the handles made in it, and calls that Ctrl-C can end."""

import ctypes
import inspect
import os
import re
import threading
import warnings
from collections import deque
from collections.abc import Callable
from typing import Any, Optional, Union

import numpy

from ._errors import InputError, InputWarning, OutOfMemoryError, UsageError, error_for, in_keywords
from ._native import Aim, ProgressFunction, RoundFunction, WarningFunction, WeightFunction, lib
from ._progress import Bar, Progress

Path = Union[str, bytes, "os.PathLike[str]"]
POLL_SECONDS = 0.05
CANCEL_SECONDS = 0.5


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def encoded(text: Path) -> bytes:
    spelled = os.fsencode(text)
    if b"\0" in spelled:
        raise UsageError(f"{text!r} has a NUL character")
    return spelled


def text_array(texts: list[bytes]) -> Any:
    return (ctypes.c_char_p * len(texts))(*texts)


def warn(message: str) -> None:
    """At the caller's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


class Job:
    """Long calls run on a thread of their own, while the caller's thread waits where signals and
    callbacks may safely raise. Closing frees every handle, the latest first."""

    def __init__(self, progress: Union[bool, Progress, None] = None) -> None:
        self.progress: Optional[Progress] = Bar() if progress is True else progress or None
        if self.progress is not None and not callable(self.progress):
            raise UsageError("progress is True or a function of the stage, the done and the total")
        self.context = lib.context_new()
        if not self.context:
            raise OutOfMemoryError("out of memory")
        self.releases: list[Callable[[], object]] = []
        self.kept: list[object] = []
        self.aliases: dict[str, str] = {}
        self.worker: Optional[threading.Thread] = None
        self.is_small = False  # then a thread would cost more than the job
        self.is_strict = False
        self.failure: Optional[BaseException] = None  # of a callback, which could not raise it
        self.warned: list[str] = []
        self.warnings: deque[bytes] = deque()
        self.steps: deque[tuple[Any, ...]] = deque(maxlen=64)
        self.listen(self.warnings, self.steps)

    def listen(self, messages: deque[bytes], steps: deque[tuple[Any, ...]]) -> None:
        self.kept.append(WarningFunction(lambda _, message: messages.append(message)))
        lib.on_warning(self.context, self.kept[-1], None)
        if self.progress:
            note = ProgressFunction(lambda _, stage, unit, *counts: steps.append((stage, *counts)))
            self.kept.append(note)
            lib.on_progress(self.context, note, None)

    def keep_history(self, of_weights: bool) -> list[tuple[int, float, float]]:
        """The list gets the reads, the result and its bound after each round."""
        history: list[tuple[int, float, float]] = []
        kind = WeightFunction if of_weights else RoundFunction
        self.kept.append(kind(lambda _, reads, *rest: history.append((reads, rest[-2], rest[-1]))))
        (lib.on_weight if of_weights else lib.on_round)(self.context, self.kept[-1], None)
        return history

    def __enter__(self) -> "Job":
        return self

    def __exit__(self, *_: object) -> None:
        if isinstance(self.progress, Bar):
            self.progress.clear()
        if self.worker and self.worker.is_alive():
            threading.Thread(target=self.close, daemon=True).start()  # it waits on a pipe
        else:
            self.close()

    def close(self) -> None:
        if self.worker and self.worker.is_alive():
            self.worker.join()
        context, self.context = self.context, None
        self.free_handles()
        lib.context_free(context)

    def free_handles(self) -> None:
        while self.releases:
            self.releases.pop()()

    def spell(self, message: bytes) -> str:
        text = message.decode(errors="replace")
        for path, alias in self.aliases.items():
            text = text.replace(path + ":", alias + ":")
        text = re.sub(r"(--[a-z-]+) (/proc/self/fd/\d+|<\w+>) to", r"the same table as \1 to", text)
        return re.sub(r"^(table|<table>): ", "", text)

    def warn(self, message: str) -> None:
        self.warned.append(message)
        warn(message)

    def warn_of_input(self, message: str) -> None:
        """A warning about the input."""
        if self.is_strict:
            raise InputError(f"refused by strict=True: {message}")
        self.warn(message)

    def report(self) -> None:
        while self.warnings:
            self.warn(in_keywords(self.spell(self.warnings.popleft())))
        steps = [self.steps.popleft() for _ in range(len(self.steps))]
        for at, (stage, done, total) in enumerate(steps):
            if self.progress and (at + 1 == len(steps) or steps[at + 1][0] != stage):
                self.progress(stage.decode(), done, total)

    def check(self, status: int) -> None:
        message = lib.message(self.context) if status else b""
        self.report()
        if status:
            raise self.failure or error_for(status, self.spell(message))

    def call(self, function: Callable[..., int], *arguments: object) -> None:
        if self.is_small:
            return self.check(function(*arguments))
        statuses: list[int] = []
        # Not Thread.join(), which takes an interrupted wait for the thread's end.
        ended = threading.Event()

        def work() -> None:
            try:
                statuses.append(function(*arguments))
            finally:
                ended.set()

        self.worker = threading.Thread(target=work, daemon=True)
        try:
            self.worker.start()
            while not ended.wait(POLL_SECONDS):
                self.report()
        except BaseException:
            lib.cancel(self.context)
            if ended.wait(CANCEL_SECONDS):
                self.worker = None
            raise
        self.worker = None
        self.check(statuses[0])

    def make(
        self, function: Callable[..., int], free: Callable[[Any], None], *arguments: object
    ) -> ctypes.c_void_p:
        """A handle from a function that takes its address last."""
        handle = ctypes.c_void_p()
        self.releases.append(lambda: free(handle))
        self.call(function, *arguments, ctypes.byref(handle))
        return handle

    def set(self, keyword: str, value: Any) -> None:
        if isinstance(value, (bool, numpy.bool_)):
            value = "yes" if value else "no"
        elif isinstance(value, (float, numpy.floating)):
            value = numpy.format_float_positional(value, trim="-")
        elif isinstance(value, (tuple, list)):
            value = ",".join(map(str, value))
        text = None if value is None else encoded(value if is_path(value) else str(value))
        self.check(lib.set(self.context, keyword.replace("_", "-").encode(), text))

    def aims_for(self, aim: Aim) -> bool:
        return bool(lib.aims_for(self.context, aim))

    def output(self, path: Path) -> ctypes.c_void_p:
        if not is_path(path):
            raise UsageError(f"an output is a path, and not {path!r}")
        return self.make(lib.output_open, lib.output_free, self.context, encoded(path))

    def file_of(self, alias: str, content: bytes) -> str:
        """The path of a file in memory. Messages call it `alias`."""
        file = open(os.memfd_create(alias), "wb")
        self.releases.append(file.close)
        file.write(content)
        file.flush()
        path = f"/proc/self/fd/{file.fileno()}"
        self.aliases[path] = alias
        return path
