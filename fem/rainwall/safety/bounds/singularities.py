"""Loads under which soil yields at one point, whatever its strength. There is no lower bound."""

from typing import NamedTuple

import numpy as np

from rainwall.case.edges import following
from rainwall.safety.bounds.body import FREE, Body
from rainwall.safety.bounds.checker import TOLERANCE


class Singularity(NamedTuple):
    """Where the soil yields, and a sentence that says why."""

    place: tuple[float, float]
    line_load: bool
    """If not, it is the edge of a load, which the least cohesion would hold."""
    cause: str
    remedy: str


def singular_loads(body: Body) -> tuple[Singularity, ...]:
    """Line loads on soil, and loads that end on soil with no strength at its surface."""
    found = [
        Singularity(
            (each.place[0], each.place[1]),
            True,
            f"line_loads.{each.name} has no width, so the soil under it yields at any strength.",
            'Spread it as a boundary of kind = "load".',
        )
        for each in body.forces
        if body.block[each.cell] < 0
    ]
    mesh, cells = body.mesh, body.mesh.surface // 3
    edges = mesh.surface[body.laws.cohesion[cells] == 0]
    free = body.held[edges, None] == FREE
    pore_stress = body.pore_stress.ravel()[np.column_stack([edges, following(edges)])]
    pressing = body.traction[edges] + pore_stress[..., None] * mesh.normals(edges)[:, None]
    loaded = np.abs(pressing * free).max(axis=2) > TOLERANCE * body.stress_scale
    ends = mesh.ends(edges)
    for x, y in mesh.points[np.intersect1d(ends[loaded], ends[~loaded & free.all(axis=2)])]:
        cause = (
            f"At ({x:zg}, {y:zg}) a load ends on soil with no cohesion and no effective stress, "
            "whose surface yields there at any strength."
        )
        remedy = (
            "To bound the rest, give a small region round that point some cohesion, or put the "
            "load on a footing or a tie."
        )
        found.append(Singularity((x, y), False, cause, remedy))
    return tuple(found)
