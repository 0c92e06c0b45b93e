"""Kills a job at seeded moments, and runs it again."""

import fcntl
import os
import random
import re
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from .harness import CommandTest

Start = Callable[[str], list[str]]
SAVING = "--checkpoint saved --checkpoint-every 0"


def reads_in(printed: str) -> list[int]:
    return [int(read) for read in re.findall(r"(?m)^(?:read|pass) (\d+) ", printed)]


class KillingTest(CommandTest):
    def kill_after(self, command: list[str], read: int, delay: float,
                   victim: Callable[[int], int]) -> str:
        """Returns all that it has printed."""
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                              stdin=subprocess.DEVNULL, text=True) as process:
            assert process.stdout
            printed = ""
            while read not in reads_in(printed) and (line := process.stdout.readline()):
                printed += line
            time.sleep(delay)
            os.kill(victim(process.pid), signal.SIGKILL)
            printed += process.stdout.read()
        return printed

    def full_pipe(self) -> str:
        """A job that writes its pairs there cannot end before it is killed."""
        if not Path("stuck").exists():
            os.mkfifo("stuck")
            pipe = os.open("stuck", os.O_RDWR)
            self.addCleanup(os.close, pipe)
            os.write(pipe, bytes(fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 4096)))
        return "stuck"

    def survives(self, job: str, starts: list[Start], seed: int,
                 victim: Callable[[int], int] = int) -> None:
        """Each of the starts but the last is killed. No run repeats more than two reads."""
        draws = random.Random(seed)
        expected = self.summary(f"{job} -o expected")
        furthest = 0
        for start in starts:
            if start is starts[-1]:
                command = start(f"{job} {SAVING} -o pairs")
                printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
                self.assertIn("going on from the checkpoint", printed)
            else:
                last = min(furthest + draws.randint(2, 3), expected["reads"])
                command = start(f"{job} {SAVING} -o {self.full_pipe()}")
                printed = self.kill_after(command, last, draws.random() / 100, victim)
            self.assertGreaterEqual(reads_in(printed)[0], furthest, printed)
            furthest = reads_in(printed)[-1]
        self.assertEqual(furthest, expected["reads"])
        self.assertEqual(Path("pairs").read_bytes(), Path("expected").read_bytes())
        self.assertFalse(Path("saved").exists())
