"""Ordinary objects that could be taken for another graph than they are."""

import datetime
import enum
import importlib.util
import io
import unittest
import warnings
from typing import Any

import networkx
import numpy
import pandas
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import bpstream

HUGE = 2**60


def solve(graph: Any, **options: Any) -> bpstream.Result:
    """No guess is allowed."""
    return bpstream.match(graph, strict=True, **options)


class Colour(str, enum.Enum):
    RED = "red"
    BLUE = "blue"


class Indexes(unittest.TestCase):
    def test_a_pivoted_frame_is_a_matrix_whatever_its_labels(self) -> None:
        kinds: dict[str, Any] = {
            "from 0": lambda numbers: numbers,
            "integers": lambda numbers: 10 * numbers + 10,
            "texts": lambda numbers: [["ann", "bob", "cy", "dee", "eve"][at] for at in numbers],
            "categories": lambda numbers: pandas.Categorical([f"c{at}" for at in numbers]),
            "strings": lambda numbers: pandas.array([f"s{at}" for at in numbers], "string"),
            "days": lambda numbers: pandas.to_datetime(numbers, unit="D"),
        }
        chance = numpy.random.default_rng(1)
        for shape in (2, 2), (3, 3), (5, 3), (3, 4):
            for (rows, row_labels), (columns, column_labels) in zip(
                [*kinds.items()] * 2, [*kinds.items(), *reversed(kinds.items())]
            ):
                cells = chance.integers(1, 20, shape)
                ends = numpy.indices(shape).reshape(2, -1)
                table = {"a": row_labels(ends[0]), "b": column_labels(ends[1]), "c": cells.ravel()}
                frame = pandas.DataFrame(table).pivot(index="a", columns="b", values="c")
                with self.subTest(shape=shape, rows=rows, columns=columns):
                    result = solve(frame, minimize=True)
                    self.assertEqual(result.weight, cells[linear_sum_assignment(cells)].sum())
                    picked = [frame.loc[pair] for pair in result.to_dict().items()]
                    self.assertEqual(sum(picked), result.weight)

    def test_other_matrices_with_an_index_are_read_so_or_doubted(self) -> None:
        cells = [[4, 1, 9], [2, 8, 7], [9, 6, 4]]
        for index in [10, 20, 30], pandas.Index([1, 2, 3], name="worker"), [*"abc"]:
            for titles in [101, 102, 103], [1, 2, 3], ["job1", "job2", "job3"], [*"pqr"]:
                with self.subTest(index=index, titles=titles), warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    frame = pandas.DataFrame(cells, index, titles)
                    result = bpstream.match(frame, minimize=True)
                    self.assertTrue(result.weight == 7 or "'matrix'" in str(result.warnings))
                    advised = solve(frame, minimize=True, format="matrix").to_dict()
                    self.assertEqual(list(advised), list(frame.index))

    def test_a_side_in_the_index(self) -> None:
        rows = [("u", "x", 1.5), ("u", "y", 2.5), ("v", "x", 2.0)]
        frame = pandas.DataFrame(rows, columns=["user", "item", "cost"])
        grouped = frame.groupby(["user", "item"])
        for graph in frame.set_index("user"), grouped.sum(), grouped["cost"].sum():
            self.assertEqual(solve(graph, minimize=True).to_dict(), {"u": "y", "v": "x"})
        result = solve(frame.set_index("item"), columns=("user", "item"), exact=True)
        self.assertEqual(result.to_dict(), {"u": "y", "v": "x"})
        choices = pandas.DataFrame({"choice1": [*"xx"], "choice2": ["y", None]}, [*"uv"])
        self.assertEqual(solve(choices, ranks=True).to_dict(), {"u": "y", "v": "x"})

    def test_an_index_that_is_left_over_is_not_read(self) -> None:
        rows = [(1, 7, 5), (1, 8, 6), (2, 7, 4)]
        indexes = [9, 4, 6], pandas.Index([9, 4, 6], name="id"), pandas.date_range("2024", None, 3)
        for index in indexes:
            for titles in ["user", "item", "cost"], ["a", "b", "cost"]:
                result = solve(pandas.DataFrame(rows, index, titles), minimize=True)
                self.assertEqual(result.to_dict(), {1: 8, 2: 7})
        self.assertEqual(
            solve(pandas.DataFrame(rows, [9, 4, 6]), exact=True).to_dict(), {1: 8, 2: 7}
        )

    def test_edges_stay_edges_beside_any_index(self) -> None:
        rows = [(10, 1, 3), (10, 2, 2), (20, 1, 5)]
        once_pivoted = pandas.DataFrame(rows, [2, 0, 1], ["user", "item", "score"])
        self.assertEqual(solve(once_pivoted.rename_axis(columns="metric"), maximize=True).weight, 7)
        for index in pandas.Index([5, 9, 7], name="order_id"), ["e1", "e2", "e3"], [*"aab"]:
            for titles in None, [*"uvw"], ["nurse", "ward", "pref"]:
                with self.subTest(index=index, titles=titles), warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    frame = pandas.DataFrame(rows, index, titles)
                    self.assertEqual(bpstream.match(frame, maximize=True).weight, 7)

    def test_what_groupby_and_crosstab_give(self) -> None:
        frame = pandas.DataFrame({"user": [1, 1, 2], "item": [7, 8, 7]})
        lists = frame.groupby("user")["item"].agg(list)
        result = solve(lists, exact=True)
        self.assertEqual(result.to_dict(), {1: 8, 2: 7})
        self.assertTrue(
            bpstream.verify(frame, result.to_pandas().set_index("user"), result).optimal
        )
        with self.assertWarnsRegex(bpstream.InputWarning, "'All' was read as a vertex"):
            bpstream.match(pandas.crosstab(frame.user, frame.item, margins=True), weights=True)

    def test_the_index_of_sorted_capacities_names_nobody(self) -> None:
        stock = pandas.DataFrame({"item": [1, 0], "max": [0, 2]}).sort_values("item")
        self.assertEqual(solve(([5, 6, 7], [0, 0, 1]), capacity=stock).matched, 2)
        with self.assertWarnsRegex(bpstream.InputWarning, "give the same table as min_load to"):
            bpstream.match(([5, 6], [0, 0]), capacity=stock.assign(min=1))


class Shapes(unittest.TestCase):
    def test_tuples_of_tuples(self) -> None:
        with self.assertWarnsRegex(bpstream.InputWarning, "read as an edge"):
            result = bpstream.match((("ann", "x"), ("bob", "y")))
        self.assertEqual(result.to_dict(), {"ann": "x", "bob": "y"})
        pairs: list[Any] = [("ann", 7), ("bob", 8), ("cy", 9)]
        weighed: list[Any] = [("ann", "x", 1), ("bob", "y", 2), ("cy", "z", 3)]
        for rows in pairs[:2], pairs, weighed[:2], weighed:
            for graph in tuple(rows), tuple(zip(*rows)):
                result = solve(graph, weights=len(rows[0]) == 3)
                self.assertEqual(result.to_dict(), {row[0]: row[1] for row in rows}, graph)

    def test_a_view_of_edges_uses_no_node_twice(self) -> None:
        for kind in networkx.Graph, networkx.MultiGraph:
            graph = kind([("a", "x", {"weight": 2}), ("x", "b", {"weight": 3})])
            views = graph.edges, graph.edges(), graph.edges(data=True), graph.edges(data="weight")
            for view in views:
                with self.assertRaisesRegex(bpstream.UsageError, "online="):
                    bpstream.match(view)
                result = solve(view, online="ab", maximize=True)
                self.assertEqual((result.to_dict(), result.weight), ({"b": "x"}, 3))
        self.assertEqual(solve(networkx.DiGraph([(1, 2), (2, 3)]).edges).matched, 2)
        self.assertEqual(solve(networkx.Graph([(1, 2), (3, 4)]).edges).to_dict(), {1: 2, 3: 4})

    def test_masks(self) -> None:
        masked: Any = numpy.ma.array
        gap = masked([HUGE + 1, 5, HUGE + 2], mask=[0, 1, 0])
        plain = numpy.arange(1, 4)
        table = masked(numpy.stack([plain, plain], 1), mask=[[0, 0], [1, 0], [0, 0]])
        records = masked(
            [(1, 1), (2, 2), (3, 3)], [("a", int), ("b", int)], mask=[*map(tuple, table.mask)]
        )
        cases: list[tuple[Any, dict[str, Any]]] = [
            ((gap, plain), {}),
            ((plain, plain, gap), {"weights": True}),
            ((plain, plain, gap.astype(float)), {"weights": True}),
            ([table], {}),
            (records, {}),
        ]
        for graph, options in cases:
            with self.assertRaisesRegex(bpstream.InputError, "row 1 "):
                bpstream.match(graph, **options)
            with self.assertWarnsRegex(bpstream.InputWarning, "left out 1 row"):
                self.assertEqual(bpstream.match(graph, skip_incomplete=True, **options).matched, 2)
        with self.assertRaisesRegex(bpstream.InputError, "capacity has nan for 1"):
            bpstream.match(numpy.eye(3), capacity=gap)

    def test_an_infinite_cell_is_no_edge(self) -> None:
        cells = numpy.array([[numpy.inf, 1], [-numpy.inf, 1]])
        masked: Any = numpy.ma.array
        self.assertEqual(solve(cells).edges, 2)
        self.assertEqual(solve(masked(cells, mask=[[0, 1], [0, 0]])).edges, 1)
        self.assertEqual(solve(cells, symmetric=True).edges, 3)
        self.assertEqual(solve(pandas.DataFrame(cells), format="matrix").edges, 2)


class Labels(unittest.TestCase):
    def test_integers_beside_a_null_stay_integers(self) -> None:
        users = [HUGE + 1, None, HUGE + 2]
        for column in pandas.array(users, "Int64"), pandas.array(users, "Int64").astype("category"):
            frame = pandas.DataFrame({"user": column, "item": [1, 2, 3]})
            with self.assertWarnsRegex(bpstream.InputWarning, "left out 1 row"):
                result = bpstream.match(frame, skip_incomplete=True)
            self.assertEqual(result.to_dict(), {HUGE + 1: 1, HUGE + 2: 3})
        with self.assertRaisesRegex(bpstream.InputError, "rounding may have merged"):
            solve((numpy.array(users, float), [1, 2, 3]), skip_incomplete=True)

    def test_a_null_in_any_chunk(self) -> None:
        for place in range(5):
            lines = ["1,7", "2,8", "3,9", "1,8"]
            lines.insert(place, ",7")
            chunks = pandas.read_csv(io.StringIO("\n".join(["user,item", *lines])), chunksize=2)
            with self.assertWarnsRegex(bpstream.InputWarning, "left out 1 row"):
                result = bpstream.match(chunks, skip_incomplete=True, exact=True)
            self.assertEqual(repr(result.to_dict()), "{1: 7, 2: 8, 3: 9}")

    def test_dates_come_back(self) -> None:
        for unit, first in ("D", "2024"), ("M", "2024"), ("s", "1500"), ("ns", "2024"):
            days = numpy.datetime64(first, unit) + numpy.arange(2)
            for labels in days, days - days[0]:
                result = solve(([1, 2], labels))
                assert result.pairs
                self.assertEqual(result.pairs.offline.dtype, labels.dtype)
                self.assertEqual(list(result.pairs.offline), list(labels))
        days = numpy.array(["2024-02-29"] * 2, "M8[D]")
        self.assertEqual(len(solve(([1, 2], days)).to_pandas()), 1)
        for key in days[0], datetime.date(2024, 2, 29), pandas.Timestamp("2024-02-29"):
            self.assertEqual(solve(([1, 2], days), capacity={key: 2}).matched, 2)

    def test_keys_that_are_equal_name_one_vertex(self) -> None:
        cases = (7, 7.0), (7.0, 7), (7, numpy.float32(7)), (1, True), ("red", Colour.RED)
        for label, key in (*cases, (Colour.RED, "red"), (Colour.RED, Colour.RED)):
            table = pandas.DataFrame({"item": [key], "capacity": [2]})
            for capacity in {key: 2}, table.set_index("item")["capacity"], table:
                if capacity is not table or key is not True:
                    result = solve([("a", label), ("b", label)], capacity=capacity)
                    self.assertEqual(result.matched, 2, (label, key))
            matcher = bpstream.Online(capacity={key: 2}, strict=True)
            self.assertEqual([matcher.arrive([label]) for _ in "abc"], [label, label, None])

    @unittest.skipUnless(hasattr(getattr(numpy, "dtypes", 0), "StringDType"), "needs NumPy 2")
    def test_numpys_own_strings(self) -> None:
        dtype = getattr(numpy, "dtypes").StringDType(na_object=None)
        columns = numpy.array(["a", None, "b"], dtype), numpy.array([*"xyz"], dtype)
        with self.assertWarnsRegex(bpstream.InputWarning, "left out 1 row"):
            result = bpstream.match(columns, skip_incomplete=True)
        self.assertEqual(result.to_dict(), {"a": "x", "b": "z"})


class Keywords(unittest.TestCase):
    def test_maximize(self) -> None:
        frame = pandas.DataFrame({"a": [*"uuv"], "b": [*"xyx"], "cost": [9, 2, 3]})
        result = solve(frame, maximize=True)
        self.assertEqual((result.weight, result.optimal), (9, True))
        self.assertTrue(bpstream.verify(frame, result, maximize=True).optimal)
        self.assertEqual(solve(frame, maximize=True, most_pairs=True).weight, 5)
        self.assertEqual(solve(frame, maximize=False).to_dict(), {"u": "y", "v": "x"})
        self.assertEqual(solve(bpstream.Costs([[1, 2], [4, 3]]), maximize=True).weight, 6)
        with self.assertRaisesRegex(bpstream.UsageError, "maximize=True undoes minimize=True"):
            solve(frame, maximize=True, minimize=True)

    def test_a_total_of_zero_is_no_reason_for_doubt(self) -> None:
        for third in 1 / 3, 1e-30, 0:
            result = solve([(1, 1, third), (2, 2, -third), (1, 2, 0.7)], minimize=True)
            self.assertEqual((result.weight, result.optimal, result.warnings), (0, True, []))

    def test_both_names_of_scipys_matrix(self) -> None:
        for name in "biadjacency", "biadjacency_matrix":
            given: dict[str, Any] = {name: sparse.csr_matrix([[2, 1], [1, 2]])}
            pairs = bpstream.csgraph.min_weight_full_bipartite_matching(**given)
            self.assertEqual(list(pairs[1]), [1, 0])

    @unittest.skipUnless(importlib.util.find_spec("sparse"), "needs pydata's sparse")
    def test_pydatas_sparse_arrays(self) -> None:
        pydata = importlib.import_module("sparse")
        for form in "coo", "gcxs", "dok":
            for fill in 0, numpy.inf:
                cells = numpy.array([[2, 1], [1, fill]], float)
                matrix = pydata.COO.from_numpy(cells, fill_value=fill).asformat(form)
                self.assertEqual(solve(matrix, minimize=True).weight, 2)
                self.assertEqual(bpstream.csgraph.structural_rank(matrix), 2)
                pairs = bpstream.csgraph.min_weight_full_bipartite_matching(matrix)
                self.assertEqual(list(pairs[1]), [1, 0])
