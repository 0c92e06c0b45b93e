"""Frames are read as their CSV files are, and no locale changes a result."""

import io
import os
import subprocess
import sys
import warnings
from typing import Any

import numpy
import pandas
from scipy import sparse

import bpstream
from command.harness import CommandTest

MATRIX = "who,p,q,r\na,4,7,1\nb,5,0,2\nc,3,,8\n"
CHOICES = "Name,First choice,Second choice\nann,1,2\nbob,1,\ncy,3,2\n"
# The table, its options, and the best pairs.
TABLES: list[tuple[str, dict[str, Any], dict[Any, Any]]] = [
    ("a,b,entry_cost,total_cost\nu,v,1,9\nu,w,2,3\n", {"minimize": True}, {"u": "w"}),
    ("a,b,timestamp,stars\nu,v,1700000009,1\nu,w,1700000000,3\n", {"weights": True}, {"u": "w"}),
    ("id,user,item\n1,u,v\n2,w,v\n3,w,x\n", {"exact": True}, {"u": "v", "w": "x"}),
    ("user,item,cost\nu,v,1\nu,w,2\n", {"weights": True}, {"u": "w"}),
    ("user,item,cost\nu,v,-1\nu,w,2\n", {"minimize": True}, {"u": "v"}),
    ("user,item,cost\nu,v,-1\nu,w,2\n", {"minimize": True, "forbid": -1}, {"u": "w"}),
    ("user,item,cost\nu,v,x\nu,w,2\n", {"minimize": True, "forbid": ["x", 5]}, {"u": "w"}),
    ("user,item,cost\nu,v,NA\nu,w,2\n", {"minimize": True, "forbid": "NA"}, {"u": "w"}),
    ("user,item,cost\nu,v,\nu,w,2\n", {"minimize": True, "skip_incomplete": True}, {"u": "w"}),
    ("user,item,bid\nu,v,conflict\n", {}, {"u": "v"}),
    ("user,item,bid\nu,v,conflict\nu,w,yes\n", {"forbid": "conflict"}, {"u": "w"}),
    (MATRIX, {"minimize": True, "format": "matrix"}, {"a": "q", "b": "r", "c": "p"}),
    (MATRIX, {"minimize": True, "format": "matrix", "keep_zeros": True}, dict(zip("abc", "rqp"))),
    ("cost,i,j\n5,1,7\n1,2,7\n2,1,8\n", {"minimize": True}, {1: 8, 2: 7}),
    ("n,p,q\na,1,2\nb,0,0\n", {"format": "matrix", "weights": True}, {"a": "q"}),
    ("who,pick1,pick2\na,7,-1\nb,8,7\n", {"ranks": True, "forbid": -1}, {"a": 7, "b": 8}),
    (CHOICES, {"ranks": True}, {"ann": 2, "bob": 1, "cy": 3}),
    (CHOICES, {"exact": True, "columns": "1,2-3"}, {"ann": 2, "bob": 1, "cy": 3}),
]

UNDER_LOCALE = """
import locale, sys, bpstream
locale.setlocale(locale.LC_ALL, sys.argv[1])
assert locale.localeconv()["decimal_point"] != "."
for path in "g.csv", "g.jsonl":
    result = bpstream.match(path, minimize=True, repeats="MIN", strict=True)
    print(result.weight, bpstream.info(path, cutoff=0.5, minimize=True).description[-8:])
try:
    bpstream.match("absent")
except FileNotFoundError:
    print("absent")
"""


class Tables(CommandTest):
    def solve(self, graph: Any, **options: Any) -> bpstream.Result:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = bpstream.match(graph, **options)
        self.assertEqual(result.warnings, [str(one.message) for one in caught])
        return result

    def test_a_frame_has_the_pairs_and_the_doubts_of_its_file(self) -> None:
        for text, options, pairs in TABLES:
            with self.subTest(text, **options):
                graphs = self.write("g.csv", text), pandas.read_csv(io.StringIO(text))
                file, frame = (self.solve(graph, **options) for graph in graphs)
                self.assertEqual((file.to_dict(), frame.to_dict()), (pairs, pairs))
                self.assertEqual(len(file.warnings), len(frame.warnings), frame.warnings)
                assert file.unmatched and frame.unmatched
                self.assertEqual(list(file.unmatched.online), list(frame.unmatched.online))
                for graph in graphs if file.warnings else ():
                    with self.assertRaisesRegex(bpstream.InputError, "refused by strict=True"):
                        bpstream.match(graph, strict=True, **options)

    def test_advice_is_in_keywords(self) -> None:
        self.write("g.csv", "a;b;cost\nu;v;-1\nu;w;1.200\n")
        told = " ".join(self.solve("g.csv", minimize=True).warnings)
        self.assertRegex(told, "give decimal=',' .* give forbid='-1' ")
        result = self.solve("g.csv", minimize=True, decimal=",", forbid="-1", capacity={"w": 1.0})
        self.assertEqual(result.first_edge, "u (a) → w (b), cost 1200 (cost)")

    def test_rows_of_choices_and_a_frame_of_capacities(self) -> None:
        seats = pandas.DataFrame({"id": [1, 2], "seats": [2, 0], "project": ["x", "y"]})
        result = self.solve([["a", "y", "x"], ["b", "x"]], ranks=True, capacity=seats)
        self.assertEqual(result.to_dict(), {"a": "x", "b": "x"})
        self.assertEqual((result.weight, result.warnings), (3, []))

    def test_a_frames_index_names_the_rows_of_a_matrix(self) -> None:
        cells = [[82, 83, 69], [77, 37, 49], [11, 69, 5]]
        frame = pandas.DataFrame(cells, list("abc"), ["Driver", "Cook", "Guard"])
        stacked = frame.stack().reset_index()
        self.assertIn("format='matrix'", self.solve(frame, minimize=True).warnings[-1])
        wider = frame.assign(Clerk=99).iloc[:, ::-1]
        for graph, form in (wider, None), (frame, "matrix"), (stacked, None):
            result = self.solve(graph, minimize=True, strict=True, format=form)
            self.assertEqual(result.to_dict(), {"a": "Guard", "b": "Cook", "c": "Driver"})

    def test_later_batches_may_have_other_columns(self) -> None:
        rows = [[("a", "x"), ("b", "x")], [("c", "x", "y", "z")]]
        self.assertEqual(self.solve(iter(rows), ranks=True).to_dict()["c"], "y")
        frames = [{"a": [1], "b": [2], "weight": [9]}, {"cost": [7], "b": [3], "a": [4]}]
        result = self.solve(map(pandas.DataFrame, frames), weights=True, exact=True)
        self.assertEqual((result.to_dict(), result.weight), ({1: 2, 4: 3}, 16))

    def test_zeros_and_forbidden_values_in_arrays(self) -> None:
        cells = numpy.array([[0.0, 5], [-1, 3]])
        for graph in cells, sparse.csr_array((cells.ravel(), [0, 1, 0, 1], [0, 2, 4])):
            result = self.solve(graph, minimize=True, keep_zeros=True, forbid=[3])
            self.assertEqual((result.weight, result.warnings), (4, []))
            self.assertEqual(self.solve(graph, minimize=True, keep_zeros=True, forbid=-1).weight, 3)

    def test_no_locale_changes_a_result(self) -> None:
        self.write("g.csv", "USER_ID,ITEM_ID,N,WEIGHT\na,x,9,0.25\na,y,1,INF\n")
        self.write("g.jsonl", '{"user": "a", "item": "x", "cost": 0.25}\n')
        for name in "tr_TR", "ps_AF":
            self.shell(f"localedef -i {name} -f UTF-8 ./{name}.UTF-8")
            printed = subprocess.check_output(
                [sys.executable, "-c", UNDER_LOCALE, name + ".UTF-8"],
                env={**os.environ, "LOCPATH": os.getcwd()},
            )
            self.assertEqual(printed, b"0.25 than 0.5\n" * 2 + b"absent\n")
