"""Errors, warnings, progress, signals, and misuse."""

import contextlib
import copy
import io
import os
import subprocess
import sys
import threading
from typing import Any

import networkx
import numpy
import pandas
from scipy import sparse

import bpstream
from command.harness import CommandTest

EDGES = [("a", "x"), ("b", "x")]
INTERRUPTED = """
import os, signal, threading, bpstream
os.mkfifo("silent")
keeps_it_open = os.open("silent", os.O_RDWR)
for graph in (bpstream.generate("uniform", n=10**7, degree=10**4), "silent"):
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        bpstream.match(graph)
    except KeyboardInterrupt:
        print(bpstream.match([(1, 2)]).matched)
"""


def spoiled(**arrays: Any) -> Any:
    matrix = sparse.csr_matrix(numpy.eye(3))
    for name, values in arrays.items():
        setattr(matrix, name, numpy.array(values, getattr(matrix, name).dtype))
    return matrix


class Behaviour(CommandTest):
    def test_a_checkpoint_serves_every_kind_of_graph(self) -> None:
        costs = numpy.random.default_rng(1).integers(1, 10**6, (300, 300))
        kinds = costs, sparse.csr_matrix(costs), bpstream.Points(costs[:, :2], costs[:, 2:4])
        others = costs.T, sparse.csr_matrix(costs.T), bpstream.Points(costs[:, :2], costs[:, 4:6])
        for graph, other in zip(kinds, others):
            options: dict[str, Any] = dict(minimize=True, kernel_edges=2000, checkpoint="saved")
            stopped = bpstream.match(graph, time_limit=0, **options)
            self.assertTrue(stopped.out_of_time and not stopped.optimal)
            with self.assertRaisesRegex(bpstream.Error, "another graph"):
                bpstream.match(other, **options)
            with self.assertRaisesRegex(bpstream.UsageError, "another output too"):
                bpstream.match(graph, output="saved", **options)
            with self.assertRaisesRegex(bpstream.UsageError, "path of a file"):
                bpstream.match(graph, checkpoint=True)
            result = bpstream.match(graph, **options)
            self.assertEqual((result.earlier_reads, os.listdir()), (stopped.reads, []))
            self.assertEqual(result.weight, bpstream.match(graph, minimize=True).weight)

    def test_prices_longer_than_any_integer_are_still_a_proof(self) -> None:
        costs = [("a", "x", 3.25), ("a", "y", 1), ("b", "x", 1), ("b", "y", 3), ("c", "z", 1e30)]
        result = bpstream.match(costs, minimize=True)
        self.assertEqual(result.to_dict(), {"a": "y", "b": "x", "c": "z"})
        self.assertTrue(bpstream.verify(costs, result, cover=result, minimize=True).optimal)
        worse = [("a", "x"), ("b", "y"), ("c", "z")]
        self.assertFalse(bpstream.verify(costs, worse, cover=result, minimize=True).optimal)

    def test_prices_finer_than_any_double_are_still_a_proof(self) -> None:
        costs = [("a", "x", 5e-324), ("a", "y", 1e-323), ("b", "x", 1.5e-323), ("b", "y", 5e-323)]
        result = bpstream.match(costs, minimize=True)
        self.assertEqual(result.to_dict(), {"a": "y", "b": "x"})
        self.assertTrue(bpstream.verify(costs, result, cover=result, minimize=True).optimal)

    def test_errors_are_of_the_usual_classes_and_say_what_is_wrong(self) -> None:
        cases: list[tuple[Any, dict[str, Any], type[Exception], str]] = [
            ("absent.csv", {}, FileNotFoundError, "absent.csv"),
            (self.write("g", "a: x=oops\n"), {"weights": True}, ValueError, "g:1: .*'oops'"),
            (pandas.DataFrame({"a": ["u", None], "b": [1, 2]}), {}, ValueError, "row 1 "),
            (([1, 2, 3], numpy.array([1, 2, numpy.nan])), {}, ValueError, "row 2 "),
            (iter([([1], [1]), ([2], pandas.array([None], "Int64"))]), {}, ValueError, "row 1 "),
            (iter([([1], [1]), (["a"], [1])]), {}, ValueError, "another type"),
            (([1, 2], [1]), {}, ValueError, "same length"),
            ([("a\0b", 1)], {}, ValueError, "row 0 .*NUL"),
            ([(1, 1, 1), (2, 2, numpy.nan)], {"weights": True}, ValueError, "row 1 .*nan"),
            (numpy.eye(2) * 1j, {"weights": True}, ValueError, "weight"),
            (EDGES, {"pases": 2}, TypeError, "did you mean passes"),
            (EDGES, {"passes": 0}, ValueError, "^passes cannot be"),
            (EDGES, {"most_pairs": True}, ValueError, "add weights=True"),
            (EDGES, {"delimiter": ","}, ValueError, "no meaning"),
            (EDGES, {"capacity": {"x": -1}}, ValueError, "for 'x'"),
            (EDGES, {"capacity": [2]}, ValueError, "mapping"),
            (numpy.eye(2), {"capacity": [2]}, ValueError, "1 numbers for 2"),
            ("g", {"output": "g"}, ValueError, "is an input"),
            (networkx.path_graph(3), {"online": [0, 1]}, ValueError, "one side"),
            (
                bpstream.generate("uniform", n=10**8, degree=1),
                {"memory": "1M"},
                MemoryError,
                "needs",
            ),
            (7, {}, TypeError, "no graph"),
            (spoiled(indices=[0, 1, 3]), {}, ValueError, "row 2 .*out of range"),
            (spoiled(indices=[0, -1, 2]), {"weights": True}, ValueError, "row 1 .*out of range"),
            (spoiled(indptr=[0, 9, 2, 3]), {}, ValueError, "out of range"),
            (spoiled(indptr=[0, 1, 2, 9]), {}, ValueError, "do not fit"),
            (spoiled(data=[1]), {"weights": True}, ValueError, "do not fit"),
        ]
        for graph, options, kind, pattern in cases:
            with self.subTest(pattern), self.assertRaisesRegex(kind, pattern) as caught:
                bpstream.match(graph, **options)
            self.assertIsInstance(caught.exception, bpstream.Error)
        with self.assertRaisesRegex(bpstream.RejectedError, "'x' is used twice"):
            bpstream.verify(EDGES, {"a": "x", "b": "x"})

    def test_guesses_are_warnings_at_the_callers_line_whose_advice_works(self) -> None:
        self.write("g.csv", "user,country,item\na,US,x\na,DE,y\nb,US,x\n")
        with self.assertWarnsRegex(bpstream.InputWarning, "give columns='user,item'") as caught:
            bpstream.match("g.csv")
        self.assertEqual(caught.filename, __file__)
        self.assertEqual(
            bpstream.match("g.csv", columns="user,item").to_dict(), {"a": "y", "b": "x"}
        )
        with self.assertWarnsRegex(bpstream.InputWarning, "^capacity: ignored 1 name"):
            bpstream.match(EDGES, capacity={"x": 2, "q": 1})
        with self.assertWarnsRegex(bpstream.InputWarning, "left out 1 row "):
            bpstream.match([*EDGES, (None, "y")], skip_incomplete=True)

    def test_doubtful_shapes_are_warned_of(self) -> None:
        wide = pandas.DataFrame({"u": [1], "v": [1], "time": [9], "stars": [1]})
        cases: list[tuple[Any, dict[str, Any], str]] = [
            (pandas.DataFrame(numpy.ones((2, 2)), index=["a", "b"]), {}, "if it is a matrix"),
            (numpy.arange(40).reshape(20, 2), {}, "if its rows are edges"),
            (wide, {"weights": True, "columns": "u,v"}, "'time' was read as the weights"),
        ]
        for graph, options, pattern in cases:
            with self.assertWarnsRegex(bpstream.InputWarning, pattern):
                bpstream.match(graph, **options)

    def test_progress(self) -> None:
        graph = bpstream.generate("uniform", n=50000, degree=8)
        steps: list[tuple[Any, ...]] = []
        bpstream.match(graph, passes=1, progress=lambda *step: steps.append(step))
        self.assertIn(("pass 1", 50000, 50000), steps)
        with contextlib.redirect_stderr(io.StringIO()) as drawn:
            bpstream.match(graph, progress=True)
        self.assertIn("###] 100%", drawn.getvalue())
        with self.assertRaises(ZeroDivisionError):
            bpstream.match(
                bpstream.generate("uniform", n=10**7, degree=10**4), progress=lambda *_: 1 / 0
            )

    def test_ctrl_c_ends_a_long_job_and_a_wait_for_input(self) -> None:
        done = subprocess.run([sys.executable, "-c", INTERRUPTED], capture_output=True, timeout=60)
        self.assertEqual((done.returncode, done.stdout, done.stderr), (0, b"1\n1\n", b""))

    def test_a_matcher_shared_closed_or_copied(self) -> None:
        matcher = bpstream.Online()
        taken: list[int] = []

        def arrive() -> None:
            taken.extend(matcher.arrive(range(400)) for _ in range(100))

        threads = [threading.Thread(target=arrive) for _ in range(4)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        self.assertEqual(sorted(taken), list(range(400)))
        self.assertRaises(bpstream.UsageError, copy.copy, matcher)
        self.assertRaises(bpstream.InputError, matcher.arrive, [None])
        matcher.close()
        matcher.close()
        self.assertRaisesRegex(bpstream.UsageError, "closed", matcher.arrive, [1])
