"""What a file states reaches Python too."""

from pathlib import Path

import meshio
import numpy as np
import pytest
import wirebasket as wb
from pytest import approx

POINTS = np.array(
    [[x, y, z] for x in range(3) for y, z in [(0, 0), (1, 0), (1, 1), (0, 1)]], dtype=float
)
CUBES = np.array([range(8), range(4, 12)])


def write_deck(path: Path) -> Path:
    nodes = "".join(f"{at}, {x}, {y}, {z}\n" for at, (x, y, z) in enumerate(POINTS, 1))
    path.write_text(
        f"*NODE\n{nodes}*ELEMENT, TYPE=DC3D8, ELSET=all\n"
        "1, 1, 2, 3, 4, 5, 6, 7, 8\n2, 5, 6, 7, 8, 9, 10, 11, 12\n"
        "*SOLID SECTION, ELSET=all, MATERIAL=brick\n*MATERIAL, NAME=brick\n*CONDUCTIVITY\n0.8\n"
    )
    return path


def test_a_decks_conductivities_are_used_if_asked_for_and_else_warned_of(tmp_path):
    path = write_deck(tmp_path / "wall.inp")
    for sample in (path, wb.read(path)):
        assert wb.conductivity(sample, materials="file").conductivity == approx(0.8)
    with pytest.warns(Warning, match='materials="file"'):
        assert wb.conductivity(path).conductivity == approx(1)
    with pytest.raises(ValueError, match="states no conductivity"):
        wb.conductivity(wb.Mesh(POINTS, CUBES), materials="file")


@pytest.mark.parametrize(("kind", "keywords"), [("int", {"phase": 3}), ("double", {})])
def test_blanked_voxels_are_outside_the_sample(tmp_path, kind, keywords):
    (tmp_path / "a.vtk").write_text(
        "# vtk DataFile Version 5.1\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 1\n"
        f"POINT_DATA 4\nFIELD f 2\na 1 4 {kind}\n3 3 0 0\nvtkValidPointMask 1 4 char\n1 1 0 0\n"
    )
    result = wb.conductivity(tmp_path / "a.vtk", axis="x", **keywords)
    assert result.conductivity == approx(1 if keywords else 3)


def test_the_groups_of_a_med_file_are_regions_and_surfaces(tmp_path):
    mesh = meshio.Mesh(
        POINTS,
        [("quad", [range(4)]), ("hexahedron", CUBES)],
        cell_data={"cell_tags": [[-3], [-1, -2]]},
        point_data={"point_tags": np.repeat([0, 0, 1], 4)},
    )
    mesh.cell_tags = {-1: ["brick", "wall"], -2: ["wool", "wall"], -3: ["hot"]}
    mesh.point_tags = {1: ["cold"]}
    mesh.write(tmp_path / "wall.med")
    read = wb.Mesh.from_meshio(meshio.read(tmp_path / "wall.med"))
    assert (sorted(read.regions), read.surfaces) == (["brick", "wall", "wool"], ["hot", "cold"])
    solution = wb.solve(read, materials={"brick": 1, "wool": 0.25}, dirichlet={"hot": 5, "cold": 0})
    assert solution.fluxes["hot"] == approx(1, rel=1e-5)


@pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")
def test_the_blocks_of_an_exodus_file_are_regions(tmp_path):
    blocks = [("hexahedron", CUBES[:1]), ("hexahedron", CUBES[1:])]
    meshio.Mesh(POINTS, blocks, point_sets={"hot": np.arange(4)}).write(tmp_path / "wall.exo")
    read = meshio.read(tmp_path / "wall.exo")
    solution = wb.solve(read, materials={1: 1, 2: 0.25}, dirichlet={"hot": 5, "xmax": 0})
    assert solution.fluxes["hot"] == approx(1, rel=1e-5)
