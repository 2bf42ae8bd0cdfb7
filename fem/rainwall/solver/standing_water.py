"""The weight of water that stands on the model: lakes, reservoirs and ponded rain."""

from collections.abc import Callable

import numpy as np

from rainwall.case.groundwater import hydrostatic_pressure, pressure_under
from rainwall.case.schema import Case
from rainwall.case.water_boundary import Reservoir
from rainwall.materials.arrays import Curve, Floats, Ints
from rainwall.materials.water import UNIT_WEIGHT_WATER
from rainwall.solver.spaces import Spaces


class StandingWater:
    """Reservoirs along their lines, and elsewhere the water table where it is above the ground."""

    def __init__(self, case: Case, spaces: Spaces) -> None:
        self._spaces, mesh = spaces, spaces.mesh
        self._reservoirs, taken = [], np.zeros(0, dtype=np.int64)
        for name, boundary in reversed(case.boundaries.items()):
            if isinstance(boundary, Reservoir):
                self._reservoirs.append((np.setdiff1d(mesh.lines[name], taken), boundary.level))
                taken = np.union1d(taken, mesh.lines[name])
        rest = np.setdiff1d(mesh.surface, taken)
        at_rest = hydrostatic_pressure(case, spaces.nodes)
        self._lakes = self._pressing(rest, at_rest[spaces.edge_nodes(rest)])

    def _pressing(self, edges: Ints, pressure: Floats) -> Floats:
        inward = -self._spaces.mesh.normals(edges)[:, None, :]
        return self._spaces.edge_force(edges, np.maximum(pressure, 0.0)[:, :, None] * inward)

    def force(self, time: float) -> Floats:
        """Nodal forces in kN/m at `time` (s)."""
        force = self._lakes
        for edges, level in self._reservoirs:
            heights = self._spaces.nodes[self._spaces.edge_nodes(edges), 1]
            force = force + self._pressing(edges, pressure_under(level.at(time), heights))
        return force


class Ponds:
    """Rain that stands on ground under the open sky, as deep as the pore pressure there says."""

    def __init__(
        self,
        spaces: Spaces,
        surface: Ints,
        width: Floats,
        depth: float,
        reservoir: Callable[[float], Floats],
    ) -> None:
        self._spaces, self._reservoir, mesh = spaces, reservoir, spaces.mesh
        self.cap: Floats = np.where(width > 0.0, UNIT_WEIGHT_WATER * depth, 0.0)
        """kPa at each vertex under a full pond."""
        self.storage: Floats = width / UNIT_WEIGHT_WATER
        """m3 per m and kPa."""
        edges = surface if depth > 0.0 else surface[:0]
        self.edges: Ints = edges
        self.cells: Ints = edges // 3
        self.by_pressure: Floats = np.zeros((len(edges), 12, 3))
        """(cells, 12, 3): the force on each dof from a pond of 1 kPa at each corner."""
        share = -mesh.normals(edges) * mesh.lengths(edges)[:, None] / 6.0
        row, side = np.arange(len(edges)), edges % 3
        for corner in (side, (side + 1) % 3):
            for axis in range(2):
                self.by_pressure[row, 2 * corner + axis, corner] = share[:, axis]
                self.by_pressure[row, 2 * (3 + side) + axis, corner] = 2.0 * share[:, axis]

    def pressure(self, pore_pressure: Floats, time: float) -> Curve:
        """kPa under the pond at each vertex, and its slope by the pore pressure."""
        ponded = (self.cap > 0.0) & (pore_pressure > 0.0) & (self._reservoir(time) < 0.0)
        return Curve(ponded * pore_pressure, ponded.astype(float))

    def force(self, pore_pressure: Floats, time: float) -> Floats | float:
        """Nodal forces in kN/m."""
        if not len(self.cells):
            return 0.0
        spaces = self._spaces
        at_corners = self.pressure(pore_pressure, time).value[spaces.cell_pressures[self.cells]]
        forces = np.einsum("eka,ea->ek", self.by_pressure, at_corners).ravel()
        dofs = spaces.cell_dofs[self.cells].ravel()
        return np.bincount(dofs, forces, spaces.displacement_count).astype(float)
