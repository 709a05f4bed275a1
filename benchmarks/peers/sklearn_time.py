"""Prints the best time of a scikit-learn or LAPACK fit: TASK DATA.npy [LAMBDA,LAMBDA,...]."""
import sys
import timeit
import warnings

import numpy as np
import scipy.linalg
from sklearn.decomposition import PCA
from sklearn.linear_model import LassoCV, lasso_path

warnings.simplefilter("ignore")
task, data = sys.argv[1], np.load(sys.argv[2])
y, x = data[:, 0], data[:, 1:]
grid = np.array(sys.argv[3].split(","), float) if len(sys.argv) > 3 else None


def standardized():
    z = x - x.mean(0)
    z /= np.sqrt(np.einsum("ij,ij->j", z, z) / len(z))
    return z


fit = {
    "path": lambda: lasso_path(standardized(), y - y.mean(), alphas=grid, copy_X=False),
    "cv": lambda: LassoCV(alphas=grid, cv=10, n_jobs=2, copy_X=False).fit(standardized(), y),
    "lm": lambda: scipy.linalg.lapack.dgels(x, y, lwork=64 * x.shape[1]),
    "pca": lambda: PCA().fit(standardized()),
}[task]

times = []
while len(times) < 200 and sum(times) < 2:
    times.append(timeit.timeit(fit, number=1))
print(min(times))
