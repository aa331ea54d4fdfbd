"""Quadratic finite-element spaces on a region of a mesh and on its boundaries."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeAlias

import numpy as np
import skfem
from scipy import sparse
from skfem.quadrature import get_quadrature

from fem.arrays import Array, Indices, Sparse
from fem.linalg.pattern import Pattern
from fem.linalg.small import determinants_of, inverses_of
from fem.mesh.core.topology import EDGES

Terms: TypeAlias = Sequence[tuple[int, int, Any]]
"""Each (a, b, c) of Σ c·∂v/∂xₐ·∂u/∂x_b, with c constant, (cells, 1) or (cells, points)."""

# Each by dimension.
_ELEMENTS = {1: skfem.ElementLineP2, 2: skfem.ElementTriP2, 3: skfem.ElementTetP2}
_STRAIGHT_MESH = {2: skfem.MeshTri1, 3: skfem.MeshTet1}
_CURVED_MESH = {2: skfem.MeshTri2, 3: skfem.MeshTet2}
_MASS_ORDER = {2: 4, 3: 5}  # of a quadrature rule that is exact for the mass of a straight-sided cell

_GRADIENT_ORDER = 2  # exact for products of gradients in a straight-sided cell
_SURFACE_ORDER = 7
_STRAIGHT_TOLERANCE = 1e-6  # how far a midside node may lie from the middle of its edge, over the edge's length
_ZERO_INTEGRAL = 1e-12  # of the largest over the reference cell; what is smaller is rounding
_TINY = 1e-300  # keeps 0/0 at zero


def shape_functions(local: Array) -> tuple[Array, Array]:
    """Values (functions, points) and gradients (functions, dimension, points) at reference coordinates."""
    element = _ELEMENTS[len(local)]()
    values = []
    gradients = []
    for function in range(len(element.doflocs)):
        value, gradient = element.lbasis(local, function)
        values.append(value)
        gradients.append(gradient)
    return np.array(values), np.array(gradients)


@cache
def _rule(dimension: int, order: int) -> tuple[Array, Array, Array]:
    """The weights of a quadrature rule on the reference cell, and the `shape_functions` at its points."""
    points, weights = get_quadrature(_ELEMENTS[dimension].refdom, order)
    rule = (weights, *shape_functions(points))
    for shared in rule:
        shared.flags.writeable = False
    return rule


@dataclass(frozen=True)
class Surface:
    """Quadrature over facets of a space's boundary. Matrices and vectors are numbered like the space.

    scikit-fem's own facet basis inverts each cell's mapping by iteration, which is slow and can fail on thin curved
    cells; the facets' own shape functions need no inverse.

    In the subscripts of the sums here, f is a facet, q a quadrature point, i and j are shape functions, d is an axis
    of the mesh, and k a component or an axis of the facet.
    """

    size: int  # of the space
    facets: Indices  # (facets, functions): their unknowns
    values: Array  # (functions, points)
    gradients: Array  # (facets, points, functions, dimension), along the surface
    points: Array  # (facets, points, dimension)
    normals: Array  # (facets, points, dimension), out of the space
    weights: Array  # (facets, points): the length or area that each point stands for

    @property
    def nodes(self) -> Indices:
        """The space's unknowns that lie on the surface."""
        return np.unique(self.facets)

    def mass(self, coefficient: Array | float = 1.0) -> Sparse:
        """∫ c·u·v, with c given at the quadrature points."""
        weights = coefficient * self.weights
        weighted_values = self.values * weights[:, None]
        return self._assemble(weighted_values @ self.values.T)

    def laplace(self) -> Sparse:
        """∫ ∇u·∇v along the surface."""
        facet_matrices = np.einsum("fq,fqid,fqjd->fij", self.weights, self.gradients, self.gradients)
        return self._assemble(facet_matrices)

    def load(self, density: Array) -> Array:
        """∫ f·v for each of the k components of f, (facets, points, k) → (size, k)."""
        facet_loads = np.einsum("fq,iq,fqk->fik", self.weights, self.values, density)
        load = np.zeros((self.size, density.shape[-1]))
        np.add.at(load, self.facets, facet_loads)
        return load

    def nodal_normals(self) -> Array:
        """The mean unit normal of the facets around each node: (size, dimension), zero away from the surface."""
        # Squared, because a quadratic triangle's vertex functions integrate to zero.
        weights = self.values**2 * self.weights[:, None, :]
        sums = np.zeros((self.size, self.normals.shape[2]))
        np.add.at(sums, self.facets, weights @ self.normals)
        lengths = np.linalg.norm(sums, axis=1, keepdims=True)
        return np.asarray(sums / np.maximum(lengths, _TINY))

    def _assemble(self, facet_matrices: Array) -> Sparse:
        rows = np.broadcast_to(self.facets[:, :, None], facet_matrices.shape)
        columns = rows.transpose(0, 2, 1)
        entries = (facet_matrices.ravel(), (rows.ravel(), columns.ravel()))
        return sparse.csr_array(entries, shape=(self.size, self.size))


def _varies_within_cells(coefficient: Any) -> bool:
    """Whether it is given as (cells, points), and not as a constant or as (cells, 1)."""
    return np.ndim(coefficient) == 2 and np.shape(coefficient)[1] > 1


def _without_zeros(integrals: Array) -> tuple[Indices, Array]:
    """The pairs of shape functions that are coupled in a straight cell, and their columns of (k, pairs) `integrals`.

    A third of a straight triangle's mass matrix and a sixth of its stiffness are always zero, and are not stored.
    """
    sizes = np.abs(integrals).max(axis=0)
    pairs = np.flatnonzero(sizes > _ZERO_INTEGRAL * sizes.max())
    return pairs, integrals[:, pairs]


class Space:
    """Scalar quadratic functions on some cells of a mesh, with one unknown for each of their nodes.

    Attributes
    ----------
    size : int
        The number of unknowns.
    cells : (cells, 6 or 10) array
        The unknowns of each cell, vertices first.
    nodes : (size,) array
        The mesh's node of each unknown.
    points : (size, dimension) array
        The coordinates of each unknown, m.
    curved : bool
        Whether any cell has a curved edge.
    """

    def __init__(self, points: Array, cells: Indices) -> None:
        self.dimension = int(points.shape[1])
        self._element = _ELEMENTS[self.dimension]()

        # Numbered as scikit-fem would: the vertices, and then the edges by their lower and their higher end.
        vertices, numbers = np.unique(cells[:, : self.dimension + 1], return_inverse=True)
        cell_vertices = numbers.reshape(len(cells), -1)
        ends = cell_vertices[:, EDGES[cells.shape[1]]].astype(np.int64)
        edge_keys = np.minimum(ends[..., 0], ends[..., 1]) * len(vertices) + np.maximum(ends[..., 0], ends[..., 1])
        _, edges = np.unique(edge_keys, return_inverse=True)
        self.cells: Indices = np.hstack([cell_vertices, len(vertices) + edges.reshape(len(cells), -1)])
        self.size = int(self.cells.max()) + 1

        self.nodes: Indices = np.empty(self.size, dtype=np.intp)
        self.nodes[self.cells] = cells
        self.points: Array = points[self.nodes]
        self._unknown_of_node = np.full(len(points), -1, dtype=np.intp)
        self._unknown_of_node[self.nodes] = np.arange(self.size)

        self.curved = self._has_curved_edge()

    def unknowns(self, nodes: Indices) -> Indices:
        """The unknown of each of these nodes of the mesh; -1 for a node outside the space."""
        return self._unknown_of_node[nodes]

    @cached_property
    def basis(self) -> Any:
        """scikit-fem's basis, with a rule that is exact for the mass of a straight-sided cell."""
        return skfem.Basis(self._mesh, self._element, intorder=_MASS_ORDER[self.dimension], disable_doflocs=True)

    @cached_property
    def weights(self) -> Array:
        """The area or volume that each quadrature point of `basis` stands for: (cells, points)."""
        local_weights, _, local_gradients = _rule(self.dimension, _MASS_ORDER[self.dimension])
        if self.curved:
            return np.asarray(np.abs(determinants_of(self._jacobians(local_gradients))) * local_weights)
        determinants, _ = self._straight_mapping
        return np.outer(determinants, local_weights)

    def laplace(self) -> Sparse:
        """∫ ∇u·∇v."""
        return self.gradient_products([[[(axis, axis, 1.0) for axis in range(self.dimension)]]])

    def gradient_products(self, table: Sequence[Sequence[Terms]]) -> Sparse:
        """The integrals of a square table of terms: a row for each component of a field, numbered node by node."""
        all_terms = [terms for row in table for terms in row]
        if self.curved or any(_varies_within_cells(c) for terms in all_terms for _, _, c in terms):
            return self.pattern.block_matrix(self._summed_over_points(all_terms))

        # A straight cell's mapping is constant, so its matrix is a combination of integrals over the reference cell.
        local_weights, _, gradients = _rule(self.dimension, _GRADIENT_ORDER)
        integrals = np.einsum("ikq,jlq,q->klij", gradients, gradients, local_weights)
        pairs, integrals = _without_zeros(integrals.reshape(self.dimension**2, -1))
        return self._pattern_of(pairs).block_matrix([self._straight_factors(terms) @ integrals for terms in all_terms])

    def _summed_over_points(self, all_terms: Sequence[Terms]) -> list[Array]:
        """For each sum of terms, each cell's matrix: (cells, functions, functions)."""
        at_points = self._gradients(_rule(self.dimension, _MASS_ORDER[self.dimension])[2])
        gradients = np.ascontiguousarray(np.moveaxis(at_points, 3, 0))  # (dimension, cells, points, functions)

        def integrals(a: int, b: int, weights: Array) -> Array:
            return np.asarray((gradients[a] * weights[:, :, None]).swapaxes(1, 2) @ gradients[b])

        @cache
        def without_coefficient(a: int, b: int) -> Array:
            return integrals(a, b, self.weights)

        def term(a: int, b: int, coefficient: Any) -> Array:
            if _varies_within_cells(coefficient):
                return integrals(a, b, coefficient * self.weights)
            matrices = without_coefficient(a, b) if a <= b else without_coefficient(b, a).swapaxes(1, 2)
            return np.asarray(np.reshape(coefficient, (-1, 1, 1)) * matrices)

        return [np.asarray(sum(term(*each) for each in terms)) for terms in all_terms]

    def _straight_factors(self, terms: Terms) -> Array:
        """What multiplies ∫ ∂v/∂ξₖ·∂u/∂ξₗ in each straight cell: (cells, k and l)."""
        determinants, inverses = self._straight_mapping
        factors = np.zeros((len(self.cells), self.dimension**2))
        for a, b, coefficient in terms:
            products = inverses[:, :, None, a] * inverses[:, None, :, b]
            factors = factors + coefficient * products.reshape(factors.shape)
        return determinants[:, None] * factors

    @cached_property
    def pattern(self) -> Pattern:
        """Where the entries of the cells' matrices, (cells, functions, functions), fall."""
        return Pattern.of(self.cells[:, :, None], self.cells[:, None, :], (self.size, self.size))

    def _pattern_of(self, pairs: Indices) -> Pattern:
        """Where those of some pairs of shape functions fall: (cells, pairs)."""
        return self.pattern.of_entries(self.cells.shape[1] ** 2 * np.arange(len(self.cells))[:, None] + pairs)

    def mass(self, coefficient: Array | float = 1.0) -> Sparse:
        """∫ c·u·v, with c constant or given as (cells, 1) or (cells, points)."""
        local_weights, values, _ = _rule(self.dimension, _MASS_ORDER[self.dimension])
        products = (values[:, None] * values).reshape(-1, values.shape[1])
        if self.curved or _varies_within_cells(coefficient):
            return self.pattern.matrix((coefficient * self.weights) @ products.T)
        determinants, _ = self._straight_mapping
        pairs, integrals = _without_zeros((products @ local_weights)[None])
        return self._pattern_of(pairs).matrix(coefficient * determinants[:, None] * integrals)

    @cached_property
    def unit_mass(self) -> Sparse:
        """∫ u·v."""
        return self.mass()

    def nodal_gradients(self) -> Array:
        """Each cell's shape-function gradients at its own nodes: (cells, nodes, functions, dimension)."""
        _, local_gradients = shape_functions(self._element.doflocs.T)
        return self._gradients(local_gradients)

    def surface(self, facets: Indices) -> Surface:
        """Quadrature over these facets of the mesh, which lie on the space's boundary."""
        facets = self.unknowns(facets)
        local_weights, values, local_gradients = _rule(self.dimension - 1, _SURFACE_ORDER)

        facet_points = self.points[facets]
        offsets = facet_points - facet_points[:, :1]
        tangents = np.tensordot(offsets, local_gradients, (1, 0)).transpose(0, 3, 2, 1)
        if self.dimension == 2:
            normals = tangents[:, :, 0, ::-1] * [1, -1]
        else:
            normals = np.cross(tangents[:, :, 0], tangents[:, :, 1])
        jacobian = np.linalg.norm(normals, axis=2)
        to_outward_unit = self._orientation(facets)[:, None] / jacobian

        metric = tangents @ tangents.swapaxes(2, 3)
        dual_tangents = tangents / metric if self.dimension == 2 else np.linalg.solve(metric, tangents)
        return Surface(
            size=self.size,
            facets=facets,
            values=values,
            gradients=local_gradients.transpose(2, 0, 1) @ dual_tangents,
            points=np.einsum("fid,iq->fqd", facet_points, values),
            normals=normals * to_outward_unit[:, :, None],
            weights=jacobian * local_weights,
        )

    def cells_behind(self, facets: Indices) -> Indices:
        """The cell that holds each boundary facet, given in the space's own numbering."""
        if self.dimension == 2:  # a side's middle node tells
            return self._first_cell_at_node[facets[:, 2]]
        facet_vertices = self._incidence(facets[:, : self.dimension])
        shared_vertices = facet_vertices @ self._cells_at_vertex  # (facets, cells)
        facet_of_entry = np.repeat(np.arange(len(facets)), np.diff(shared_vertices.indptr))
        shares_all = shared_vertices.data == self.dimension

        cells = np.empty(len(facets), dtype=np.intp)
        cells[facet_of_entry[shares_all]] = shared_vertices.indices[shares_all]
        return cells

    def _gradients(self, local_gradients: Array) -> Array:
        """From the reference cell's, (functions, dimension, points), to (cells, points, functions, dimension)."""
        if self.curved:
            return np.asarray(local_gradients.transpose(2, 0, 1) @ inverses_of(self._jacobians(local_gradients)))
        _, inverses = self._straight_mapping
        return np.asarray(np.tensordot(inverses, local_gradients, (1, 1)).transpose(0, 3, 2, 1))

    def _jacobians(self, local_gradients: Array) -> Array:
        """∂xₐ/∂ξₖ of curved cells, as (cells, points, a, k)."""
        cell_points = self.points[self.cells]
        offsets = cell_points - cell_points[:, :1]  # large coordinates would lose digits
        return np.asarray(np.einsum("cfa,fkq->cqak", offsets, local_gradients, optimize=True))

    @cached_property
    def _mesh(self) -> Any:
        """scikit-fem's mesh. It takes the vertices of the cells, and numbers their edges itself."""
        cell_vertices = np.ascontiguousarray(self.cells[:, : self.dimension + 1].T)
        if self.curved:
            return _CURVED_MESH[self.dimension](np.ascontiguousarray(self.points.T), cell_vertices, sort_t=False)
        vertex_points = np.ascontiguousarray(self.points[: cell_vertices.max() + 1].T)
        return _STRAIGHT_MESH[self.dimension](vertex_points, cell_vertices, sort_t=False)

    @cached_property
    def _straight_mapping(self) -> tuple[Array, Array]:
        """For each straight cell, the size of the determinant of ∂x/∂ξ, and its inverse ∂ξₖ/∂xₐ as (cells, k, a)."""
        vertices = self.points[self.cells[:, : self.dimension + 1]]
        jacobians = (vertices[:, 1:] - vertices[:, :1]).swapaxes(1, 2)
        return np.abs(determinants_of(jacobians)), inverses_of(jacobians)

    def _has_curved_edge(self) -> bool:
        start, end = np.transpose(EDGES[self.cells.shape[1]])
        coordinates = np.ascontiguousarray(self.points.T).take(self.cells.T, axis=1)  # (dimension, nodes, cells)
        midside = coordinates[:, self.dimension + 1 :]
        bulge = np.abs(midside - (coordinates[:, start] + coordinates[:, end]) / 2).max(axis=0)
        length = np.abs(coordinates[:, end] - coordinates[:, start]).max(axis=0)
        return bool((bulge > _STRAIGHT_TOLERANCE * length).any())

    def _orientation(self, facets: Indices) -> Array:
        """+1 for a facet whose order of nodes makes its normal point out of the space, and −1 for the others.

        The vertices alone decide: a thin curved cell can bulge by more than its own thickness.
        """
        vertices = self.points[facets[:, : self.dimension]]
        cell_vertices = self.points[self.cells[self.cells_behind(facets), : self.dimension + 1]]
        outward = vertices[:, 0] - cell_vertices.mean(axis=1)
        chords = vertices[:, 1:] - vertices[:, :1]
        frame = np.concatenate([outward[:, None], chords], axis=1)
        return np.asarray(np.sign(determinants_of(frame)))

    @cached_property
    def _first_cell_at_node(self) -> Indices:
        first = np.full(self.size, len(self.cells))
        np.minimum.at(first, self.cells.ravel(), np.arange(len(self.cells)).repeat(self.cells.shape[1]))
        return first

    @cached_property
    def _cells_at_vertex(self) -> Sparse:
        """(unknowns, cells), with a 1 where the unknown is a vertex of the cell."""
        return self._incidence(self.cells[:, : self.dimension + 1]).T.tocsr()

    def _incidence(self, vertices: Indices) -> Sparse:
        """A row for each row of `vertices`, with a 1 at each of those unknowns."""
        rows, per_row = vertices.shape
        row_starts = np.arange(rows + 1) * per_row
        return sparse.csr_array((np.ones(vertices.size), vertices.ravel(), row_starts), shape=(rows, self.size))
