"""Reads a table as a user would who does what each message says."""

import csv
import io
import re
import shlex
import subprocess

from command.harness import BPSTREAM, CommandTest

Costs = dict[tuple[str, str], float]
SWITCH = r"--(?:header|transpose|symmetric|lists|skip-incomplete|keep-zeros|ranks|minimize)"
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

    def follow(self, words: list[str], right: Costs) -> int:
        """Returns how many messages it took."""
        story = ""
        for step in range(4):
            found, told = self.costs(*words)
            if found == right:
                return step
            story += f"{words}: {told}"
            if not advice_in(told):
                break
            words = words + advice_in(told)[0]
        with open(words[0], errors="replace") as file:
            self.fail(f"{story}\n{file.read(400)}")
