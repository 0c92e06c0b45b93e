"""The bar that `progress=True` draws."""

import sys
from collections.abc import Callable

Progress = Callable[[str, int, int], object]
"""Gets the stage, how much of it is done, and its total, which is 0 when unknown."""


class Bar:
    WIDTH = 30

    def __init__(self) -> None:
        self.length = 0

    def __call__(self, stage: str, done: int, total: int) -> None:
        share = min(done / total, 1) if total else 0
        meter = f"[{'#' * int(share * self.WIDTH):{self.WIDTH}}] {share:4.0%}"
        self.show(f"{stage} {meter if total else format(done, ',')}")

    def show(self, line: str) -> None:
        print("\r" + line.ljust(self.length), end="" if line else "\r", file=sys.stderr, flush=True)
        self.length = len(line)

    def clear(self) -> None:
        if self.length:
            self.show("")
