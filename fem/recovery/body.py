"""The dam as results see it, built from its finite elements: nodes, faces, singular corners, cuts and probes."""

from copy import copy

import numpy as np

from fem.arrays import Array, Indices
from fem.case.dam_case import DamCase
from fem.mesh.core.face_chains import FaceChain, face_chains
from fem.mesh.core.mesh import JOINT
from fem.mesh.core.nominal import bends_of
from fem.mesh.core.topology import boundary_facets, is_among
from fem.mesh.solid.joints import block_of_cells, joint_facets
from fem.physics.solid.loads import concentrated_loads
from fem.physics.solid.structure import Structure, by_zone
from fem.recovery.concentrated import heavy_load_zones
from fem.recovery.corner_zones import zone_edge
from fem.recovery.corners import bends_in_base, singular_nodes
from fem.recovery.cuts import cut_dam, fillet_levels
from fem.recovery.galleries import Gallery, galleries_of
from fem.recovery.outline import outline_of
from fem.recovery.pieces import Shape
from fem.recovery.section_forces import SectionForces
from fem.results.body import FACES, Body, CornerZones, Sections

_CORNER_RADIUS = {2: 0.02, 3: 0.05}  # by dimension, of the dam's height: about an element of the default mesh
_HEEL_RADIUS = 0.05  # of the base's width, with which the concentration at heel and toe scales
_MOST_DRAWN_CUTS = 30  # an outline with more corners is a digitised curve, not cut at each
_LEAST_STEP = 0.005  # of the dam's height: a deeper roughness is cut at its roots, where the section is least
_CREST_TOLERANCE = 1e-6  # of the dam's height
_LEVEL_FACE = 1e-6  # the horizontal part of a unit normal, below which the face is a ledge


class BodyNodes:
    """The body's nodes: those of the finite elements, once for each zone that meets there, since stress jumps.

    With `by_block`, they are there once for each block between contraction joints too.
    """

    def __init__(self, structure: Structure, by_block: bool = False) -> None:
        self._structure = structure
        self.by_block = by_block
        zone_count = len(structure.zone_names)
        self._part = structure.zone  # of each cell: its zone, within its block
        if by_block:
            self._part = structure.zone + zone_count * block_of_cells(structure.mesh)
        self._part_count = int(self._part.max()) + 1
        cells = structure.space.cells
        self._keys, numbers = np.unique(self._keys_of(cells, self._part), return_inverse=True)
        self.cells: Indices = numbers.reshape(cells.shape)
        source, part = np.divmod(self._keys, self._part_count)
        self.source: Indices = source  # the finite elements' node that each one is a copy of
        self.zone: Indices = part % zone_count
        self.chains: tuple[FaceChain, ...] = ()  # of a section's two faces
        if structure.dimension == 2:
            self.chains = tuple(face_chains(structure.mesh, *FACES))

    def facets(self, name: str) -> Indices:
        """The facets of a face of the mesh, in the body's numbers; of a joint, those on one of its sides."""
        structure = self._structure
        facets = structure.space.unknowns(structure.mesh.facets(name))
        parts = self._part[structure.space.cells_behind(facets)]
        return np.searchsorted(self._keys, self._keys_of(facets, parts))

    def of_blocks(self, structure: Structure) -> "BodyNodes":
        """The same nodes, with their `source` in the same dam cut along its joints."""
        assert self.by_block or not structure.mesh.joints
        other = copy(self)
        other.source = np.empty_like(self.source)
        other.source[self.cells] = structure.space.cells
        return other

    def _keys_of(self, nodes: Indices, parts: Indices) -> Indices:
        """One number for each pair of a node and a part; each row of `nodes` lies in one of the `parts`."""
        return nodes * self._part_count + parts[:, None]


def build_body(
    structure: Structure, case: DamCase, nodes: BodyNodes
) -> tuple[Body, SectionForces | None, list[Gallery]]:
    """The body, and in 2D the map from nodal forces to the forces on its cuts, and its galleries."""
    points = structure.space.points[nodes.source]
    boundary = boundary_facets(structure.mesh.cells_of("dam"))
    corners = _singular_corners(structure, boundary, nodes.chains, case.loads.has_temperature_change)
    corner_radius = _CORNER_RADIUS[structure.dimension] * (structure.top - structure.bottom)

    faces = {name: nodes.facets(name) for name in (*FACES, "base")}
    sections = None
    section_forces = None
    galleries = []
    axes = {}
    if structure.dimension == 2:
        outline = outline_of(structure, boundary, nodes.chains)
        shape = Shape.of_structure(structure)
        required = _required_levels(structure, case, corners, nodes.chains)
        sections, levels = cut_dam(structure, case, outline, shape, required)
        loads = concentrated_loads(structure, case)
        section_forces = SectionForces(structure, outline, shape, sections, levels, loads, case)
        outside = points[np.unique(np.concatenate(list(faces.values())))]
        galleries = galleries_of(shape, corners)
        zones = _section_zones(corners, corner_radius, outside, sections, galleries, heavy_load_zones(structure, loads))
    else:
        axes = _face_axes(structure, nodes)
        if nodes.by_block:
            corners = np.unique(np.vstack([corners, _feet_of_joints(structure)]), axis=0)
        if case.has_lifting_base:
            bends = structure.space.points[bends_in_base(structure.space, structure.mesh.facets("base"))]
            corners = np.unique(np.vstack([corners, bends]), axis=0)
        zones = CornerZones(corners, np.full(len(corners), corner_radius), np.ones(len(corners), dtype=bool))

    on_faces = np.zeros(len(points), dtype=bool)
    for name in FACES:
        on_faces[faces[name]] = True
    singular = zones.contain(points, on_faces)

    water_level = None
    if case.reservoir and case.reservoir.depth:
        water_level = structure.bottom + case.reservoir.depth

    probes = {probe.name: np.array(probe.at, dtype=float) for probe in case.probe}
    probes.setdefault("crest", _crest(structure))
    body = Body(
        points=points,
        cells=nodes.cells,
        zone=structure.zone,
        zone_names=structure.zone_names,
        strength=by_zone(case.dam, "tensile_strength")[nodes.zone],
        volume=_nodal_volumes(structure, nodes),
        faces=faces,
        axes=axes,
        wet_nodes=np.searchsorted(nodes.source, structure.wet_nodes),
        corners=corners,
        singular=singular,
        corner_radius=corner_radius,
        water_level=water_level,
        downstream=int(structure.directions[0, 0]),
        sections=sections,
        probes=probes,
        dynamic_strength=by_zone(case.dam, "dynamic_tensile_strength")[nodes.zone],
        compressive_strength=by_zone(case.dam, "compressive_strength")[nodes.zone],
        corner_zones=zones,
        zone_edge=zone_edge(zones, points, nodes.cells, singular, on_faces),
        joints={name: nodes.facets(JOINT + name) for name in structure.mesh.joints} or None,
    )
    return body, section_forces, galleries


def _singular_corners(structure: Structure, boundary: Indices, chains: tuple[FaceChain, ...], is_heated: bool) -> Array:
    """The points at which stress has no finite limit.

    Under a change T of temperature a sharp toe on rigid rock counts too, as it does on flexible rock. At the tip of a
    wedge of angle θ the stress tends to E·α·T/(cos²θ − ν·sin²θ), but too slowly for any mesh to find it.
    """
    mesh = structure.mesh
    nodes = singular_nodes(
        structure.space,
        boundary,
        on_base=is_among(boundary, mesh.facets("base")),
        on_symmetry=is_among(boundary, mesh.facets("symmetry")),
        on_rock="rock" in mesh.regions or is_heated,
        chains=chains,
    )
    return np.asarray(structure.space.points[nodes])


def _feet_of_joints(structure: Structure) -> Array:
    """The points at which the joints meet the rock. Under the blocks' weight each is on the tip of a crack."""
    mesh = structure.mesh
    return np.asarray(mesh.points[np.intersect1d(joint_facets(mesh), mesh.facets("base"))])


def _section_zones(
    corners: Array,
    radius: float,
    outside: Array,
    sections: Sections,
    galleries: list[Gallery],
    round_loads: list[tuple[Array, float]],
) -> CornerZones:
    """A zone round each corner, smaller in a gallery and wider at a singular heel or toe; those round pipes and loads.

    `outside` holds the points of the faces and the base, which tell their corners from a gallery's.
    """
    radii = np.full(len(corners), radius)
    for gallery in galleries:
        radii[gallery.has_corner] = np.minimum(gallery.corner_radii(corners), radius)
    heel_and_toe = (sections.upstream[0], sections.downstream[0])
    heel_radius = _HEEL_RADIUS * sections.width[0]
    further = [(end, heel_radius) for end in heel_and_toe if (corners == end).all(axis=1).any()]
    further += round_loads
    pipes = [(gallery.centre, gallery.pipe_radius) for gallery in galleries if gallery.is_pipe]
    is_outside = (corners[:, None] == outside).all(axis=2).any(axis=1)
    return CornerZones(
        centres=np.vstack([corners, *(centre for centre, _ in further + pipes)]),
        radii=np.append(radii, [size for _, size in further + pipes]),
        reach_faces=np.concatenate([is_outside, np.ones(len(further), dtype=bool), np.zeros(len(pipes), dtype=bool)]),
    )


def _required_levels(structure: Structure, case: DamCase, corners: Array, chains: tuple[FaceChain, ...]) -> Array:
    """The levels that must have a cut: singular corners, lift joints, roots of steps, fillets, drawn corners."""
    levels = list(corners[:, 1])
    levels += [structure.bottom + height for height in case.levels()]
    height = structure.top - structure.bottom
    for chain in chains:
        face = chain.nominal
        is_root = bends_of(np.diff(face.points)) < -np.pi / 4
        levels += list(face.points[1:-1][is_root & (face.depths[1:] > _LEAST_STEP * height)].imag)
        if case.dam.outline:  # the bends of a mesh file's curve move with its elements
            levels += list(fillet_levels(face))
    outline = case.dam.outline or ()
    if len(outline) <= _MOST_DRAWN_CUTS:
        levels += [y for _, y in outline]
    return np.array(levels)


def _nodal_volumes(structure: Structure, nodes: BodyNodes) -> Array:
    """Each cell's area or volume, divided equally among its nodes."""
    nodes_per_cell = nodes.cells.shape[1]
    cell_volumes = structure.space.weights.sum(axis=1)
    return np.bincount(nodes.cells.ravel(), np.repeat(cell_volumes / nodes_per_cell, nodes_per_cell))


def _crest(structure: Structure) -> Array:
    """The upstream edge of the crest; in 3D, at its middle."""
    points = structure.space.points
    height = structure.top - structure.bottom
    crest = points[points[:, 1] > structure.top - _CREST_TOLERANCE * height]
    upstream_face = points[structure.surface("upstream").nodes]
    upstream_edge = upstream_face[upstream_face[:, 1] >= crest[:, 1].min()]
    if len(upstream_edge):
        crest = upstream_edge

    if structure.dimension == 3:
        z = crest[:, 2]
        middle = (z.min() + z.max()) / 2
        return np.asarray(crest[np.abs(z - middle).argmin()])
    distance_downstream = crest[:, 0] * structure.directions[0, 0]
    return np.asarray(crest[distance_downstream.argmin()])


def _face_axes(structure: Structure, nodes: BodyNodes) -> dict[str, Array]:
    """Unit tangents to the two faces of a 3D dam, zero elsewhere: "arch" is level, and "cantilever" square to it."""
    normal = structure.surface(*FACES).nodal_normals()[nodes.source]
    up = np.array([0.0, 1.0, 0.0])
    level_tangent = np.cross(normal, up)
    length = np.linalg.norm(level_tangent, axis=1, keepdims=True)

    # Every tangent to a ledge is level, so the direction across the valley stands in.
    on_face = normal.any(axis=1, keepdims=True)
    across_valley = np.where(on_face, [0.0, 0.0, 1.0], 0.0)
    arch = np.where(length > _LEVEL_FACE, level_tangent / np.maximum(length, _LEVEL_FACE), across_valley)
    return {"arch": arch, "cantilever": np.cross(arch, normal)}
