"""The benchmark's families of matrices, at other sizes and seeds."""

import importlib.util
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse.linalg
import wirebasket as wb

pytest.importorskip("scipy", "1.12", reason="the families are built with diags_array")

SCRIPTS = Path(__file__).parents[2] / "xtask" / "scripts"
SPEC = importlib.util.spec_from_file_location("families", SCRIPTS / "matrix_families.py")
families = importlib.util.module_from_spec(SPEC)
SPEC.loader.exec_module(families)

CASES = {
    "heavy_tails": dict(size=20_000, seed=5),
    "two_way_effects": dict(workers=20_000, firms=900, seed=5),
    "weighted_expander": dict(size=15_000, seed=5),
    "power_law": dict(size=15_000, seed=5),
    "weighted_chimera": dict(size=20_000, seed=5),
    "randomly_scaled": dict(side=22, decades=8, seed=5),
    "unit_diagonal": dict(side=22, seed=5),
    "normalised_laplacian": dict(size=10_000, seed=5),
    "row_scaled": dict(side=22, growth=1.2),
    "q1_stretched_2d": dict(side=120, aspect=200),
    "flat_hexahedra": dict(side=20, aspect=100),
    "rotated_anisotropy": dict(side=150, ratio=1e4, angle=1.0),
}
WITHOUT_MULTIGRID = {
    "heavy_tails",
    "two_way_effects",
    "weighted_expander",
    "power_law",
    "rotated_anisotropy",
}


@pytest.mark.parametrize("name", CASES)
def test_each_kind_converges_in_few_iterations(name):
    A = getattr(families, name)(**CASES[name])
    b = families.load(A)
    result = wb.MatrixSolver(A, tol=1e-8, stop="residual").attempt(b)
    assert result.converged and result.iterations <= 60
    assert bool(result.notes) == (name in WITHOUT_MULTIGRID)
    assert np.linalg.norm(b - A @ result.x) <= 1.01e-8


def test_the_residual_test_takes_as_many_iterations_as_scipy():
    A = families.lognormal_2d(100)
    b, steps = families.load(A), []
    solver = wb.MatrixSolver(A, tol=1e-8, stop="residual")
    scipy.sparse.linalg.cg(A, b, rtol=1e-8, M=solver.aspreconditioner(), callback=steps.append)
    assert solver.attempt(b).iterations <= len(steps) + 3


def test_lobpcg_finds_a_laplacians_zero_eigenvalue():
    A = families.lattice(np.ones((30, 40)), fixed=False)
    start = np.random.default_rng(0).standard_normal((A.shape[0], 3))
    M = wb.MatrixSolver(A).aspreconditioner()
    values, _ = scipy.sparse.linalg.lobpcg(A, start, M=M, largest=False, tol=1e-7, maxiter=60)
    expected = 2 - 2 * np.cos(np.pi * np.array([0, 1 / 40, 1 / 30]))
    assert np.sort(values) == pytest.approx(expected, abs=1e-9)


def test_single_precision_is_named_as_the_cause():
    alpha = np.where(np.random.default_rng(2).random((20, 20, 20)) < 0.1, 1e6, 1.0)
    alpha *= np.random.default_rng(3).uniform(1, 2, alpha.shape)
    alpha[5:15, 5:15, 5:15] *= 1e6 / alpha[5:15, 5:15, 5:15].round()
    W = families.graph_of(families.lattice(alpha)).astype(np.float32)
    A = scipy.sparse.diags_array(np.nextafter(W.sum(axis=1), np.float32(0))) - W
    A = A + scipy.sparse.diags_array((np.arange(8000) < 400).astype(np.float32))
    with pytest.raises(ValueError, match="single precision"):
        wb.spsolve(A, np.ones(8000))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells what memory is left")
def test_a_social_network_is_solved_or_refused_in_3_gb(python):
    printed = python(
        "-B",
        "-c",
        f"""
import resource, sys
sys.path.insert(0, {str(SCRIPTS)!r})
import matrix_families as families, wirebasket as wb
A = families.heavy_tails()
resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
print(wb.MatrixSolver(A, threads=1).attempt(families.load(A)).converged)
try:
    wb.MatrixSolver(A, threads=1, method="schwarz")
except (MemoryError, ValueError) as error:
    print(error)
""",
    )
    assert printed.startswith("True") and "of memory" in printed
