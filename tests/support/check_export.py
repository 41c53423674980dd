"""Checks the identities among the files of `divcurl export`: check_export.py K FOLDER [K FOLDER...]."""
import sys

import numpy as np
from scipy.io import mmread
from scipy.sparse import issparse


def same(a, b, tolerance=1e-11):
    assert a.shape == b.shape and abs(a - b).max() <= tolerance * abs(b).max(), abs(a - b).max()


for k, folder in zip(map(int, sys.argv[1::2]), sys.argv[2::2]):
    def read(name):
        matrix = mmread(f"{folder}/{name}.mtx")
        return matrix.toarray() if issparse(matrix) else matrix

    K, G, L, P, b = map(read, ["K", "G", "L", "P", "b"])
    A = K + G @ np.linalg.solve(L, G.T)
    same(np.linalg.solve(A, b), read("x"), 1e-7)
    same(read(f"D{k}").T @ read(f"M{k + 1}") @ read(f"D{k}"), K)
    same(read(f"M{k}") @ read(f"D{k - 1}"), G)
    assert not (read(f"D{k}") @ read(f"D{k - 1}")).any()
    if np.count_nonzero(L) == len(L):
        same(P.T @ A @ P + np.diag(~P.any(axis=0)), read("coarse"), 1e-9)
    else:
        same(read(f"M{k - 1}"), L)
    centres = read("centres")
    assert centres.shape == (len(b), 3) and len(np.unique(centres.round(9), axis=0)) == len(b)
    # Neither depends on the numbering, so they are the same on any number of ranks.
    print(f"{np.trace(A):.8g} {abs(b * (centres + 2)).sum():.8g}")
