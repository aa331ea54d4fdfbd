"""The dam on its foundation: rigid rock, a block of massless rock, or that block with the waves of a half-plane."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import sparse

from fem.arrays import Array, Indices, Sparse
from fem.case.site import Foundation
from fem.forks import in_copy
from fem.linalg.dissection import Dissection, dissect_cells
from fem.linalg.factor import Solve, factorise, inverse_form
from fem.linalg.minimum_degree import minimum_degree_order
from fem.mesh.core.mesh import Mesh
from fem.mesh.core.topology import EDGES
from fem.physics.rock.half_plane import HalfPlane
from fem.physics.rock.radiating import RadiatingRock, base_tractions
from fem.physics.solid.elasticity import components, lame, selection, stiffness
from fem.physics.solid.structure import Structure
from fem.physics.space import Space

_UNKNOWNS_FOR_COPY = 10_000  # of a 3D dam; fewer are put in order in about a tenth of a second


@dataclass(frozen=True)
class SupportedStiffness:
    """The static stiffness of the dam, with its block of rock if it has one, on the unknowns that are free to move."""

    unknowns: Indices  # each as the mesh's node·dimension + axis
    matrix: Sparse
    to_dam: Sparse  # (all the dam's unknowns, free unknowns): gives the dam's displacement, zero where it is held


@dataclass(frozen=True)
class Support:
    """The dam as its foundation holds it, with the stiffness factored."""

    flexibility: Solve  # static displacement of the dam under loads on the dam
    compliance: Callable[[Sparse], Array]  # the work of each of some sparse loads on the displacement under each
    free: Indices  # the dam's unknowns that can move
    unknowns: int  # how many are free, of dam and rock
    rock: RadiatingRock | None

    @property
    def is_flexible(self) -> bool:
        """Whether the rock deforms."""
        return self.unknowns > len(self.free)

    def under(self, structure: Structure) -> "Support":
        """With the same factors, for the same dam and rock in another mesh."""
        return self if self.rock is None else replace(self, rock=self.rock.under(structure))

    def stiffened(self, ratio: float) -> "Support":
        """With the whole stiffness multiplied by this ratio, from the same factors."""

        def flexibility(load: Array) -> Array:
            return np.asarray(self.flexibility(load) / ratio)

        def compliance(loads: Sparse) -> Array:
            return self.compliance(loads) / ratio

        return replace(self, flexibility=flexibility, compliance=compliance)


def supported_stiffness(structure: Structure, foundation: Foundation, *, in_order: bool = False) -> SupportedStiffness:
    """Assemble dam and rock. Rigid rock holds the dam's base; other rock is held at the boundary `support`.

    The unknowns of a section can be put `in_order` for elimination.
    """
    mesh = structure.mesh
    dam_unknowns = components(structure.space.nodes, mesh.dimension)

    def order_of(unknowns: Indices) -> Indices | slice:
        if not in_order:
            return slice(None)
        cells = _solid_cells(mesh, foundation)
        return minimum_degree_order(cells[:, EDGES[cells.shape[1]]], cells[:, 3:], unknowns // mesh.dimension)

    if foundation.model == "rigid":
        free = _free_positions(mesh, dam_unknowns, "base")
        free = free[order_of(dam_unknowns[free])]
        rows = structure.stiffness[free]
        return SupportedStiffness(
            unknowns=dam_unknowns[free],
            matrix=(rows.tocsc() if in_order else rows)[:, free],  # SuperLU takes columns
            to_dam=selection(free, structure.size).T.tocsr(),
        )

    rock_unknowns, rock_stiffness = _rock_block(structure, foundation)
    unknowns = _free_with_rock(mesh)
    unknowns = unknowns[order_of(unknowns)]
    to_dam = selection(dam_unknowns, mesh.points.size)[:, unknowns]
    to_rock = selection(rock_unknowns, mesh.points.size)[:, unknowns]
    matrix = to_dam.T.tocsr() @ structure.stiffness @ to_dam + to_rock.T.tocsr() @ rock_stiffness @ to_rock
    return SupportedStiffness(unknowns=unknowns, matrix=sparse.csr_array(matrix), to_dam=to_dam)


def support(structure: Structure, foundation: Foundation) -> Support:
    """Factor the supported stiffness. Only the factors are kept, since a 3D matrix is large."""
    is_section = structure.dimension == 2
    if not is_section and structure.size >= _UNKNOWNS_FOR_COPY:
        # Finding the order of elimination takes as long as assembling, and needs only the mesh.
        with in_copy(partial(_dissection, structure, foundation)) as from_copy:
            supported = supported_stiffness(structure, foundation)
            dissection = from_copy() or _dissection(structure, foundation)
    else:
        supported, dissection = supported_stiffness(structure, foundation, in_order=is_section), None
    to_dam = supported.to_dam
    solve = factorise(supported.matrix, of_interest=to_dam.indices, dissection=dissection, is_in_order=is_section)
    from_dam = to_dam.T.tocsr()
    spread, gather = _picking(from_dam), _picking(to_dam)

    def flexibility(load: Array) -> Array:
        return gather(solve(spread(load)))

    def compliance(loads: Sparse) -> Array:
        return inverse_form(solve, from_dam @ loads)

    rock = None
    if foundation.model == "radiating":
        rock = _radiating_rock(structure, foundation)
    return Support(
        flexibility=flexibility,
        compliance=compliance,
        free=np.flatnonzero(np.diff(to_dam.indptr)),
        unknowns=len(supported.unknowns),
        rock=rock,
    )


def base_stiffness(structure: Structure, foundation: Foundation) -> Array:
    """The stiffness of the held block of rock alone, condensed on the nodes of `structure.surface("base")`, N/m."""
    mesh = structure.mesh
    unknowns, block = _rock_block(structure, foundation)
    free = _free_positions(mesh, unknowns, "support")
    base = components(structure.space.nodes[structure.surface("base").nodes], mesh.dimension)
    unit_loads = (unknowns[free, None] == base).astype(float)
    compliance = unit_loads.T @ factorise(block[free][:, free])(unit_loads)
    return np.asarray(np.linalg.inv(compliance))


def _dissection(structure: Structure, foundation: Foundation) -> Dissection:
    """An order of elimination for the `supported_stiffness`."""
    mesh = structure.mesh
    if foundation.model == "rigid":
        unknowns = components(structure.space.nodes, mesh.dimension)
        unknowns = unknowns[_free_positions(mesh, unknowns, "base")]
    else:
        unknowns = _free_with_rock(mesh)
    return dissect_cells(_solid_cells(mesh, foundation), unknowns // mesh.dimension)


def _solid_cells(mesh: Mesh, foundation: Foundation) -> Indices:
    return mesh.cells_of("dam") if foundation.model == "rigid" else mesh.cells_of("dam", "rock")


def _picking(matrix: Sparse) -> Solve:
    """The product with a matrix whose rows each pick one entry or none. It takes a third of SciPy's time."""
    has_entry = np.diff(matrix.indptr) > 0
    sources = np.zeros(len(has_entry), dtype=np.intp)
    sources[has_entry] = matrix.indices
    empty = np.flatnonzero(~has_entry)

    def product(values: Array) -> Array:
        picked = values.take(sources, axis=0)
        picked[empty] = 0
        return picked

    return product


def _free_with_rock(mesh: Mesh) -> Indices:
    """The unknowns of dam and rock that can move, numbered like the mesh's."""
    unknowns = components(np.union1d(mesh.cells_of("dam"), mesh.cells_of("rock")), mesh.dimension)
    return unknowns[_free_positions(mesh, unknowns, "support")]


def _rock_block(structure: Structure, foundation: Foundation) -> tuple[Indices, Sparse]:
    """The unknowns of the region `rock`, numbered like the mesh's, and its stiffness on them before it is held."""
    mesh = structure.mesh
    space = Space(mesh.points, mesh.cells_of("rock"))
    lam, mu = lame(foundation.youngs_modulus, foundation.poisson_ratio, structure.plane_stress)
    return components(space.nodes, mesh.dimension), stiffness(space, lam, mu)


def _radiating_rock(structure: Structure, foundation: Foundation) -> RadiatingRock:
    """The half-plane, told what compliance the block alone has under the same tractions on the base."""
    mesh = structure.mesh
    tractions = base_tractions(structure, with_edges=foundation.water_coupling)
    on_mesh = np.zeros((mesh.points.size, tractions.shape[1]))
    on_mesh[components(structure.space.nodes, mesh.dimension)] = tractions

    unknowns, block = _rock_block(structure, foundation)
    free = _free_positions(mesh, unknowns, "support")
    loads = on_mesh[unknowns[free]]
    displacements = factorise(block[free][:, free])(loads)
    compliance = loads.T @ displacements
    if foundation.water_coupling:  # the edges' tractions are nearly sums of the others, so only the rest is kept
        weights = np.linalg.inv(np.linalg.cholesky(compliance)).T * np.sqrt(compliance[0, 0])
        tractions = tractions @ weights
        compliance = weights.T @ compliance @ weights
    return RadiatingRock(HalfPlane(structure, foundation), tractions, block_compliance=compliance)


def _free_positions(mesh: Mesh, unknowns: Indices, fixed_boundary: str) -> Indices:
    """The positions in `unknowns` that neither this boundary nor a plane of symmetry holds."""
    held = np.zeros(mesh.points.shape, dtype=bool)
    held[mesh.facets(fixed_boundary)] = True
    held[mesh.facets("symmetry"), -1] = True
    return np.flatnonzero(~held.ravel()[unknowns])
