"""Times CG with hypre's BoomerAMG, or CHOLMOD, on a system that store_system.py wrote.

One set-up serves all the right-hand sides, and reading is not timed. Prints one JSON object.
Run BoomerAMG under mpirun, and CHOLMOD on one rank.
"""
import argparse
import glob
import json
import resource
import signal
import sys
import time
from pathlib import Path

import numpy as np

# Debian's petsc4py is on the path only if PETSc's development package is installed too.
sys.path += glob.glob("/usr/lib/petscdir/petsc*/*-real/lib/python3/dist-packages")
from petsc4py import PETSc


def boomeramg(**options):
    return {"pc_type": "hypre", **{f"pc_hypre_boomeramg_{k}": v for k, v in options.items()}}


TUNED = dict(coarsen_type="HMIS", interp_type="ext+i", P_max=4)
ONE_WAY = dict(relax_type_down="SOR/Jacobi", relax_type_up="backward-SOR/Jacobi", no_CF=True)
SETTINGS = {
    "boomeramg-default": boomeramg(),
    "boomeramg-hmis": boomeramg(**TUNED, **ONE_WAY),
    "boomeramg-aggressive": boomeramg(**TUNED, **ONE_WAY, agg_nl=1),
    "boomeramg-aggressive-symmetric": boomeramg(**TUNED, agg_nl=1, no_CF=True),
    "cholmod": {"pc_type": "cholesky", "pc_factor_mat_solver_type": "cholmod"},
    # PETSC_OPTIONS must load the plug-in.
    "wirebasket": {"pc_type": "wirebasket"},
}


def read(folder):
    """The matrix and the loads. A rank touches only its own rows, so its memory is the solver's."""
    data, indices, indptr, loads = (
        np.load(folder / f"{name}.npy", mmap_mode="r") for name in ("data", "indices", "indptr", "loads")
    )
    vectors = [PETSc.Vec().createMPI(len(load)) for load in loads]
    first, last = vectors[0].getOwnershipRange()
    for vector, load in zip(vectors, loads):
        vector.setArray(load[first:last])
    entries = slice(indptr[first], indptr[last])
    rows = (indptr[first : last + 1] - indptr[first], indices[entries], data[entries])
    sizes = vectors[0].getSizes()
    return PETSc.Mat().createAIJ((sizes, sizes), csr=rows), vectors


def conjugate_gradients(matrix, setting, tolerance):
    options = PETSc.Options()
    for key, value in {"ksp_type": "cg", "ksp_norm_type": "unpreconditioned", **SETTINGS[setting]}.items():
        options[key] = value
    solver = PETSc.KSP().create()
    solver.setOperators(matrix)
    solver.setTolerances(rtol=tolerance, atol=0, divtol=1e30, max_it=1000)
    solver.setFromOptions()
    return solver


def timed(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def peak_memory_of_all_ranks():
    unit = 1 if sys.platform == "darwin" else 1024
    peaks = PETSc.Vec().createMPI((1, PETSc.DECIDE))
    peaks.setArray([unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss])
    return peaks.sum()


def measure(solver, loads, time_limit):
    x = loads[0].duplicate()
    result = dict(unknowns=x.size, converged=True, iterations=0, x_dot_b=0.0, solve_seconds=0.0)
    PETSc.COMM_WORLD.barrier()
    # Only a signal can interrupt hypre's set-up.
    signal.setitimer(signal.ITIMER_REAL, time_limit)
    result["setup_seconds"] = timed(solver.setUp)
    for b in loads:
        result["solve_seconds"] += timed(solver.solve, b, x)
        result["converged"] &= solver.reason > 0
        result["iterations"] = max(result["iterations"], solver.its)
        result["x_dot_b"] += x.dot(b) if solver.reason > 0 else 0.0
    signal.setitimer(signal.ITIMER_REAL, 0)
    return {**result, "peak_memory_bytes": peak_memory_of_all_ranks()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("setting", choices=SETTINGS)
    parser.add_argument("--tol", type=float, default=1e-8, help="on CG's own relative residual")
    parser.add_argument("--time-limit", type=float, default=0, help="end by SIGALRM after these seconds")
    args = parser.parse_args()

    matrix, loads = read(args.folder)
    solver = conjugate_gradients(matrix, args.setting, args.tol)
    PETSc.Sys.Print(json.dumps(measure(solver, loads, args.time_limit)))


if __name__ == "__main__":
    main()
