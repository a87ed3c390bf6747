"""Contact resistance, shares and sensitivities."""

import math
import pickle

import numpy as np
import pytest
import wirebasket as wb
from pytest import approx

MATERIALS = {0: 1.0, 1: 0.1, 2: 20.0}


def two_cubes():
    points = [[x, y, z] for x in range(3) for y, z in [(0, 0), (1, 0), (1, 1), (0, 1)]]
    regions, surfaces = {"brick": [0], "wool": [1]}, {"glue": [range(4, 8)]}
    return wb.Mesh(points, [range(0, 8), range(4, 12)], regions=regions, surfaces=surfaces)


@pytest.mark.parametrize("key", ["glue", ("brick", "wool")])
def test_u_has_two_values_on_a_meshs_contact(key):
    mesh, materials = two_cubes(), {"brick": 1, "wool": 0.5}
    result = wb.conductivity(mesh, materials=materials, contacts={key: 1})
    assert result.conductivity == approx(0.5)
    assert result.shares == approx({"brick": 0.25, "wool": 0.5, key: 0.25})
    assert result.contacts[key] == approx(
        {"flow": 0.25, "gross_flow": 0.25, "jump": 0.25, "area": 1}
    )
    np.testing.assert_array_equal(result.points[:12], mesh.points)
    np.testing.assert_array_equal(result.points[result.tetrahedra], mesh.points[mesh.tetrahedra])
    assert sorted(result.u[result.points[:, 0] == 1]) == approx([0.5] * 4 + [0.75] * 4)


def test_shares_are_under_the_users_keys_and_survive_a_pickle(rock):
    result = wb.conductivity(rock, materials=MATERIALS, contacts={(0, 2): 0.5})
    assert "shares" not in result.figures
    copy = pickle.loads(pickle.dumps(result))
    assert list(copy.shares) == [0, 1, 2, (0, 2)] and sum(copy.shares.values()) == approx(1)
    assert copy.shares["0,2"] == result.shares[0, 2] > 0
    by_label = MATERIALS[1] * copy.sensitivity[rock == 1].sum() / result.conductivity
    assert by_label == approx(result.shares[1])
    tensor = wb.conductivity_tensor(rock, materials=MATERIALS, shares=True)
    assert tensor.solutions[0].shares[1] == tensor.figures["axes"]["z"]["shares"]["1"]


@pytest.mark.parametrize("scheme", ["cell", "p1"])
@pytest.mark.parametrize("components", [(), (3,)])
def test_the_sensitivity_is_the_conductivitys_derivative(scheme, components):
    alpha = np.random.default_rng(0).lognormal(size=(4, 5, 6, *components))

    def measure(factor):
        changed = alpha.copy()
        changed[0, 2, 3] *= factor
        return wb.conductivity(changed, scheme=scheme, components="xyz", spacing=(1, 2, 3))

    by_factor = (measure(1.001).conductivity - measure(0.999).conductivity) / 0.002
    expected = by_factor if components else by_factor / alpha[0, 2, 3]
    assert measure(1).sensitivity[0, 2, 3] == approx(expected, rel=1e-4)


def test_solve_chooses_the_cell_scheme_for_a_contact_and_refuses_what_cannot_be(rock):
    problem = {"materials": MATERIALS, "dirichlet": {"all": 0}, "source": 1}
    solution = wb.solve(rock, contacts={(0, 1): 2.0}, **problem)
    assert solution.u.shape == rock.shape and "cell scheme" in solution.notes[0]
    with pytest.raises(ValueError, match="needs the cell scheme"):
        wb.solve(rock, contacts={(0, 1): 2.0}, scheme="p1", **problem)
    for contacts, cause in [({(0, 1): -math.inf}, "negative"), ({(0, 1, 2): 1}, "a pair")]:
        with pytest.raises(ValueError, match=cause):
            wb.solve(rock, contacts=contacts, **problem)


def test_a_field_of_tensors_has_one_kind_of_sensitivity_where_it_is_isotropic_too():
    alpha = np.full((4, 4, 4, 3), 30.0)
    alpha[0, :, :, 2] = 5.0
    result = wb.conductivity(alpha, components="xyz")
    assert result.sensitivity.sum() == approx(result.conductivity)
