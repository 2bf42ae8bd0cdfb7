"""Pore pressure at rest."""

import numpy as np

from rainwall.case.schema import Case
from rainwall.materials.arrays import Floats
from rainwall.materials.water import UNIT_WEIGHT_WATER


def pressure_under(level: Floats | float, heights: Floats) -> Floats:
    """kPa at `heights` (m) in still water that stands at `level`; negative above it."""
    depth = level - heights
    # Rounding must not decide on which side of the level a point that lies on it falls.
    return UNIT_WEIGHT_WATER * np.where(np.abs(depth) < 1e-8, 0.0, depth)


def hydrostatic_pressure(case: Case, points: Floats) -> Floats:
    """kPa at (n, 2) points, from the depth below the water table; zero in dry ground."""
    if case.water is None:
        return np.zeros(len(points))
    table = case.water.table
    level = table if isinstance(table, float) else np.interp(points[:, 0], *np.array(table).T)
    pressure = pressure_under(level, points[:, 1])
    cap = case.water.max_suction
    return pressure if cap is None else np.maximum(pressure, -cap)
