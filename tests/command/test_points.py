"""Points and .npy matrices as files: their columns, their errors, and the other commands."""

import csv
import gzip
import os
import unittest
from pathlib import Path
from typing import Any

import numpy
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from command.harness import ROOT, CommandTest, some

POINTS = Path(os.environ.get("BPSTREAM_POINTS", ROOT.parent / "shared" / "points")).resolve()
OTHERS = "x,y\n4,3\n0,1\n"

# Each has the points (0, 0.5) and (4, 0), then the options, their names and any warning.
TABLES = [
    ("x,y\n0,0.5\n4,0\n", "", "1 2", ""),
    ("0 0.5\n4 0\n", "", "1 2", ""),
    ("Y\tX\n0.5\t0\n0\t4\n", "", "1 2", ""),
    ("# y x\n5e-1 0\n0 4\n", "", "1 2", ""),
    (",x,y\n7,0,0.5\n3,4,0\n", "", "7 3", ""),
    ('"x" "y"\n"5" 0 0.5\n"6" 4 0\n', "", "5 6", ""),
    ("x;y;who;\r\n0;0,5;ann;\r\n;;;\r\n4;0;bob;\r\n", "", "ann bob", ""),
    ("x,stop_id,y,capacity\n0,9,0.5,3\n4,8,0,3\n", "", "9 8", ""),
    ("a,b,x,y\nk,m,0,0.5\nl,n,4,0\n", "", "1 2", ""),
    ("a,b,x,y\nk,m,0,0.5\nl,n,4,0\n", "--name-column b", "m n", ""),
    ("who,x,y\nk,0,0.5\nl,4,0\n", "--no-row-names", "1 2", ""),
    ("z,y,x\n1,0.5,0\n2,0,4\n", "--features x,y", "1 2", ""),
    ("p,q,r\n0,0.5,1\n4,0,2\n", "--features 1-2", "1 2", ""),
    ("0,1\n0.0,0.5\n4.0,0.0\n", "--features 1,2", "1 2", "read as a header"),
    ("sex,x,y\nf,0,0.5\nf,4,0\n", "", "1 2", "'sex' has no numbers"),
    ("x y\nk 0 0.5\nl 4 0\n", "", "k l", ""),
    ("id,north,east\nk,0.5,0\nl,0,4\n", "--features east,north,x,y", "k l", ""),
    ("land,2019,2020\nk,0,0.5\nl,4,0\n", "--features 2019,2020,x,y", "k l", "read as a header"),
    ("Stops\nx,y\n0,0.5\n4,0\n", "", "1 2", "skipped as a title"),
    ("x,y\n0,0.5\nNA,1\n4,0\n", "--skip-incomplete", "1 3", "left out 1 row"),
]

REFUSALS = [
    ("x,y\n1,2\n3,\n", "", "a:3: column 2, 'y', lacks a coordinate"),
    ("x,y\n1,2\n3\n", "", "a:3: column 2, 'y', lacks a coordinate"),
    ("x,y\n1,2\nNaN,3\n", "", "a:3: column 1, 'x', lacks a coordinate"),
    ("x,y\n1,2\n3,-inf\n", "", "a:3: column 2, 'y', has '-inf'"),
    ("x,y\n1,2\n3,4\n5,6o\n", "", "a:4: column 2, 'y', has '6o'"),
    ("x,y\n1,2\n3,4\n1,2,5\n", "", "a:4: the row has more fields"),
    ("x,y,z\n1,2,3\n", "", "b: has no column 'z', which a has"),
    ("x\n1\n", "", "a: has no column 'y', which b has"),
    ("1,2,3\n4,5,7\n", "", "b: a point has 2 columns here, but 3 in a"),
    ("id,x,y\n7,1,2\n7,3,4\n", "", "two points are named '7'"),
    ("who,x,y\nann,0,0\n", "--metric cosine", "a: row 'ann' is all zeros"),
    ("x,y\n1,2\n95,2\n", "--metric haversine", "a: row 2 has the latitude 95 in column 'x'"),
    ("x,y\n2,2\n", "--metric mahalanobis", "column 'y' follows from the columns before it"),
    ("x,y\n1,2\n", "--features x,q", "a: has no column 'q'"),
    ("x,y\n,\n1,2\n", "", "a:2: the row is empty"),
    ("x,y\n1,$5\n2,$6\n", "", "a:2: column 2, 'y', has '.5'"),
    ("1,9\n5,25\n", "--decimal ,", "give --delimiter"),
    ("x,y,capacity\n1,2,3\n", "--online-capacity a", "needs a column of names"),
    ("", "", "a: has no rows"),
]


def least_total(costs: Any) -> float:
    return float(costs[linear_sum_assignment(costs)].sum())


class Tables(CommandTest):
    def test_headers_names_and_dialects(self) -> None:
        self.write("b", OTHERS)
        for table, options, names, warning in some(TABLES):
            with self.subTest(table):
                done = self.call(f"--points {self.write('a', table)} b {options} -o - -q")
                pairs = "{}\t2\t0.5\n{}\t1\t3\n".format(*names.split())
                self.assertEqual(done.stdout.decode(), pairs)
                self.assertRegex(done.stderr.decode(), warning or "^$")

    def test_refusals(self) -> None:
        self.write("b", OTHERS)
        for table, options, pattern in some(REFUSALS):
            with self.subTest(table):
                self.refuses(f"--points {self.write('a', table)} b {options} -o p", pattern)
        for arguments, pattern in some([
            ("--points b", "takes two files"),
            ("b --metric cosine", "add --points"),
            ("--points b b --columns 1,2", "or give --features"),
        ]):
            self.refuses(arguments, pattern, status=2)

    def test_latitudes_are_found_by_name(self) -> None:
        self.write("a", "Longitude,Latitude,height\n90,0,5\n")
        self.write("b", "stop_lat,stop_lng\n0,0\n")
        quarter = self.summary("--points a b --metric haversine")["weight"]
        self.assertAlmostEqual(quarter, 6371.0088 * numpy.pi / 2)
        bare = self.write("c", "0.5,0\n")
        doubted = self.summary(f"--points a {bare} --metric haversine")["warnings"]
        self.assertRegex(doubted[0], "^c: .*read as the latitude")
        self.assertIn("--metric haversine", self.summary("--points b b")["warnings"][0])

    def test_codes_and_capacities_are_no_coordinates(self) -> None:
        self.write("a", "id,x,y,capacity\nk,0,0,1\n")
        self.write("b", "id,x,y,capacity\nl,3,4,20\n")
        self.assertEqual(self.summary("--points a b --capacity b --strict")["weight"], 5)
        self.write("c", "zip,x\n02134,1\n")
        self.assertIn("leading zeros", self.summary("--points c c")["warnings"][0])

    def test_a_table_wider_than_the_sample(self) -> None:
        x, y = numpy.random.default_rng(1).random((2, 30, 70))
        titles = [f"v{at}" for at in range(70)]
        rows = [",".join([*map(repr, row.tolist()), f"p{at}"]) for at, row in enumerate(x)]
        self.write("a", "\n".join([",".join([*titles, "who"]), *rows]))
        numpy.savetxt("b", y[:, ::-1], delimiter=",", header=",".join(titles[::-1]), comments="")
        found = self.summary("--points a b -o p")["weight"]
        self.assertAlmostEqual(found, least_total(cdist(x, y)))
        self.assertTrue(Path("p").read_text().startswith("p0\t"))

    def test_the_near_pairs_as_a_graph(self) -> None:
        self.write("a", "who,x\nzoe,0\nann,5\nbob,50\n")
        self.write("b", "stop,x\nwest,1\neast,3\nfar,99\n")
        job = "--points a b --cutoff 3"
        self.assertEqual(self.text(f"cat {job}"), "zoe: east west\nann: east\nbob:\n")
        self.assertEqual(self.text(f"online {job} -q"), "zoe\twest\t1\nann\teast\t2\nbob\t\n")
        self.assertEqual(self.summary(f"{job} --passes 2")["matched"], 2)
        self.assertEqual(self.summary(f"info {job}")["edges"], 3)
        self.call(f"pack {job} --minimize -o g.zst")
        for graph in (job, "g.zst --minimize"):
            self.assertEqual(self.summary(f"{graph} --unmatched u")["weight"], 3)
            self.assertEqual(Path("u").read_text(), "online\tbob\t0\noffline\tfar\t0\n")


class Arrays(CommandTest):
    def test_points_of_every_type_and_order(self) -> None:
        types = "<f2", "<f4", ">f8", "g", "i1", "u1", ">u2", "<i2", "<u4", ">i4", "<i8", "<u8", "?"
        for case, dtype in some(enumerate(types)):
            shape = (2, 400, [2, 9, 33][case % 3])
            x, y = numpy.random.default_rng(case).integers(0, 99, shape).astype(dtype)
            numpy.save("a.npy", numpy.asfortranarray(x) if case % 2 else x)
            numpy.save("b.npy", y if case % 4 < 2 else numpy.asfortranarray(y))
            with self.subTest(dtype):
                job = "--points a.npy b.npy"
                found = self.summary(f"{job} -o p --cover c")["weight"]
                self.assertAlmostEqual(found, least_total(cdist(x.astype("d"), y.astype("d"))), 6)
                self.assertTrue(self.summary(f"verify {job} --matching p --cover c")["optimal"])

    def test_points_larger_than_the_memory(self) -> None:
        x, y = numpy.random.default_rng(1).integers(0, 9, (2, 200, 12000)).astype("f8")
        numpy.save("a.npy", x)
        numpy.save("b.npy", y)
        found = self.summary("--points a.npy b.npy --metric sqeuclidean --memory 16M")["weight"]
        self.assertEqual(found, least_total(cdist(x, y, "sqeuclidean")))

    def test_a_stretched_copy_is_paired_with_its_original(self) -> None:
        """Such a map is the gradient of a convex function, and so the optimum (Brenier, 1991)."""
        x = numpy.random.default_rng(1).integers(0, 10**5, (9000, 2))
        y = x * [2, 3] + 7
        numpy.save("a.npy", x)
        numpy.save("b.npy", y[::-1])
        found = self.summary("--points a.npy b.npy --metric sqeuclidean --threads 2")
        self.assertEqual((found["weight"], found["threads"]), (((y - x) ** 2).sum(), 2))

    def test_a_cost_matrix(self) -> None:
        costs = numpy.random.default_rng(1).random((380, 420))
        costs[0, 0] = 0
        numpy.save("c.npy", costs)
        numpy.save("f.npy", numpy.asfortranarray(costs))
        packed = gzip.compress(Path("c.npy").read_bytes(), 1)
        for graph in some(["f.npy --transpose", "c.npy", "f.npy", "-"]):
            found = self.summary(f"{graph} --minimize --keep-zeros -o p", packed)["weight"]
            self.assertAlmostEqual(found, least_total(costs))
            self.assertTrue(Path("p").read_text().startswith("1\t1\t0\n"))
        self.assertIn("--keep-zeros", self.summary("c.npy --minimize")["warnings"][0])

    def test_faulty_files(self) -> None:
        numpy.save("good.npy", numpy.ones((3, 2)))
        whole = Path("good.npy").read_bytes()
        for content, pattern in some([
            (numpy.array([[1, numpy.nan]]), "row 1 has nan in column 2"),
            (numpy.ones((2, 2, 2)), r"the shape \(2, 2, 2\)"),
            (numpy.ones((2, 2), complex), "no plain real numbers"),
            (numpy.zeros(2, [("x", "f4"), ("y", "f4")]), "no plain real numbers"),
            (whole[:-1], "fewer bytes"),
            (whole + whole, "more bytes"),
            (whole[:40], "cut or damaged"),
        ]):
            if isinstance(content, bytes):
                self.write("bad.npy", content)
            else:
                numpy.save("bad.npy", numpy.asarray(content))
            self.refuses("--points good.npy bad.npy -o p", "bad.npy: .*" + pattern)
        self.refuses("good.npy good.npy", "give --points", status=2)


@unittest.skipUnless((POINTS / "EXPECTED.tsv").exists(), "no real points: set BPSTREAM_POINTS")
class RealPoints(CommandTest):
    def test_each_is_reached_and_verified(self) -> None:
        rows = csv.DictReader((POINTS / "EXPECTED.tsv").read_text().splitlines(), delimiter="\t")
        for row in some(row for row in rows if int(row["pairs"]) < 10_000):
            job = f"--points {POINTS / row['online']} {POINTS / row['offline']} {row['options']}"
            with self.subTest(job):
                for found in (
                    self.summary(f"{job} -o p --cover c"),
                    self.summary(f"verify {job} --matching p --cover c"),
                ):
                    self.assertEqual(found["matched"], int(row["pairs"]))
                    self.assertTrue(found["optimal"])
                    self.assertAlmostEqual(found["weight"] / float(row["weight"]), 1, 8)
