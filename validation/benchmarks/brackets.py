"""The default factor must lie within 1% of the middle of the bracket between the lower and the
upper bound of `rainwall.bounds`, and that bracket must be at most 1.5% wide.
"""

import math
from functools import partial
from typing import Any

import rainwall
from validation.benchmark import Benchmark, Outcome, Row, Solver, varied
from validation.benchmarks.slopes import ACADS, GRIFFITHS_LANE, RESERVOIRS, STEEP, Slope

TITLE = "The default factor inside its bracket"
ORDER = 16

Variants = dict[str, tuple[str, dict[str, Any]]]
"""By its label, a case file and what is changed in it."""

_GAP = 0.015
EXCEPTIONS = {
    "load-at-crest": "the load ends on sand with no cohesion, where the exact factor is zero. No "
    "lower bound exists, and the lowest factor is that of the mesh. See its overall factor below.",
    "thin-front-slope": "the bounds close in on a crumb at the ponded crest, which has no size and "
    "tends to the factor without suction as the flow is refined. The run gives the plane slip on "
    "the face, which is checked under Thin wetting fronts.",
}
"""By its label, why a case is not held to its bracket."""


def _slopes(slopes: list[Slope]) -> Variants:
    return {slope.label: (slope.file, slope.changes) for slope in slopes}


def _files(*names: str) -> Variants:
    return {name: (name, {}) for name in names}


def _measure(variants: Variants, solve: Solver) -> Outcome:
    rows, remarks = [], []
    for label, (file, changes) in variants.items():
        ours = solve(file, changes).summary.safety_factor.minimum or math.nan
        found = rainwall.bounds(varied(file, changes), gap=_GAP)
        name = f"{label}: F in {found.lower:.3f} to {found.upper:.3f}"
        if label in EXCEPTIONS:
            rows.append(Row(f"{name}, an exception", None, ours))
            remarks.append(f"{label}: {EXCEPTIONS[label]}")
            continue
        rows += [
            Row(name, (found.lower + found.upper) / 2, ours, relative=0.01),
            Row("… width of the bracket, %", None, 100 * found.gap, between=(0, 100 * _GAP)),
        ]
    return Outcome(rows, remark="\n\n".join(remarks))


GROUPS = {
    "griffiths-lane": ("Griffiths and Lane's dry slopes", _slopes(GRIFFITHS_LANE)),
    "water": ("Slopes in water and in rain", _slopes(RESERVOIRS) | _files("rahardjo")),
    "acads": ("The ACADS slopes", _slopes(ACADS)),
    "steep": ("Slopes of 45 degrees", _slopes(STEEP)),
    "sand": ("Slopes with no cohesion", _files("thin-front-slope", "load-at-crest")),
    "footings": (
        "Footings",
        _files("footing-nc", "footing-nq", "footing-ngamma", "footing-rough"),
    ),
    "walls": (
        "Walls",
        _files("cantilever-wall", "terraces", "rankine-plate", "stanier-tarantino"),
    ),
}
BENCHMARKS = [
    Benchmark(f"bracket-{name}", f"{title}, bracketed", "", partial(_measure, variants))
    for name, (title, variants) in GROUPS.items()
]
