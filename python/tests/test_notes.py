"""What readers and the solver have to say reaches the user."""

import pickle

import meshio
import numpy as np
import pytest
import wirebasket as wb

POINTS = [[x, y, z] for x in range(2) for y, z in [(0, 0), (1, 0), (1, 1), (0, 1)]]


def nrrd(folder, spacings):
    header = (
        f"NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 2 2\nspacings: {spacings}\nencoding: raw"
    )
    (folder / "a.nrrd").write_bytes(f"{header}\n\n".encode() + bytes(8))
    return folder / "a.nrrd"


def assert_says(result, kind, words):
    (text,) = [note for note in result.notes if words in note]
    assert f"\n{kind}: {text}" in str(result)


def test_a_voxels_size_is_in_the_notes_the_summary_and_the_report(tmp_path):
    path = nrrd(tmp_path, "1 1 5")
    for sample in (path, wb.read(path), pickle.loads(pickle.dumps(wb.read(path)))):
        for result in (
            wb.conductivity(sample, phase=0),
            wb.conductivity(sample, phase=0, spacing="file"),
            wb.conductivity_tensor(sample, phase=0),
            wb.solve(sample, phase=0, dirichlet={"xmin": 1}),
        ):
            assert_says(result, "note", "voxel size")
            assert_says(pickle.loads(pickle.dumps(result)), "note", "voxel size")
            assert "voxel size" in result._repr_html_()


def test_a_readers_warning_comes_once_in_pythons_words_and_stays_with_the_result(tmp_path):
    with pytest.warns(wb.SolverWarning, match="give spacing=") as caught:
        image = wb.read(nrrd(tmp_path, "1 nan 5"))
        results = wb.conductivity(image, phase=0), wb.conductivity(image.path, phase=0)
    assert len(caught) == 2
    for result in results:
        assert_says(result, "warning", "give spacing=")


@pytest.mark.parametrize("spacings", ["1 1 5", "1 nan 5"])
def test_a_given_spacing_settles_what_is_said_of_the_files(tmp_path, spacings):
    assert wb.conductivity(nrrd(tmp_path, spacings), phase=0, spacing=2).notes == ()


def test_a_mesh_keeps_its_notes_however_it_was_made(tmp_path):
    cube = meshio.Mesh(np.array(POINTS, float), [("hexahedron", [range(8)])])
    cube.write(tmp_path / "a.vtu")
    for sample in (tmp_path / "a.vtu", cube, wb.Mesh(POINTS, [range(8)])):
        assert_says(wb.conductivity(sample), "note", "are split into")


def test_the_solvers_own_notes_and_warnings_are_there_too():
    walled = np.ones((4, 4, 4))
    walled[2] = 0
    assert_says(wb.conductivity_tensor(walled), "note", "no path leads on")
    with pytest.warns(wb.SolverWarning) as caught:
        result = wb.conductivity(np.ones((4, 4, 4)), method="auto", subdomains=2)
    assert_says(result, "warning", str(caught[0].message))


def test_an_unused_array_of_alpha_is_warned_of_unless_materials_are_given(tmp_path):
    cells, arrays = [("hexahedron", [range(8)])], {"conductivity": [[2.5]], "material": [[1]]}
    meshio.Mesh(np.array(POINTS, float), cells, cell_data=arrays).write(tmp_path / "a.vtu")
    with pytest.warns(wb.SolverWarning, match="alpha_array="):
        assert_says(wb.conductivity(tmp_path / "a.vtu"), "warning", "are not used")
    assert "are not used" not in str(wb.conductivity(tmp_path / "a.vtu", materials={"default": 1}))
