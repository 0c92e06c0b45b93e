"""Measures speed and memory beside the peers, and checks that their answers agree."""

import argparse
import functools
import tempfile
from collections.abc import Callable
from pathlib import Path

import beyond_ram
import costs
import exact
import from_python
import minimums
import names
import parquet
import plots
import points
import release
import spreading
import streaming
import tables
import text_input
import weights
from measure import Lab
from report import Report, machine

Section = Callable[[Lab, Report], None]

SECTIONS: dict[str, Section] = {
    "passes": streaming.passes,
    "cold": streaming.cold,
    "scaling": streaming.scaling,
    "start-up": streaming.start_up,
    "memory-by-edges": streaming.memory_by_edges,
    "memory-by-vertices": streaming.memory_by_vertices,
    "spreading": spreading.spreading,
    "pack": text_input.pack,
    "tables": tables.tables,
    "names": names.names,
    "parquet": parquet.parquet,
    "online": text_input.online,
    "exact": exact.solvers,
    "exact-long": exact.long_small,
    "exact-long-large": exact.long_large,
    "exact-long-large-limited": exact.long_large_limited,
    "exact-few-reads": exact.few_reads,
    "capacities": exact.capacities,
    "weights": weights.weights,
    "costs": costs.costs,
    "minimums": minimums.minimums,
    "points": points.square,
    "points-other": points.other_clouds,
    "points-images": points.images,
    "dense": points.dense,
    "python": from_python.from_python,
    "billion-weights": beyond_ram.billion_weights,
    "beyond-ram": beyond_ram.beyond_ram,
}


def sections_for(lab: Lab, source: Path) -> dict[str, Section]:
    graph = lab.folder / "own.zst"
    lab.bpstream("pack", source, "-o", graph)
    measures = {
        "passes": streaming.measure_passes,
        "cold": streaming.measure_cold,
        "exact": exact.measure_solvers,
    }
    case = f"`{source.name}`"
    return {name: functools.partial(one, case=case, graph=graph) for name, one in measures.items()}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run.sh", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--quick", action="store_true", help="tiny graphs, to try the benchmark")
    parser.add_argument("--graph", type=Path, help="measure this graph instead of generated ones")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    parser.add_argument("--baseline", type=Path, help="another bpstream, in place of the peers")
    parser.add_argument("--out", type=Path, help="default: build-bench/results")
    options = parser.parse_args()
    out = options.out or options.build / "results"
    out.mkdir(parents=True, exist_ok=True)

    report = Report()
    print(machine() + ("; at this size the targets mean nothing" if options.quick else "") + "\n")
    with tempfile.TemporaryDirectory(dir=out) as folder:
        lab = Lab(options.build, Path(folder), options.quick, options.baseline)
        sections = sections_for(lab, options.graph) if options.graph else SECTIONS
        sections = release.SECTIONS if options.baseline else sections
        for report.section in (name for name in options.only if name in sections):
            sections[report.section](lab, report)
            print(report.table(report.section, with_targets=True), flush=True)
            (out / "speed.md").write_text(report.tables())
            report.save(out / "speed.json")
    measured = {figure.section for figure in report.figures if not options.baseline}
    if "passes" in measured:
        plots.plot_speed(report, out / "speed.png")
    if measured & {"memory-by-edges", "memory-by-vertices"}:
        plots.plot_footprint(report, out / "footprint.png")
    if measured & {"scaling", "cold"}:
        plots.plot_reads(report, out / "reads.png")
    print(f"JSON and plots are in {out}")


if __name__ == "__main__":
    main()
