"""One peer's run, in a process of its own: peers.py NAME INPUT... OUTPUT. Prints the seconds of its work alone.

Each gets its input in memory, in the layout that suits it, before the clock starts.
"""

import sys
import time

import numpy as np
import scipy
import scipy.io
import scipy.linalg as la
import scipy.sparse as sp
import scipy.sparse.linalg as spla
from scipy.linalg import blas, lapack


def by_columns(path):
    mapped = np.load(path, mmap_mode="r")
    a = np.empty(mapped.shape, order="F")
    with open(path, "rb") as file:
        file.seek(mapped.offset)
        for first in range(0, len(a), 2000):
            block = a[first : first + 2000]
            block[:] = np.fromfile(file, count=block.size).reshape(block.shape)
    return a


def dgels(a, b):
    work = int(lapack.dgels_lwork(*a.shape, 1)[0])
    return lapack.dgels(a, b, lwork=work, overwrite_a=True)[1][: a.shape[1]]


def dgeqrt(a, b):
    n = a.shape[1]
    packed, t, _ = lapack.dgeqrt(min(n, 128), a, overwrite_a=True)
    return la.solve_triangular(packed[:n], lapack.dgemqrt(packed, t, b[:, None], trans="T")[0][:n], check_finite=False)


def dgelsd(a, b):
    work, integers, _ = lapack.dgelsd_lwork(*a.shape, 1, 1e-15)
    return lapack.dgelsd(a, b, int(work), integers, 1e-15, overwrite_a=True)[0][: a.shape[1]]


def normal_equations(a, b):
    gram = blas.dsyrk(1, a.T, lower=True)
    return la.cho_solve(la.cho_factor(gram, lower=True, overwrite_a=True, check_finite=False), a.T @ b)


def sparse_normal_equations(a, b):
    return la.cho_solve(la.cho_factor((a.T @ a).toarray()), a.T @ b)


def randomized_svd(a):
    return sklearn_extmath.randomized_svd(a, 50, random_state=0)[1]


def load_any(path):
    return sp.load_npz(path) if path.endswith(".npz") else np.load(path)


# How each peer's first input is loaded, and its work.
PEERS = {
    "dgels": (by_columns, dgels),
    "dgeqrt": (by_columns, dgeqrt),
    "dgelsd": (by_columns, dgelsd),
    "normal equations": (np.load, normal_equations),
    "SciPy normal equations": (sp.load_npz, sparse_normal_equations),
    "SciPy lsmr": (sp.load_npz, lambda a, b: spla.lsmr(a, b, atol=1e-15, btol=1e-15, conlim=0, maxiter=500)[0]),
    "scikit-learn randomized_svd": (load_any, randomized_svd),
    "SciPy svds": (load_any, lambda a: np.sort(spla.svds(a, 50, random_state=0)[1])[::-1]),
    "numpy.loadtxt": (str, lambda path: np.loadtxt(path, delimiter=",").shape),
    "scipy.io.mmread": (str, lambda path: scipy.io.mmread(path).tocsr().shape),
}

if __name__ == "__main__":
    name, first, *others, output = sys.argv[1:]
    if name.startswith("scikit-learn"):
        import sklearn.utils.extmath as sklearn_extmath
    load, work = PEERS[name]
    inputs = [load(first), *map(np.load, others)]
    start = time.perf_counter()
    result = work(*inputs)
    print(time.perf_counter() - start)
    np.save(output, result)
