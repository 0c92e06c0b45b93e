"""The command as a Unix process: usage, output files, signals, limits and terminals."""

import fcntl
import os
import pty
import resource
import signal
import struct
import subprocess
import termios
import time
import unittest
from pathlib import Path

from command.harness import BPSTREAM, SANITIZED, CommandTest

COMMANDS = ["match", "online", "pack", "cat", "info", "verify", "gen", "sample", "compare"]


class Usage(CommandTest):
    def test_help_and_version(self) -> None:
        for command in COMMANDS:
            printed = self.text(command + " --help")
            self.assertRegex(printed, rf"(?s)Usage: bpstream {command}.*Example")
            self.assertIn(f"\n  {command} ", self.text("--help"))
        self.assertRegex(self.text("--version"), r"^bpstream \d+\.\d+\.\d+\n$")

    def test_wrong_usage_is_status_2_with_advice(self) -> None:
        self.write("g", "1: 1\n")
        for arguments, advice in [
            ("", "usage"),
            ("pakc g", "did you mean 'bpstream pack'"),
            ("--pases 5 g", "did you mean --passes"),
            ("--pass 5 g", "did you mean --passes"),
            ("g -x", "no option '-x'"),
            ("g -k", "needs a value"),
            ("g -k 251", "1 to 250"),
            ("g -a best", "ranking"),
            ("g -a ranking -k 3", "one pass"),
            ("g --cover c", "--exact"),
            ("g --types g", "min-degree"),
            ("g --exact -o p --cover ./p", "two files"),
            ("g -o ./g", "input too"),
            ("- -", "only once"),
            ("pack g", "-o"),
            ("cat g --to xml", "adj, edges"),
            ("online -a min-degree", "--types"),
            ("online -a min-greedy", "not an online"),
            ("sample g --arrivals -1", "whole number"),
            ("gen cube", "fibonacci"),
            ("gen uniform n=5", "needs the key 'degree'"),
            ("gen uniform n=5 degree=1 k=1", "has no key"),
            ("gen uniform n=5 degree=6", "at most"),
            ("gen h n=1 k=2", "at most"),
            ("gen goel-mehta L=99999 N=99999", "2\\^32"),
        ]:
            with self.subTest(arguments):
                self.refuses(arguments, advice, status=2)


class Outputs(CommandTest):
    def test_a_failure_leaves_the_older_file_and_success_keeps_its_mode_and_links(self) -> None:
        older = Path(self.write("older", "older"))
        older.chmod(0o600)
        Path("link").symlink_to("older")
        self.refuses("- -o link", "colon", "1: 1\n2: 2\n3\n")
        self.assertEqual(older.read_text(), "older")
        self.call("- -o link", "1: 1\n")
        self.assertEqual((older.read_text(), older.stat().st_mode & 0o777), ("1\t1\n", 0o600))

    def test_a_replaced_file_keeps_its_access_list_and_gains_none(self) -> None:
        # Linux's own encoding: the owner, user 1234, the group, the mask and the others.
        entries = [(1, 6, -1), (2, 6, 1234), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
        listed = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *one) for one in entries)
        name = "system.posix_acl_access"
        Path(self.write("plain", "")).chmod(0o660)
        try:
            os.setxattr(self.write("listed", ""), name, listed)
            os.setxattr(".", "system.posix_acl_default", listed)
        except OSError:
            self.skipTest("this file system has no access lists")
        self.call("- --exact -o listed --cover plain", "1: 1\n")
        self.assertEqual(os.getxattr("listed", name), listed)
        self.assertNotIn(name, os.listxattr("plain"))
        self.assertEqual(os.stat("plain").st_mode & 0o777, 0o660)

    def test_a_full_device_or_a_missing_folder_is_an_error(self) -> None:
        self.refuses("- -o /dev/full", "No space", "1: 1\n")
        self.refuses("- -o absent/pairs", "No such file", "1: 1\n")
        self.refuses("- --tmpdir absent", "--tmpdir", "1: 1\n")
        self.shell("bpstream gen fibonacci k=2 -o g; ! bpstream g > /dev/full || exit 9")

    def test_a_closed_pipe_ends_it_quietly(self) -> None:
        script = "bpstream gen triangular n=99999 2> errors | head -c 1 || echo ${PIPESTATUS[0]}"
        self.assertEqual(self.shell(script), b"0141\n")
        self.assertEqual(Path("errors").read_bytes(), b"")

    def test_no_signal_leaves_a_file(self) -> None:
        rows = "".join(f"{at} {at % 1000}\n" for at in range(200000)).encode()
        command = [BPSTREAM, "pack", "-", "-o", "g.zst", "--tmpdir", ".", "--memory", "256K"]
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
            with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0) as run:
                assert run.stdin
                run.stdin.write(rows)
                run.send_signal(number)
                self.assertEqual(run.wait(30), -number)
            self.assertEqual(os.listdir(), [])


@unittest.skipIf(SANITIZED, "sanitizers need memory of their own")
class Limits(CommandTest):
    def capped(self, arguments: str, stdin: bytes) -> tuple[int, str]:
        def cap() -> None:
            resource.setrlimit(resource.RLIMIT_AS, (64 << 20, 64 << 20))
            resource.setrlimit(resource.RLIMIT_CPU, (2, 2))

        command = [BPSTREAM, *arguments.split()]
        done = subprocess.run(command, input=stdin, capture_output=True, preexec_fn=cap)
        return done.returncode, (done.stdout + done.stderr).decode()

    def test_huge_names_and_sizes_cost_nothing(self) -> None:
        for graph in [
            b"18446744073709551615 1\n5 18446744073709551614\n4000000000 2000000000\n",
            b"%%MatrixMarket matrix coordinate pattern general\n4000000000 4000000000 3\n"
            b"1 1\n3999999999 2000000000\n4000000000 4000000000\n",
        ]:
            status, printed = self.capped("- --exact -o /dev/null", graph)
            self.assertEqual(status, 0, printed)
            self.assertIn("3 pairs", printed)

    def test_input_past_a_limit_is_refused_at_once(self) -> None:
        most = str(2**64 - 1).encode()
        banner = b"%%MatrixMarket matrix coordinate pattern general\n"
        for options, graph, complaint in [
            ("", b"1: " + b"x" * 80_000_000, "4096"),
            ("", banner + most + b" 1 1\n1 1\n", "limits"),
            ("", banner + b"1 1 " + most + b"\n1 1\n", "limits"),
            ("--format metis", most + b" 1\n", "out of range"),
            ("--format hmetis", b"4000000000 4000000000\n1\n", "declared"),
            ("--memory 32M", self.shell("echo 1 2 | zstd --long=30"), "window"),
        ]:
            status, printed = self.capped("- " + options, graph)
            self.assertEqual(status, 1, printed)
            self.assertIn(complaint, printed)

    def test_a_job_that_cannot_fit_names_a_size_that_does(self) -> None:
        self.call("gen uniform n=300000 degree=8 -o g.zst")
        jobs = ["g.zst -o p", "g.zst --exact", "g.zst -a min-greedy", "compare g.zst --trials 1"]
        for job in jobs:
            message = self.call(job + " --memory 1M", status=1).stderr.decode()
            needed = message.split(" needs ")[1].split()[0]
            self.call(f"{job} --memory {needed}M")

    def test_info_predicts_the_peak(self) -> None:
        self.call("gen skewed n=1000000 degree=8 -o g.zst")
        for name, predicted in self.summary("info g.zst")["memory_bytes_with_pairs"].items():
            options = "--exact" if name == "exact" else "-a " + name
            peak = self.summary(f"g.zst -o /dev/null {options}")["peak_memory_bytes"]
            # The exact solver's figure is for a full kernel, which not every graph fills.
            self.assertLess(peak - predicted, 4 << 20, name)
            self.assertLess(predicted - peak, peak / 4 if name == "exact" else 4 << 20, name)


class Terminal(CommandTest):
    def on_terminal(self, arguments: str, columns: int, lines: int) -> str:
        """What the command shows while it is fed slowly."""
        ours, theirs = pty.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        command = [BPSTREAM, *arguments.split()]
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=theirs, stderr=theirs, bufsize=0,
            env={**os.environ, "TERM": "xterm"},
        ) as run:
            assert run.stdin
            for line in range(lines):
                run.stdin.write(b"%d: 1\n" % line)
                time.sleep(0.1)
        os.write(theirs, b"end")
        shown = b""
        while not shown.endswith(b"end"):
            shown += os.read(ours, 65536)
        os.close(ours)
        os.close(theirs)
        return shown.decode()

    def test_progress_fits_its_line_and_is_erased(self) -> None:
        for columns in (80, 12):
            *bars, summary = self.on_terminal("-", columns, 10).split("\x1b[K")
            self.assertRegex(bars[0], "^\rreading")
            self.assertLess(max(len(bar.strip("\r")) for bar in bars), columns)
            self.assertEqual((bars[-1], summary[:5]), ("\r", "input"))

    def test_names_cannot_steer_the_terminal(self) -> None:
        self.write("g", "a\x1b[2J: x\u009by\n")
        for arguments in ("g -qo -", "cat g", "online -q g"):
            self.assertRegex(self.on_terminal(arguments, 80, 0), r"^a\\x1b\[2J.*x\\x9by\r\nend")
            self.assertIn("\x1b", self.text(arguments))

    def test_nor_can_bytes_that_are_no_utf8(self) -> None:
        self.write("g", b"user,i\x9b\na\x9b2J,\xe2\x9b\n")
        for arguments in ("g -o -", "cat g", "g --columns a,b", "\udc9b"):
            self.assertIn("\\x9b", self.on_terminal(arguments + " --encoding raw", 80, 0))

    def test_no_binary_output(self) -> None:
        self.assertRegex(self.on_terminal("pack - -o -", 80, 0), "^bpstream: .*terminal")
