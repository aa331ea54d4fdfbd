"""An order of elimination for the matrix of a quadratic mesh of triangles, by minimum degree (Liu, 1985).

SuperLU would order every unknown so, which takes nearly as long as factoring. The vertices alone are an eighth as many,
and the factor is no larger if each midside node goes just before the first of its two vertices.

SuperLU calls BLAS for each run of like columns, which for the shortest runs costs more than it saves. Those come first,
and are broken up by taking the unknowns of a few vertices in turn. That makes a solve a sixth quicker.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spilu

from fem.arrays import Indices

_SHORT_RUNS = 0.4  # of the vertices
_IN_TURN = 4  # vertices


def minimum_degree_order(ends: Indices, middles: Indices, node_of_unknown: Indices) -> Indices:
    """The unknowns in that order, from the two `ends` and the `middles` of the triangles' sides."""
    middles, once = np.unique(middles, return_index=True)
    vertices, numbers = np.unique(ends.reshape(-1, 2)[once], return_inverse=True)
    first, second = numbers.reshape(-1, 2).T
    place = _places(first, second, len(vertices))

    rank = np.zeros(max(vertices[-1], middles[-1]) + 1, dtype=np.intp)
    rank[vertices] = 2 * place + 1
    rank[middles] = 2 * np.minimum(place[first], place[second])
    order = np.argsort(rank[node_of_unknown], kind="stable")

    with_vertex = rank[node_of_unknown[order]] // 2
    early = with_vertex[with_vertex < _SHORT_RUNS * len(vertices)]
    turn = np.arange(len(early)) - np.searchsorted(early, early)
    order[: len(early)] = order[np.lexsort((turn, early // _IN_TURN))]
    return order


def _places(first: Indices, second: Indices, count: int) -> Indices:
    """Of the vertices that these sides join. SciPy gives them only with a factor, so the cheapest is made."""
    each = np.arange(count)
    rows, columns = np.concatenate([first, second, each]), np.concatenate([second, first, each])
    entries = np.where(rows == columns, count, -1.0)  # which needs no pivoting
    graph = sparse.csc_matrix((entries, (rows, columns)), shape=(count, count))
    options = {"SymmetricMode": True, "Equil": False}
    incomplete = spilu(graph, permc_spec="MMD_AT_PLUS_A", drop_tol=0.5, relax=1, panel_size=1, options=options)
    return np.asarray(incomplete.perm_c)
