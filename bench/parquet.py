"""pack from Parquet beside the same table as CSV."""

import filecmp
import sys
from pathlib import Path

from measure import Lab, in_turn, run
from report import Report

DUCK = Path(__file__).resolve().parents[1] / "tests" / "command" / "duck.py"
# The rows, what a number becomes as a name, and the target.
TABLES = {
    "50 million integer edges": (50_000_000, "({})::BIGINT", 1),
    "6 million edges between UUIDs": (6_000_000, "md5(({})::TEXT)::UUID::TEXT", None),
}


def measure_table(lab: Lab, report: Report, case: str) -> None:
    """Ten edges a name, in no order. DuckDB writes both files, with its defaults."""
    rows, name, goal = TABLES[case]
    rows = 1000 if lab.quick else rows
    user, item = (name.format(f"hash(i, {side}) % {rows // 10}") for side in (1, 2))
    query = f"SELECT {user} AS user, {item} AS item FROM range({rows}) AS t(i)"
    files = {form: lab.folder / f"table.{form}" for form in ("parquet", "csv")}
    for path in files.values():
        quoted = str(path).replace("'", "''")
        run(sys.executable, "-B", DUCK, f"COPY ({query}) TO '{quoted}'")
    packed = [lab.folder / f"{form}.zst" for form in files]
    taken = in_turn(
        lab.rounds(9),
        parquet=lambda: lab.bpstream("pack", files["parquet"], "-o", packed[0], "--memory", "256M"),
        csv=lambda: lab.bpstream("pack", files["csv"], "-o", packed[1], "--memory", "256M"),
    )
    if not filecmp.cmp(packed[0], packed[1], shallow=False):
        sys.exit(f"{case}: the two graphs differ")
    ours, peer = taken["parquet"], taken["csv"]
    report.add(case, "seconds", ours.seconds)
    report.add(case, "peak, MiB", ours.peak_mib, at_most=256)
    report.add(case, "from CSV, s", peer.seconds)
    report.add(case, "times as fast", peer.seconds / ours.seconds, at_least=goal)
    for path in files.values():
        path.unlink()


def parquet(lab: Lab, report: Report) -> None:
    for case in TABLES:
        measure_table(lab, report, case)
