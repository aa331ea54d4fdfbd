"""Nested dissection (George, 1973): an order of elimination that keeps the factor of a 3D mesh's matrix small."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from fem.arrays import Array, Indices, Sparse

_LARGEST_LEAF = 250  # unknowns that are eliminated as one dense block
_LEAST_SIDE = 0.33  # the least fraction of a part that lies on each side of its separator
_SMOOTHING_PASSES = 12

# Where a node lies when a graph is cut in two.
_LEFT = -1
_SEPARATOR = 0
_RIGHT = 1


@dataclass(frozen=True)
class Dissection:
    """Blocks of unknowns in the order of elimination; a block is coupled only to its descendants and ancestors."""

    order: Indices
    starts: Indices  # of each block in `order`, and the end of the last
    children: list[list[int]]  # of each block: the two that it separates, or none


def dissect(matrix: Sparse) -> Dissection:
    """Cut the matrix's graph in two by its smallest separator near the middle, and each half likewise."""
    return _dissect_graph(*_node_graph(matrix))


def dissect_cells(cells: Indices, node_of_unknown: Indices) -> Dissection:
    """The same before the matrix exists, if it will couple only nodes that share one of these (cells, nodes)."""
    nodes, numbers = np.unique(node_of_unknown, return_inverse=True)
    row_starts = cells.shape[1] * np.arange(len(cells) + 1)
    incidence = sparse.csr_array((np.ones(cells.size), cells.ravel(), row_starts))[:, nodes]
    graph = sparse.csr_array(incidence.T @ incidence)
    graph.sort_indices()
    graph.data[:] = 1
    narrow = (graph.data, graph.indices.astype(np.int32), graph.indptr.astype(np.int32))  # as `csgraph` needs
    return _dissect_graph(sparse.csr_array(narrow, shape=graph.shape), numbers)


def _dissect_graph(graph: Sparse, node_of_unknown: Indices) -> Dissection:
    tree = _Tree(graph, weights=np.bincount(node_of_unknown))
    tree.add_part(np.arange(graph.shape[0]), graph)
    return Dissection(
        order=np.argsort(tree.rank[node_of_unknown], kind="stable"),
        starts=np.cumsum([0, *tree.block_sizes]),
        children=tree.children,
    )


class _Tree:
    """The blocks of a dissection while they are found. A node's weight is its number of unknowns."""

    def __init__(self, graph: Sparse, weights: Indices) -> None:
        self._graph = graph
        self._weights = weights
        self._ranked = 0
        self.rank = np.full(len(weights), len(weights))  # of each node in the elimination; last, until it is placed
        self.block_sizes: list[int] = []
        self.children: list[list[int]] = []

    def add_part(self, nodes: Indices, subgraph: Sparse) -> int:
        """Place both halves of these nodes and then their separator, whose block is returned."""
        weights = self._weights[nodes]
        sides = _bisect(subgraph, weights) if weights.sum() > _LARGEST_LEAF else None
        if sides is None:
            return self._add_block(nodes, children=[])
        children = []
        for half in (sides == _LEFT, sides == _RIGHT):
            children.append(self.add_part(nodes[half], subgraph[half][:, half]))
        return self._add_block(self._by_first_neighbour(nodes[sides == _SEPARATOR]), children)

    def _by_first_neighbour(self, nodes: Indices) -> Indices:
        """Bring together nodes that border the same descendant, so that fronts are added in long runs."""
        if not len(nodes):
            return nodes
        neighbours = self._graph[nodes]
        first_rank = np.minimum.reduceat(self.rank[neighbours.indices], neighbours.indptr[:-1])
        return nodes[np.argsort(first_rank, kind="stable")]

    def _add_block(self, nodes: Indices, children: list[int]) -> int:
        self.rank[nodes] = self._ranked + np.arange(len(nodes))
        self._ranked += len(nodes)
        self.block_sizes.append(int(self._weights[nodes].sum()))
        self.children.append(children)
        return len(self.children) - 1


def _node_graph(matrix: Sparse) -> tuple[Sparse, Indices]:
    """The graph in which unknowns with the same neighbours, as those of one node have, are one; and each one's node."""
    size = matrix.shape[0]
    pattern = sparse.csr_array((np.ones(matrix.nnz, dtype=bool), matrix.indices, matrix.indptr), shape=matrix.shape)
    pattern = pattern + pattern.T + sparse.eye_array(size, dtype=bool, format="csr")

    # Sums of random labels tell sets of neighbours apart.
    labels = np.random.default_rng(0).integers(2**62, size=size)
    hashes = np.add.reduceat(labels[pattern.indices], pattern.indptr[:-1])
    _, first_unknown, group = np.unique(hashes, return_index=True, return_inverse=True)

    node_of_group = np.argsort(np.argsort(first_unknown))  # nodes keep the order of their unknowns
    representatives = np.sort(first_unknown)
    return pattern[representatives][:, representatives].astype(float), node_of_group[group]


def _bisect(graph: Sparse, weights: Indices) -> Array | None:
    """The side on which each node lies; None if the graph is too dense to cut."""
    size = len(weights)
    reached = csgraph.breadth_first_order(graph, 0, return_predecessors=False)
    if len(reached) < size:
        count, component = csgraph.connected_components(graph)
        return np.where(component < count // 2, _LEFT, _RIGHT)

    # The two ends go to the two sides. The separator is sought in the middle, where the rest is left for now.
    order = np.argsort(_lengthwise_coordinate(graph, end=reached[-1]), kind="stable")
    end_size = int(_LEAST_SIDE * size)
    sides = np.full(size, _SEPARATOR, dtype=np.intp)
    sides[order[:end_size]] = _LEFT
    sides[order[size - end_size :]] = _RIGHT
    left_touching = (sides == _LEFT) & _borders(graph, sides == _RIGHT)
    right_touching = (sides == _RIGHT) & _borders(graph, sides == _LEFT)
    sides[left_touching | right_touching] = _SEPARATOR
    if not (sides == _LEFT).any() or not (sides == _RIGHT).any():
        return None

    middle = np.flatnonzero(sides == _SEPARATOR)
    sides[middle] = _minimum_cut(
        graph[middle][:, middle],
        weights[middle],
        next_to_left=np.flatnonzero(_borders(graph, sides == _LEFT)[middle]),
        next_to_right=np.flatnonzero(_borders(graph, sides == _RIGHT)[middle]),
    )
    return sides


def _borders(graph: Sparse, among: Array) -> Array:
    """Whether each node has a neighbour among those marked."""
    return np.asarray(graph @ among > 0)


def _minimum_cut(graph: Sparse, weights: Indices, next_to_left: Indices, next_to_right: Indices) -> Array:
    """The sides of the nodes, with the lightest separator that parts the left from the right.

    Each node becomes an entry and an exit, joined by an edge whose capacity is its weight. Other edges are unlimited.
    The greatest flow from left to right then fills the edges of the lightest separator (Ford and Fulkerson, 1956).
    """
    count = len(weights)
    entries = np.arange(count)
    exits = entries + count
    source = 2 * count
    sink = source + 1

    links = graph.tocoo()
    tails = np.concatenate([entries, exits[links.row], np.full(len(next_to_left), source), exits[next_to_right]])
    heads = np.concatenate([exits, entries[links.col], entries[next_to_left], np.full(len(next_to_right), sink)])
    unlimited = int(weights.sum()) + 1
    capacities = np.concatenate([weights, np.full(len(tails) - count, unlimited)])
    edges = (tails.astype(np.int32), heads.astype(np.int32))
    network = sparse.csr_array((capacities, edges), shape=(sink + 1, sink + 1), dtype=np.int32)

    has_spare_capacity = (network - csgraph.maximum_flow(network, source, sink).flow) > 0
    reachable = np.zeros(sink + 1, dtype=bool)
    reachable[csgraph.breadth_first_order(has_spare_capacity, source, return_predecessors=False)] = True

    sides = np.full(count, _RIGHT)
    sides[reachable[entries]] = _SEPARATOR
    sides[reachable[exits]] = _LEFT
    return sides


def _lengthwise_coordinate(graph: Sparse, end: int) -> Array:
    """A smooth coordinate from one end of a connected graph to the other."""
    from_this_end = csgraph.dijkstra(graph, indices=end)
    from_other_end = csgraph.dijkstra(graph, indices=from_this_end.argmax())
    coordinate = from_this_end - from_other_end
    degree = np.diff(graph.indptr)
    for _ in range(_SMOOTHING_PASSES):
        coordinate = graph @ coordinate / degree
    return np.asarray(coordinate)
