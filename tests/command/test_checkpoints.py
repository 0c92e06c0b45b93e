"""--checkpoint and --time-limit, as a user and a batch system meet them."""

import itertools
import os
import shutil
import struct
from pathlib import Path

from .checkpoint_format import Fields, checkpoint_of, fields_of, read_checkpoint
from .harness import BPSTREAM, ROOT, some
from .killing import KillingTest

GOLDEN = ROOT / "tests" / "golden"
# The phase, and the pairs and weight of the same job without a checkpoint.
GOLDEN_ANSWERS = {
    "advice": (1, 22, None),
    "arrivals": (2, 47, None),
    "auction": (3, 58, 46582553),
    "labels": (4, 59, None),
    "parts": (5, 34, None),
    "kernel": (6, 119, None),
    "optimum": (7, 60, 4282267),
    "points": (7, 40, 676.9768133429775),
}


def required(fields: Fields) -> Fields:
    return {name: data for name, data in fields.items() if not name.startswith("~")}


class Checkpoints(KillingTest):
    def test_a_killed_job_goes_on(self) -> None:
        self.call("gen fibonacci k=9 -o stairs.zst")
        self.call("gen uniform n=12000 degree=48 weights=product -o costs.zst")
        self.call("gen band n=12000 width=24 shuffle=1 -o band.zst")
        jobs = "stairs.zst -k 9", "costs.zst --minimize", "band.zst --exact --kernel-edges 50000"
        for seed, job in some(enumerate(jobs)):
            with self.subTest(job):
                starts = [lambda words: [BPSTREAM, *words.split()] for _ in range(4)]
                self.survives(job, starts, seed)

    def golden_jobs(self) -> dict[str, str]:
        """Both versions' files are of the same jobs, whose inputs lie with the first."""
        shutil.copytree(GOLDEN / "checkpoints-1", ".", dirs_exist_ok=True)
        return dict(line.split("\t") for line in Path("JOBS.tsv").read_text().splitlines())

    def test_the_golden_files_open_and_lead_to_the_answer(self) -> None:
        jobs = self.golden_jobs()
        self.assertEqual(jobs.keys(), GOLDEN_ANSWERS.keys())
        for version, name in itertools.product((1, 2), jobs):
            with self.subTest(name, version=version):
                phase, matched, weight = GOLDEN_ANSWERS[name]
                data = (GOLDEN / f"checkpoints-{version}" / f"{name}.checkpoint").read_bytes()
                self.assertEqual(data[8], version)
                found = self.summary(f"{jobs[name]} -o p --checkpoint {self.write('saved', data)}")
                saved = read_checkpoint(data, found["online"], found["offline"])
                self.assertEqual((saved.phase, saved.reads), (phase, found["earlier_reads"]))
                self.assertEqual(found["passes"][:len(saved.passes)], saved.passes)
                self.assertEqual(found["matched"], matched)
                self.assertAlmostEqual(found.get("weight", 0), weight or 0, places=6)

    def test_only_an_optional_field_may_be_unknown(self) -> None:
        job = self.golden_jobs()["optimum"] + " --checkpoint saved"
        fields = list(fields_of((GOLDEN / "checkpoints-2/optimum.checkpoint").read_bytes()).items())
        for place in some(range(len(fields))):
            before, after = dict(fields[:place]), dict(fields[place:])
            self.write("saved", checkpoint_of({**before, "new": b"?", **after}))
            self.refuses(job, "saved: holds an impossible state")
            self.write("saved", checkpoint_of({**before, "~new": b"?", **after}))
            self.assertEqual(self.summary(job)["weight"], GOLDEN_ANSWERS["optimum"][2])

    def test_without_its_kernel_a_job_gives_no_worse_a_result_than_it_saved(self) -> None:
        self.call("gen uniform n=3000 degree=100 weights=uniform -o g.zst")
        job = "g.zst --maximize --checkpoint saved --time-limit 0"
        saved = [self.summary(job, status=3) for _ in range(2)][-1]
        self.write("saved", checkpoint_of(required(fields_of(Path("saved").read_bytes()))))
        self.assertGreaterEqual(self.summary(job, status=3)["weight"], saved["weight"])

    def test_points_that_were_saved_in_another_order_keep_their_pairs(self) -> None:
        """The online order is reversed, as another release might have it."""
        job = self.golden_jobs()["points"]
        best = self.summary(job)
        self.call(f"{job} --checkpoint saved --max-reads {best['reads'] - 1}", status=3)
        fields = fields_of(Path("saved").read_bytes())
        count, order, prices = best["online"], fields["order"], fields["prices"]

        def reverse(data: bytes, start: int, code: str) -> bytes:
            end = start + count * struct.calcsize(code)
            numbers = struct.unpack(f"<{count}{code}", data[start:end])
            return data[:start] + struct.pack(f"<{count}{code}", *numbers[::-1]) + data[end:]

        pairs = sorted((count - 1 - online, offline, weight) for offline, online, weight
                       in struct.iter_unpack("<IId", fields["assignment"][8:]))
        fields["order"], fields["prices"] = reverse(order, 8, "I"), reverse(prices, 16, "q")
        fields["assignment"] = fields["assignment"][:8] + b"".join(
            struct.pack("<IId", offline, online, weight) for online, offline, weight in pairs)
        self.write("saved", checkpoint_of(required(fields)))
        found = self.summary(f"{job} --checkpoint saved -o pairs --cover proof")
        self.assertAlmostEqual(found["weight"], best["weight"], places=6)
        problem = job.replace("--kernel-edges 1", "")
        self.assertTrue(self.summary(f"verify {problem} --matching pairs --cover proof")["optimal"])

    def test_a_time_limit_gives_pairs_a_bound_and_status_3(self) -> None:
        self.call("gen uniform n=3000 degree=100 weights=uniform -o g.zst")
        for options in some(["--exact", "--exact -k 3", "--exact --weights", "--minimize"]):
            best = self.summary(f"g.zst {options}")
            found = self.summary(f"g.zst {options} --time-limit 0 -o p --cover c", status=3)
            self.assertTrue(found["out_of_time"] and not found["optimal"])
            self.assertLess(found["reads"], best["reads"])
            self.assertGreaterEqual(found["upper_bound"], best["matched"])
            objective = options.replace("--exact", "").replace("-k 3", "")
            checked = self.summary(f"verify g.zst {objective} --matching p --cover c")
            self.assertEqual(checked["matched"], found["matched"])
        self.call("g.zst --time-limit 0 -o first", status=3)
        self.assertEqual(Path("first").read_text(), self.text("g.zst -k 1 -o -"))
        self.assertIn(b"--time-limit ran out", self.call("g.zst --time-limit 0", status=3).stdout)
        self.assertFalse(self.summary("g.zst --exact --time-limit 3600")["out_of_time"])

    def test_it_stays_until_the_results_are_safe(self) -> None:
        self.call("gen uniform n=3000 degree=100 weights=uniform -o g.zst")
        job = "g.zst --minimize --checkpoint saved"
        self.assertEqual(self.summary(f"{job} --max-reads 2", status=3)["reads"], 2)
        self.refuses(f"{job} -o /dev/full", "/dev/full: cannot write")
        self.refuses(f"{job} --capacity 2", "saved: is the checkpoint of a job with another --capa")
        found = self.summary(f"{job} --threads 3 --memory 64M")
        self.assertTrue(found["optimal"] and found["earlier_reads"] >= 2)
        self.assertEqual(found["weight"], self.summary("g.zst --minimize")["weight"])
        self.assertEqual(os.listdir(), ["g.zst"])

    def test_a_limit_on_the_reads_advances_or_says_that_it_cannot(self) -> None:
        self.call("gen band n=3000 width=20 shuffle=1 -o g.zst")
        job = "g.zst --min-load 1 --kernel-edges 1"
        best = self.summary(job)
        stuck = self.summary(f"{job} --checkpoint saved --max-reads 1", status=3)
        self.assertIn("has not advanced; raise --max-reads", stuck["warnings"][-1])
        statuses = (self.call(f"{job} --checkpoint saved --max-reads 2", status=None).returncode
                    for _ in range(2 * best["reads"]))
        self.assertEqual(next(status for status in statuses if status != 3), 0)

    def test_no_other_file_is_harmed(self) -> None:
        self.write("g", "a: x y\nb: x\n")
        self.write("notes", "keep me\n")
        os.mkdir("folder")
        self.refuses("g --checkpoint notes", "notes: exists, and is no checkpoint")
        self.refuses("g --checkpoint g", "g: is an input too", status=2)
        self.refuses("g --checkpoint p -o ./p", "both the checkpoint and an output", status=2)
        self.refuses("g --checkpoint missing/saved", "missing/saved: cannot create")
        for name in ("folder", "/dev/null", "-"):
            self.refuses(f"g --checkpoint {name}", "must be a regular file", status=2)
        self.refuses("g --time-limit -1", "a number of seconds", status=2)
        self.assertEqual(Path("notes").read_text(), "keep me\n")
        self.call(f"g --checkpoint {self.write('empty', '')}")
        self.assertFalse(Path("empty").exists())
