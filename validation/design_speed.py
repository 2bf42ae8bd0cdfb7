"""`python -m validation.design_speed`: `rainwall design` from the shell, with sizing and sheet."""

import sys
import tempfile
from pathlib import Path

from validation.timing import timed

TARGET = 3.0
"""Seconds of processor time."""
LAYERED = """
format = 2
base = "starter"
[materials.gravel]
unit_weight = 20
friction = 36
[wall]
kind = "cantilever"
top_width = 0.3
heel = 0.6
surcharge = 10
bank = { angle = 15, height = 1 }
backfill = { material = "gravel" }
"""


def main() -> int:
    times = []
    with tempfile.TemporaryDirectory() as folder:
        layered = Path(folder) / "two-soils-under-a-bank.toml"
        layered.write_text(LAYERED, encoding="utf-8")
        for case in ("cantilever", "operative-5d", layered):
            words = ("-m", "rainwall", "design", case, "--sheet", "a.html")
            times.append(min(timed(*words, folder=folder).processor for _ in range(2)))
            print(f"{Path(case).stem}: {times[-1]:.1f} s")
    return int(max(times) > TARGET)


if __name__ == "__main__":
    sys.exit(main())
