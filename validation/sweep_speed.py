"""`python -m validation.sweep_speed`: `rainwall sweep` from the shell, timed by the wall clock.

It needs two idle cores, and writes its table into docs/sweep.md. The exit status is 1 if a target
is missed, a sample fails, or one worker and two give different tables.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import rainwall
from validation.command import DOCS
from validation.page import processor
from validation.tables import fill, markdown
from validation.timing import timed

SAMPLES, SECONDS, SPEED_UP = 1000, 300, 1.7
SLOPE = """
format = 1
safety = { refine = 0 }
materials.soil = { unit_weight = 20, young = 1e5, poisson = 0.3, cohesion = 10, friction = 20 }
slope = { soil = "soil", height = 10, run = 20 }
"""
FLAGS = (
    "--vary=materials.soil.cohesion=lognormal(10, 2.5)",
    "--vary=materials.soil.friction=normal(20, 2)",
    "--vary=materials.soil.unit_weight=normal(20, 1)",
    "--correlate=materials.soil.cohesion,materials.soil.friction=-0.3",
)


class Swept(NamedTuple):
    samples: int
    jobs: int
    wall: float
    cpu: float
    table: bytes


def swept(case: Path, samples: int, jobs: int) -> Swept:
    """The whole command, from its start to its figures."""
    with tempfile.TemporaryDirectory() as out:
        flags = (*FLAGS, f"--samples={samples}", f"--jobs={jobs}", f"--out={out}")
        cost = timed("-m", "rainwall", "sweep", case, *flags, folder=out)
        table = (Path(out) / "sweep.csv").read_bytes()
        return Swept(samples, jobs, cost.elapsed, cost.processor, table)


def report(many: Swept, one: Swept, two: Swept, unknowns: int) -> str:
    """The page's table. The time is judged only at the full count."""

    def mark(passed: bool) -> str:
        return "pass" if passed else "**MISS**"

    ratio = one.wall / two.wall
    targets = (
        f"{SECONDS} s: {mark(many.wall <= SECONDS)}" if many.samples == SAMPLES else "",
        "",
        f"{ratio:.2f} times as fast as one, for a target of {SPEED_UP}: {mark(ratio >= SPEED_UP)}",
    )
    rows = [
        [f"{run.samples:,}", str(run.jobs), f"{run.wall:.0f}", f"{run.cpu:.0f}", target]
        for run, target in zip((many, one, two), targets, strict=True)
    ]
    table = markdown(["Samples", "Workers", "Wall s", "CPU s", "Target"], rows)
    same = mark(one.table == two.table)
    closing = f"One worker and two give the same bytes in `sweep.csv`: {same}."
    machine = f"{unknowns:,} unknowns; {processor()}, {os.cpu_count()} cores."
    return "\n".join([table, "", closing, machine])


def main() -> int:
    parser = argparse.ArgumentParser("python -m validation.sweep_speed", description=__doc__)
    parser.add_argument("--samples", type=int, default=SAMPLES, help="of the timed sweep")
    parser.add_argument("--compared", type=int, default=200, help="samples on one worker and two")
    parser.add_argument("--page", type=Path, default=DOCS / "sweep.md", help="the page to fill in")
    given = parser.parse_args()
    if not (given.page.is_file() and b"<!-- table speed -->" in given.page.read_bytes()):
        parser.error(f"{given.page} has no place marked for the table")
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder) / "slope.toml"
        case.write_text(SLOPE, encoding="utf-8")
        # This also compiles the kernels, if that is still to be done.
        unknowns = rainwall.simulate(rainwall.load_case(case)).summary.dofs
        counts = ((given.samples, 2), (given.compared, 1), (given.compared, 2))
        text = report(*(swept(case, *count) for count in counts), unknowns)
    print(text)
    fill(given.page, {"speed": text})
    return int("MISS" in text)


if __name__ == "__main__":
    sys.exit(main())
