import math
from dataclasses import replace

import pytest

from rainwall.results.result import Effort, SafetySummary
from rainwall.results.verdict import verdict_sentence
from tests.results.examples import example_result

DEEP = {"overall": 1.26, "overall_time_h": 72.0, "depth_m": 3.0, "min_depth_m": 1.0}
SHALLOW = DEEP | {"overall": 1.5, "overall_time_h": 96.0, "depth_m": 0.0412}
LOWEST = "lowest safety factor 1.26 at 72 h"


def summary(status="completed", steps=9, **safety):
    factors = replace(SafetySummary(2.0, 1.26, 72.0, 1.07, "limit", "associated"), **safety)
    return replace(
        example_result().summary,
        status=status,
        collapse_time_h=60.0 if status == "collapsed" else None,
        effort=Effort(steps, 0, 0),
        safety_factor=factors,
    )


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (summary(), f"stands: {LOWEST}"),
        (summary(steps=0), "stands: safety factor 1.26"),
        (summary(**DEEP, without_suction=1.1), f"stands: {LOWEST}; 1.10 without suction"),
        (
            summary(**SHALLOW),
            f"stands: {LOWEST}, in a shallow slip 0.041 m deep; 1.50 overall at 96 h",
        ),
        (
            summary(**SHALLOW | {"overall": math.inf}),
            f"stands: {LOWEST}, in a shallow slip 0.041 m deep; no overall failure",
        ),
        (summary(minimum_davis=0.9), f"stands: {LOWEST}; only 0.90 by Davis's reduction"),
        (
            summary("collapsed", minimum=0.997, minimum_davis=0.8),
            "fails at 60 h: lowest safety factor 0.99 at 72 h",
        ),
        (
            summary("collapsed", minimum_davis=0.98, without_suction=1.2),
            "fails at 60 h: lowest safety factor 0.98 at 72 h by Davis's reduction; "
            "before that reduction, 1.20 without suction",
        ),
        (summary(minimum=math.inf), "stands: no loss of strength makes it fail"),
        (summary(minimum=None), "completed: no safety factor was computed"),
        (summary("collapsed", minimum=None), "fails at 60 h: no safety factor was computed"),
        (summary("failed"), "has no result: the solver failed"),
        (None, "has no result: the solver failed"),
    ],
)
def test_the_sentence(given, expected):
    assert verdict_sentence("a", given) == f"a {expected}."
