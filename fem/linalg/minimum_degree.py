"""An order of elimination for the matrix of a quadratic mesh of triangles, by minimum degree (Liu, 1985).

SuperLU would order every unknown so, which takes nearly as long as factoring. The vertices alone are an eighth as many,
and the factor is no larger if each midside node goes just before the first of its two vertices.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.arrays import Indices


def rank_of_nodes(ends: Indices, middles: Indices) -> Indices:
    """A number for each node, rising in that order, from the two `ends` and the `middles` of the triangles' sides."""
    vertices, numbers = np.unique(ends, return_inverse=True)
    first, second = numbers.reshape(-1, 2).T
    # SciPy gives the order only with a factor, so this is a matrix of the vertices' graph that needs no pivoting.
    entries = np.repeat([-1.0, -1.0, 2.0, 2.0], len(first))
    graph = sparse.csc_matrix((entries, (np.r_[first, second, first, second], np.r_[second, first, first, second])))
    options = {"SymmetricMode": True, "Equil": False}
    place = splu(graph, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, relax=1, panel_size=1, options=options).perm_c

    rank = np.zeros(max(vertices[-1], middles.max()) + 1, dtype=np.intp)
    rank[vertices] = 2 * place + 1
    rank[middles.ravel()] = 2 * np.minimum(place[first], place[second])
    return rank
