"""Random assignment problems, and their optima by SciPy's HiGHS and in exact fractions."""

import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Optional

import numpy
from scipy.optimize import linprog
from scipy.sparse import coo_matrix, hstack, identity, vstack

Pair = tuple[str, str]

WEIGHTS: dict[str, Callable[[random.Random], float]] = {
    "equal": lambda chance: 7,
    "stars": lambda chance: chance.randint(1, 5),
    "signed": lambda chance: chance.randint(-3, 3),
    "negative": lambda chance: -chance.randint(0, 50),
    "cents": lambda chance: chance.randint(-500, 9999) / 100,
    "large": lambda chance: chance.randrange(2**31),
    "floats": lambda chance: chance.gauss(1, 1),
    "wide": lambda chance: 10 ** chance.uniform(-3, 7),
}


@dataclass
class Problem:
    edges: dict[Pair, float]
    capacities: tuple[dict[str, int], dict[str, int]]
    minimums: dict[str, int] = field(default_factory=dict)  # of both sides' vertices

    def write(self) -> str:
        """Returns the arguments that name its files."""
        rows = [f"{u},{v},{weight!r}\n" for (u, v), weight in self.edges.items()]
        Path("g.csv").write_text("user,item,weight\n" + "".join(rows))
        arguments = "g.csv"
        for option, table in zip(("online-capacity", "capacity"), self.capacities):
            Path(option).write_text("".join(f"{name}\t{size}\n" for name, size in table.items()))
            sizes = set(table.values())
            arguments += f" --{option} {sizes.pop() if len(sizes) == 1 else option}"
        for option, table in zip(("online-min-load", "min-load"), self.capacities):
            needs = {name: self.minimums.get(name, 0) for name in table}
            Path(option).write_text("".join(f"{name},{need}\n" for name, need in needs.items()))
            sizes = set(needs.values())
            if sizes != {0}:
                arguments += f" --{option} {sizes.pop() if len(sizes) == 1 else option}"
        return arguments

    def shortfall(self, pairs: list[Pair]) -> int:
        loads = Counter(name for pair in pairs for name in pair)
        return sum(max(need - loads[name], 0) for name, need in self.minimums.items())

    def allows(self, pairs: list[Pair]) -> bool:
        return len(set(pairs) & set(self.edges)) == len(pairs) and all(
            load <= self.capacities[side][name]
            for side in (0, 1)
            for name, load in Counter(pair[side] for pair in pairs).items()
        )

    def best(
        self, weights: list[float], size: Optional[int] = None, shortfall: Optional[int] = None
    ) -> float:
        """The constraints are totally unimodular, so the program's optimum is an assignment's.
        Beside the edges, it has a variable for what each vertex lacks, whose weight may follow."""
        row_of = {name: row for row, name in enumerate([*self.capacities[0], *self.capacities[1]])}
        rows = [row_of[name] for pair in self.edges for name in pair]
        count = len(self.edges)
        ends = coo_matrix((numpy.ones(2 * count), (rows, numpy.arange(2 * count) // 2)))
        lacks = identity(len(row_of))
        limits = [*self.capacities[0].values(), *self.capacities[1].values()]
        limits += [-self.minimums.get(name, 0) for name in row_of]
        is_edge = numpy.arange(count + len(row_of)) < count
        sums = [one for one in ((is_edge, size), (~is_edge, shortfall)) if one[1] is not None]
        solved = linprog(
            -numpy.array(weights + [0] * (len(is_edge) - len(weights))),
            vstack([hstack([ends, 0 * lacks]), hstack([-ends, -lacks])]),
            limits,
            [terms for terms, _ in sums] or None,
            [total for _, total in sums] or None,
            [(0, 1 if one else None) for one in is_edge],
        )
        assert solved.success, solved.message
        return float(-solved.fun)

    def least_shortfall(self) -> int:
        vertices = len(self.capacities[0]) + len(self.capacities[1])
        return -round(self.best([0.0] * len(self.edges) + [-1.0] * vertices))

    def most_pairs(self, shortfall: Optional[int] = None) -> int:
        return round(self.best([1] * len(self.edges), shortfall=shortfall))

    def exact_total(self, pairs: list[Pair]) -> Fraction:
        return sum((Fraction(repr(self.edges[pair])) for pair in pairs), Fraction())

    def exact_best(self, objective: str) -> list[Pair]:
        """Successive longest augmenting paths, each by Bellman and Ford's method."""
        sign = -1 if objective.startswith("--minimize") else 1
        limit = Fraction(objective.split()[-1] if "--cost-limit" in objective else 0)
        merits = {pair: sign * self.exact_total([pair]) + limit for pair in self.edges}
        used: set[Pair] = set()
        while True:
            loads = Counter(name for pair in used for name in pair)
            free = [[v for v, size in side.items() if loads[v] < size] for side in self.capacities]
            urgency = {
                v: Fraction(10**400 * (loads[v] < self.minimums.get(v, 0))) for v in sum(free, [])
            }
            paths: dict[str, tuple[Fraction, set[Pair]]] = {v: (urgency[v], set()) for v in free[0]}
            is_changed = True
            while is_changed:
                is_changed = False
                for pair, merit in merits.items():
                    start, end, gain = (*pair[::-1], -merit) if pair in used else (*pair, merit)
                    if start in paths and (
                        end not in paths or paths[start][0] + gain > paths[end][0]
                    ):
                        paths[end] = (paths[start][0] + gain, paths[start][1] | {pair})
                        is_changed = True
            ends = [(paths[v][0] + urgency[v], paths[v][1]) for v in free[1] if v in paths]
            best = max(ends, key=lambda path: path[0], default=None)
            if best is None or (best[0] <= 0 and not puts_pairs_first(objective)):
                return sorted(used)
            used ^= best[1]


def puts_pairs_first(objective: str) -> bool:
    return objective != "--weights" and "--cost-limit" not in objective


def add_minimums(chance: random.Random, problem: Problem) -> Problem:
    """On either side or both, from a few to all that the capacities allow."""
    for side in chance.choice([[0], [1], [0, 1]]):
        choices = chance.choice([[1], [2], [0, 0, 0, 1], [0, 1, 2, 3], [0, 1, 5]])
        for name, capacity in problem.capacities[side].items():
            problem.minimums[name] = min(chance.choice(choices), capacity)
    return problem


def draw_problem(chance: random.Random, kind: str, most: int = 30) -> Problem:
    sizes = [chance.randint(1, chance.choice([3, most, most])) for _ in range(2)]
    density = chance.choice([0.08, 0.3, 1])
    pairs = [(f"u{u}", f"v{v}") for u in range(sizes[0]) for v in range(sizes[1])]
    chosen = [pair for pair in pairs if chance.random() < density] or pairs[:1]

    def draw_capacities(side: int) -> dict[str, int]:
        choices = chance.choice([[1], [1], [2], [0, 1, 2, 3], [1, 9, 10**9], [10**9]])
        return {name: chance.choice(choices) for name in sorted({pair[side] for pair in chosen})}

    edges = {pair: WEIGHTS[kind](chance) for pair in chosen}
    return Problem(edges, (draw_capacities(0), draw_capacities(1)))


def read_pairs(text: str) -> list[Pair]:
    rows = [line.split("\t") for line in text.splitlines()]
    return [(row[0], row[1]) for row in rows if row[1]]
