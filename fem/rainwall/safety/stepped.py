"""Method `stepped`: lower the strength in elastoplastic steps until the ground no longer stands."""

from dataclasses import replace

import numpy as np

from rainwall.materials.arrays import Floats
from rainwall.materials.mohr_coulomb import MohrCoulomb
from rainwall.materials.strength import reduction
from rainwall.safety.bracketing import LARGEST_FACTOR
from rainwall.safety.zones import excluded_points
from rainwall.solver.model import Model, State
from rainwall.solver.newton import NotConverged, Tally
from rainwall.solver.ramp import settle
from rainwall.solver.relaxation import Relaxation, overstress_limit
from rainwall.solver.system import Step, System, unknowns_of

TOLERANCE = 0.005
"""The relative rise in F whose failure ends the search."""


class SteppedAnalysis:
    """Pore pressure is frozen, so the steps are drained. Dilatancy is reduced like friction."""

    def __init__(self, model: Model, flow_rule: str) -> None:
        self._model, self._flow_rule = model, flow_rule
        self._system = System(model, deforms=True, flows=False)
        self._excluded = excluded_points(model)

    def _scaled(self, theta: float, friction: Floats, dilatancy: Floats) -> tuple[Floats, Floats]:
        """The factor on c and tan(phi), and the reduced tan(psi)."""
        if self._flow_rule == "non-associated":
            return theta + 0.0 * friction, theta * dilatancy
        share = reduction(theta, friction, dilatancy if self._flow_rule == "davis" else friction)
        return share, share * friction

    def _soil(self, soil: MohrCoulomb, theta: float) -> MohrCoulomb:
        share, dilatancy = self._scaled(theta, *np.array([soil.tan_friction, soil.tan_dilatancy]))
        return replace(
            soil,
            cohesion=soil.cohesion * float(share),
            tan_friction=soil.tan_friction * float(share),
            tan_dilatancy=float(dilatancy),
            tensile_strength=soil.tensile_strength * theta,
        )

    def _weaken(self, factor: float) -> System:
        model, law, (in_cells, on_contacts) = self._model, self._model.contacts.law, self._excluded
        kept = max(1.0 / factor, 1.0)
        soils = [
            self._soil(s, theta) for theta in (1 / factor, kept) for s in model.ground.skeletons
        ]
        share, dilatancy = np.where(
            on_contacts,
            self._scaled(kept, law.tan_friction, law.tan_dilatancy),
            self._scaled(1.0 / factor, law.tan_friction, law.tan_dilatancy),
        )
        self._system.model = model.with_laws(
            soils,
            model.ground.point_material + len(model.ground.skeletons) * in_cells,
            law._replace(
                adhesion=share * law.adhesion,
                tan_friction=share * law.tan_friction,
                tan_dilatancy=dilatancy,
            ),
        )
        return self._system

    def factor(self, state: State, start: float, *, standing: bool) -> tuple[float, Floats]:
        """The largest F that stood, and the (nodes, 2) movement of the step that reached it.

        The search begins at F = `start`, which the ground should bear, with the stresses of
        `state` if it is `standing` and with those of gravity if not. Raises ArithmeticError.
        """
        tally, limit = Tally(), overstress_limit(self._model) / 4.0
        if not standing:
            state = replace(state, skeleton=self._model.unloaded().skeleton)
        if not standing or start < 1.0:
            try:
                state = settle(self._weaken(start), state, tally)
            except NotConverged as stall:
                raise ArithmeticError(f"no equilibrium at F = {start:.2f} {stall.where}") from None
        relaxation, factor, rise, largest = Relaxation(tally), start, 0.1, 0.2
        rate, stiffness = 0.0 * unknowns_of(state), 0.0
        while factor < LARGEST_FACTOR:
            system, step = (
                self._weaken(factor * (1 + rise)),
                Step(state, state.time, state.water.stored),
            )
            try:
                trial = relaxation.solve(system, step, system.guess(step, rise * rate), limit)
            except NotConverged:
                if rise <= TOLERANCE:
                    break
                rise = largest = max(rise / 4.0, TOLERANCE)
                continue
            rate = (trial.unknowns - unknowns_of(state)) / rise
            state, factor = system.state(trial), factor * (1.0 + rise)
            # The ground's stiffness falls to zero at failure. Nearing that gently saves failed
            # steps, which cost the most.
            before, stiffness = stiffness, 1.0 / (np.linalg.norm(rate) + 1e-30)
            left = rise * stiffness / (before - stiffness) if stiffness < before else np.inf
            rise = float(np.clip(left, max(TOLERANCE, rise / 2.0), min(2.0 * rise, largest)))
        return factor, self._system.split(rate)[0].reshape(-1, 2)
