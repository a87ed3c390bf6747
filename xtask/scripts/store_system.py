"""Stores an exported system as the arrays that peers.py maps into memory.

Reads PREFIX.A.mtx and PREFIX.b.mtx, and writes data.npy, indices.npy and indptr.npy (the matrix,
by rows) and loads.npy (a right-hand side in each row) into FOLDER.
"""
import argparse
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee


def read_matrix(path):
    """Like scipy.io.mmread, which before SciPy 1.12 parses line by line in Python."""
    rows, columns, _, layout, _, symmetry = scipy.io.mminfo(path)
    with open(path) as file:
        next(line for line in file if not line.startswith("%"))  # the sizes
        table = np.loadtxt(file, ndmin=2)
    if layout == "array":
        return scipy.sparse.csr_matrix(table.reshape(columns, rows).T)
    places = table[:, :2].T.astype(np.int32) - 1
    matrix = scipy.sparse.csr_matrix((table[:, 2], tuple(places)), shape=(rows, columns))
    if symmetry == "symmetric":
        matrix = matrix + matrix.T - scipy.sparse.diags(matrix.diagonal())
    # Stored zeros would only slow the peer down.
    matrix.eliminate_zeros()
    return matrix


def store(folder, matrix, loads):
    folder.mkdir(parents=True)
    matrix.sort_indices()
    for name in ("data", "indices", "indptr"):
        np.save(folder / name, getattr(matrix, name))
    np.save(folder / "loads", np.ascontiguousarray(loads))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefix")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--loads", help="an .npy file of right-hand sides, to replace b")
    parser.add_argument("--renumbered", type=Path, help="a folder for a copy in reverse Cuthill-McKee order")
    args = parser.parse_args()

    matrix = read_matrix(f"{args.prefix}.A.mtx")
    loads = np.load(args.loads) if args.loads else read_matrix(f"{args.prefix}.b.mtx").toarray().T
    if loads.shape[1:] != matrix.shape[:1]:
        parser.error(f"loads of shape {loads.shape} do not fit a matrix of shape {matrix.shape}")
    store(args.folder, matrix, loads)
    if args.renumbered:
        order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
        store(args.renumbered, matrix[order][:, order], loads[:, order])


if __name__ == "__main__":
    main()
