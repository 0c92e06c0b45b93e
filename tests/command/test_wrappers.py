"""Compression, archives, pipes and shards."""

import bz2
import gzip
import lzma
import zipfile
from pathlib import Path

from command.harness import CommandTest

EDGES = "".join(f"{index % 97} {index * 7 % 1009}\n" for index in range(40000))
MATRIX = "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n"


class Wrappers(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.graph = self.text("cat " + self.write("g.txt", EDGES))

    def test_every_wrapper_in_several_parts_from_a_file_or_a_pipe(self) -> None:
        self.shell("split -n 2 g.txt half-")
        for tool in ["gzip", "bzip2", "xz", "zstd", "zstd --long=28", "pzstd -q"]:
            with self.subTest(tool):
                data = self.shell(f"{tool} -c < half-aa; {tool} -c < half-ab")
                self.assertEqual(self.text("cat " + self.write("data", data)), self.graph)
                self.assertEqual(self.text("cat -", data), self.graph)
                self.assertEqual(self.text("cat -", self.shell(f"{tool} -c < /dev/null")), "")

    def test_cut_or_corrupt_wrappers_are_refused(self) -> None:
        text = EDGES.encode()
        wrapped = [gzip.compress(text), bz2.compress(text), lzma.compress(text)]
        wrapped += [self.shell(make) for make in ["zstd -c g.txt", "tar cz g.txt"]]
        for index, data in enumerate(wrapped):
            with self.subTest(index):
                self.refuses("-", "damaged", data[:-5])
                self.refuses("-", "damaged", data[: len(data) // 2])
                self.refuses("-", "", data[:-6] + bytes([data[-6] ^ 1]) + data[-5:])

    def test_zeros_in_a_streams_place_are_never_passed_over_in_silence(self) -> None:
        for tool in ["gzip", "bzip2", "xz", "zstd"]:
            whole = self.shell(f"echo 1 2 | {tool}")
            gap, padding = bytes(len(whole)), bytes(-len(whole) % 512)
            for data, is_padding in [
                (whole + gap + whole, tool == "xz"),
                (whole + gap, tool in ("gzip", "xz")),
                (whole + padding, True),
                (whole + padding + bytes(10240), tool in ("gzip", "xz")),
                (whole + bytes(3) + whole, tool != "xz"),
            ]:
                done = self.call("cat -", data, status=0 if is_padding else 1)
                self.assertIn(b"zero bytes", done.stderr, tool)
            archive = self.shell(f"tar c g.txt | {tool}") + bytes(20000)
            self.assertEqual(self.text("cat - --strict", archive), self.graph)
        whole = self.shell("echo 1 2 | xz")
        self.assertEqual(self.text("cat - --strict", whole + bytes(8) + whole), "1: 2\n")
        self.refuses("-", "zero bytes", whole + bytes(6))

    def test_a_joined_file_cut_or_changed_anywhere_is_never_shortened(self) -> None:
        self.write("part-0", "1 2\n")
        self.write("part-1", "3 4\n")
        for tool in ["gzip", "bzip2", "xz", "zstd"]:
            first, second = (self.shell(f"{tool} -c < part-{part}") for part in (0, 1))
            cut = [first + second[:length] for length in range(1, len(second))]
            changed = [
                first + second[:at] + bytes([second[at] ^ 4]) + second[at + 1 :]
                for at in range(len(second))
            ]
            for data in cut + changed:
                done = self.call("cat -", data, status=None)
                self.assertTrue(
                    done.returncode == 1 or done.stdout == b"1: 2\n3: 4\n", (tool, data)
                )
        archive = self.shell("tar -cb1 part-0; tar -cb1 part-1")
        for length in range(2049, 2565, 5):
            self.refuses("-", "damaged", archive[:length])
        archive = self.shell("zip -q - part-0 part-1 | cat")
        for length in range(4, archive.index(b"PK\x01\x02") + 1):
            self.call("-", archive[:length], status=1)

    def test_collections_give_their_one_graph(self) -> None:
        for name in ["m/m.mtx", "m/m_b.mtx", "m/readme.html", "k/meta.k", "k/ent.k.name"]:
            self.write(name, MATRIX if name == "m/m.mtx" else "other things\n")
        self.write("k/out.k", "% bip\n2 1\n")
        self.shell("tar czf m.tgz m/m_b.mtx m/m.mtx; tar cjf k.tbz k; zip -qr m.zip m")
        for archive in ["m.tgz", "k.tbz", "m.zip"]:
            self.assertEqual(self.text("cat " + archive), "2: 1\n")
            self.assertEqual(self.text("cat -", Path(archive).read_bytes()), "2: 1\n")

    def test_several_members_are_listed(self) -> None:
        self.write("d/a.mtx", MATRIX)
        self.write("d/b.csv", "no graph\n1\n")
        self.shell("tar cf ab.tar d/a.mtx d/b.csv; tar cf ba.tar d/b.csv d/a.mtx")
        self.refuses("ab.tar", "--member from: d/a.mtx, d/b.csv")
        self.refuses("ba.tar", "--member from: d/b.csv, d/a.mtx")
        self.refuses("ab.tar --member c", "no such member")
        self.assertEqual(self.text("cat ba.tar --member a.mtx"), "2: 1\n")

    def test_other_binary_files_are_refused_by_name(self) -> None:
        for member, kind in [("[Content_Types].xml", "xlsx"), ("indices.npy", "npz")]:
            with zipfile.ZipFile("data", "w") as archive:
                archive.writestr(member, "1 2\n")
            self.refuses("data", kind)
        self.refuses("-", "Parquet", b"PAR1\x15\x04\x15\x00")
        self.refuses("-", "binary", bytes(range(256)))
        Path("void").mkdir()
        self.refuses("void", "directory")
        self.refuses("absent.mtx", "No such file")

    def zip_of(self, members: dict[str, str]) -> str:
        with zipfile.ZipFile("data.zip", "w") as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        return "data.zip"

    def test_only_what_is_certainly_no_data_is_passed_over_in_silence(self) -> None:
        done = self.call(self.zip_of({"é/LICENSE.txt": "x y\n", "é/citations.csv": "1 2\n"}))
        self.assertEqual(done.stderr, b"")
        self.assertIn("from the member 'é/citations.csv'", done.stdout.decode())
        done = self.call(self.zip_of({"citations.csv": "1 2\n", "papers.csv": "3 4\n"}))
        self.assertIn(b"give --member 'citations.csv'", done.stderr)
        self.assertEqual(self.text("cat data.zip --member citations.csv"), "1: 2\n")

    def test_what_cannot_be_undone_is_not_called_damaged(self) -> None:
        self.shell(
            "zip -qP word secret.zip g.txt; split -l 200 g.txt s-; "
            "zstd -q --train s-* -o dictionary 2> /dev/null; zstd -qD dictionary g.txt"
        )
        self.refuses("secret.zip", "is encrypted.*unzip -p")
        self.refuses("g.txt.zst", "dictionary")
        data = bytearray(Path(self.zip_of({"g": "1 2\n"})).read_bytes())
        data[8] = 9
        self.refuses("-", "Deflate64", bytes(data))

    def test_the_second_of_two_joined_tars_counts(self) -> None:
        self.write("h.txt", "1 2\n")
        self.refuses("-", "several.*g.txt, h.txt", self.shell("tar c g.txt; tar c h.txt"))

    def test_a_folder_of_parts_loose_or_archived(self) -> None:
        self.shell(
            """mkdir -p out/day out/_temporary; cd out
            split -dn l/3 ../g.txt part-000; gzip part-00001; mv part-00002 day/000000_0
            touch _SUCCESS part-00003; echo x y | tee .part-00000.crc README _temporary/part-0
            cd ..; tar czf out.tgz out; zip -qr out.zip out"""
        )
        for path in ("out", "out/", "out.tgz", "out.zip"):
            done = self.call("cat " + path)
            self.assertEqual((done.stdout.decode(), done.stderr), (self.graph, b""))
        Path("out/day").rename("out/user=ann")
        self.assertIn(b"not read", self.call("out").stderr)
        self.refuses("out -o out/pairs", "shard", status=2)

    def test_named_pipes(self) -> None:
        script = "mkfifo fifo; gzip -c g.txt > fifo & bpstream cat fifo"
        self.assertEqual(self.shell(script).decode(), self.graph)

    def test_shards_of_edges_merge_whether_packed_or_not(self) -> None:
        self.shell("split -n l/3 g.txt part-; bpstream pack part-ab -o ab.zst; touch empty")
        self.assertEqual(self.text("cat part-ac empty ab.zst part-aa"), self.graph)

    def test_shards_of_records_keep_their_order(self) -> None:
        self.call("pack - -o b.zst", "b: x\n")
        self.write("a.adj", "a: 1 x\n")
        self.write("rows.svm", "1 5:1\n")
        self.assertEqual(self.text("cat b.zst a.adj"), "b: x\na: 1 x\n")
        self.assertEqual(self.text("cat rows.svm rows.svm"), "1: 5\n2: 5\n")
        self.refuses("b.zst b.zst", "has a record already")
        self.refuses("a.adj g.txt", "arrival order")
