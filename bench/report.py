"""Collects figures, and prints them as tables and as JSON."""

import json
import os
import platform
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Optional


@dataclass
class Figure:
    section: str
    case: str
    measure: str
    value: float
    at_least: Optional[float]
    at_most: Optional[float]
    is_lower_bound: bool

    def misses(self) -> bool:
        return (self.at_least is not None and self.value < self.at_least) or (
            self.at_most is not None and self.value > self.at_most
        )

    def cell(self, with_target: bool) -> str:
        text = f"{self.value:,.0f}" if self.value >= 1000 else f"{self.value:.3g}"
        text = "over " + text if self.is_lower_bound else text
        if not with_target:
            return text
        if self.at_least is not None:
            text += f" (≥ {self.at_least:.4g})"
        if self.at_most is not None:
            text += f" (≤ {self.at_most:.4g})"
        return f"**{text}, missed**" if self.misses() else text


def memory_bytes() -> int:
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.split(": ")[1] for line in lines if line.startswith("model name")]
    memory = memory_bytes() / 2**30
    cores = len(os.sched_getaffinity(0))
    return f"{models[0] if models else platform.machine()}, {cores} cores, {memory:.0f} GiB"


@dataclass
class Report:
    section: str = ""
    figures: list[Figure] = field(default_factory=list)

    def add(
        self,
        case: str,
        measure: str,
        value: float,
        at_least: Optional[float] = None,
        at_most: Optional[float] = None,
        is_lower_bound: bool = False,
    ) -> None:
        figure = Figure(self.section, case, measure, value, at_least, at_most, is_lower_bound)
        self.figures.append(figure)

    def series(self, section: str, measure: str) -> dict[str, float]:
        chosen = (one for one in self.figures if (one.section, one.measure) == (section, measure))
        return {figure.case: figure.value for figure in chosen}

    def tables(self) -> str:
        """All sections as the manual has them."""
        sections = dict.fromkeys(figure.section for figure in self.figures)
        return "\n".join(self.table(section, with_targets=False) for section in sections)

    def table(self, section: str, with_targets: bool) -> str:
        """In Markdown, with a column for each case."""
        figures = [figure for figure in self.figures if figure.section == section]
        cells = {(figure.measure, figure.case): figure.cell(with_targets) for figure in figures}
        cases = list(dict.fromkeys(figure.case for figure in figures))
        rows = [[section, *cases], ["---"] * (len(cases) + 1)]
        for measure in dict.fromkeys(figure.measure for figure in figures):
            rows.append([measure, *(cells.get((measure, case), "") for case in cases)])
        return "".join(f"| {' | '.join(row)} |\n" for row in rows)

    def save(self, path: Path) -> None:
        figures = [{**asdict(figure), "misses": figure.misses()} for figure in self.figures]
        path.write_text(json.dumps({"machine": machine(), "figures": figures}, indent=1) + "\n")
