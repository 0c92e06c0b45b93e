"""Parquet files and folders, wherever a table is read, and pairs as Parquet."""

import os
import random
import subprocess
import unittest
from pathlib import Path
from unittest import mock

from command.duck import Duck
from command.harness import BPSTREAM, SANITIZED, CommandTest, some
from command.typed_tables import seeded_edges

CODECS = "uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4"
SMALL = "FROM (VALUES ('a', 'x', 1), ('a', 'y', 2), ('b', 'x', 2)) AS t(user, item, cost)"
BEST = "a\ty\t2\nb\tx\t2\n"
MANY = "SELECT i % 9000 AS user, md5((i % 7001)::TEXT) AS item FROM range(40000) AS r(i)"


class Parquet(CommandTest):
    duck: Duck

    @classmethod
    def setUpClass(cls) -> None:
        cls.duck = Duck()

    def test_seeded_tables_are_the_graphs_of_their_csv(self) -> None:
        for seed in some(range(24)):
            query = seeded_edges(seed)
            layout = f"COMPRESSION {CODECS[seed // 2 % 6]}, ROW_GROUP_SIZE 2048"
            files = self.duck.copy(query, "t.csv"), self.duck.copy(query, "t.parquet", layout)
            job = ["-o -", "cat --minimize", "-o - --minimize --threads 1"][seed % 3]
            with self.subTest(query):
                self.assertEqual(*(self.text(f"{job} {file}") for file in files))

    def test_every_kind_of_table(self) -> None:
        choices = "FROM (VALUES ('a', 'x', 'y'), ('b', 'x', NULL)) AS t(who, choice1, choice2)"
        matrix = "FROM (VALUES ('a', 1.5, 2), ('b', 2, NULL)) AS t(who, x, y)"
        bids = "SELECT *, if(cost = 1, 'conflict', 'yes') AS bid " + SMALL
        lists = "FROM (VALUES ('a', 'x;y\\'), ('b', 'x')) AS t(user, items)"
        cases = (
            (choices, "--ranks", "a\ty\t2\nb\tx\t1\n"),
            (matrix, "--format matrix --minimize", BEST),
            (bids, "--forbid conflict", "a\ty\nb\tx\n"),
            (lists, "--lists --exact", "a\ty\\\\\nb\tx\n"),
            (SMALL, "--columns item,user --weight-column cost --maximize", "x\tb\t2\ny\ta\t2\n"),
            (SMALL.replace("1", "NULL"), "--minimize --forbid null", BEST),
        )
        for query, options, pairs in some(cases):
            self.duck.copy(query, "t.parquet")
            self.assertEqual(self.text(f"t.parquet -o - --strict {options}"), pairs, options)

    def test_points_loads_and_pairs(self) -> None:
        riders = (
            "SELECT 'r\"' || i AS name, sin(i)::FLOAT::DOUBLE AS x, i / 7 AS y FROM range(90) t(i)"
        )
        depots = (
            "SELECT i + 5 AS id, cos(i) AS x, 3 * i AS y, 15 + i AS capacity FROM range(5) t(i)"
        )
        printed = []
        for form in "csv", "parquet":
            files = self.duck.copy(riders, f"a.{form}"), self.duck.copy(depots, f"b.{form}")
            job = f"--points {' '.join(files)} --capacity {files[1]}"
            printed.append(self.summary(f"{job} -o pairs.parquet --cover proof")["weight"])
        self.assertEqual(*printed)
        self.assertTrue(
            self.summary(f"verify {job} --matching pairs.parquet --cover proof")["optimal"]
        )
        self.assertEqual(self.duck.text("SELECT count(*) FROM 'pairs.parquet'"), "85\n")

    def test_a_folder_has_its_partitions_as_columns(self) -> None:
        odd = "'a/b %=' || i % 11"
        query = f"SELECT {odd} AS user, i % 13 AS item, i % 2 AS day, i AS cost FROM range(99) t(i)"
        expected = self.text(f"cat --minimize {self.duck.copy(query, 't.csv')}")
        self.duck.copy(query, "t=1", "PARTITION_BY (user, day)")
        self.write("t=1/_SUCCESS", "")
        for given in "t=1", "t=1/":
            self.assertEqual(self.text(f"cat --minimize --columns user,item {given}"), expected)
        self.assertEqual(
            self.shell("bpstream cat --minimize --columns user,item t=1/*/*/*"), expected.encode()
        )
        self.duck.copy(SMALL, "users", "PARTITION_BY user")
        self.refuses("users --minimize --strict", "'user' .* was read as the offline side")
        self.duck.copy("SELECT 1 AS item, 2 AS cost", "t=1/z.parquet")
        self.refuses("t=1 --columns user,item", "has no column 'user'")

    def test_the_files_of_a_folder_may_differ_in_order_and_type(self) -> None:
        os.makedirs("t/_delta_log")
        self.duck.copy("SELECT 1::INTEGER AS a, 2 AS b", "t/part-0.parquet")
        self.duck.copy("SELECT 1 AS a, 2 AS b LIMIT 0", "t/part-1.parquet")
        self.duck.copy("SELECT 'x' AS b, 0 AS c, 5000000000 AS a", "t/part-2.parquet")
        done = self.call("t -o -")
        self.assertEqual(done.stdout, b"1\t2\n5000000000\tx\n")
        self.assertRegex(done.stderr, b"(?s)Delta table.*column 'c' was not read")

    def test_pipes_wrappers_and_shards(self) -> None:
        self.duck.copy(SMALL, "t.parquet")
        self.write("more.csv", "user,item,cost\nb,x,7\n")
        script = """cat t.parquet | bpstream - --minimize -o -; gzip -k t.parquet
            bpstream t.parquet.gz more.csv --minimize --repeats min -o -"""
        self.assertEqual(self.shell(script).decode(), 2 * BEST)

    def test_names_are_neither_sql_nor_patterns(self) -> None:
        title = """x" FROM range(1); --'"""
        self.duck.copy("SELECT 'other' AS a, 'file' AS b", "a1.parquet")
        self.duck.copy(f"""SELECT 'a' AS "{title.replace('"', '""')}", 'x' AS "*" """, "t.parquet")
        for name in some(["a[1].parquet", "a*.parquet", "it's');--.parquet", "s3:/a?", "~/k=v/a"]):
            self.write(name, Path("t.parquet").read_bytes())
            self.assertEqual(self.text(f"{name} -o -"), "a\tx\n")

    def test_a_column_that_is_not_needed_is_not_read(self) -> None:
        self.duck.copy(f"SELECT user, user AS same, item FROM ({MANY})", "t.parquet")
        offset = self.duck.text(
            "SELECT coalesce(dictionary_page_offset, data_page_offset) "
            "FROM parquet_metadata('t.parquet') WHERE column_id = 2"
        )
        with open("t.parquet", "r+b") as file:
            file.seek(int(offset))
            file.write(b"\xff" * 64)
        self.assertEqual(self.summary("t.parquet --columns user,same")["matched"], 9000)
        self.refuses("t.parquet --columns user,item", "t.parquet: .* damaged")

    def test_a_cut_or_damaged_file_leaves_no_output(self) -> None:
        whole = Path(self.duck.copy(MANY, "t.parquet", "ROW_GROUP_SIZE 8192")).read_bytes()
        chance = random.Random(1)
        middle = len(whole) // 2
        cases = [whole[:size] for size in (0, 3, 5, 100, middle, len(whole) - 1)]
        cases += [whole[:middle] + chance.randbytes(200000) + whole[middle + 200000 :]]
        cases += [whole[:-40] + b"\xff" * 32 + whole[-8:], whole[:100] + whole[middle:]]
        for content in some(reversed(cases)):
            self.write("t.parquet", content)
            self.refuses("t.parquet -o out.parquet", "t.parquet: .* damaged .*restore the file")

    def test_a_row_group_that_has_lost_its_rows(self) -> None:
        query = "SELECT i AS user, i AS item FROM range(2100) t(i)"
        whole = Path(self.duck.copy(query, "t.parquet", "ROW_GROUP_SIZE 2048")).read_bytes()
        before, count, after = whole.rpartition(
            bytes([0x16, 2 * 52])
        )  # the last group's, in Thrift
        self.write("t.parquet", before + bytes([0x16, 0]) + after)
        self.refuses("t.parquet", "damaged .*(declares 2100 rows, but has 2048|has 0 rows)")

    def test_cells_that_are_no_endpoints(self) -> None:
        cases = (
            (
                "nullif(i, 4999) AS user, i AS item",
                "row 5000: .* lacks an endpoint in the column 'user'",
            ),
            ("i AS user, [i] AS item, i AS other", "the column 'item' is nested"),
            ("{'id': i} AS user, i AS item", "the column 'user' is nested"),
            ("i AS user, INTERVAL (i) DAY AS item", "the column 'item' has the Arrow type"),
            ("i AS user, '\\x00'::BLOB AS item", "row 1: the column 'item' has a NUL"),
            ("i AS user, repeat('a', i) || 'b' AS item", "row 4097: .* longer than 4096"),
            ("i AS user", "two columns"),
        )
        for columns, pattern in some(cases):
            self.duck.copy(f"SELECT {columns} FROM range(5000) t(i)", "t.parquet")
            self.refuses("t.parquet -o out", "t.parquet: .*" + pattern)
        self.duck.copy("SELECT 1 AS id, [1.5, 2] AS vector, 2.5 AS x", "t.parquet")
        self.refuses("--points t.parquet t.parquet", "'vector' is nested.*--features")

    def test_pairs_have_the_types_that_their_names_allow(self) -> None:
        cases = (
            (b"1,-9223372036854775808\n2,5\n", "BIGINT\nBIGINT\n"),
            (b"18446744073709551615,-1\n2,9223372036854775808\n", "UBIGINT\nVARCHAR\n"),
            (b"007,\xff\n2,-0\n", "VARCHAR\nBLOB\n"),
            (b"", "BIGINT\nBIGINT\n"),
        )
        for rows, types in some(cases):
            job = f"{self.write('g.csv', rows)} --encoding raw --no-header"
            self.call(f"{job} -o p.parquet")
            self.assertEqual(
                self.duck.text("SELECT column_type FROM (DESCRIBE 'p.parquet')"), types
            )
            self.assertEqual(self.call("cat p.parquet").stdout, self.call(f"cat {job}").stdout)

    def test_many_pairs_to_a_pipe_and_to_a_full_disk(self) -> None:
        self.call(f"{self.duck.copy(MANY, 'g.csv')} -o p.csv --to csv")
        self.write("p", self.call("g.csv -o - --to parquet").stdout)
        self.assertEqual(self.duck.text("FROM read_parquet('p')"), self.duck.text("FROM 'p.csv'"))
        self.refuses("g.csv -o /dev/full --to parquet", "No space")
        self.assertIn(b"is no Parquet", self.call("cat g.csv -o edges.parquet").stderr)

    def test_without_the_library(self) -> None:
        self.duck.copy(SMALL, "t.parquet")
        self.duck.copy(SMALL, "t.csv")
        with mock.patch.dict(os.environ, BPSTREAM_DUCKDB="/absent/libduckdb.so"):
            for job in "t.parquet", "t.csv -o p.parquet":
                self.refuses(job, "needs DuckDB's library.*/absent/.*set BPSTREAM_DUCKDB")
            self.assertEqual(self.text("t.csv --minimize -o -"), BEST)

    @unittest.skipIf(SANITIZED, "sanitizers take memory of their own")
    def test_memory(self) -> None:
        query = "SELECT md5(i::TEXT) AS user, md5((-i)::TEXT) AS item FROM range(700000) t(i)"
        self.duck.copy(query, "t.parquet", "ROW_GROUP_SIZE 50000")
        job = ["/usr/bin/time", "-f", "%M", BPSTREAM, "t.parquet", "-o", "p.parquet", "--quiet"]
        done = subprocess.run([*job, "--memory", "128M"], capture_output=True, check=True)
        self.assertLess(int(done.stderr), 128 * 1024)
        self.duck.copy(
            "SELECT i AS user, repeat('x', 900) || i % 9 AS item FROM range(200000) t(i)",
            "t.parquet",
        )
        done = subprocess.run([*job, "--memory", "128M"], capture_output=True, check=True)
        self.assertLess(int(done.stderr), 128 * 1024)
        self.refuses("t.parquet --memory 32M", "DuckDB's library, needs .* raise --memory")
