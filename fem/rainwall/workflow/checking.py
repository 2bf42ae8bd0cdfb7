"""Look at a case before solving it."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from rainwall.case.checks import case_warnings
from rainwall.case.schema import Case
from rainwall.mesh.build import build_mesh
from rainwall.results.folder import replace_own
from rainwall.results.names import file_name
from rainwall.results.pictures import is_ours, png
from rainwall.results.section_figure import draw_section
from rainwall.simulation.statements import warnings_among
from rainwall.simulation.water_cautions import about_the_water
from rainwall.solver.model import Model
from rainwall.workflow.running import CaseSource, as_case


@dataclass(frozen=True)
class Checked:
    """A valid case, the size of its model, and the path of its drawing."""

    case: Case
    triangles: int
    dofs: int
    warnings: tuple[str, ...]
    drawing: Path


def check(case: CaseSource, *, out: str | PathLike[str] = "results") -> Checked:
    """Validate and mesh a case, and draw it to `out/<case name>-section.png`, without solving.

    Raises InputError for whatever `run` would refuse in the case.
    """
    case = as_case(case)
    model = Model(case, build_mesh(case))
    drawing = Path(out) / f"{file_name(case.name)}-section.png"
    replace_own(drawing, png(draw_section(model)), is_ours)
    warnings = (*case_warnings(case), *warnings_among(about_the_water(model)))
    return Checked(case, len(model.mesh.triangles), model.unknown_count, warnings, drawing)
