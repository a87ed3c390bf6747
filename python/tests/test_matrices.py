import pickle

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sparse
import scipy.sparse.linalg
import skfem
import wirebasket as wb
from pytest import approx
from skfem.models import elasticity, laplace, mass

SIDE = 14
SIZE = SIDE**3
END = np.arange(SIZE) < SIDE**2
B = np.sin(np.arange(SIZE)) + 0.5


def neumann():
    """A lattice whose links vary by orders of magnitude, without a ground."""
    step, one = sparse.diags([-1.0, 1.0], [0, 1], shape=(SIDE - 1, SIDE)), sparse.eye(SIDE)
    factors = [(step, one, one), (one, step, one), (one, one, step)]
    drops = sparse.vstack([sparse.kron(sparse.kron(a, b), c) for a, b, c in factors])
    weights = np.random.default_rng(3).lognormal(sigma=2, size=drops.shape[0])
    return (drops.T @ sparse.diags(weights) @ drops).tocsr()


def diagonal(values):
    return sparse.diags(np.asarray(values, float))


def assert_close(x, expected, share=1e-6):
    assert x.shape == expected.shape
    assert abs(x - expected).max() <= share * abs(expected).max()


A = (neumann() + diagonal(END)).tocsr()
X = scipy.sparse.linalg.spsolve(A, B)


def with_wide_indices(matrix):
    wide = matrix.copy()
    wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
    return wide


def with_duplicates(matrix):
    """Each entry in two halves, and the columns descending."""
    turned = matrix[::-1]
    entries = np.repeat(turned.data[::-1] / 2, 2), np.repeat(turned.indices[::-1], 2)
    return sparse.csr_matrix((*entries, 2 * matrix.indptr), shape=matrix.shape)


@pytest.mark.parametrize(
    "layout",
    [
        sparse.csr_array,
        sparse.csc_matrix,
        sparse.coo_array,
        sparse.lil_matrix,
        sparse.dok_array,
        sparse.dia_matrix,
        lambda matrix: matrix.tobsr((2, 2)),
        lambda matrix: matrix.toarray(),
        with_wide_indices,
        with_duplicates,
        lambda matrix: with_duplicates(matrix).tocoo(),
    ],
)
def test_any_layout_is_solved(layout):
    assert_close(wb.spsolve(layout(A), B), X)


def test_the_callers_arrays_are_left_alone():
    matrix, b, x0 = with_duplicates(A), B.copy(), np.ones(SIZE)
    wb.spsolve(matrix, b, x0)
    assert np.array_equal(matrix.indices, with_duplicates(A).indices)
    assert np.array_equal(b, B) and np.all(x0 == 1)


@pytest.mark.parametrize("dtype", [np.int8, np.int64, np.float32, np.longdouble])
def test_any_real_type_is_solved(dtype):
    chain = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(99, 99)).tocsr().astype(dtype)
    assert wb.spsolve(chain, np.ones(99, dtype)).max() == approx(1250)


@pytest.mark.parametrize("scale", [-1, 1e-200, -1e150])
def test_any_order_scale_and_sign_is_solved(scale):
    order = np.random.default_rng(4).permutation(SIZE)
    assert_close(wb.spsolve(scale * A[order][:, order], B[order]), X[order] / scale)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("kind", ["decoupled", "replaced", 1e12, 1e30])
def test_dirichlet_rows_may_be_of_any_kind(kind, sign):
    values, free, K = np.where(END, 3 + B, 0), diagonal(~END), sign * neumann()
    replaced = free @ K + diagonal(END), np.where(END, values, sign * B)
    if kind == "decoupled":
        system = free @ K @ free + diagonal(END), replaced[1] - free @ K @ values
    elif kind == "replaced":
        system = replaced
    else:
        system = K + sign * kind * diagonal(END), sign * (B + kind * values)
    assert_close(wb.spsolve(*system), scipy.sparse.linalg.spsolve(replaced[0].tocsc(), replaced[1]))


def test_singular_pieces_and_empty_rows_get_the_mean_zero():
    matrix = sparse.block_diag([neumann(), sparse.csr_matrix((2, 2)), A])
    x = np.concatenate([X - X.mean(), [0, 0], X])
    assert_close(wb.spsolve(matrix, matrix @ x), x)
    with pytest.raises(ValueError, match="do not balance"):
        wb.spsolve(neumann(), B)


def test_a_row_that_is_linked_to_all_others_makes_no_dense_block():
    size = 20_000
    drops = sparse.hstack([np.ones((size - 1, 1)), -sparse.eye(size - 1)])
    star, x = drops.T @ drops + diagonal(np.arange(size) < 2), np.cos(np.arange(size))
    assert_close(wb.spsolve(star, star @ x), x)


def test_columns_guesses_and_shapes_follow_numpy():
    solver, columns = wb.MatrixSolver(A), np.outer(B, [1, 0, -2, 3, 5])
    assert_close(solver.solve(columns), np.outer(X, [1, 0, -2, 3, 5]))
    assert solver.solve(columns[:, :1]).shape == (SIZE, 1)
    assert solver.solve(columns[:, :0]).shape == (SIZE, 0)
    assert wb.spsolve(A, sparse.csc_matrix(columns[:, :1])).shape == (SIZE,)
    assert solver.attempt(B, x0=X + 1e-7).iterations < solver.attempt(B).iterations
    assert solver.attempt(B, tol=1e-2).iterations < solver.attempt(B).iterations


@pytest.mark.parametrize("sign", [1, -1])
def test_it_preconditions_scipys_cg(sign):
    M = wb.MatrixSolver(sign * A).aspreconditioner()
    x, info = scipy.sparse.linalg.cg(sign * A, sign * B, M=M, atol=0, maxiter=30)
    assert info == 0
    assert_close(x, X, 1e-4)


def test_not_converging_raises_but_the_backend_counts():
    with pytest.raises(wb.NotConverged) as caught:
        wb.spsolve(A, B, max_iterations=2)
    assert caught.value.result.iterations == 2 and caught.value.result.x.shape == B.shape
    assert wb.Backend(max_iterations=2).solve(A, B)[1] == 2
    assert wb.Backend().solve(A=A, b=B, x0=np.zeros(SIZE))[1] == 0


@pytest.mark.parametrize("other", [A + 0.1 * diagonal(END), -7 * A, A @ A, diagonal(B + 1)])
def test_an_update_solves_the_new_matrix(other):
    solver, x = wb.MatrixSolver(A, tol=1e-12, max_iterations=10_000), B
    cycle = solver.aspreconditioner()
    solver.update(other)
    assert_close(solver.solve(other @ x), x, 1e-4)
    assert np.sign(B @ (cycle @ B)) == np.sign(other.diagonal()[0])


@pytest.mark.parametrize(("bad", "words"), [(A[1:, 1:], "2743 rows"), (A * np.nan, "not finite")])
def test_a_refused_update_changes_nothing(bad, words):
    solver = wb.MatrixSolver(A)
    before = solver.solve(B)
    with pytest.raises(ValueError, match=words):
        solver.update(bad)
    assert np.array_equal(solver.solve(B), before)


def test_a_pickle_has_the_latest_matrix_and_the_options():
    matrix = 2 * A
    solver = wb.MatrixSolver(A, tol=1e-3, progress=lambda line: None)
    solver.update(matrix)
    solver.tag = "kept"
    expected = wb.spsolve(matrix, B, tol=1e-3)
    matrix.data[:] = 0
    copy = pickle.loads(pickle.dumps(solver))
    assert (copy.shape, copy.tag) == (A.shape, "kept") and np.array_equal(copy.solve(B), expected)


@pytest.mark.parametrize("x", [B + 2j * B[::-1], np.stack([1j * B, B + 0j, B - 1j], axis=1)])
def test_b_may_be_complex(x):
    solver, b = wb.MatrixSolver(A), A @ x
    assert_close(solver.solve(b), x)
    assert_close(solver.solve(b, x0=x.real), x)
    assert 4 * solver.attempt(b, x0=x).iterations < solver.attempt(b).iterations
    cycle = solver.aspreconditioner()
    assert_close(cycle @ b, cycle @ b.real + 1j * (cycle @ b.imag), 1e-12)
    with pytest.raises(TypeError, match="x0 must hold real numbers"):
        solver.solve(b.real, x0=x)


def changed(row, column, value):
    matrix = A.tolil()
    matrix[row, column] = value
    return matrix


@pytest.mark.parametrize(
    ("matrix", "b", "words"),
    [
        (A[1:], B, "not square"),
        (changed(7, 8, np.nan), B, r"not finite: entry \(7, 8\)"),
        (changed(7, 8, -1e-9), B, r"not symmetric: entry \((7, 8|8, 7)\)"),
        (sparse.triu(A), B, "both triangles"),
        (changed(7, 7, -1), B, "not definite: row 7"),
        (A - 0.05 * sparse.eye(SIZE), B, "not definite.* row"),
        (A, B[1:], "shape"),
        (A, np.where(END, np.inf, B), "not finite"),
    ],
)
def test_bad_input_is_refused_with_its_place(matrix, b, words):
    with pytest.raises(ValueError, match=words):
        wb.spsolve(matrix, b)


@pytest.mark.parametrize("matrix", [A * 1j, scipy.sparse.linalg.aslinearoperator(A), "A.mtx"])
def test_what_is_no_real_matrix_is_a_type_error(matrix):
    with pytest.raises(TypeError):
        wb.MatrixSolver(matrix)


@pytest.mark.parametrize(
    ("element", "form"),
    [
        (skfem.ElementTetP2(), laplace),
        (skfem.ElementTetP2(), mass),
        (skfem.ElementVector(skfem.ElementTetP1()), elasticity.linear_elasticity(10, 1)),
    ],
)
@pytest.mark.parametrize("impose", [skfem.condense, skfem.enforce, skfem.penalize])
def test_scikit_fems_systems_are_solved(element, form, impose):
    basis = skfem.Basis(skfem.MeshTet.init_tensor(*[np.linspace(0, 1, 7) ** 1.5] * 3), element)
    fixed = basis.get_dofs(lambda x: x[0] == 0)
    system = impose(form.assemble(basis), np.ones(basis.N), x=np.full(basis.N, 2.0), D=fixed)
    assert_close(skfem.solve(*system, solver=wb.spsolve), skfem.solve(*system))


def test_the_public_matrices_give_their_reference_values(data):
    def read(name):
        return scipy.io.mmread(data / f"matrices/{name}.mtx")

    def x_dot_b(name, b=None):
        matrix = read(name)
        b = np.ones(matrix.shape[0]) if b is None else np.ravel(b)
        return wb.spsolve(matrix, b) @ b

    assert x_dot_b("airfoil") == approx(2211.58379, rel=1e-8)
    assert x_dot_b("galerkin") == approx(31116.0235, rel=1e-8)
    assert x_dot_b("unit_square", np.arange(191) - 95) == approx(1425807.25, rel=1e-8)
    assert x_dot_b("pore_network.A", read("pore_network.b")) * 1e12 == approx(2.73683403, rel=1e-8)
    for name, words in [("unit_square", "balance"), ("recirculation", r"not symmetric: entry \(")]:
        with pytest.raises(ValueError, match=words):
            x_dot_b(name)


def test_a_solver_prints_its_levels():
    solver = wb.MatrixSolver(neumann() + diagonal(END))
    heading, *rows, complexity = str(solver).splitlines()
    assert heading.split()[:2] == ["level", "unknowns"] and "operator complexity" in complexity
    assert [int(row.split()[1]) for row in rows] == solver.levels
