"""Tables that come and go as Arrow's streams."""

import datetime
import importlib.util
import os
import unittest
import warnings
from typing import Any

import numpy
import pandas

import bpstream
from bpstream import _arrow
from command.duck import Duck, Stream
from command.harness import CommandTest
from command.typed_tables import seeded_edges

SMALL = "FROM (VALUES (1, 'x', 1.5), (1, 'y', 2), (-2, 'x', 2)) AS t(user, item, cost)"
LAYOUTS = (
    "SET arrow_large_buffer_size = false; SET produce_arrow_string_view = false",
    "SET arrow_large_buffer_size = true",
    "SET arrow_output_version = '1.5'; SET produce_arrow_string_view = true",
)


class Streams(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.duck = Duck()

    def test_seeded_tables_have_the_pairs_of_their_csv(self) -> None:
        for seed in range(36):
            self.duck.run(LAYOUTS[seed // 12])
            query = seeded_edges(seed)
            stream = Stream(self.duck, query)
            options: dict[str, Any] = {"minimize": True, "repeats": "min"} if seed % 5 < 3 else {}
            with self.subTest(query), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                results = [
                    bpstream.match(graph, output=path, **options)
                    for graph, path in ((self.duck.copy(query, "t.csv"), "a"), (stream, "b"))
                ]
                self.shell("cmp a b")
                self.assertEqual(stream.open_streams, 0)
                self.assertEqual(
                    bpstream.verify(stream, results[1], **options).matched, results[0].matched
                )

    def test_labels_keep_their_types_and_titles(self) -> None:
        result = bpstream.match(Stream(self.duck, SMALL), minimize=True, transpose=True)
        frame = result.to_pandas()
        self.assertEqual(frame.values.tolist(), [["x", -2, 2], ["y", 1, 2]])
        self.assertEqual(list(frame), ["item", "user", "cost"])
        query = "SELECT i::TEXT AS nurse, DATE '2024-02-29' AS shift FROM range(2) t(i)"
        day = datetime.date(2024, 2, 29)
        result = bpstream.match(Stream(self.duck, query), capacity={day: 2}, strict=True)
        assert result.pairs
        self.assertEqual([side.tolist() for side in result.pairs], [["0", "1"], [day, day]])

    def test_points_and_loads_from_one_connection(self) -> None:
        x = numpy.arange(5000) / 7
        riders = Stream(self.duck, "SELECT i / 7 AS x FROM range(5000) t(i)")
        depots = Stream(self.duck, "SELECT 100.5 * i AS x FROM range(4) t(i)")
        loads = Stream(self.duck, "SELECT i AS id, 1000 AS min, 1300 AS max FROM range(4) t(i)")
        result = bpstream.match(bpstream.Points(riders, depots), capacity=loads, min_load=loads)
        points = bpstream.Points(x, 100.5 * numpy.arange(4))
        expected = bpstream.match(points, capacity=1300, min_load=1000)
        self.assertEqual(result.to_dict(), expected.to_dict())
        self.assertEqual([one.open_streams for one in (riders, depots, loads)], [0, 0, 0])

    def test_a_stream_that_goes_wrong_leaves_no_output(self) -> None:
        self.duck.run("SET threads = 1")
        cases = (
            ("if(i < 900000, i, error('gone'))", r"failed after [1-9]\d* rows: .*gone"),
            ("nullif(i, 5000)", "^row 5000: the row lacks an endpoint in the column 'item'"),
            ("[i]", "the column 'item' is nested"),
        )
        for item, pattern in cases:
            stream = Stream(self.duck, f"SELECT i AS user, {item} AS item FROM range(1000000) t(i)")
            with self.assertRaisesRegex(bpstream.InputError, pattern):
                bpstream.match(stream, output="pairs")
            self.assertEqual((os.listdir(), stream.open_streams), ([], 0))

    def test_a_result_is_a_stream(self) -> None:
        result = bpstream.match(Stream(self.duck, SMALL), minimize=True)
        capsules = [result.__arrow_c_stream__() for _ in range(3)]
        for _ in range(9):
            self.duck.scan("pairs", result.__arrow_c_stream__())
            self.assertEqual(self.duck.text("FROM pairs"), "1\ty\t2.0\n-2\tx\t2.0\n")
        self.assertLessEqual(len(_arrow.EXPORTS.open), 5)
        del result
        self.duck.scan("pairs", capsules[0])
        self.assertEqual(self.duck.text("FROM pairs"), "1\ty\t2.0\n-2\tx\t2.0\n")


@unittest.skipUnless(importlib.util.find_spec("pyarrow"), "needs PyArrow")
class PyArrow(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.arrow = importlib.import_module("pyarrow")

    def test_slices_of_every_type(self) -> None:
        arrow = self.arrow
        texts = ["skipped", "a name of some length", None, "b", "skipped"]
        moments = arrow.array([1, 1500, None, -250, 1], arrow.timestamp("ms", "+01:00"))
        columns = [arrow.array(texts, kind) for kind in ("string", "large_string", "string_view")]
        columns += [
            columns[0].dictionary_encode(),
            arrow.array([0, 2**60 + 1, None, 2**60 + 2, 0]),
        ]
        for column in (*columns, moments):
            table = arrow.table({"user": column, "item": range(5)}).slice(1, 3)
            for graph in table, table.to_reader(1), table.to_batches(2):
                with self.assertWarnsRegex(bpstream.InputWarning, "left out 1 row"):
                    result = bpstream.match(graph, skip_incomplete=True)
                pairs = arrow.table(result).sort_by("item")
                pairs.validate(full=True)
                self.assertTrue(
                    pairs["user"].cast(table.schema[0].type).to_pylist()
                    == table["user"].to_pylist()[::2]
                )

    def test_the_index_of_pandas(self) -> None:
        rows = [(1, 7, 4), (1, 8, 1), (2, 7, 2), (2, 8, 9)]
        edges = pandas.DataFrame(rows, [9, 4, 6, 0], ["a", "b", "cost"])
        pivoted = edges.pivot(index="a", columns="b", values="cost")
        for frame in edges, edges.set_index("a"), pivoted.rename(index={2: 5}):
            frame.to_parquet("t.parquet")
            for graph in "t.parquet", self.arrow.Table.from_pandas(frame):
                self.assertEqual(bpstream.match(graph, minimize=True, strict=True).weight, 3)

    def test_what_is_lost_on_the_way_is_not_lost_in_silence(self) -> None:
        write = importlib.import_module("pyarrow.parquet").write_table
        cases = (
            (self.arrow.array([1], self.arrow.decimal256(40, 2)), "more than 38 digits"),
            (self.arrow.array([1], self.arrow.timestamp("ns")), "to the microsecond"),
        )
        for column, pattern in cases:
            write(
                self.arrow.table({"user": column, "item": [1]}),
                "t",
                use_deprecated_int96_timestamps=True,
            )
            with self.assertRaisesRegex(bpstream.InputError, pattern):
                bpstream.match("t", strict=True)
        frame = pandas.DataFrame({"a": [1], "b": [2]}).rename_axis("user")
        with self.assertWarnsRegex(bpstream.InputWarning, "only as a range"):
            bpstream.match(self.arrow.table(frame))

    def test_the_index_of_points_is_no_coordinate(self) -> None:
        index = pandas.Index([10, 50], name="rider")
        frames = (pandas.DataFrame({"x": places}, index) for places in ([0.0, 4], [4.0, 0]))
        result = bpstream.match(bpstream.Points(*map(self.arrow.table, frames)), strict=True)
        self.assertEqual((result.to_dict(), result.weight), ({10: 50, 50: 10}, 0))

    def test_a_result_is_a_matching_of_its_table(self) -> None:
        moments = self.arrow.array([0, 1500], self.arrow.timestamp("ms", "UTC"))
        table = self.arrow.table({"user": moments, "item": [True, False]})
        pairs = self.arrow.table(bpstream.match(table))
        self.assertEqual((pairs, bpstream.verify(table, pairs).matched), (table, 2))

    def test_a_reader_serves_once(self) -> None:
        loads = self.arrow.table({"item": [0], "min": [1], "max": [2]}).to_reader()
        with self.assertRaisesRegex(bpstream.UsageError, "only once"):
            bpstream.match(numpy.ones((2, 1)), capacity=loads, min_load=loads)
