"""Every text format, with the graph that it must give or the complaint that it must get."""

from collections.abc import Callable

from command.harness import CommandTest, some, Content

MTX = "%%MatrixMarket matrix "
SQUARE = "1: 2 3\n2: 1\n3: 1\n"

# The file's name with any options, its content, and the graph as adjacency text.
READABLE = [
    ("g", "# c\nb: 10 9 x 007 7 9 # c\n\na:\n", "b: 7 9 10 007 x\na:\n"),
    ("g", '"a b" : "x""y" "t\\tu" c\\d "7"\n', '"a b": 7 c\\d "t\\tu" "x""y"\n'),
    ("g.adj", "1:2 3\n2 :4\n", "1: 2 3\n2: 4\n"),
    ("g", "1: 18446744073709551616 2147483648 2147483647 123456789\n",
     "1: 123456789 2147483647 2147483648 18446744073709551616\n"),
    ("g", "http://a: urn:x\n", '"http://a": "urn:x"\n'),
    ("g --transpose", "b: 2 1\na: 2\n", "1: b\n2: a b\n"),
    ("g --symmetric", "5: 2 x\n1:\n", "5: 2 x\n1:\n2: 5\nx: 5\n"),
    ("g.adjlist", "b c a\na\n", "b: a c\na:\n"),
    ("g", "#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n1 2\n2 3\n", "1: 2\n2: 3\n"),
    ("g", MTX + "coordinate real general\n% c\n\n2 3 3\n2 3 0\n1 2 1e3\n2 3 -.5\n", "1: 2\n2: 3\n"),
    ("g --drop-zeros", MTX + "coordinate complex general\n2 2 2\n1 1 0 0.0e1\n2 2 0 1\n", "2: 2\n"),
    ("g --drop-zeros", MTX + "coordinate real general\n1 1 1\n1 1 1e-999\n", "1: 1\n"),
    ("g", "%matrixmarket MATRIX Coordinate Pattern Symmetric\n3 3 2\n2 1\n3 1\n", SQUARE),
    ("g", MTX + "coordinate integer skew-symmetric\n3 3 2\n2 1 4\n3 1 -1\n", SQUARE),
    ("g", MTX + "array real general\n2 2\n1\n0\n2\n3\n", "1: 1 2\n2: 2\n"),
    ("g", MTX + "array real skew-symmetric\n3 3\n1\n2\n0\n", SQUARE),
    ("g", MTX + "array complex hermitian\n2 2\n0 0\n0 1\n5 0\n", "1: 2\n2: 1 2\n"),
    ("g", "%%MatrixMarket vector coordinate real general\n5 1\n4 2.5\n", "4: 1\n"),
    ("g", MTX + "coordinate pattern general\n0 0 0\n", ""),
    ("g --format edges", MTX + "coordinate pattern general\n% 1 2\n2 1\n", "2: 1\n"),
    ("g", "% c\n3 2\n2 3\n1\n% c\n1\n", SQUARE),
    ("g.graph", "3 2 1\n2 5 3 6\n1 5\n1 6\n", SQUARE),
    ("g.graph", "3 2 011 2\n9 9 2 5 3 6\n9 9 1 5\n9 9 1 6\n", SQUARE),
    ("g.graph", "3 2 110\n1 7 2 3\n1 7 1\n1 7 1\n", SQUARE),
    ("g.graph", "4 1\n\n3\n2\n", "1:\n2: 3\n3: 2\n4:\n"),
    ("g.graph", "3 3\n2 3\n1 3\n1 2\n", "1: 2 3\n2: 1 3\n3: 1 2\n"),
    ("g.hgr", "2 3\n1 3\n2 3\n", "1: 1 3\n2: 2 3\n"),
    ("g.hgr", "2 3 11\n9 1 3\n8 2\n1\n1\n1\n", "1: 1 3\n2: 2\n"),
    ("g.hgr", "2 3 10\n1 3\n2\n1\n1\n1\n", "1: 1 3\n2: 2\n"),
    ("g", "+1 qid:3 4:0.5 2:0 # c\n-1\n1,2 0:1e-3\n", "1: 2 4\n2:\n3: 0\n"),
    ("g --drop-zeros", "1 4:0.5 2:0\n", "1: 4\n"),
    ("g", "c x\np asn 4 3\nn 2\nn 1\na 2 3 5\na 1 4 0\na 1 3 1\n", "1: 3 4\n2: 3\n"),
    ("g", "# FromNodeId\tToNodeId\n10\t1\n9\t1\n10\t1\n", "9: 1\n10: 1\n"),
    ("g", "% sym unweighted\n% 2 3 3\n1 2\n1 3\n", SQUARE),
    ("g", "% bip positive\n1 1 2 1000\n2\t1\n", "1: 1\n2: 1\n"),
    ("g", "foo bar\n1 2\n3 4\n", "1: 2\n3: 4\n"),
    ("g", "1::10::5::978\n2::10::3::979\n", "1: 10\n2: 10\n"),
    ("g", "1\t2\n3 4\n5\t6\n", "1: 2\n3: 4\n5: 6\n"),
    ("g", "1|2\n3|4\n", "1: 2\n3: 4\n"),
    ("g --drop-zeros", "1 2 {'weight': 0, 'a': 1}\n1 3 {}\n", "1: 3\n"),
    ("g --drop-zeros", "1;2;0,0\n1;3;0,5\n", "1: 3\n"),
    ("g --drop-zeros", "1 2 0,0\n1 3 0,5\n", "1: 3\n"),
    ("g", "1 2 # note\n3 4\n", "1: 2\n3: 4\n"),
    ("g", 'User,Item\n"Doe, J","a ""b""\r\nc"\n New York , x\n',
     '"Doe, J": "a ""b""\\r\\nc"\n"New York": x\n'),
    ("g", "sep=;\nsource;target\na,b;c\n", '"a,b": c\n'),
    ("g", ",user,item\n0,a,x\n1,b,y\n", "a: x\nb: y\n"),
    ("g", "\t0\t1\n0\t5\t6\n1\t7\t8\n", "5: 6\n7: 8\n"),
    ("g", "user1,item1\nuser2,item1\n", "user1: item1\nuser2: item1\n"),
    ("g", "userId,movieId,rating\n1,2,NA\n,,\n3,4,5\n", "1: 2\n3: 4\n"),
    ("g --columns ITEM,user", "when,user,item\n1,a,x\n", "x: a\n"),
    ("g --columns a,c", "# a\tb\tc\n1\t2\t3\n", "1: 3\n"),
    ("g --columns 1,2", "1 2 3\n4 5\n", "1: 2\n4: 5\n"),
    ("g --header", "1,2\n3,4\n", "3: 4\n"),
    ("g --no-header", "source,target\n3,4\n", "3: 4\nsource: target\n"),
    ("g --delimiter :", "1:2\n1:3\n", "1: 2 3\n"),
    ("g", "# c\n" * 40000 + "from to\n1 2\n", "1: 2\n"),
    ("g", "1,2," + "x" * 200000 + "\n3,4,y\n", "1: 2\n3: 4\n"),
]

# The same, and what the warning must name.
GUESSED = [
    ("g", "a b\nx 2\ny 4\nz 4\n", "x: 2\ny: 4\nz: 4\n", "--no-header"),
    ("g", "ann,tea\nbob,milk\n", "ann: tea\nbob: milk\n", "--header"),
    ("g", "Loans of 2024,\n,\nuser,item\na,x\n", "a: x\n", "title"),
    ("g", "Edge list\nsource target\n1 2\n", "1: 2\n", "title"),
    ("g", "from,to\n1,2\nfrom,to\n3,4\n", "1: 2\n3: 4\n", "again"),
    ("g", '"a","b"\n"1",5,6\n"2",7,8\n', "5: 6\n7: 8\n", "--columns"),
    ("g", "id,source,target\n1,a,x\n", "a: x\n", "--columns"),
    ("g", "1,2\n#tag,3\n", "1: 2\n", "quotes"),
    ("g", "1,2\n3,NaN\n", "1: 2\n3: NaN\n", "missing"),
    ("g", "9 4\n1 2\n1 3\n1 4\n1 5\n", "1: 2 3 4 5\n9: 4\n", "--header"),
    ("g", "# Nodes: 2 Edges: 5\n1 2\n", "1: 2\n", "declared"),
    ("g", "# Undirected graph: g\n1 2\n", "1: 2\n", "--symmetric"),
    ("g", "3 7\n1 2\n1 7 5\n5 6 4\n", "1: 1 2\n2: 1 5 7\n3: 4 5 6\n", "--format"),
    ("g.graph", "1 2\n5 6\n7 8\n", "1: 2\n5: 6\n7: 8\n", "--format"),
    ("g", "a: b,c\n", 'a: "b,c"\n', "blanks"),
    ("g", "1:2 3\n", "1: 2 3\n", "--format"),
    ("g", "10:30\ta\n11:00\tb\n", '"10:30": a\n"11:00": b\n', "--header"),
    ("g", "name,a,b,c\nann,1,0,0\nbob,0,1,0\n", "ann: 1\nbob: 0\n", "matrix"),
    ("g --columns 2,3 --drop-zeros", "0,1,2\n", "1: 2\n", "no values"),
]

MALFORMED = [
    ("g", "1: 2\n3 4\n5: 6\n", ":2: no colon"),
    ("g", "1: 2\n1: 3\n", ":2: .*has a line already"),
    ("g", "1: 2,3\n", ":1: .*comma"),
    ("g", "1: iced tea, milk\n", ":1: .*commas and blanks"),
    ("g", "1: 2 3: 4\n", ":1: .*colon"),
    ("g", '1: 2\n2: "x\n', ":2: .*quote"),
    ("g", '1: ""\n', ":1: .*empty"),
    ("g", "1: 2\n2: 3\0\n", ":2: .*NUL"),
    ("g", "1: " + "x" * 4097 + "\n", ":1: .*4096"),
    ("g", "1,2\n3," + "x" * 300000 + "\n", ":2: .*4096"),
    ("g", "1: 2\n\x1b[0m\n", r":2: .*\\x1b"),
    ("g", MTX + "coordinate real general\n2 2 2\n1 1 1\n", ":2: 2 entries are declared"),
    ("g", MTX + "coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", ":4: .*more entries"),
    ("g", MTX + "coordinate real general\n2 2 1\n3 1 1\n", ":3: .*out of range"),
    ("g", MTX + "coordinate real general\n2 2 1\n1 0 1\n", ":3: .*out of range"),
    ("g", MTX + "coordinate real general\n2 2 1\n1 1\n", ":3: a value is missing"),
    ("g", MTX + "coordinate real general\n2 2 1\n1 1 x\n", ":3: .*not a number"),
    ("g", MTX + "coordinate pattern general\n2 2 1\n1 1 1\n", ":3: '1' follows"),
    ("g", MTX + "coordinate pattern symmetric\n2 3 0\n", ":2: .*square"),
    ("g", MTX + "coordinate pattern general\n% 1 2\n2 1\n", ":3: .*size line.*--format edges"),
    ("g", MTX + "coordinate octonion general\n", ":1: .*octonion"),
    ("g", MTX + "array real general\n2 2\n1\n", ":2: 4 entries"),
    ("g.mtx", "2 2 1\n1 1 1\n", ":1: .*banner"),
    ("g.graph", "3 3\n2 3\n1\n1\n", ":1: 6 neighbours"),
    ("g.graph", "5 2\n2 3\n1\n1\n", ":1: 5 vertices"),
    ("g.graph", "2 1\n3\n1\n", ":2: .*out of range"),
    ("g.graph", "2 1 1\n2\n1 1\n", ":2: a value is missing"),
    ("g", "3 9\n2 3\n1\n1\n", ":1: 18 neighbours.*taken for METIS"),
    ("g.hgr", "3 3\n1 2 3\n", ":1: 3 nets"),
    ("g.hgr", "1 3\n1 2 3\n1\n", ":3: .*more lines"),
    ("g", "1 1:1\n0 2:1 x\n", ":2: 'x' is not a feature"),
    ("g", "p asn 3 2\nn 1\na 1 2 1\n", ":1: 2 arcs"),
    ("g", "p asn 3 1\nn 1\na 2 3 1\n", ":3: an arc must"),
    ("g", "p edge 3 1\ne 1 2\n", ":1: .*'edge'"),
    ("g", "1 2\n3\n4 5\n", ":2: .*lacks an endpoint"),
    ("g", "1\t2\t3\n\t4\t5\n", ":2: .*lacks an endpoint"),
    ("g", "a,x\nb,\nb,x\n", ":2: .*lacks an endpoint"),
    ("g", "0 1 2\n1 2\n2 0 1 3\n", ":2: .*--columns.*--format adjlist"),
    ("g", '1,2,"x\n3,4,y\n', ":1: .*never closed"),
    ("g", '1,"a"b\n2,c\n', ":1: .*closing quote"),
    ("g", ",a,b\nx,0,1\ny,1,0\n", ":1: .*--columns"),
    ("g", "% bip unweighted\n% 3 2 2\n1 1\n", ":2: 3 edges are declared"),
    ("g", "% bip unweighted\n% 1 2 2\n1 3\n", ":3: .*out of range"),
    ("g --columns a,z", "a,b\n1,2\n", ":1: no header has"),
    ("g --drop-zeros", "1,2,x\n", ":1: .*not a number"),
    ("g", "a -> b\nc -> d\n", ":1: .*--columns 1,3"),
]

SAVED_AS: dict[str, Callable[[str], Content]] = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "UTF-32 unmarked": lambda text: text.encode("utf-32-le"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no final newline": lambda text: text.removesuffix("\n"),
    "trailing blanks": lambda text: text.replace("\n", "  \n"),
}


class Formats(CommandTest):
    def cat(self, arguments: str, content: str) -> tuple[str, str]:
        self.write(arguments.split()[0], content)
        done = self.call("cat " + arguments)
        return done.stdout.decode(), done.stderr.decode()

    def test_clear_files_read_without_a_word(self) -> None:
        for arguments, content, graph in READABLE:
            with self.subTest(content[:80]):
                self.assertEqual(self.cat(arguments, content), (graph, ""))

    def test_guesses_are_announced(self) -> None:
        for arguments, content, graph, named in GUESSED:
            with self.subTest(content):
                printed, warning = self.cat(arguments, content)
                self.assertEqual(printed, graph)
                self.assertRegex(warning, rf"(?m)^bpstream: g.*:\d+: warning: .*{named}")

    def test_faults_are_refused_by_line(self) -> None:
        for arguments, content, complaint in MALFORMED:
            with self.subTest(content[:80]):
                self.write(arguments.split()[0], content)
                self.refuses(arguments + " -o pairs", complaint)

    def test_files_as_people_save_them(self) -> None:
        for arguments, content, graph in some(READABLE[::3]):
            for name, save in SAVED_AS.items():
                if content and "\r" not in content and len(content) < 1000:
                    with self.subTest(name, content=content):
                        self.write(arguments.split()[0], save(content))
                        self.assertEqual(self.text("cat " + arguments), graph)

    def test_shards_must_agree_on_the_sides(self) -> None:
        self.write("one", "user,item\na,x\n")
        self.write("swapped", "item,user\nx,b\n")
        self.write("other", "person,product\nb,x\n")
        self.refuses("one swapped", "swapped:1: .*--columns")
        self.assertEqual(self.text("cat one swapped --columns user,item"), "a: x\nb: x\n")
        self.assertIn(b"differs", self.call("cat one other").stderr)

    def test_a_written_edge_that_looks_like_a_header(self) -> None:
        self.assertIn(b"--no-header", self.call("cat - --to edges", "user: item\n").stderr)

    def test_code_pages(self) -> None:
        done = self.call("cat -", "José: €\n".encode("cp1252"))
        self.assertEqual(done.stdout.decode(), "José: €\n")
        self.assertIn(b"--encoding", done.stderr)
        self.assertEqual(self.text("cat - --encoding cp1251", "я: ю\n".encode("cp1251")), "я: ю\n")
        self.assertEqual(self.call("cat - --encoding raw", b"\xe9: 1\n").stdout, b"\xe9: 1\n")
        self.refuses("cat - --encoding utf-8", "--encoding", b"\xe9: 1\n")

    def test_a_code_page_that_holds_its_last_letter_back(self) -> None:
        for page, letter in (("cp1258", "a"), ("cp1255", "\u05d0")):
            printed = self.text(f"cat - --encoding {page}", f"1: x{letter}".encode(page))
            self.assertEqual(printed, f"1: x{letter}\n")

    def test_wide_encodings_without_a_mark_or_much_ascii(self) -> None:
        graph = "一上下利用者: 商品名称一覧表\nたなかさん: りんごジュース\n"
        for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
            self.assertEqual(self.text("cat -", graph.encode(encoding)), graph)

    def test_line_numbers_count_crlf_once(self) -> None:
        self.refuses("-", ":4: ", '1,2\r\n"a\r\nb",3\r\n4\r\n')
