"""Minimums, limits and the unmatched, in the caller's own labels."""

import unittest
import warnings
from typing import Any

import bpstream
import networkx
import numpy
import pandas
from scipy.sparse import csr_matrix

SCORES = [("p1", "ann", 5), ("p1", "bob", 1), ("p2", "ann", 4), ("p2", "cy", -1), ("p3", "bob", 3)]


def lists(sides: Any) -> list[list[Any]]:
    return [labels.tolist() for labels in sides]


class Loads(unittest.TestCase):
    def test_minimums_in_every_form(self) -> None:
        matrix = csr_matrix([[5.0, 1, 0], [4, 0, -1], [0, 3, 0]])
        needs = {"bob": 2, "cy": 1}
        cases: list[tuple[Any, Any]] = [
            (SCORES, needs),
            (SCORES, pandas.Series(needs)),
            (matrix, [0, 2, 1]),
            (matrix, {1: 2, 2: 1}),
        ]
        for graph, minimums in cases:
            options: Any = {"weights": True, "capacity": 3, "min_load": minimums}
            result = bpstream.match(graph, **options)
            self.assertEqual((result.weight, result.shortfall, result.algorithm), (3, 0, "exact"))
            self.assertEqual(len(lists(result.unmatched)[1]), 1)
            self.assertTrue(bpstream.verify(graph, result, **options).optimal)

    def test_a_shortfall_is_a_result_and_names_even_vertices_without_edges(self) -> None:
        for known, absent in (("x", "zed"), (7, 10**9), (7, "zed"), ((1, 2), (3, 4))):
            graph = pandas.DataFrame({"user": ["a"], "item": [known]})
            options: Any = {"capacity": 2, "min_load": {known: 2, absent: 1}}
            with self.assertWarnsRegex(bpstream.InputWarning, "no edge"):
                result = bpstream.match(graph, explain=True, **options)
            self.assertEqual((result.shortfall, result.optimal), (2, True))
            self.assertEqual(lists(result.unmatched), [[], [known, absent]])
            assert result.parts
            self.assertEqual(lists(result.parts["needy"]), [[], [known, absent]])
            self.assertEqual(lists(result.parts["scarce"]), [["a"], []])
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self.assertEqual(bpstream.verify(graph, result, **options).shortfall, 2)
                with self.assertRaises(bpstream.RejectedError):
                    bpstream.verify(graph, [], result, **options)

    def test_the_unmatched_are_vertices_and_not_gaps(self) -> None:
        greedy = bpstream.match([(5, 2), (8, 2), (9, 4), (9, 7)], passes=1)
        self.assertEqual(lists(greedy.unmatched), [[8], [7]])
        self.assertEqual(lists(bpstream.match(numpy.diag([0, 1, 0])).unmatched), [[0, 2], [0, 2]])
        self.assertIsNone(bpstream.match(numpy.eye(2), pairs=False).unmatched)

    def test_isolated_nodes_go_without(self) -> None:
        for nodes in ("abxy", [1, 2, 3, 4], [(1,), (2,), (3,), (4,)]):
            network = networkx.Graph([(nodes[0], nodes[2])])
            network.add_nodes_from(nodes)
            result = bpstream.match(network, online=iter(nodes[:2]), min_load=1, online_min_load=1)
            self.assertEqual(result.shortfall, 2)
            self.assertEqual(lists(result.unmatched), [[nodes[1]], [nodes[3]]])

    def test_cutoffs_and_cost_limits(self) -> None:
        costs = numpy.array([[1, 3], [3, 9.0]])
        for graph in (costs, [(u, v, costs[u, v]) for u in (0, 1) for v in (0, 1)]):
            self.assertEqual(bpstream.match(graph, minimize=True, cutoff=4).weight, 6)
            limited = bpstream.match(graph, minimize=True, cost_limit=4)
            self.assertEqual((limited.weight, lists(limited.unmatched)), (1, [[1], [1]]))
            self.assertTrue(bpstream.verify(graph, limited, minimize=True, cost_limit=4).optimal)
            plain = bpstream.match(graph, passes=2, minimize=True, cutoff=1)
            self.assertEqual((plain.to_dict(), plain.weight), ({0: 0}, None))
            self.assertEqual(bpstream.match(graph, cutoff=4).to_dict(), {1: 1})
            self.assertEqual(bpstream.info(graph, cutoff=3).edges, 3)
        with bpstream.Online(minimize=True, cutoff=5) as matcher:
            drivers = {"far": 9, "mid": 4, "near": 0}
            self.assertEqual([matcher.arrive(drivers) for _ in range(3)], ["near", "mid", None])

    def test_a_default_capacity(self) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            result = bpstream.match(SCORES, exact=True, capacity={"cy": 1}, default_capacity=0)
        self.assertEqual(result.to_dict(), {"p2": "cy"})
        assert result.loads
        self.assertEqual(result.loads["offline"], {"least": 0, "median": 0, "greatest": 1})
