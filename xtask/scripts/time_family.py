"""Writes one family's system, and times pyamg and approx-chol on it. It prints one JSON object.

Each runs CG on one thread, to a relative residual of 1e-8. Without arguments it lists the families.
"""

import argparse
import json
import multiprocessing
import os
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path

import approx_chol
import numpy as np
import pyamg
import scipy.io
import scipy.sparse
from matrix_families import FAMILIES, Floats, Matrix, load
from scipy.sparse.linalg import LinearOperator, cg

TOLERANCE = 1e-8
TIME_LIMIT = 8.0

SetUp = Callable[[scipy.sparse.csr_matrix], LinearOperator]

PEERS: dict[str, list[SetUp]] = {
    "approx_chol": [lambda A: LinearOperator(A.shape, approx_chol.factorize(A).solve, dtype=float)],
    "pyamg": [
        lambda A: pyamg.smoothed_aggregation_solver(A).aspreconditioner(),
        lambda A: pyamg.ruge_stuben_solver(A).aspreconditioner(),
    ],
}


def solve(set_up: SetUp, A: Matrix, b: Floats, pipe: Connection) -> None:
    """Sends the seconds, unless the peer refuses the matrix or does not reach the tolerance."""
    # A peer's compiled code may print, and the standard output is for the JSON.
    os.dup2(2, 1)
    try:
        started = time.perf_counter()
        x, _ = cg(A, b, rtol=TOLERANCE, maxiter=5000, M=set_up(scipy.sparse.csr_matrix(A)))
        seconds = time.perf_counter() - started
    except (ValueError, RuntimeError, ArithmeticError, MemoryError):
        return
    if np.linalg.norm(b - A @ x) <= 2 * TOLERANCE * np.linalg.norm(b):
        pipe.send(seconds)


def fastest(set_ups: list[SetUp], A: Matrix, b: Floats) -> float | None:
    """Each runs in a process of its own, which can be stopped within compiled code."""
    times: list[float] = []
    for set_up in set_ups:
        ours, theirs = multiprocessing.Pipe()
        child = multiprocessing.get_context("fork").Process(
            target=solve, args=(set_up, A, b, theirs)
        )
        child.start()
        child.join(min(times, default=TIME_LIMIT))
        if ours.poll():
            times.append(ours.recv())
        child.kill()
    return min(times, default=None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", nargs="?", choices=FAMILIES)
    parser.add_argument("folder", nargs="?", type=Path, default=Path())
    args = parser.parse_args()
    if args.family is None:
        print("\n".join(FAMILIES))
        return
    A = FAMILIES[args.family]()
    b = load(A)
    scipy.io.mmwrite(args.folder / "A.mtx", A, symmetry="general")
    np.save(args.folder / "b.npy", b)
    print(json.dumps({"nonzeros": A.nnz} | {name: fastest(PEERS[name], A, b) for name in PEERS}))


if __name__ == "__main__":
    main()
