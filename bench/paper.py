"""Reproduces the results of Borodin, Pankratov and Salehi-Abari, arXiv 1706.09966."""

import argparse
import math
import statistics
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from measure import Lab
from plots import new_figure


@dataclass
class Curve:
    name: str
    limit: float  # what the theory says it tends to
    limit_name: str
    means: list[float] = field(default_factory=list)
    intervals: list[float] = field(default_factory=list)


@dataclass
class Experiment:
    title: str
    size_name: str
    sizes: list[int]
    curves: list[Curve]
    measure: str = "size over optimum"

    def table(self) -> str:
        rows = [[self.size_name, *map(str, self.sizes), "limit"], ["---"] * (len(self.sizes) + 2)]
        for curve in self.curves:
            cells = [
                f"{mean:.4f}" + (f" ± {interval:.4f}" if interval >= 0.00005 else "")
                for mean, interval in zip(curve.means, curve.intervals)
            ]
            rows.append([curve.name, *cells, f"{curve.limit_name} = {curve.limit:.4f}"])
        return f"### {self.title}\n\n" + "".join(f"| {' | '.join(row)} |\n" for row in rows)

    def draw(self, panel: Any) -> None:
        for index, curve in enumerate(self.curves):
            style = "x--" if curve.name.startswith("theory") else "o-"
            panel.errorbar(
                self.sizes, curve.means, curve.intervals, fmt=style, capsize=3, label=curve.name
            )
            panel.axhline(curve.limit, color=f"C{index}", linestyle=":")
        if self.size_name != "k":
            panel.set_xscale("log")
            panel.minorticks_off()
        panel.set_xticks(self.sizes, list(map(str, self.sizes)))
        panel.set(title=self.title, xlabel=self.size_name, ylabel=self.measure)
        panel.legend(fontsize="small", title="dotted: the limit", title_fontsize="small")


def fibonacci(lab: Lab) -> Experiment:
    names = ["k passes", "theory, F(2k)/F(2k+1)", "k + 1 passes"]
    curves = [Curve(name, (math.sqrt(5) - 1) / 2, "1/φ") for name in names]
    sizes = list(range(1, 5 if lab.quick else 10))
    even, odd = 1, 2
    for k in sizes:
        graph = lab.generate(f"fibonacci k={k}")
        optimum = lab.bpstream(graph, "--exact").answer["matched"]
        found = [lab.bpstream(graph, "-k", passes).answer["matched"] for passes in (k, k + 1)]
        for curve, ratio in zip(curves, (found[0] / optimum, even / odd, found[1] / optimum)):
            curve.means.append(ratio)
            curve.intervals.append(0)
        even, odd = even + odd, even + 2 * odd
    return Experiment("Category-Advice on its worst case", "k", sizes, curves)


def compare(lab: Lab, experiment: Experiment, recipes: list[str], order: str) -> Experiment:
    """The larger the graph, the less a trial varies, so the fewer are needed."""
    del experiment.sizes[2 if lab.quick else len(recipes):]
    for recipe in recipes[:len(experiment.sizes)]:
        graph = lab.generate(recipe)
        edges = lab.bpstream("info", graph).answer["edges"]
        trials = 3 if lab.quick else max(5, min(400, 2 * 10**8 // edges))
        answer = lab.bpstream("compare", graph, "--order", order, "--trials", trials).answer
        scores = {score["name"]: score for score in answer["algorithms"]}
        for curve in experiment.curves:
            curve.means.append(scores[curve.name]["ratio"])
            curve.intervals.append(scores[curve.name]["ci95"])
    return experiment


def to_one_less_one_over_e(name: str) -> list[Curve]:
    return [Curve(name, 1 - 1 / math.e, "1 − 1/e")]


def triangular(lab: Lab) -> Experiment:
    sizes = [10, 30, 100, 300, 1000, 3000]
    curves = to_one_less_one_over_e("ranking")
    experiment = Experiment("Ranking on the triangle", "n", sizes, curves)
    return compare(lab, experiment, [f"triangular n={n}" for n in sizes], "given")


def goel_mehta(lab: Lab) -> Experiment:
    sizes = [5, 10, 20, 40, 80]
    curves = to_one_less_one_over_e("greedy")
    experiment = Experiment("Greedy on Goel-Mehta types", "L = N", sizes, curves)
    return compare(lab, experiment, [f"goel-mehta L={size} N={size}" for size in sizes], "iid")


def trap(lab: Lab) -> Experiment:
    keys = [(3, 6, 6), (5, 10, 10), (10, 20, 20), (20, 30, 40), (30, 40, 60)]
    curves = to_one_less_one_over_e("min-degree")
    experiment = Experiment("MinDegree on its trap", "L", [key[0] for key in keys], curves)
    return compare(lab, experiment, ["min-degree-trap L=%d N=%d K=%d" % key for key in keys], "iid")


def besser_poloczek(lab: Lab) -> Experiment:
    sizes = [5, 10, 25, 50, 100, 200]
    curves = [
        Curve("min-ranking", 1 / 2 + 1 / (2 * math.e), "1/2 + 1/(2e)"),
        Curve("min-greedy", 1 / 2, "1/2"),
        Curve("min-degree", 1 / 2, "1/2"),
    ]
    experiment = Experiment("Besser-Poloczek graphs", "b", sizes, curves)
    return compare(lab, experiment, [f"besser-poloczek b={b}" for b in sizes], "given")


def parallel_edges(lab: Lab) -> Experiment:
    sizes = [10, 30] if lab.quick else [10, 30, 100, 300, 1000, 3000]
    curve = Curve("min-ranking", 1 / math.e, "1/e")
    pairs = lab.folder / "pairs.tsv"
    for n in sizes:
        graph = lab.generate(f"h n={n} k={n}")
        shares = []
        for seed in range(3 if lab.quick else 200):
            lab.bpstream(graph, "-a", "min-ranking", "--seed", seed, "-o", pairs)
            partners = [int(line.split()[1]) for line in pairs.read_text().splitlines()]
            shares.append(sum(partner >= n for partner in partners) / n)
        curve.means.append(statistics.mean(shares))
        curve.intervals.append(1.97 * statistics.stdev(shares) / math.sqrt(len(shares)))
    return Experiment("The n/e lemma", "n", sizes, [curve], "parallel edges used, over n")


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run.sh paper", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--quick", action="store_true", help="tiny graphs, to try the benchmark")
    parser.add_argument("--out", type=Path, help="default: build-bench/results")
    options = parser.parse_args()
    out = options.out or options.build / "results"
    out.mkdir(parents=True, exist_ok=True)

    figure, panels = new_figure(3, 2)
    experiments = [fibonacci, triangular, goel_mehta, trap, besser_poloczek, parallel_edges]
    with tempfile.TemporaryDirectory(dir=out) as folder:
        for conduct, panel in zip(experiments, panels):
            experiment = conduct(Lab(options.build, Path(folder), options.quick))
            print(experiment.table(), flush=True)
            experiment.draw(panel)
    figure.savefig(out / "paper.png")
    print(f"The plots are in {out / 'paper.png'}")


if __name__ == "__main__":
    main()
