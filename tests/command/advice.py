"""Reads a table as a user would who does what each message says."""

import csv
import io
import re
import shlex
import subprocess
from pathlib import Path

from command.harness import BPSTREAM, CommandTest

Costs = dict[tuple[str, str], float]
SWITCH = r"--(?:(?:no-)?(?:header|row-names)|transpose|symmetric|lists|skip-incomplete|"
SWITCH += r"keep-zeros|ranks|minimize)"
OPTION = rf"(?:{SWITCH}|--[a-z-]+[ =](?:'[^']*'|[^\s;]*[^\s;,]|,))"
ADVICE = re.compile(rf"(?:give|or|with) ({OPTION}(?: {OPTION})*)")


def advice_in(message: str) -> list[list[str]]:
    return [shlex.split(options) for options in ADVICE.findall(message)]


def run(*words: str) -> tuple[int, str, str]:
    """The status, the output, and the messages about the input."""
    done = subprocess.run([BPSTREAM, *words], capture_output=True)
    lines = done.stderr.decode().splitlines(keepends=True)
    told = "".join(line for line in lines if not re.search("loses|read it back", line))
    return done.returncode, done.stdout.decode(), told


def rows_of(printed: str) -> list[list[str]]:
    return list(csv.reader(io.StringIO(printed, newline=""), delimiter="\t"))


class AdvisedTest(CommandTest):
    def costs(self, *words: str) -> tuple[Costs, str]:
        _, printed, told = run("cat", "--to", "edges", *words)
        return {(row[0], row[1]): float(row[2]) for row in rows_of(printed)}, told

    def reaches(self, words: list[str], right: Costs, story: list[str]) -> bool:
        found, told = self.costs(*words)
        story.append(f"{words}: {told}")
        # The first advice must lead on. Only of a decimal mark may both be offered.
        advice = advice_in(told)
        tries = advice[: 2 if advice and advice[0][0] == "--decimal" else 1]
        return found == right or (
            len(story) < 6 and any(self.reaches(words + more, right, story) for more in tries)
        )

    def follow(self, words: list[str], right: Costs) -> None:
        story: list[str] = []
        if not self.reaches(words, right, story):
            self.fail("".join(story) + "\n" + Path(words[0]).read_text(errors="replace")[:400])
