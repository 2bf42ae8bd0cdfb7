"""Method `stepped`, excluded zones and the warnings about a mechanism."""

import math

import pytest

import rainwall

SKIN = [[[36, 5], [16, 15], [12, 15], [34, 4], [38, 4], [38, 5]]]


def slope(safety, outline=None, **soil):
    """Griffiths & Lane's (1999) second example."""
    data = {"unit_weight": 20, "young": 1e5, "poisson": 0.3, "cohesion": 10, "friction": 20}
    outline = outline or [[-6, 0], [52, 0], [52, 5], [36, 5], [16, 15], [-6, 15]]
    tables = {
        "format": 1,
        "materials": {"soil": data | soil},
        "regions": {"ground": {"material": "soil", "outline": outline}},
        "mesh": {"size": 1.6},
        "safety": safety,
    }
    return rainwall.simulate(rainwall.parse_case(tables)).summary


@pytest.mark.parametrize(
    ("safety", "soil"),
    [
        ({}, {"dilatancy": 20}),
        ({}, {"dilatancy": 20, "cohesion": 2}),
        ({"flow_rule": "davis"}, {}),
        ({"flow_rule": "associated", "exclude": SKIN}, {"tensile_strength": 0}),
    ],
)
def test_stepped_and_limit_agree_for_associated_flow(safety, soil):
    stepped, limit = slope(safety | {"method": "stepped"}, **soil), slope(safety, **soil)
    assert stepped.safety_factor.method == "stepped"
    assert stepped.safety_factor.initial == pytest.approx(limit.safety_factor.initial, rel=0.02)
    assert stepped.status == limit.status


def test_with_no_dilatancy_stepped_lies_between_davis_and_associated():
    stepped = slope({"method": "stepped"}, friction=35, cohesion=3).safety_factor
    assert stepped.flow_rule == "non-associated"
    assert (
        stepped.minimum_davis
        < stepped.initial
        < slope({}, friction=35, cohesion=3).safety_factor.initial
    )


def test_a_skin_failure_is_named_and_can_be_excluded():
    skin = slope({}, cohesion=0, friction=35)
    infinite_slope = math.tan(math.radians(35)) / 0.5
    assert skin.safety_factor.initial == pytest.approx(infinite_slope, rel=0.03)
    assert skin.safety_factor.depth_m < 1 and skin.safety_factor.overall > infinite_slope
    deep = slope({"exclude": SKIN}, cohesion=0, friction=35)
    assert deep.safety_factor.initial > 1.1 * infinite_slope
    assert deep.safety_factor.overall == deep.safety_factor.minimum


def test_a_mechanism_that_reaches_the_limits_is_named():
    def reached(summary):
        return {limit for limit in ("a side", "the base") if limit in " ".join(summary.warnings)}

    assert reached(slope({})) == set()
    assert "the base" in reached(slope({}, cohesion=50, friction=0))
    narrow = [[15, -5], [52, -5], [52, 5], [36, 5], [16, 15], [15, 15]]
    assert reached(slope({}, narrow)) == {"a side"}


def test_steps_that_stop_far_too_early_are_a_failure_and_not_a_collapse(monkeypatch):
    def stop_at_once(self, state, start, standing):
        return 0.9, state.skeleton.displacement.reshape(-1, 2)

    monkeypatch.setattr("rainwall.safety.stepped.SteppedAnalysis.factor", stop_at_once)
    summary = slope({"method": "stepped"})
    assert summary.status == "failed" and "should stand" in summary.message
