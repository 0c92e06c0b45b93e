"""One look for all plots."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from report import Report


def new_figure(rows: int, columns: int) -> tuple[Any, list[Any]]:
    figure = Figure(figsize=(5.2 * columns, 3.7 * rows), dpi=90, layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for panel in panels:
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, panels


def plot_footprint(report: Report, path: Path) -> None:
    figure, panels = new_figure(1, 2)
    programs = ["bpstream", "bpstream -o", "bpstream --exact", "textbook", "push-relabel", "SciPy"]
    axes = [
        ("memory-by-edges", "edges, with the vertices fixed"),
        ("memory-by-vertices", "vertices a side, at degree 16"),
    ]
    for panel, (section, label) in zip(panels, axes):
        for index, program in enumerate(programs):
            peaks = report.series(section, program)
            if peaks:
                style = "o-" if program.startswith("bpstream") else "s--"
                sizes = [int(size) for size in peaks]
                panel.loglog(sizes, list(peaks.values()), style, color=f"C{index}", label=program)
        panel.set(xlabel=label, ylabel="peak resident memory, MiB")
        if panel.lines:
            panel.legend(fontsize="small", ncols=2)
    figure.savefig(path)


def plot_reads(report: Report, path: Path) -> None:
    figure, (growth, cold) = new_figure(1, 2)
    seconds = report.series("scaling", "`--passes 5`, s")
    if seconds:
        degrees, times = [int(degree) for degree in seconds], list(seconds.values())
        growth.loglog(degrees, times, "o-", label="--passes 5")
        in_step = [times[0] * degree / degrees[0] for degree in degrees]
        growth.loglog(degrees, in_step, "--", color="grey", label="in step with the edges")
        growth.legend(fontsize="small")
    growth.set(xlabel="degree, with the vertices fixed", ylabel="seconds")
    for index, measure in enumerate(("cold plain read, s", "warm pass, s", "cold pass, s")):
        seconds = report.series("cold", measure)
        places = [place + (index - 1) * 0.27 for place in range(len(seconds))]
        bars = cold.bar(places, list(seconds.values()), 0.27, label=measure.removesuffix(", s"))
        cold.bar_label(bars, fmt="%.2f")
        cold.set_xticks(range(len(seconds)), list(seconds))
    cold.set(ylabel="seconds")
    cold.legend(fontsize="small")
    figure.savefig(path)


def plot_speed(report: Report, path: Path) -> None:
    figure, (panel,) = new_figure(1, 1)
    for offset, measure in ((-0.2, "`--passes 2`, s"), (0.2, "textbook, s")):
        seconds = report.series("passes", measure)
        places = [place + offset for place in range(len(seconds))]
        label = "bpstream, whole process" if offset < 0 else "textbook, loading not counted"
        panel.bar_label(panel.barh(places, list(seconds.values()), 0.4, label=label), fmt=" %.2f")
        panel.set_yticks(range(len(seconds)), list(seconds))
    panel.invert_yaxis()
    panel.margins(x=0.12)
    panel.set(xlabel="seconds for two passes")
    panel.legend(fontsize="small")
    figure.savefig(path)
