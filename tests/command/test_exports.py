"""Tables as exporters write them: each is read rightly, or its message leads to the right graph."""

import csv
import io
import json
import os
import random
import unittest
import uuid
from collections.abc import Callable
from pathlib import Path

from command.advice import advice_in, rows_of, run
from command.harness import ROOT, SANITIZED, CommandTest, some

INPUTS = Path(os.environ.get("BPSTREAM_INPUTS", ROOT.parent / "shared" / "inputs")).resolve()
Edges = set[tuple[str, str]]


def pairs(text: str) -> Edges:
    return {(edge.split("-")[0], edge.split("-")[1]) for edge in text.split()}


LIKES = pairs("a-x a-y b-x")
GRID = pairs("1-2 2-1 2-4 3-3")

# The file's name with any options, its content, and its edges.
SILENT = [
    ("g", "user\titem\na\tx\na\ty\nb\tx\n", LIKES),
    ("g", 'user\titem\tnote\na\tx\t"Help" me\na\ty\t\nb\tx\t5"\n', LIKES),
    ("g", 'user,item,note\na,x,"a \\"b\\", c"\na,y,"\\\\"\nb,x,"C:\\"\n', LIKES),
    ("g", "1\x0110\n1\x0111\n", pairs("1-10 1-11")),
    ("g", 'user,item,size\na,x,"12\\""\na,y,"9"\nb,x,\n', LIKES),
    ("g", "|  | user | item |\n|--:|:--|:--|\n| 0 | a | x |\n| 1 | b | x |\n", pairs("a-x b-x")),
    ("g", "1,31,5,964982703\n1,47,3,964990622\n1,50,4,964998541\n", pairs("1-31 1-47 1-50")),
    ("g --format matrix", ",x,y\na,x,X\nb,x,\n", LIKES),
    ("g --delimiter \\001", "a,b\x011\n", {("a,b", "1")}),
    ("g --quote csv", 'user,item,note\na,x,"1,\n2"\na,y,\nb,x,\n', LIKES),
    ("g --comments ;", "; 2 edges\n#1 5\n#2 5\n", pairs("#1-5 #2-5")),
    ("g", " user | item \n------+-----\n a | x\n a | y\n b | x\n(3 rows)\n\n", LIKES),
    (
        "g",
        "+--+--+\n| p | q |\n+--+--+\n| a | x |\n| a | y |\n| b | x |\n+--+--+\n"
        "3 rows in set (0.01 sec)\n",
        LIKES,
    ),
    ("g", "| p | q |\n|:--|--:|\n| 1 | 5 |\n", pairs("1-5")),
    ("g", "p  q\n-- ---\na  x\na  y\nb  x\n\n(3 rows affected)\n", LIKES),
    ("g", "p\tq\nString\tNullable(String)\na\tx\na\ty\nb\tx\n", LIKES),
    ("g", "_c0,_c1\na,x\na,y\nb,x\n", LIKES),
    ("g", '"V1","V2"\n"u1","i1"\n', pairs("u1-i1")),
    ("g", "V1,V2\nV2,V3\n", pairs("V1-V2 V2-V3")),
    ("g", ",Unnamed: 0,user,item\n0,4,a,x\n1,5,a,y\n2,7,b,x\n", LIKES),
    ("g", "user,item,type\na,x,t\na,y,t\nb,x,t\n", LIKES),
    ("g", "date,user\n2024-01-01,a\n", {("2024-01-01", "a")}),
    ("g", "user,item\n1,{A1}\n2,{B2}\n", pairs("1-{A1} 2-{B2}")),
    ("g", "user,item,n\na,-5,1\nb,3,1\n", {("a", "-5"), ("b", "3")}),
    ("g --lists", "a\tx|y\nb\t['x']\nc\t\nd\t[]\n", LIKES),
    (
        "g --lists",
        "1 [" + ", ".join(map(str, range(3000))) + "]\n",
        {("1", str(item)) for item in range(3000)},
    ),
    ("g --no-lists", 'user,item\n1,"[1,2]"\n', {("1", "[1,2]")}),
    ("g", 'a: x, "y"\nb: x,\n', LIKES),
    ("g", ",x,y,z\na,1,0.5,0\nb,-2,,NA\n", LIKES),
    ("g --format matrix", "0 1 0 0\n1 0 0 1\n0 0 1e-9 0\n", GRID),
    ("g --format matrix", '"x","y"\n"a",TRUE,TRUE\n"b",TRUE,FALSE\n', LIKES),
    ("g --format matrix", "a;1;1\nb;1;0\n", pairs("a-1 a-2 b-1")),
    ("g --format matrix", "c1,c2\n0,1\n1,0\n", pairs("1-c2 2-c1")),
    ("g --format baskets", "2\n4,1\n3,,\n", GRID),
    (
        "g",
        '{"at": 5, "item": "x", "from": "a", "to": "x"}\n\n{"from": "a", "to": ["y"]}\n'
        '{"to": "\\u0078", "from": "b"}\n',
        LIKES,
    ),
    ("g", '{"target": "x", "source": "a"}', pairs("a-x")),
    ("g", "[1, 2.0]\n[2, [1, 4]]\n[3, 3]\n", GRID),
    (
        "g --columns u.id,i",
        '{"u": {"id": "a"}, "i": ["x", "y"]}\n{"u": {"id": "b"}, "i": "x"}\n',
        LIKES,
    ),
    (
        "g",
        "t\n 3 1 1 1\nrua 3 4 4 0\n(5I1) (4I1) (1P,2D8.1)\n12345\n2132\n 1.0D+00-1.0D+00\n"
        " 2.0-100 0.0D+00\n",
        GRID,
    ),
    (
        "g --drop-zeros",
        "t\n4 1 1 1 1\nCSA 2 2 2\n(3I3)(3I3)(4F4.1)(4F4.1)\nF 1\n 1 3 3\n 1 2\n"
        " 0.0 0.0 0.0 1.0\n 1.0\n",
        pairs("2-1 1-2"),
    ),
    ("g", "t\n2 1 1 0\npra 3 4 4 0\n(26I3) (26I3)\n 1 2 3 4 5\n 2 1 3 2\n", GRID),
    ("g", '*Vertices 4 2\n1 a\n2 "b" 0.1\n3 x\n4 y\n*Arcs\n3 1\n*Edgeslist\n1 4\n2 3\n', LIKES),
    ("g", "% c\n*Network n\n*vertices 3\n*arcs\n3 3 1\n*edges\n1 2\n", pairs("3-3 1-2 2-1")),
    ("g", "*Vertices 3 1\n*Matrix\n0 1\n", pairs("1-3")),
    ("g", "3 9 9\n1, 2 2:1\n1:1 4:1\n 3:1\n", GRID),
    ("g.mtx", "from to\n1 2\n", pairs("1-2")),
    (
        "g",
        "%%MatrixMarket matrix coordinate real general\n1e+05 2 1\n1e+05 2.0 1\n",
        pairs("100000-2"),
    ),
    ("g --columns 2,1", "% bip\n% 1 1 5\n1 5\n", pairs("5-1")),
    ("g", "% asym signed\n1 2 -1\n", pairs("1-2")),
]

# Read rightly, with a warning that matches.
ANNOUNCED = [
    ("source,type,target\na,t,x\na,u,y\nb,t,x\n", LIKES, "'source' and 'target'"),
    ("edge_id,weight,user,item\n7,1,a,x\n8,1,a,y\n9,1,b,x\n", LIKES, "row number"),
    ("when,user_id,user_name,item\n2024-01-02T10:00Z,a,A,x\n", pairs("a-x"), "time"),
    ("score,from,to\n0.5,a,x\n", pairs("a-x"), "measure"),
    ("user,items\na,\"['x', 'y']\"\nb,['x']\n", LIKES, "lists"),
    ("3 4 4\n1 2\n2 1\n2 4\n3 3\n", GRID, "counts"),
    ("4\n1 2\n2 1\n2 4\n3 3\n", GRID, "counts"),
    ("0,1\na,7\nb,8\n", pairs("a-7 b-8"), "header"),
    ("1,7\n2,7.0\n", pairs("1-7 2-7.0"), "'7' and '7.0'"),
    ("100000,1\n1e+05,1\n", pairs("100000-1 1e+05-1"), "both occur"),
    ("1;1,23457E+15\n", {("1", "1,23457E+15")}, "rounded"),
    (
        "".join(f"1,12345678901234{last}000\n" for last in "123"),
        {("1", f"12345678901234{last}000") for last in "123"},
        "rounded",
    ),
    ("% bip unweighted\n1 1 1 5\n1 1 -1 6\n", pairs("1-1"), "removes"),
    ("+--+\n|user|item|\n+--+\n|1|5|\n+--+\nonly showing top 1 row\n", pairs("1-5"), "cut short"),
    ("*Vertices 2\n1 a\n2 a\n*Arcs\n1 2\n", pairs("1-2"), "labels"),
    (",x,y,z,\na,1,0,0,\nAll,1,0,0,\n", pairs("a-x All-x"), "totals"),
    (":START_ID,role,:END_ID\na,p,x\na,q,y\nb,r,x\n", LIKES, "attribute"),
    ("(1, 5)\n", {("(1", "5)")}, "brackets"),
    ('["user","item"]\n["String","UInt8"]\n["a",1]\n', pairs("a-1"), "header"),
    ("user,item\na,x\nTotal,1\n", pairs("a-x Total-1"), "totals"),
    ("", set(), "empty"),
    ("user,item\n", set(), "empty"),
]

# Misread or refused at first. The options in the message give these edges.
ADVISED = [
    ('user\titem\tnote\na\tx\t"so\na\ty\tso\nb\tx\t9"\n', LIKES),
    ('user,item,note\na,x,"so\na,y,so\nb,x,so\n', LIKES),
    ("user\titem\tnote\n" + "a\tx\t\n" * 40000 + 'a\tx\t"so\na\ty\t\nb\tx\t9"\n', LIKES),
    ("a\\,b,1\nc\\,d,2\n", {("a,b", "1"), ("c,d", "2")}),
    ("c,2\nd,3\na\\,b,1\n", {("a,b", "1"), ("c", "2"), ("d", "3")}),
    ("item,user\n# 1,a\n% 2,b\n", {("# 1", "a"), ("% 2", "b")}),
    ("% remark\n1,2\n#3,4\n", pairs("1-2 #3-4")),
    ("user,item\na,x\nc,\na,y\n,z\nb,x\n", LIKES),
    ("user,item\na,x\nc,NULL\na,y\nb,x\n", LIKES),
    ('{"user": "a", "item": "x"}\n{"user": "c", "item": null}\n', pairs("a-x")),
    ("user_id,user_name,item\na,A,x\na,A,y\nb,B,x\n", LIKES),
    ("a\tpd\tx\na\tpd\ty\nb\tpd\tx\n", LIKES),
    ("n1 r n2\nn2 r n3\nn1 s n4\nn4 s n1\n", pairs("n1-n2 n2-n3 n1-n4 n4-n1")),
    ("1,a,x\n2,a,y\n3,b,x\n", LIKES),
    ("order_id,user,item\n5,a,x\n6,a,y\n7,b,x\n", LIKES),
    ("a -> x\na -> y\nb -> x\n", LIKES),
    ("a\tx,y\nb\tx\n", LIKES),
    ('"[1, 2]",5\n[1],6\n', pairs("1-5 2-5 1-6")),
    (
        "user,1,2,3,4\n1,False,True,False,False\n"
        "2,True,False,False,True\n3,False,False,True,False\n",
        GRID,
    ),
    ("user,gin,tea\na,1,1\nb,1,0\nc,0,0\n", pairs("a-gin a-tea b-gin")),
    ("user,country,item\na,US,x\na,DE,y\nb,US,x\n", LIKES),
    ('user,item\na,"c(""x"", ""y"")"\nb,x\n', LIKES),
    ("1,4,\n2,,\n1,2,3\n", pairs("1-1 1-4 2-2 3-1 3-2 3-3")),
    ("a: x,y\nb: x\n", LIKES),
    ("1: [2]\n2: [1, 4]\n3: [3]\n", GRID),
    ("1,[2]\n2,[1, 4]\n3,[3]\n", GRID),
    ("name;pick1;pick2\na;x;y\nb;x;\n", LIKES),
    ("1 2 5\n1 4\n2\n", pairs("1-1 1-2 1-5 2-1 2-4 3-2")),
    ("0,1,0,0\n1,0,0,1\n0,0,1,0\n", GRID),
    ("user,1,2,3,4\n1,0,5,0,0\n2,4,0,0,1\n3,0,0,2,0\n", GRID),
    ("0,1\n11,101\n12,102\n", pairs("11-101 12-102")),
    ("3 4 4\n1 2 1\n2 1 1\n2 4 1\n3 3 1\n", GRID),
    ("%%MatrixMarket matrix coordinate pattern symmetric\n2 1\n", pairs("1-2 2-1")),
]

FOREIGN = [
    ('<?xml version="1.0"?>\n<graphml a="b">\n', "GraphML"),
    ("<gexf x y>\n", "GEXF"),
    ('Creator "x"\ngraph\n[\n directed 1\n', "GML"),
    ("digraph G {\n a -> b\n}\n", "DOT"),
    ('{\n "nodes": []\n}\n', "JSON document"),
    ('{"directed": false, "nodes": [], "links": []}', "JSON document"),
    ('[{"a": 1, "b": 2}, {"a": 1, "b": 3}]', "JSON document"),
    ("# FILE NAME: x\n# DATA TYPE: toc\n3: 1,2\n", "PrefLib"),
    ("version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 5\n", "LFS"),
    ("\u250c\u2500\u2510\n\u2502 a \u2502\n", "as CSV"),
    ("404: Not Found", "download"),
    ("<!DOCTYPE html>\n<html lang=en>\n", "download"),
    ("PAR1\x15\x04", "Parquet data is damaged"),
    ("t\n1 1 1 1\nRSE 1 1 1 1\n(1I1)\n", "elements"),
    ("t\n3 1 1 1\nRUA 1 1 1\n(2I2)(2I2)(1E9.1)\n 1 2\n 1\n", "cut short"),
    ("*Vertices 3 2\n*Edges\n1 2\n", "one mode"),
    ('{"a": 1, "b": 2}\n{"a": 1, "b": \n', ":2: .*JSON"),
    ("9 9 9\n1 2\n2 3\n", "does not count"),
]


class ExportTest(CommandTest):
    def read(self, *words: str) -> tuple[int, Edges, str]:
        """The status, the edges and the messages."""
        status, printed, told = run("cat", "--to", "edges", *words)
        return status, {(online, offline) for online, offline in rows_of(printed)}, told


class Exports(ExportTest):
    def test_clear_ones_read_without_a_word(self) -> None:
        for arguments, content, edges in some(SILENT):
            with self.subTest(content[:80]):
                self.write(arguments.split()[0], content)
                self.assertEqual(self.read(*arguments.split()), (0, edges, ""))

    def test_what_is_guessed_or_odd_is_said(self) -> None:
        for content, edges, pattern in some(ANNOUNCED):
            with self.subTest(content):
                status, found, told = self.read(self.write("g", content))
                self.assertEqual((status, found), (0, edges))
                self.assertRegex(told, "warning: .*" + pattern)

    def test_the_advice_of_each_message_gives_the_right_graph(self) -> None:
        for content, edges in some(ADVISED):
            with self.subTest(content[:80]):
                told = self.read(self.write("g", content))[2]
                self.assertTrue(advice_in(told), told)
                self.assertEqual(self.read("g", *advice_in(told)[0])[:2], (0, edges), told)

    def test_other_things_are_named(self) -> None:
        for content, pattern in some(FOREIGN):
            with self.subTest(content):
                self.refuses(self.write("g", content), pattern)

    def test_later_shards_follow_the_first(self) -> None:
        self.write("a", "at,user,item\n2024-01-01 10:00,a,x\n")
        self.write("b", "2024-01-01 10:01,a,y\n")
        self.write("c", "At,User,Item\n2024-01-01 10:02,b,x\n")
        self.assertEqual(self.read("a", "b", "c")[1], LIKES)
        self.assertEqual(self.read("a", "b", "c", "--columns", "user,item"), (0, LIKES, ""))


def random_namer(draw: random.Random, prefix: str) -> Callable[[int], str]:
    salt = draw.getrandbits(100)
    base = draw.choice([1, 1000, 10**17 + 1])
    namers: list[Callable[[int], str]] = [
        lambda number: str(base + number),
        lambda number: f"{prefix}{number}",
        lambda number: str(uuid.UUID(int=(salt + number) * 0x9E3779B97F4A7C15F39CC0605 % 2**128)),
        lambda number: f"https://example.org/{prefix}/{number}",
    ]
    return draw.choice(namers)


EXTRAS: dict[str, Callable[[random.Random, int], str]] = {
    "id": lambda draw, row: str(row + 1),
    "": lambda draw, row: str(row),
    "type": lambda draw, row: "likes",
    "timestamp": lambda draw, row: f"2024-05-{draw.randint(10, 28)} 10:{draw.randint(10, 59)}:00",
    "score": lambda draw, row: f"{draw.random():.3f}",
    "note": lambda draw, row: draw.choice(["fine", 'a "b"', "c, d; e", ""]),
}


class RandomDialects(ExportTest):
    def draw_rows(self, draw: random.Random) -> list[tuple[str, str]]:
        online, offline = random_namer(draw, "u"), random_namer(draw, "i")
        size = draw.choice([5, 30, 300])
        rows = [(draw.randrange(size), draw.randrange(size)) for _ in range(draw.randint(8, 150))]
        rows.sort(key=draw.choice([lambda row: 0, lambda row: row[0], lambda row: row[1]]))
        return [(online(first), offline(second)) for first, second in rows]

    def save(self, draw: random.Random, rows: list[list[str]], delimiters: str) -> str:
        text = io.StringIO()
        quoting = draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        ending = draw.choice(["\n", "\r\n"])
        delimiter = draw.choice(delimiters)
        csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(
            rows
        )
        return self.write("g", text.getvalue())

    def test_clean_tables_get_no_warning(self) -> None:
        draw = random.Random(1)
        for trial in range(20 if SANITIZED else 400):
            edges = self.draw_rows(draw)
            width = draw.choice([2, 4])
            header = [["user", "item", "rating", "time"]] * draw.randint(0, 1)
            body = [
                [*edge, str(draw.randint(1, 5)), str(draw.randint(10**9, 2 * 10**9))]
                for edge in edges
            ]
            path = self.save(draw, [row[:width] for row in header + body], ",;\t| \x01")
            self.assertEqual(self.read(path), (0, set(edges), ""), (trial, Path(path).read_text()))

    def test_extra_columns_anywhere_are_read_rightly_or_with_a_message(self) -> None:
        draw = random.Random(2)
        misread = 0
        for trial in range(20 if SANITIZED else 600):
            edges = self.draw_rows(draw)
            sides = draw.choice([("user", "item"), ("source", "target"), ("paperId", "reviewerId")])
            names = list(sides)
            for extra in draw.sample(sorted(EXTRAS), draw.randint(1, 3)):
                names.insert(draw.randint(0, len(names)) if extra else 0, extra)
            body = [
                [
                    edge[sides.index(name)] if name in sides else EXTRAS[name](draw, row)
                    for name in names
                ]
                for row, edge in enumerate(edges)
            ]
            path = self.save(draw, [names] * draw.randint(0, 1) + body, ",;\t|")
            status, found, told = self.read(path)
            misread += found != set(edges)
            with self.subTest(trial):
                self.assertTrue(told or found == set(edges), Path(path).read_text()[:300])
        self.assertGreater(misread, 0)


@unittest.skipUnless((INPUTS / "EXPECTED.tsv").exists(), "no sample exports: set BPSTREAM_INPUTS")
class SampleExports(ExportTest):
    """Files with their authors' meaning, which are not part of the project."""

    def solve(self, words: list[str]) -> tuple[int, list[str], str]:
        status, printed, told = run("--exact", "--json", *words)
        found = json.loads(printed) if status == 0 else {}
        return status, [str(found.get(key)) for key in ("edges", "matched")], told

    def test_every_expected_row(self) -> None:
        with open(INPUTS / "EXPECTED.tsv") as table:
            for row in some(csv.DictReader(table, delimiter="\t")):
                with self.subTest(row["file"], options=row["options"]):
                    words = [str(path) for path in sorted(INPUTS.glob(row["file"]))]
                    words += [] if row["options"] == "-" else row["options"].split()
                    right = [row["edges"], row["maximum"]]
                    status, found, told = self.solve(words)
                    if row["must"] == "read":
                        self.assertEqual((status, found), (0, right), told)
                    elif row["must"] == "refuse" or found != right:
                        self.assertIn(status, (1,) if row["must"] == "refuse" else (0, 1))
                        self.assertRegex(
                            told.replace(str(INPUTS / row["file"]), ""), "(?i)" + row["cause"]
                        )
                        for options in advice_in(told):
                            self.assertEqual(self.solve(words + options)[1], right, told)
