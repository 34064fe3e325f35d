"""Local covariance with a k-d tree and sparse products: the peer for the covariance benchmarks.

    baseline.py SAMPLES [CSV]

The samples are uniform at density 1, with five variables, and the rings are (0, 2], (2, 4] and
(4, 6]. Prints the seconds of the computation alone. With CSV, it also writes the samples there.
"""
import sys
from time import perf_counter

import numpy as np
from scipy.sparse import coo_matrix
from scipy.spatial import cKDTree


def local_covariances(points, data):
    by_leaf = cKDTree(points).indices
    points, data = points[by_leaf], data[by_leaf] - data.mean(axis=0)
    first, second = cKDTree(points).query_pairs(6, output_type="ndarray").T
    squares = sum((points[first, axis] - points[second, axis]) ** 2 for axis in (0, 1))
    for low in (0, 2, 4):
        chosen = (squares > low**2) & (squares <= (low + 2) ** 2)
        pairs = coo_matrix((np.ones(chosen.sum()), (first[chosen], second[chosen])), (len(data),) * 2)
        one_way = data.T @ (pairs @ data)
        yield (one_way + one_way.T) / len(data)


count = int(sys.argv[1])
generator = np.random.default_rng(1)
table = np.hstack([generator.uniform(0, count**0.5, (count, 2)), generator.normal(size=(count, 5))])
if len(sys.argv) > 2:
    np.savetxt(sys.argv[2], np.column_stack([np.arange(count), table]), "%d,%.7f,%.7f" + ",%.4f" * 5,
               header="id,x,y,a,b,c,d,e", comments="")
began = perf_counter()
list(local_covariances(table[:, :2].copy(), table[:, 2:]))
print(perf_counter() - began)
