"""Every kind of graph, against SciPy, NetworkX and the command."""

import random
import sqlite3
import warnings
from typing import Any

import networkx
import numpy
import pandas
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import structural_rank

import bpstream
from command.harness import CommandTest

LABELS: dict[str, Any] = {
    "integers": lambda number: 3 * number,
    "negative": lambda number: number - 5,
    "huge": lambda number: 2**63 + number,
    "text": lambda number: ["007", "7", 'a "b",\t', "é\n", "#", " x"][number % 6]
    + "0" * (number // 6),
    "tuples": lambda number: (number % 3, f"t{number}"),
    "mixed": lambda number: number // 2 if number % 2 else str(number // 2),
    "floats": lambda number: number / 4,
    "dates": lambda number: pandas.Timestamp("2020-01-01") + pandas.Timedelta(days=number),
}


def random_matrix(seed: int) -> Any:
    chance = numpy.random.default_rng(seed)
    shape = chance.integers(1, 25, 2)
    return chance.integers(1, 9, shape) * (chance.random(shape) < chance.choice([0.1, 0.3]))


def heaviest(cells: Any) -> int:
    return int(cells[linear_sum_assignment(cells, maximize=True)].sum())


def scrambled(cells: Any, index_type: Any) -> Any:
    """Each entry as two halves, in falling order."""
    matrix = sparse.csr_matrix(cells[:, ::-1] / 2)
    matrix.indices = numpy.repeat(cells.shape[1] - 1 - matrix.indices, 2).astype(index_type)
    matrix.indptr, matrix.data = 2 * matrix.indptr.astype(index_type), numpy.repeat(matrix.data, 2)
    return matrix


class Inputs(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        catcher = warnings.catch_warnings()
        catcher.__enter__()
        self.addCleanup(catcher.__exit__, None, None, None)
        warnings.simplefilter("error", bpstream.InputWarning)

    def check(self, make: Any, edges: dict[Any, int], cells: Any, **options: Any) -> None:
        for weights, right in (
            (False, structural_rank(sparse.csr_matrix(cells))),
            (True, heaviest(cells)),
        ):
            result = bpstream.match(make(), exact=True, weights=weights, **options)
            found = sum(
                edges[pair] if weights else pair in edges for pair in result.to_dict().items()
            )
            self.assertEqual((found, result.weight if weights else result.matched), (right, right))
            self.assertTrue(bpstream.verify(make(), result, weights=weights, **options).optimal)

    def test_matrices(self) -> None:
        kinds: list[Any] = [
            numpy.asarray,
            numpy.ndarray.tolist,
            sparse.csr_matrix,
            sparse.csc_matrix,
            sparse.coo_array,
            sparse.csr_array,
            sparse.lil_matrix,
            sparse.dok_matrix,
            lambda cells: scrambled(cells, numpy.int32),
            lambda cells: scrambled(cells, numpy.int64),
        ]
        for seed in range(40):
            with self.subTest(seed):
                cells = random_matrix(seed)
                edges = {(row, column): cells[row, column] for row, column in zip(*cells.nonzero())}
                self.check(lambda: kinds[seed % len(kinds)](cells), edges, cells)

    def test_empty_graphs_and_stored_zeros(self) -> None:
        empties = [sparse.csr_matrix(shape) for shape in ((0, 0), (3, 0), (0, 3), (2, 2))]
        for graph in (*empties, ([], []), iter([]), pandas.DataFrame({"a": [], "b": []})):
            result = bpstream.match(graph, exact=True)
            self.assertEqual(
                (result.optimal, result.to_dict(), len(result.to_pandas())), (True, {}, 0)
            )
        zeros = sparse.csr_matrix(([0, 1], [0, 1], [0, 1, 2]))
        self.assertEqual(bpstream.match(zeros).matched, 2)
        self.assertEqual(bpstream.match(zeros, drop_zeros=True).to_dict(), {1: 1})
        self.assertEqual(bpstream.match(zeros, minimize=True).matched, 2)

    def test_large_matrices_on_threads_and_with_a_long_row(self) -> None:
        chance = numpy.random.default_rng(1)
        rows, columns = chance.integers(0, 40000, (2, 300000))
        for rows[:90000:2], columns[:80000:2] in ((rows[:90000:2], 5), (7, numpy.arange(40000))):
            matrix = sparse.coo_matrix((numpy.ones(len(rows)), (rows, columns)))
            expected = bpstream.match((rows, columns)).to_dict()
            self.assertEqual(bpstream.match(matrix).to_dict(), expected)
            self.assertEqual(bpstream.match(matrix.tocsr(), threads=3).to_dict(), expected)

    def test_edges_with_labels_of_every_type(self) -> None:
        for seed, (name, label) in enumerate(2 * list(LABELS.items())):
            cells = random_matrix(seed + 100)
            edges = {
                (label(int(u)), label(int(v))): int(cells[u, v]) for u, v in zip(*cells.nonzero())
            }
            rows = [(*pair, weight) for pair, weight in edges.items()]
            random.Random(seed).shuffle(rows)
            frame = pandas.DataFrame(rows, columns=["user", "item", "score"])
            makers = [
                lambda: frame,
                lambda: frame[["score", "user", "item"]].astype({"user": "category"}),
                lambda: tuple(map(list, zip(*rows))),
                lambda: tuple(zip(*rows)),
                lambda: rows,
                lambda: iter(rows),
            ]
            makers += [lambda: (frame[at : at + 7] for at in range(0, len(rows), 7))] * (
                name != "mixed"
            )
            for number, make in enumerate(makers):
                with self.subTest(name, kind=number):
                    self.check(make, edges, cells)

    def test_networkx(self) -> None:
        for seed in range(8):
            cells = random_matrix(seed)
            edges = {(("u", u), f"v{v}"): cells[u, v] for u, v in zip(*cells.nonzero())}
            graph = [networkx.Graph, networkx.DiGraph, networkx.MultiGraph][seed % 3]()
            graph.add_weighted_edges_from((v, u, weight) for (u, v), weight in edges.items())
            online = {u for u, _ in edges}
            self.check(lambda: graph, edges, cells, online=online)
            peer = networkx.bipartite.hopcroft_karp_matching(networkx.Graph(graph), online)
            self.assertEqual(
                2 * bpstream.match(graph, online=online, exact=True).matched, len(peer)
            )
        self.assertEqual(
            bpstream.match(networkx.complete_bipartite_graph(2, 3)).to_dict().keys(), {0, 1}
        )

    def test_a_database_cursor_and_its_batches(self) -> None:
        query = "select 'ann', 1 union select 'ann', 2 union select 'bob', 1"
        database = sqlite3.connect(":memory:")
        self.addCleanup(database.close)
        cursor = database.execute(query)
        for graph in (database.execute(query), iter(lambda: cursor.fetchmany(2), [])):
            self.assertEqual(bpstream.match(graph).to_dict(), {"ann": 2, "bob": 1})

    def test_the_pairs_of_the_command_from_a_frame_and_from_files(self) -> None:
        self.call("gen skewed n=500 degree=3 --to edges -o g.tsv")
        frame = pandas.read_csv("g.tsv", sep="\t", names=["user", "item"])
        frame["user"] = "u" + frame["user"].astype(str)
        frame.to_csv("g.csv", index=False)
        self.assertEqual(bpstream.pack(frame, "g.zst").edges, len(frame))
        expected = self.text("g.csv -k 2 -o -")
        for graph in (frame, "g.csv", ["g.zst"]):
            result = bpstream.match(graph, passes=2, output="pairs")
            self.assertEqual(
                result.to_pandas().to_csv(sep="\t", header=False, index=False), expected
            )
            self.assertEqual(self.shell("cat pairs").decode(), expected)
        for key in self.summary("g.csv").keys() - {"peak_memory_bytes"}:
            self.assertTrue(hasattr(result, key), key)

    def test_results_keep_the_names_and_types_of_columns(self) -> None:
        frame = pandas.DataFrame(
            {
                "who": pandas.Categorical(["b", "a"], ["b", "a", "c"]),
                "what": numpy.array([1, 2], numpy.int16),
                "cost": [0.5, 2],
            }
        )
        expected = frame[::-1].reset_index(drop=True)
        pandas.testing.assert_frame_equal(
            bpstream.match(frame, minimize=True).to_pandas(), expected
        )
        self.assertEqual(bpstream.match(frame, transpose=True).to_dict(), {1: "b", 2: "a"})
        self.assertEqual(
            bpstream.match([("a", "b")], symmetric=True).to_dict(), {"a": "b", "b": "a"}
        )

    def test_columns_by_number(self) -> None:
        frame = pandas.DataFrame([("a", "x"), ("b", "y")])
        for columns in ((0, 1), (1, 2)):
            self.assertEqual(bpstream.match(frame, columns=columns).to_dict(), {"a": "x", "b": "y"})

    def test_capacities_and_offline_weights_in_every_form(self) -> None:
        cells = numpy.ones((5, 2))
        forms = [
            [3, 1],
            numpy.array([3, 1]),
            {0: 3, 1: 1},
            pandas.Series([1, 3], [1, 0]),
            self.write("t", "0 3\n1 1\n"),
        ]
        for graph in (cells, cells.nonzero()):
            self.assertEqual(bpstream.match(graph, capacity=2).matched, 4)
            for form in forms:
                self.assertEqual(
                    bpstream.match(graph, capacity=form, offline_weights=form).weight, 10
                )
        for label in LABELS.values():
            rows = [(u, label(v)) for u in range(9) for v in range(6)]
            result = bpstream.match(
                rows, capacity={label(v): v % 3 for v in range(6)}, online_capacity=2
            )
            self.assertEqual(sum(map(len, result.to_dict().values())), 6)

    def test_cover_prices_and_parts(self) -> None:
        result = bpstream.match([("a", "x"), ("b", "x"), ("c", "y")], explain=True)
        assert result.parts and result.cover
        self.assertEqual(list(result.parts["surplus"].online), ["a", "b"])
        self.assertIn("x", result.cover.offline)
        self.assertRegex(repr(result), "2 pairs among 3 × 2 vertices.*proven")
        priced = bpstream.match([("a", "x", 2.5), ("b", "x", 1)], weights=True, exact=True)
        self.assertEqual(sum(prices.sum() for prices in priced.prices or ()), 2.5)

    def test_the_other_commands(self) -> None:
        graph = bpstream.generate("uniform", "g.zst", n=200, degree=3, weights="stars", seed=4)
        self.call("gen uniform n=200 degree=3 weights=stars --seed 4 -o same.zst")
        self.shell("cmp g.zst same.zst")
        best = self.summary("g.zst --minimize")["weight"]
        self.assertEqual(bpstream.match(graph, minimize=True).weight, best)
        for key, value in self.summary("info g.zst").items():
            if key != "bits_per_edge":
                self.assertEqual(bpstream.info("g.zst")[key], value, key)
        rows = [
            bpstream.compare("g.zst", trials=2).algorithms,
            self.summary("compare g.zst --trials 2")["algorithms"],
        ]
        self.assertEqual(*([(row["name"], round(row["ratio"], 9)) for row in one] for one in rows))

    def test_online(self) -> None:
        with bpstream.Online("balance", capacity={("d", 1): 2, 7: 1}) as matcher:
            choices = [matcher.arrive([("d", 1), 7]) for _ in range(4)]
            self.assertEqual((choices, matcher.matched), ([7, ("d", 1), ("d", 1), None], 3))
        matcher = bpstream.Online(weights=True, online_capacity=2)
        self.assertEqual(
            (matcher.arrive({"x": 1, "y": 3, "z": 2}), matcher.weight), (["y", "z"], 5)
        )
        matcher = bpstream.Online()
        self.assertEqual([matcher.arrive([one]) for one in (1, 1.0, True)], [1, None, None])
        typed = bpstream.Online("min-degree", types=[(1, "x"), (2, "x"), (1, "y")])
        self.assertEqual(typed.arrive(["x", "y"]), "y")
