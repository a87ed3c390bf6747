"""Balls that conduct a million times as well as their surroundings, between u = 1 and u = 0."""

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI

cube = mesh.create_unit_cube(MPI.COMM_WORLD, 24, 24, 24)
space = fem.FunctionSpace(cube, ("Lagrange", 1))
alpha = fem.Function(fem.FunctionSpace(cube, ("DG", 0)))
alpha.interpolate(lambda x: np.where(np.linalg.norm(3 * x % 1 - 0.5, axis=0) < 0.35, 1e6, 1.0))
drop = fem.Function(space)
drop.interpolate(lambda x: 1 - x[0])
ends = fem.locate_dofs_geometrical(space, lambda x: np.isclose(x[0] * (1 - x[0]), 0))

u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
a = alpha * ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx
load = fem.Constant(cube, 0.0) * v * ufl.dx

for preconditioner in ["hypre", "wirebasket"]:
    options = {"ksp_type": "cg", "ksp_rtol": 1e-10, "pc_type": preconditioner}
    problem = LinearProblem(a, load, [fem.dirichletbc(drop, ends)], petsc_options=options)
    gradient = ufl.grad(problem.solve())
    own_energy = fem.assemble_scalar(fem.form(alpha * ufl.dot(gradient, gradient) * ufl.dx))
    energy = cube.comm.allreduce(own_energy)
    if cube.comm.rank == 0:
        print(f"{preconditioner}: {problem.solver.its} iterations, energy {energy:.10f}")
