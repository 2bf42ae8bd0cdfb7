"""The search over circles, beside published factors and plane slip."""

import math

import pytest

from validation.benchmarks._circles import PlaneSlope, bishop

ON_ROCK = PlaneSlope(10, math.degrees(math.atan(0.5)), 20, 20, cohesion=10, foundation=0)
SAND = PlaneSlope(6, 29.5, 21, 32)


def test_griffiths_and_lanes_first_slope_has_bishop_and_morgensterns_factor() -> None:
    assert bishop(ON_ROCK).factor == pytest.approx(1.38, abs=0.005)


def test_dry_sand_fails_by_plane_slip() -> None:
    exact = math.tan(math.radians(32)) / math.tan(math.radians(29.5))
    assert bishop(SAND).factor == pytest.approx(exact, rel=0.001)


def test_in_sand_the_critical_circle_is_as_shallow_as_it_may_be() -> None:
    shallow, deep = bishop(SAND, 1), bishop(SAND, 2)
    assert (shallow.depth, deep.depth) == pytest.approx((1, 2), rel=0.005)
    assert shallow.factor < deep.factor


def test_a_depth_below_the_rock_is_refused() -> None:
    with pytest.raises(ValueError, match="no circle reaches 11 m"):
        bishop(ON_ROCK, 11)
