"""A 6 m slope made by formula, with thin layers under its surface, a front and two mechanisms."""

from dataclasses import replace

import numpy as np

from rainwall import parse_case
from rainwall.results.result import Fields, Grid, SafetySummary
from tests.results.examples import example_result

FRONT = 0.04
"""m, vertically, at 6 h. The slope is 3 in 4, so that is 0.032 m from its face."""
SAFETY = SafetySummary(1.5, 0.95, 6.0, 0.8, "limit", "associated", 1.42, 12.0, 0.032, 1.0, 0.86)


def ground_level(x):
    return np.clip(0.75 * x, 0.0, 6.0)


def _grid():
    x = np.linspace(-10, 18, 57)[:, None]
    under = np.array([0, 0.001, 0.004, 0.01, 0.02, 0.03, 0.04, 0.05, 0.07, 0.1])
    deeper = 0.1 + (ground_level(x) + 4.9) * np.linspace(0, 1, 23)[1:]
    y = ground_level(x) - np.hstack([under + 0 * x, deeper])
    points = np.column_stack([(x + 0 * y).ravel(), y.ravel()])
    n = np.arange(y.size).reshape(y.shape)
    quads = np.stack([n[:-1, :-1], n[:-1, 1:], n[1:, 1:], n[1:, :-1]], axis=-1).reshape(-1, 4)
    corners = np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]])
    sides = np.sort(corners[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
    edges, middles = np.unique(sides, axis=0, return_inverse=True)
    cells = np.hstack([corners, len(points) + middles.reshape(-1, 3)])
    points = np.concatenate([points, points[edges].mean(axis=1)])
    return Grid(points, cells, np.zeros(len(cells), int), ("ground",))


def _mechanism(grid, time, moves, velocity):
    share = moves[grid.cells].mean(axis=1)
    return Fields(
        time, {"velocity": moves[:, None] * velocity}, {"shear_rate": share * (1 - share)}
    )


def layered_result():
    """The skin of the face slips at 6 h, and a circle 3 m under its middle at 12 h."""
    grid = _grid()
    x, y = grid.points.T
    under, dry = ground_level(x) - y, np.maximum(9.81 * (-4 - y), -30)
    fields = tuple(
        Fields(
            time,
            {"pore_pressure_kPa": dry * np.clip((under - front) / 0.01, 0, 1) if time else dry},
            dict.fromkeys(
                ["plastic_strain", *(f"effective_stress_{a}_kPa" for a in ("xx", "yy", "xy"))],
                np.full(len(grid.cells), np.nan),
            ),
        )
        for time, front in ((0.0, 0), (3.0, FRONT / 2), (6.0, FRONT), (12.0, 0.07))
    )
    skin = _mechanism(grid, 6.0, (under < FRONT + 1e-6) & (x > 0) & (x < 8), [-0.8, -0.6])
    deep = _mechanism(grid, 12.0, np.hypot(x - 1, y - 7) < 8, np.column_stack([y - 7, 1 - x]))
    outline = [[-10, -5], [18, -5], [18, 6], [8, 6], [0, 0], [-10, 0]]
    soil = {"unit_weight": 19, "young": 3e4, "poisson": 0.3, "friction": 32, "texture": "loam"}
    tables = {
        "format": 1,
        "materials": {"loam": soil},
        "regions": {"ground": {"material": "loam", "outline": outline}},
        "water": {"table": -4},
        "time": {"end": "12 h"},
    }
    plain = example_result(title="")
    summary = replace(plain.summary, safety_factor=SAFETY, collapse_time_h=3.0, wall=None, walls=())
    history = {"time_h": [0, 3, 6, 12], "safety_factor": [1.5, 0.99, 0.95, 1.1]}
    history |= {"rain_mm_h": [0, 20, 20, 0]}
    history |= {column: [np.nan] * 4 for column in ("thrust_kN_m", "head_displacement_mm")}
    return replace(
        plain,
        case=parse_case(tables, "layered"),
        summary=replace(summary, method_notes=("how it was found",)),
        history={key: np.array(column, float) for key, column in history.items()},
        wall_pressure={},
        stress_paths={},
        grid=grid,
        fields=fields,
        mechanisms=(skin,),
        overall_mechanism=deep,
    )
