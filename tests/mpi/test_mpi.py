"""One, two and three ranks on this machine alone: by shared memory, and by TCP on loopback."""

import json
import os
import random
import re
import subprocess
from pathlib import Path
from typing import Any

from command.harness import BUILD
from command.killing import KillingTest, Start

PROGRAM = str(BUILD / "bpstream-mpi")
LAUNCH = ("mpirun --oversubscribe --mca oob_tcp_if_include lo --mca btl_tcp_if_include lo "
          "--mca pml ob1" + " --allow-run-as-root" * (os.geteuid() == 0)).split()


def on_ranks(ranks: int, transport: str = "vader") -> Start:
    start = [*LAUNCH, "--mca", "btl", f"self,{transport}", "-n", str(ranks), PROGRAM]
    return lambda words: [*start, *words.split()]


def ranks_of(launcher: int) -> list[int]:
    lists = Path(f"/proc/{launcher}/task").glob("*/children")
    return sorted(int(child) for path in lists for child in path.read_text().split())


class Cluster(KillingTest):
    def launch(self, command: list[str], status: int = 0) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(command, capture_output=True, text=True, timeout=120,
                              stdin=subprocess.DEVNULL)
        self.assertEqual(done.returncode, status, f"{command}: {done.stderr}")
        return done

    def shared(self, start: Start, arguments: str, status: int = 0) -> Any:
        return json.loads(self.launch(start(arguments + " --json"), status).stdout)

    def fails(self, command: list[str], pattern: str, status: int = 1) -> None:
        """With one message of its own, beside that of mpirun, and no new file."""
        before = sorted(os.listdir())
        errors = re.findall(r"(?m)^bpstream: .*", self.launch(command, status).stderr)
        self.assertEqual(len(errors), 1, errors)
        self.assertRegex(errors[0], pattern)
        self.assertEqual(sorted(os.listdir()), before)

    def write_points(self, dimensions: int) -> str:
        draws = random.Random(dimensions)
        for name in ("here.csv", "there.csv"):
            points = ([draws.random() for _ in range(dimensions)] for _ in range(700))
            rows = (",".join(f"{value:.4f}" for value in point) for point in points)
            self.write(name, "\n".join(rows) + "\n")
        return "--points here.csv there.csv"

    def test_the_pairs_and_proofs_are_those_of_one_process(self) -> None:
        self.call("gen skewed n=6000 degree=90 weights=uniform --block-edges 2000 -o g.zst")
        jobs = [("g.zst", "-k 5"), ("g.zst", "--exact"), ("g.zst --weights", "-k 3"),
                ("g.zst --minimize --capacity 2", "--exact"),
                ("g.zst --online-capacity 2 --min-load 1", "--exact"),
                (2, "--exact"), (9, "--exact")]
        launches = [(2, "vader"), (3, "tcp"), (3, "vader"), (2, "tcp"), (1, "vader")]
        for at, (graph, way) in enumerate(jobs):
            problem = self.write_points(graph) if isinstance(graph, int) else str(graph)
            proof = " --cover {0}-proof" * (way == "--exact")
            job = f"{problem} {way} -o {{0}}{proof}"
            alone = self.summary(job.format("alone"))
            for ranks, transport in (launches[at % 4], launches[(at + 1) % 5]):
                with self.subTest(job, ranks=ranks, transport=transport):
                    found = self.shared(on_ranks(ranks, transport), job.format("shared"))
                    self.assertEqual((found["ranks"], found["reads"]), (ranks, alone["reads"]))
                    self.assertEqual(found["bytes_in"] > 0, ranks > 1)
                    for name in ["", "-proof"][:1 + bool(proof)]:
                        self.assertEqual(Path("shared" + name).read_bytes(),
                                         Path("alone" + name).read_bytes())
            if proof:
                checked = self.shared(on_ranks(*launches[at % 4]),
                                      f"verify {problem} --matching shared --cover shared-proof")
                self.assertEqual(checked["verdict"], "maximum")

    def test_a_rank_reads_only_its_share_and_sends_less(self) -> None:
        self.call("gen uniform n=100000 degree=256 -o g.zst")
        size = Path("g.zst").stat().st_size
        # A shell takes over the counts of the child that it has waited for.
        counted = f"'{PROGRAM}' -k 1 g.zst --json; cat /proc/$$/io > read-$OMPI_COMM_WORLD_RANK"
        found = json.loads(self.launch([*on_ranks(3)("")[:-1], "sh", "-c", counted]).stdout)
        read = [int(Path(f"read-{rank}").read_text().split()[1]) for rank in range(3)]
        self.assertLess(sum(read), 1.6 * size)
        self.assertGreater(min(read[1:]), size / 5)
        self.assertLess(found["bytes_in"] + found["bytes_out"], size / 2)

    def test_a_failure_on_any_rank_ends_the_job(self) -> None:
        self.call("gen uniform n=100000 degree=24 weights=uniform -o g.zst")
        self.call("gen uniform n=100000 degree=24 weights=uniform --seed 2 -o other.zst")
        data = bytearray(Path("g.zst").read_bytes())
        data[len(data) // 2] ^= 1
        self.write("damaged.zst", bytes(data))

        def with_third(job: str, third: str) -> list[str]:
            return [*on_ranks(2, "tcp")(job), ":", "-n", "1", PROGRAM, *third.split()]

        self.fails(with_third("g.zst -o p", "other.zst -o p"), "rank 2: sees another graph")
        self.fails(with_third("g.zst -o p", "absent.zst -o p"), "rank 2: absent.zst: cannot open")
        self.fails(on_ranks(3)("damaged.zst -o p"), r"damaged.zst: block \d+ at offset \d+ ")
        self.fails(with_third("g.zst --minimize -o p", "g.zst --minimize --memory 8M"),
                   "rank 2: the job has come to need")
        self.fails(on_ranks(2)(f"{self.write('g.csv', 'a,x')} -o p"), "bpstream pack", status=2)
        self.fails(on_ranks(2)("info g.zst"), "runs match and verify", status=2)
        self.fails(on_ranks(2)("g.zst --exaxt"), "did you mean --exact", status=2)

    def test_a_killed_rank_loses_no_work(self) -> None:
        self.call("gen uniform n=12000 degree=48 weights=product --block-edges 4000 -o g.zst")
        draws = random.Random(3)
        starts = [on_ranks(2), on_ranks(3, "tcp"), on_ranks(2, "tcp")]
        self.survives("g.zst --minimize", starts, seed=1,
                      victim=lambda launcher: draws.choice(ranks_of(launcher)))

    def test_a_job_goes_on_with_any_number_of_ranks(self) -> None:
        self.call("gen fibonacci k=7 --block-edges 1000 -o g.zst")
        job = "g.zst -k 4 -o pairs --checkpoint saved"
        self.shared(on_ranks(3), f"{job} --time-limit 0", status=3)
        self.call(f"{job} --time-limit 0", status=3)
        self.assertEqual(self.shared(on_ranks(2), job)["earlier_reads"], 2)
        self.assertEqual(Path("pairs").read_text(), self.text("g.zst -k 4 -o -"))
