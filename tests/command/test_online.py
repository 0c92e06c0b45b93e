import select
import subprocess
from pathlib import Path

from command.harness import BPSTREAM, CommandTest


class Online(CommandTest):
    def test_each_line_is_answered_before_the_next_is_sent(self) -> None:
        dialogue = [
            (b"a: y x\n", b"a\tx\n"),
            (b"# comment\n\na: x\r", b"a\t\n"),
            (b'\n"b c": 18446744073709551615 y\nd: ', b"b c\t18446744073709551615\n"),
            (b"y\n", b"d\ty\n"),
        ]
        command = [BPSTREAM, "online", "--quiet"]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0) as run:
            assert run.stdin and run.stdout
            for sent, answer in dialogue:
                run.stdin.write(sent)
                self.assertTrue(select.select([run.stdout], [], [], 30)[0], f"silent on {sent!r}")
                self.assertEqual(run.stdout.read(100), answer)
        self.assertEqual(run.returncode, 0)

    def test_it_makes_the_pairs_of_one_pass_from_any_input(self) -> None:
        self.call("gen uniform n=9000 degree=5 -o g.zst")
        self.shell("bpstream cat g.zst > g.adj; bpstream cat g.zst --to edges | tac > g.tsv")
        for algorithm in ["greedy", "ranking", "random", "min-degree --types g.zst"]:
            pairs = self.text(f"g.zst -o - -a {algorithm}").splitlines()
            for name in ["g.zst", "g.adj", "g.tsv"]:
                lines = self.text(f"online -a {algorithm}", Path(name).read_bytes()).splitlines()
                self.assertEqual(len(lines), 9000)
                self.assertEqual([line for line in lines if not line.endswith("\t")], pairs)
        self.assertEqual(self.text("g.zst -o - -a greedy"), self.text("g.zst -o - --passes 1"))

    def test_a_malformed_line_ends_it_after_the_earlier_decisions(self) -> None:
        done = self.call("online", "a: x\nb: x y\nc x\nd: z\n", status=1)
        self.assertEqual(done.stdout, b"a\tx\nb\ty\n")
        self.assertRegex(done.stderr, b"^bpstream: standard input:3: [^\n]*\n$")

    def test_memory_does_not_grow_with_the_arrivals(self) -> None:
        peaks = [
            self.summary("online -o /dev/null", "".join(f"u{n}: {n % 9} x\n" for n in range(count)))
            for count in (50000, 500000)
        ]
        self.assertLess(peaks[1]["peak_memory_bytes"] - peaks[0]["peak_memory_bytes"], 2**20)
