"""Linear elasticity in any dimension. Displacement unknowns are numbered node by node: node·dimension + axis."""

from typing import Any

import numpy as np
from scipy import sparse

from fem.arrays import Array, Indices, Sparse
from fem.physics.space import Space, Terms


def lame(youngs_modulus: Any, poisson_ratio: Any, plane_stress: bool) -> tuple[Any, Any]:
    """Lamé's λ and μ, Pa, for numbers or arrays.

    μ = E / 2(1 + ν). λ = 2μν / (1 − 2ν) in three dimensions and in plane strain, and 2μν / (1 − ν) in plane stress.
    """
    mu = youngs_modulus / (2 * (1 + poisson_ratio))
    if plane_stress:
        return 2 * mu * poisson_ratio / (1 - poisson_ratio), mu
    return 2 * mu * poisson_ratio / (1 - 2 * poisson_ratio), mu


def stiffness(space: Space, lam: Any, mu: Any, stretch: Array | None = None) -> Sparse:
    """∫ λ div u div v + 2μ ε(u):ε(v), with λ and μ in Pa, constant or given as (cells, 1).

    `stretch`, (dimension, cells, points), scales each coordinate, by a complex number in a perfectly matched layer.
    """
    axes = range(space.dimension)
    table = [[_terms(row, column, space.dimension, lam, mu) for column in axes] for row in axes]
    if stretch is not None:
        table = [[_stretched(terms, stretch) for terms in row] for row in table]
    return space.gradient_products(table)


def _terms(row: int, column: int, dimension: int, lam: Any, mu: Any) -> Terms:
    """Each (a, b, modulus) of Σ modulus·∂v/∂xₐ·∂u/∂x_b, for v along the axis `row` and u along `column`."""
    if row != column:
        return [(row, column, lam), (column, row, mu)]
    terms = []
    for axis in range(dimension):
        modulus = lam + 2 * mu if axis == row else mu
        terms.append((axis, axis, modulus))
    return terms


def _stretched(terms: Terms, stretch: Array) -> Terms:
    """Stretching a coordinate divides its derivatives and multiplies volumes."""
    volume_ratio = np.prod(stretch, axis=0)
    return [(a, b, modulus * volume_ratio / (stretch[a] * stretch[b])) for a, b, modulus in terms]


def for_each_axis(matrix: Sparse, dimension: int) -> Sparse:
    """A scalar matrix acting on every component of a displacement alike."""
    matrix = sparse.csr_array(matrix)
    blocks = (np.multiply.outer(matrix.data, np.eye(dimension)), matrix.indices, matrix.indptr)
    by_component = sparse.bsr_array(blocks, shape=tuple(dimension * size for size in matrix.shape)).tocsr()
    by_component.eliminate_zeros()
    return by_component


def components(nodes: Indices, dimension: int) -> Indices:
    """The displacement unknowns of these nodes."""
    return (nodes[:, None] * dimension + np.arange(dimension)).ravel()


def selection(unknowns: Indices, size: int) -> Sparse:
    """The matrix that picks these entries from a vector of `size`. Its transpose puts them back, among zeros."""
    return sparse.eye_array(size, format="csr")[unknowns]


def node_by_node(blocks: Array) -> Sparse:
    """The matrix with these blocks, (nodes, rows, columns), along its diagonal."""
    nodes = np.arange(len(blocks) + 1)
    shape = (len(blocks) * blocks.shape[1], len(blocks) * blocks.shape[2])
    return sparse.csr_array(sparse.bsr_array((blocks, nodes[:-1], nodes), shape=shape))
