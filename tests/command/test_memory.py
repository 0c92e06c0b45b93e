"""Random jobs of every command under tight limits: each keeps its limit, or says that it cannot."""

import itertools
import os
import random
import re
import subprocess
import unittest
from pathlib import Path

from command.harness import BPSTREAM, SANITIZED, CommandTest

SEEDS = range(int(os.environ.get("BPSTREAM_MEMORY_SEEDS", "2")))
NEEDED = r"(?:needs? |--memory )(\d+)(?: MiB|M should finish)"
RECIPES = [
    "uniform n=20000 degree=50",
    "uniform n=90000 degree=6",
    "skewed n=120000 offline=300 degree=5",
    "uniform n=400 offline=150000 degree=1500",
]
JOBS = [
    "g.zst -o out",
    "g.zst --exact -o out --cover cover",
    "g.zst --explain out",
    "g.zst -a min-ranking",
    "g.zst {sizes} -o out",
    "g.zst {sizes} --exact -o out --cover cover",
    "g.zst {sizes} --weights -o out",
    "g.zst {sizes} --weights --exact -o out --cover cover",
    "g.zst --minimize --max-reads 12 -o out --cover cover",
    "g.zst {sizes} --weights --min-load 1 --explain out --unmatched cover",
    "g.zst --cutoff 3 --exact -o out --unmatched cover",
    "verify g.zst {sizes} --weights --matching pairs --cover prices",
    "verify g.zst --matching plain",
    "online g.zst {sizes} -a balance -o out",
    "online g.adj {sizes} --weights -o out",
    "online g.adj -a min-degree --types g.zst -o out",
    "pack g.csv --weights -o out.zst",
    "pack g.csv.xz --symmetric -o out.zst",
    "pack g.zip --transpose -o out.zst",
    "cat g.zst --weights --to edges -o out",
    "info g.adj",
    "compare g.zst --trials 1",
    "gen {recipe} shuffle=1 -o out.zst",
    "sample g.zst -o out.zst",
]


@unittest.skipIf(SANITIZED, "the sanitizers have memory of their own")
class Memory(CommandTest):
    def run_within(self, job: str, mebibytes: int) -> tuple[int, str]:
        """A child of this process would inherit its peak, so a small one stands between."""
        command = ["time", "-qf%M", "-opeak", BPSTREAM, *job.split(), f"--memory={mebibytes}M"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
        self.assertLessEqual(int(Path("peak").read_text()) / 1024, mebibytes, done.stderr)
        if done.returncode not in (0, 4):
            self.assertIn(done.returncode, (1, 3), done.stderr)
            self.assertRegex(done.stderr + done.stdout, "--memory|--max-reads")
        return done.returncode, done.stderr

    def make_files(self, chance: random.Random, recipe: str) -> str:
        """Returns the options for capacities."""
        prefix = chance.choice(["", "a_rather_long_name_"])
        weights = chance.choice(["uniform", "stars"])
        self.shell(
            f"""bpstream gen {recipe} weights={weights} --to edges -q |
                    awk '{{print "{prefix}" $1 ",{prefix}" $2 "," $3}}' > g.csv
                bpstream pack g.csv --weights --no-header -qo g.zst
                bpstream cat g.zst --weights -qo g.adj
                xz -0kf g.csv && rm -f g.zip && zip -1q g.zip g.csv
                for side in 1 2; do
                    awk -F, -v s=$side '!seen[$s]++ {{print $s, 1 + NR % 5}}' g.csv > sizes$side
                done"""
        )
        tables = "--online-capacity sizes1 --capacity sizes2"
        sizes = chance.choice(["--capacity 40 --online-capacity 40", "--capacity 3", tables])
        self.call(f"g.zst {sizes} --weights --exact -o pairs --cover prices")
        self.call("g.zst -o plain")
        return sizes

    def test_no_job_passes_its_limit_and_more_memory_lets_it_finish(self) -> None:
        for seed, recipe in zip(SEEDS, itertools.cycle(RECIPES)):
            chance = random.Random(seed)
            sizes = self.make_files(chance, recipe)
            for job in JOBS:
                job = job.format(sizes=sizes, recipe=recipe)
                mebibytes = chance.randint(8, 24)
                with self.subTest(job, seed=seed, mebibytes=mebibytes):
                    while (outcome := self.run_within(job, mebibytes))[0] in (1, 3):
                        needed = re.search(NEEDED, outcome[1])
                        mebibytes = max(int(needed[1]) if needed else 0, mebibytes * 5 // 4)
                        self.assertLess(mebibytes, 160)

    def test_a_kernel_that_gains_nothing_says_so_and_names_a_size_that_finishes(self) -> None:
        self.call("gen band n=20000 width=32 weights=uniform shuffle=1 -o g.zst")
        best = self.summary("g.zst --minimize")["weight"]
        status, said = self.run_within("g.zst --minimize", 10)
        self.assertEqual(status, 3)
        (enough,) = re.findall(r"the gap has stopped closing; --memory (\d+)M should finish", said)
        result = self.summary(f"g.zst --minimize --memory {enough}M")
        self.assertEqual(result["weight"], best)
        self.assertLess(result["reads"], 300)
