"""Costs as people save them: what is read, what is shown, and what each message leads to."""

import csv
import json
import os
import re
import unittest
from pathlib import Path

from command.advice import AdvisedTest, Costs, advice_in, run
from command.harness import ROOT, some

COSTS = Path(os.environ.get("BPSTREAM_COSTS", ROOT.parent / "shared" / "costs")).resolve()


def costs(text: str) -> Costs:
    edges = (re.split("[>=]", edge.replace("_", " ")) for edge in text.split())
    return {(online, offline): float(cost) for online, offline, cost in edges}


SQUARE = costs("1>1=4 1>2=7 2>1=5 2>2=9")
NAMED = costs("a>p=4 a>q=7 a>r=1 b>p=5 b>q=9 b>r=2")
GAPPED = costs("a>p=4 a>r=1 b>q=9 b>r=2")
LISTED = costs("ann>tea=4 ann>gin=7 bob>tea=5")
RANKED = costs("ann>tea=1 ann>gin=2 bob>tea=1")

# The options after --minimize, the content, and its costs.
SILENT = [
    ("", "Fahrer;Depot;Kosten\nann;tea;4\nann;gin;7\nbob;tea;5\n", LISTED),
    ("", "sep=;\n誰;何;値;\nann;tea;4;\nann;gin;7;\nbob;tea;5;\n", LISTED),
    ("", "a,b,note,minutes\nann,tea,so,4\nann,gin,so,7\nbob,tea,no,5\n", LISTED),
    ("", "a,b,timestamp,stars\nann,tea,1700000000,4\n", costs("ann>tea=4")),
    ("", "cost,who,what\n4,ann,tea\n7,ann,gin\n5,bob,tea\n", LISTED),
    ("", "u,v,weight\nu,v,4\nv,u,5\n", costs("v>u=5 u>v=4")),
    ("", "1 1 4\n1 2 7\n2 1 5\n2 2 9\n", SQUARE),
    ("", "1, 1, 4\n1, 2, 7\n2, 1, 5\n2, 2, 9\n", SQUARE),
    ("", ", p, q, r\na, 4, 7, 1\nb, 5, 9, 2\n", NAMED),
    ("--format matrix", "4,7,\n5,9,\n", SQUARE),
    ("--format matrix", "2\n4 7 5\n9\n", SQUARE),
    ("--format matrix", "2 2\n4 7 5 9\n", SQUARE),
    ("", " 2\n 4 7 5\n 9\n", SQUARE),
    ("", ";p;q;r;\na;4;7;1;\nb;5;9;2;\n", NAMED),
    ("", "an,p,q,r\na,.5,1.5,2\nb,1,2.5,.5\n", costs("a>p=.5 a>q=1.5 a>r=2 b>p=1 b>q=2.5 b>r=.5")),
    ("", "\tp q\tr\ts\na b\t1.5\t2\t3\n", costs("a_b>p_q=1.5 a_b>r=2 a_b>s=3")),
    ("", ",7,8,9\n5,1,2,3\n", costs("5>7=1 5>8=2 5>9=3")),
    ("", '"p" "q" "r"\n"a" 4 7 1\n"b" 5 9 2\n', NAMED),
    ("", ",p,q\na,4,7\nb,5,9\n", costs("a>p=4 a>q=7 b>p=5 b>q=9")),
    ("", "| | p | q | r |\n|--|--|--|--|\n| a | 4 | 7 | 1 |\n| b | 5 | 9 | 2 |\n", NAMED),
    ("", ",,,,\n,,p,q,r\n,a,4,7,1\n,b,5,9,2\n", NAMED),
    ("--format matrix", ",who,p,q,r\n0,a,4,7,1\n1,b,5,9,2\n", NAMED),
    ("--format matrix --row-names", "1,4,7\n2,5,9\n", SQUARE),
    ("", "namn;jobb;kostnad\na;x;\u22121,5\n", costs("a>x=-1.5")),
    ("--ranks", "Name,Second choice,Why choice?,1st choice\nann,gin,so,tea\nbob,,,tea", RANKED),
    ("--ranks", "Name,Favourite,Second choice\nann,tea,gin\nbob,tea,\n", RANKED),
    ("--ranks", "Name,1,2\nann,tea,gin\nbob,tea,\n", RANKED),
    ("--ranks", "Name,Rank them [1st],Rank them [2nd]\nann,tea,gin\nbob,tea,\n", RANKED),
    ("--keep-zeros", ",p,q,r\na,0,,1\n", costs("a>p=0 a>r=1")),
    ("--forbid x,1e3", ",p,q,r\na,4,X,1\nb,1000.0,9,2\n", GAPPED),
    ("--forbid x --forbid=-1", ",p,q,r\na,4,x,1\nb,-1,9,2\n", GAPPED),
    ("--forbid x --format matrix", "x,7\n5,x\n", costs("1>2=7 2>1=5")),
    ("--forbid=-1", "ann: tea=4 gin=7\nbob: tea=5 tea=-1 gin=-1\n", LISTED),
    ("--forbid NA", "user,item,cost,note\nann,tea,4,NA\nann,gin,NA,\n", costs("ann>tea=4")),
    ("--decimal ,", "a;b;c\nu;v;1.200\nu;w;1 234,5\n", costs("u>v=1200 u>w=1234.5")),
    ("--decimal .", 'a,b,c\nu,v,"12,34,567"\nu,w,1\'200.5\n', costs("u>v=1234567 u>w=1200.5")),
    ("", "a\tb\tcost\nu\tv\t1,250\nu\tw\t0,5\n", costs("u>v=1.25 u>w=0.5")),
    ("--ranks", "ann: tea gin\nbob: tea\n", RANKED),
    ("--ranks", "Zeit,Name,Erstwunsch,Zweitwunsch\n1.5.2026 10:00,ann,,tea\n", costs("ann>tea=2")),
    ("--ranks", "who,1st,2nd\nann,,gin\n", costs("ann>gin=2")),
    ("--ranks --lists", "user,items\nann,tea;gin\nbob,tea\n", RANKED),
    ("--ranks --forbid 0", "who,pick1,pick2\nann,tea,gin\nbob,tea,0\n", RANKED),
    ("--ranks --columns who,b,a", "a,b,who\ngin,tea,ann\n,tea,bob\n", RANKED),
    ("--ranks", '{"user": "ann", "item": ["tea", "gin"]}\n{"user": "bob", "item": "tea"}', RANKED),
    ("--ranks", '["ann", "tea", "gin"]\n["bob", "tea"]\n', RANKED),
    ("--ranks --format baskets", "2 1\n", costs("1>2=1 1>1=2")),
    ("--columns 1,2-3", "user,a,b,cost\nann,tea,gin,4\n", costs("ann>tea=4 ann>gin=4")),
]

# Misread or refused at first.
ADVISED = [
    ("4,7\n5,9\n", SQUARE),
    ("von,a,b\na,4,7\nb,5,9\n", costs("a>a=4 a>b=7 b>a=5 b>b=9")),
    ("a b\t1.5\t2\nc d\t3.5\t4\n", costs("a_b>1=1.5 a_b>2=2 c_d>1=3.5 c_d>2=4")),
    ("who,p,q,r\na,4,7,1\nb,5,9,2\n", NAMED),
    (",4,7\n4,,2\n7,2,\n", costs("1>2=4 1>3=7 2>1=4 2>3=2 3>1=7 3>2=2")),
    ("1,4,7\n2,5,9\n3,6,8\n", {**SQUARE, **costs("3>1=6 3>2=8")}),
    ("Nr.,p,q\n2,5,9\n1,4,7\n", costs("1>p=4 1>q=7 2>p=5 2>q=9")),
    ("Driver,Cook\n4,7\n5,9\n", costs("1>Driver=4 1>Cook=7 2>Driver=5 2>Cook=9")),
    ("Sum,Column Labels,,\nRow Labels,p,q,r\na,4,7,1\nb,5,9,2\n", NAMED),
    (",p,q,r\na,4,x,1\nb,n/a,9,2\n", GAPPED),
    (",p,q,r\na,4,-,1\nb,no way,9,2\n", GAPPED),
    (",p,q,r\na,0,,1\n", costs("a>p=0 a>r=1")),
    ("wer;was;Preis\nann;tea;4\nann;gin;7\nbob;gin;k.A.\nbob;tea;5\n", LISTED),
    ("user,item,cost\nann,tea,4\nann,gin,7\nbob,gin,\nbob,tea,5\n", LISTED),
    ("a;b;c\nu;v;1.200\nu;w;950,5\n", costs("u>v=1200 u>w=950.5")),
    ("a;b;c\nu;v;1,200\nu;w;950.5\n", costs("u>v=1200 u>w=950.5")),
    ("a\tb\tc\nu\tv\t1 200\nu\tw\t950,5\n", costs("u>v=1200 u>w=950.5")),
    ("u: v=1,200 w=5\n", costs("u>v=1200 u>w=5")),
    ("a,b,cost,bid\nann,tea,4,\nann,gin,7,\nbob,gin,1,Conflict\nbob,tea,5,\n", LISTED),
    ("ann tea gin\nbob tea\n", RANKED),
    ("ann: tea gin\nbob: tea\n", RANKED),
    ("who,pick1,pick2\nann,tea,gin\nbob,tea,-1\n", RANKED),
]

# The options, the content, and what a message must say.
TOLD = [
    ("--minimize", "a,b,foo,bar,baz\nu,v,1,2,3\n", "'foo' .* not 'bar' or 'baz'"),
    ("--minimize", "from,to,Rank,Total_Length\nu,v,1,2\n", "'Rank' .* not 'Total_Length'"),
    ("--minimize", "first_name,last_name,job,cost\na,b,x,1\n", "another name for the column"),
    ("", "OBJECTID,IN_FID,NEAR_FID\n1,1,7\n2,1,8\n", "--columns IN_FID,NEAR_FID"),
    ("--columns 1,2-3", "who,wish_a,wish_b\nann,Art,Bio\nbob,Art,Geo\n", "--header"),
    ("--columns 1,7-9", "user,a,b\nann,Art,Bio\n", "no column 7"),
    ("--ranks", "who,choice1,choice3\nann,Art,Bio\n", "'choice3' was read as choice 2"),
    ("--ranks", '{"n": 1, "c1": 5}\n{"n": 2, "c1": 5, "c2": 6}', "keys that the first lacks"),
    ("--ranks", "1,a,x,y\n2,b,y,x\n3,c,x,y\n4,d,x,y\n", "column 2 was read as the first choice"),
    ("--forbid 0", "user,item\nann,0\n", "--forbid finds no values"),
    ("--minimize", "u v 1 2\nu w 3 4\n", "column 3 .* not column 4"),
    ("--minimize", '{"user": 1, "item": 2, "foo": 3, "bar": 4}', "'foo' .* not 'bar'"),
    ("--minimize", "a,b,Dauer\nu,v,5\nu,w,1:15\n", ":3: .*'1:15' in column 3"),
    ("--minimize", "a,b,Preis\nu,v,$5\n", ":2: .*'\\$5' in column 3"),
    ("--minimize", "a,b,cost\nu,v,950\nu,w,1,200\n", ":3: .*thousands"),
    ("--minimize", "a,b,cost\nu,w,1,200\nu,v,950\n", ":3: .*thousands"),
    ("--minimize --format matrix", "4,x,9\nx,2,1\n5,6,7\n", ":1: .*'x' in column 2"),
    ("--minimize --format matrix", "0,1,2\n1,0,1\n2,1,0\n", "a row of the matrix"),
    ("--minimize --format matrix", "3\n1 2 3 4\n", "3 rows of 3 values are declared"),
    ("--minimize --format matrix", "ca. 4,7,1\n5,9,2\n", "--no-header if it holds values"),
    ("--minimize", "Costs\n,p,q,r\na,4,7,1\n", "skipped as a title"),
    ("--minimize", ",p,q,r\na,4,7,1\nDemand,1,1,1\n", ":3: .*'Demand'"),
    ("--minimize --decimal ,", "a,b,cost\nu,v,0.5\n", "'0.5' does not have ','"),
    ("--minimize", "user,item,cost\na,x,9999\nb,y,50\n", "9999.*--forbid 9999"),
    ("--weights", "user,item,Rank\na,x,1\n", "'Rank' .*--minimize"),
    ("--ranks", "student,project,rank\nann,x,1\n", "'rank' holds values.*--minimize"),
    ("--ranks", "student,art,bio\nann,1,2\nbob,2,1\n", "--format matrix"),
    ("", "user,item\nZoë,x\nZOË,y\n", "'Zoë' and 'ZOË' differ only in letter case"),
    ("", "ann: a\u2009b\nbob: \"a b\"\n", "differ only in their blanks"),
    ("", "ann\t101 102\nbob\t103\n", "--lists"),
    ("", "1\t101 102\n2\t103 101\n", "--delimiter tab --lists"),
    ("", "user,item\nann,tea;milk\nbob,gin\n", "--lists"),
    ("", "ann,tea,gin\nbob,tea,\n", "--format adjlist"),
    ("", "1,5,6,7,8\n1,6,7,8,9\n", "only the first 2 of 5"),
    ("", '{"user": 1, "item": 2, "bid": "conflict"}', "--forbid conflict"),
    ("--drop-zeros", '{"user": 1, "item": 2}', "--drop-zeros finds no values"),
    ("--drop-zeros", '{"user": 1, "item": 2, "note": "0?"}', "--drop-zeros finds no values"),
]


class CostTables(AdvisedTest):
    def test_clear_ones_read_without_a_word(self) -> None:
        for options, content, right in some(SILENT):
            with self.subTest(content):
                found = self.costs(self.write("g", content), "--minimize", *options.split())
                self.assertEqual(found, (right, ""))

    def test_advice_leads_to_the_right_costs(self) -> None:
        for content, right in some(ADVISED):
            with self.subTest(content):
                self.assertNotEqual(self.costs(self.write("g", content), "--minimize")[0], right)
                self.follow(["g", "--minimize"], right)

    def test_each_doubt_is_told_and_strict_refuses_it(self) -> None:
        for options, content, pattern in some(TOLD):
            with self.subTest(content):
                self.write("g", content)
                self.assertRegex(run("g", *options.split())[2], pattern)
                self.refuses(f"g {options} --strict -o pairs", "")

    def test_lookalikes_are_found_among_many_names(self) -> None:
        others = "".join(f"Person {at:07},x\n" for at in range(20000))
        for twin in "ann marie lee", "ANN\u00a0MARIE LEE", "Ann Marie  Lee", '"Ann Marie Lee "':
            told = run(self.write("g", f"user,item\nAnn Marie Lee,x\n{others}{twin},x\n"))[2]
            self.assertIn("'Ann Marie Lee' and", told)
        self.assertEqual(run(self.write("g", "user,item\n" + others))[2], "")

    def test_headers_above_names_need_no_warning(self) -> None:
        for header in ("donor_id,recipient_id", "Donor Name,Recipient Name", "mentorId,menteeId"):
            done = self.call(f"cat {self.write('g', header + chr(10) + 'ann,bob')} --strict")
            self.assertEqual(done.stdout, b"ann: bob\n")

    def test_the_summary_shows_the_first_edge(self) -> None:
        self.write("g", "student,project,total_cost\nann,Art,9\n")
        self.write("m", ",p,q,r\na,,7,1\n")
        self.write("a", "ann:\nbob: 7 8\n")
        for arguments, edge in {
            "g --minimize": "ann (student) → Art (project), cost 9 (total_cost)",
            "info g --transpose": "Art (project) → ann (student)",
            "pack m --weights -o z": "a (row) → q (column), weight 7",
            "online a -o pairs": "bob → 7",
        }.items():
            self.assertIn(f"\nfirst     {edge}\n", self.text(arguments))
            self.assertEqual(self.summary(arguments)["first_edge"], edge)
        self.assertNotIn("first", self.text("z"))

    def test_every_summary_lists_the_warnings(self) -> None:
        self.write("g", b'user,item\n"a\\""\xff",x\n"A\\""\xff",y\n')
        commands = "match", "info", "verify", "compare", "pack -o z", "online -o p", "sample -o s"
        for command in some(commands):
            done = self.call(f"{command} g --json --encoding raw --quote csv --seed 1 --seed 2")
            told = [line.removeprefix("bpstream: ") for line in done.stderr.decode().splitlines()]
            self.assertEqual((json.loads(done.stdout)["warnings"], len(told)), (told, 2))
        self.assertEqual(self.summary("gen uniform n=9 degree=2 -o z.zst")["warnings"], [])

    def test_strict_stops_every_command_before_its_output(self) -> None:
        self.write("g", "a: x\nb: X\n")
        for command in some(["match -o p", "pack -o z", "cat -o t", "info", "verify", "compare"]):
            self.refuses(f"{command} g --strict", "refused by --strict: .*letter case")
        self.write("t", "x 1\n")
        self.refuses("online - --capacity t --strict -o p", "leaves out", "a: x\nb: y\n")
        self.assertEqual(self.call("online --strict", "a: x\nb: y=1\n", 1).stdout, b"a\tx\n")

    def test_forbidding_without_weights_and_in_a_packed_stream(self) -> None:
        self.write("g", "user,item,cost\na,x,1\na,y,99\nb,x,99\n")
        self.call("pack g --weights -o z")
        for graph in "gz":
            self.assertEqual(self.text(f"cat {graph} --forbid 99"), "a: x\n")
            self.call(f"{graph} --minimize --forbid 99 -o pairs --cover proof")
            checking = f"verify {graph} --minimize --matching pairs --cover proof"
            self.assertTrue(self.summary(checking + " --forbid 99")["optimal"])
            self.assertFalse(self.summary(checking)["optimal"])

    def test_a_row_without_choices_goes_unmatched(self) -> None:
        self.write("g", "who,pick1,pick2\nann,tea,gin\nbob,,\n")
        self.call("g --ranks --unmatched left")
        self.assertEqual(Path("left").read_text(), "online\tbob\t0\noffline\tgin\t0\n")
        self.assertEqual(self.text("online --ranks -q", "a: y x\nb: y x\n"), "a\ty\t1\nb\tx\t2\n")

    def test_options_that_make_no_sense(self) -> None:
        self.write("g", "a x 1\n")
        for options in some(
            ["--keep-zeros --drop-zeros", "--ranks --weight-column 3", "--decimal ;"]
            + ["--forbid a,,b", "--columns 2,1-3", "--columns 1,3-2"]
        ):
            self.refuses(f"g {options}", "", status=2)


@unittest.skipUnless((COSTS / "EXPECTED.tsv").exists(), "no sample costs: set BPSTREAM_COSTS")
class SampleCosts(AdvisedTest):
    """Files with their authors' meaning, which are not part of the project."""

    def solve(self, row: dict[str, str], more: list[str]) -> tuple[bool, str]:
        status, printed, told = run("--json", *row["options"].split(), *more, row["file"])
        found = json.loads(printed) if status == 0 else {}
        is_right = (
            str(found.get("matched")) == row["pairs"]
            and found["optimal"]
            and (row["weight"] == "-" or abs(found["weight"] - float(row["weight"])) < 1e-9)
        )
        return is_right, told

    def test_every_expected_row(self) -> None:
        os.chdir(COSTS)
        with open("EXPECTED.tsv") as table:
            for row in some(csv.DictReader(table, delimiter="\t")):
                with self.subTest(row["file"], options=row["options"]):
                    is_right, told = self.solve(row, [])
                    if is_right:
                        continue
                    self.assertEqual(row["must"], "tell", told)
                    self.assertRegex(told.replace(row["file"], ""), "(?i)" + row["cause"])
                    for options in advice_in(told) if row["pairs"] != "-" else []:
                        self.assertTrue(self.solve(row, options)[0], told)
