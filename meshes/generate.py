"""Write the mesh of a case as a Gmsh file with named groups.

python meshes/generate.py operative-5d operative-5d.msh
"""

import argparse
import sys

import meshio
import numpy as np

from rainwall.case.reading import load_case
from rainwall.case.schema import Case
from rainwall.errors import InputError
from rainwall.mesh.build import build_mesh


def named_mesh(case: Case) -> meshio.Mesh:
    """The conforming mesh of a case, before its vertices are doubled along the interfaces."""
    mesh = build_mesh(case)
    lines = {"base": mesh.base, "sides": mesh.sides, "surface": mesh.surface}
    for position, name in enumerate(case.interfaces):
        lines[f"interfaces.{name}"] = mesh.contact[mesh.contact_interface == position]
    for name, edges in mesh.lines.items():
        lines[f"boundaries.{name}"] = edges[mesh.twin[edges] < edges]
    groups = {name: ("line", mesh.ends(edges)) for name, edges in lines.items() if len(edges)}
    for position, name in enumerate(mesh.region_names):
        groups[f"regions.{name}"] = ("triangle", mesh.triangles[mesh.region == position])

    tags = [np.full(len(cells), tag) for tag, (_, cells) in enumerate(groups.values(), start=1)]
    return meshio.Mesh(
        mesh.points[: mesh.origin.max() + 1],
        [(kind, mesh.origin[cells]) for kind, cells in groups.values()],
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data={
            name: [tag, 1 if kind == "line" else 2]
            for tag, (name, (kind, _)) in enumerate(groups.items(), start=1)
        },
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the mesh of a case as a Gmsh 2.2 file.")
    parser.add_argument("case", help="a case file, or the name of a bundled case")
    parser.add_argument("output", help="the .msh file to write")
    arguments = parser.parse_args()
    try:
        mesh = named_mesh(load_case(arguments.case))
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    meshio.gmsh.write(arguments.output, mesh, fmt_version="2.2", binary=False, float_fmt=".12g")


if __name__ == "__main__":
    main()
