"""The one-dimensional reference, beside the values of another solver with cells of 2 mm."""

import pytest

from validation.benchmarks._column import wet


@pytest.mark.parametrize(
    ("texture", "rain", "soaked"),
    [
        ("silt", (8, 24), 91.2),
        ("clay loam", (8, 24), 83.4),
        ("loam", (40, 2), 42.8),
        ("silt", (40, 2), 20.2),
        ("clay loam", (40, 2), 16.5),
        ("clay", (40, 2), 8.65),
    ],
)
def test_water_soaked_in(texture: str, rain: tuple[float, float], soaked: float) -> None:
    assert wet(texture, *rain).soaked_mm == pytest.approx(soaked, rel=0.003)


@pytest.mark.parametrize(
    ("texture", "rain", "factor"),
    [("loam", (20, 6), 0.953), ("clay loam", (20, 6), 1.065), ("silt", (12, 24), 0.945)],
)
def test_plane_slip(texture: str, rain: tuple[float, float], factor: float) -> None:
    slip = wet(texture, *rain, angle=36).plane_slip(32, 19)
    assert slip.factor == pytest.approx(factor, rel=0.001)


def test_sand_takes_all_the_rain_that_falls_on_a_horizontal_metre() -> None:
    assert wet("sand", 40, 2, angle=36).soaked_mm == pytest.approx(80, rel=1e-5)


@pytest.mark.parametrize("texture", ["loam", "silty clay"])
def test_halving_cells_and_steps_changes_little(texture: str) -> None:
    plain, fine = (wet(texture, 40, 2, angle=36, fineness=k) for k in (1, 2))
    assert plain.soaked_mm == pytest.approx(fine.soaked_mm, rel=0.003)
    assert plain.plane_slip(32, 19).factor == pytest.approx(fine.plane_slip(32, 19).factor, 0.003)
