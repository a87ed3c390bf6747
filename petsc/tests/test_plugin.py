"""The plug-in from petsc4py, on any number of ranks. PETSC_OPTIONS must load it."""

import itertools
import unittest

import numpy as np
from petsc4py import PETSc

WORLD = PETSc.COMM_WORLD
PREFIXES = (f"test{number}_" for number in itertools.count())


def cube(side=20, contrast=1e4, ground=1.0, own_rows=PETSc.DECIDE):
    """Seven-point links, with a ground on one face."""
    size = side**3
    matrix = PETSc.Mat().createAIJ(((own_rows, size), (own_rows, size)), nnz=(7, 7))
    fill(matrix, contrast, ground)
    return matrix


def fill(matrix, contrast, ground=1.0):
    side = round(matrix.size[0] ** (1 / 3))
    rows = np.arange(*matrix.getOwnershipRange(), dtype=PETSc.IntType)
    columns, links = [], []
    for stride, way in itertools.product([1, side, side**2], [-1, 1]):
        others, place = rows + way * stride, rows // stride % side + way
        is_inside = (place >= 0) & (place < side)
        columns.append(np.where(is_inside, others, -1))
        links.append(is_inside * np.where((rows % 7 < 4) & (others % 7 < 4), contrast, 1.0))
    diagonal = np.sum(links, axis=0) + ground * (rows % side == 0)
    values = np.column_stack([diagonal, *(-link for link in links)])
    if len(rows):
        matrix.setValuesRCV(rows[:, None], np.column_stack([rows, *columns]), values)
    matrix.assemble()


def solver(matrix, **options):
    ksp, prefix = PETSc.KSP().create(), next(PREFIXES)
    defaults = {"ksp_type": "cg", "pc_type": "wirebasket", "ksp_rtol": 1e-11, "ksp_max_it": 45}
    for name, value in {**defaults, **options}.items():
        PETSc.Options(prefix)[name] = value
    ksp.setOptionsPrefix(prefix)
    ksp.setOperators(matrix)
    ksp.setFromOptions()
    return ksp


class PlugIn(unittest.TestCase):
    def assert_solves(self, ksp):
        matrix = ksp.getOperators()[0]
        wanted, b = matrix.createVecs()
        wanted.setArray(np.sin(0.01 * np.arange(*wanted.getOwnershipRange())))
        if matrix.getNullSpace().handle:
            matrix.getNullSpace().remove(wanted)
        matrix.mult(wanted, b)
        x = b.duplicate()
        ksp.solve(b, x)
        self.assertGreater(ksp.reason, 0)
        self.assertLess((x - wanted).norm(PETSc.NormType.INFINITY), 1e-6)

    def assert_refuses(self, words, action):
        with self.assertRaises(PETSc.Error) as caught:
            action()
        # petsc4py gives the message to the first rank only.
        if WORLD.rank == 0:
            self.assertRegex(str(caught.exception), f"wirebasket: .*{words}")

    def test_a_rank_may_have_no_rows(self):
        own_rows = 8000 if WORLD.rank == WORLD.size - 1 else 0
        self.assert_solves(solver(cube(own_rows=own_rows)))

    def test_other_types_of_matrix_are_converted(self):
        for kind in ["baij", "sbaij", "dense", "is", "aijperm"]:
            with self.subTest(kind):
                matrix = cube(side=8)
                matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
                self.assert_solves(solver(matrix.convert(kind, PETSc.Mat())))

    def test_only_a_small_operator_without_entries_is_converted(self):
        class Product:
            def __init__(self, matrix):
                self.mult = lambda _, x, y: matrix.mult(x, y)

        def shell(matrix):
            return PETSc.Mat().createPython(matrix.sizes, Product(matrix)).setUp()

        self.assert_solves(solver(shell(cube(side=4))))
        self.assert_refuses("no entries", solver(shell(cube())).setUp)

    def test_a_null_space_is_kept_out_of_the_solution(self):
        matrix = cube(ground=0.0)
        matrix.setNullSpace(PETSc.NullSpace().create(constant=True))
        self.assert_solves(solver(matrix))
        self.assert_solves(solver(matrix, ksp_type="fgmres", ksp_rtol=1e-13))

    def test_rows_that_were_replaced_by_the_identity_are_taken(self):
        matrix = cube(contrast=10.0, ground=0.0)
        matrix.zeroRows([row for row in range(*matrix.getOwnershipRange()) if row % 20 == 0])
        self.assert_solves(solver(matrix, ksp_type="gmres"))

    def test_a_transposed_solve_needs_a_symmetric_matrix(self):
        matrix = cube(contrast=10.0)
        self.assert_solves(solver(matrix, ksp_type="bicg"))
        matrix.zeroRows([row for row in range(*matrix.getOwnershipRange()) if row % 20 == 0])
        x, b = matrix.createVecs()
        b.set(1)
        ksp = solver(matrix, ksp_type="gmres")
        self.assert_refuses("MatZeroRowsColumns", lambda: ksp.solveTranspose(b, x))

    def test_it_follows_new_values_a_new_pattern_and_a_new_size(self):
        matrix = cube()
        ksp = solver(matrix)
        for contrast in [1e4, 1.1e4, 1e-3]:
            fill(matrix, contrast)
            self.assert_solves(ksp)
        ksp.setOperators(matrix + 1e-3 * matrix.matMult(matrix))
        self.assert_solves(ksp)
        ksp.reset()
        ksp.setOperators(cube(side=9))
        self.assert_solves(ksp)

    def test_it_is_a_block_of_a_field_split(self):
        floating = cube(side=18, ground=0.0)
        floating.shift(1e-2)
        nest = PETSc.Mat().createNest([[cube(), None], [None, floating]])
        blocks = {f"fieldsplit_{name}_pc_type": "wirebasket" for name in "ab"}
        ksp = solver(nest, pc_type="fieldsplit", pc_fieldsplit_type="additive", **blocks)
        ksp.pc.setFieldSplitIS(*zip("ab", nest.getNestISs()[0], strict=True))
        self.assert_solves(ksp)
        self.assertEqual([sub.pc.type for sub in ksp.pc.getFieldSplitSubKSP()], ["wirebasket"] * 2)

    def test_it_is_a_block_of_block_jacobi(self):
        options = {"pc_type": "bjacobi", "sub_pc_type": "wirebasket", "ksp_max_it": 200}
        self.assert_solves(solver(cube(contrast=10.0), **options))

    def test_the_commands_options_are_taken_and_checked(self):
        matrix = cube(side=14)
        ksps = [solver(matrix, pc_wirebasket_coarse="none", ksp_max_it=500)]
        ksps.append(solver(matrix, pc_wirebasket_method="schwarz", pc_wirebasket_threads=2))
        for ksp in ksps:
            self.assert_solves(ksp)
        self.assertGreater(ksps[0].its, ksps[1].its)
        self.assert_refuses("cannot be", lambda: solver(matrix, pc_wirebasket_method="best"))

    def test_a_bad_matrix_is_refused_until_it_is_mended(self):
        matrix = cube(side=8)
        ksp = solver(matrix)
        self.assert_solves(ksp)
        for value, words in [(np.nan, "not finite"), (-0.5, "not symmetric"), (1e9, "not")]:
            if WORLD.rank == WORLD.size - 1:
                matrix.setValue(511, 510, value)
            matrix.assemble()
            for _ in range(2):
                self.assert_refuses(words, lambda: ksp.pc.apply(*matrix.createVecs()))
        fill(matrix, 10.0)
        self.assert_solves(ksp)

    def test_a_matrix_that_is_not_square_is_refused(self):
        matrix = PETSc.Mat().createAIJ((6, 9), nnz=(1, 1))
        matrix.assemble()
        self.assert_refuses("not square", solver(matrix).pc.setUp)


if __name__ == "__main__":
    # A rank that went on after a failure would wait for the others.
    unittest.main(failfast=True)
