"""The dam as results see it: the nodes on which fields live, and the horizontal sections through it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import Array, Indices
from fem.reprs import Brief

AXES = "xyz"
FACES = ("upstream", "downstream")

_CREST_TOLERANCE = 0.01  # a node is on the crest within this fraction of the body's `corner_radius`

# The components of stress, by the dimension of the dam.
STRESS_AXES = {2: ((0, 0), (1, 1), (0, 1)), 3: ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2))}
STRESS_NAMES = {2: ("sxx", "syy", "sxy"), 3: ("sxx", "syy", "szz", "sxy", "syz", "sxz")}


@dataclass(frozen=True)
class Sections(Brief):
    """Cuts through a 2D dam, from the bottom up. The first is the base, heel to toe; the others are horizontal.

    A level that passes through separate pieces, such as the dam and an end sill, has a cut for each. The piece under
    the crest comes first; `main` lists those, one for each level.

    The forces on a cut, per metre of dam, are those of the free body on it: the normal force, positive in tension;
    the shear, positive downstream; and the moment about the centroid, positive when it pulls the upstream face.

    Attributes
    ----------
    upstream, downstream : (cuts, 2) array
        The cut's end on each face, m.
    area : (cuts,) array
        m² per metre, without openings.
    centroid : (cuts,) array
        Its distance from the upstream face, m.
    inertia : (cuts,) array
        The second moment of area about the centroid, m⁴ per metre.
    pressure : (cuts, 2) array
        Hydrostatic, on the two faces, Pa; zero where uplift makes stresses effective.
    batter : (cuts, 2) array
        The horizontal run per unit rise of the two faces; at a change of slope, the greater.
    piece : (cuts,) array
        0 for the piece under the crest; the others at its level count up from upstream.
    taken_at : (cuts,) array
        The y at which the forces are taken, a hair above or below the level: at a ledge, on the narrower side.
    water_levels : (cuts, 2) array
        The y of the surface of the water that reaches each end, m; the dam's lowest y where none does.
    contact : (segments, 2, 2) array
        The ends of the segments of the base as drawn, anticlockwise round the concrete, m.
    drain_level : float or None
        The y at which the drains discharge, m, where it is given or they have a gallery.
    """

    upstream: Array
    downstream: Array
    area: Array
    centroid: Array
    inertia: Array
    pressure: Array
    batter: Array
    # Results of earlier releases lack these.
    piece: Indices | None = None
    taken_at: Array | None = None
    water_levels: Array | None = None
    contact: Array | None = None
    drain_level: float | None = None

    @property
    def main(self) -> Indices:
        """The cuts from the base up to the crest, one for each level: without sills, noses and other side pieces."""
        if self.piece is None:
            return np.arange(len(self.area))
        return np.flatnonzero(self.piece == 0)

    @property
    def levels(self) -> Array:
        """The y of each cut's middle, m."""
        return np.asarray((self.upstream[:, 1] + self.downstream[:, 1]) / 2)

    @property
    def parted(self) -> Indices:
        """The cuts at levels that pass through more than one piece."""
        return np.flatnonzero(np.isin(self.levels, np.delete(self.levels, self.main)))

    @property
    def heads(self) -> Array:
        """The depth of the water over the two ends of each cut, (cuts, 2), m; zero in a result that did not save it."""
        ends = np.column_stack([self.upstream[:, 1], self.downstream[:, 1]])
        if self.water_levels is None:
            return np.zeros(ends.shape)
        return np.asarray(np.maximum(self.water_levels - ends, 0))

    @property
    def width(self) -> Array:
        """The distance from face to face, m."""
        return np.asarray(np.hypot(*(self.downstream - self.upstream).T))

    def face_stresses(self, forces: Array) -> Array:
        """The gravity-method stress normal to each cut at its two ends: σ = N/A ± M·c/I.

        c is the distance from the centroid to the face (USBR, Design of Gravity Dams, 1976).

        Parameters
        ----------
        forces : (cuts, 3, ...) array
            Normal force N and shear, N/m, and moment M, N·m/m.

        Returns
        -------
        (cuts, 2, ...) array
            At the upstream and the downstream face, Pa, positive in tension.

        Examples
        --------
        >>> result = fem.run(fem.load_case("koyna", {"mesh.size": 10, "analysis.run": "static"}))
        >>> heel, toe = result.body.sections.face_stresses(result.static.fields.section_forces)[0]
        >>> bool(toe < heel < 0)
        True
        """
        lever_arms = np.column_stack([self.centroid, self.centroid - self.width])
        stress_per_force = np.zeros((len(self.area), 2, 3))
        stress_per_force[:, :, 0] = 1 / self.area[:, None]
        stress_per_force[:, :, 2] = lever_arms / self.inertia[:, None]
        return np.asarray(np.einsum("cfk,ck...->cf...", stress_per_force, forces))

    def along_faces(self, stresses: Array) -> Array:
        """The principal stress along each face: σ·(1 + m²) + p·m², for a face of batter m under the pressure p.

        It follows from the equilibrium of a wedge at the face (USBR, Design of Gravity Dams, 1976).

        Parameters
        ----------
        stresses : (cuts, 2, k) array
            σ, normal to the cuts, from `face_stresses`, Pa.

        Returns
        -------
        (cuts, 2, k) array
            Pa, positive in tension.
        """
        batter_squared = self.batter[:, :, None] ** 2
        pressure = self.pressure[:, :, None]
        return np.asarray(stresses * (1 + batter_squared) + pressure * batter_squared)


@dataclass(frozen=True)
class CornerZones(Brief):
    """The discs, or in 3D the balls, round singular corners and heavy loads, in which the elements are not judged.

    Attributes
    ----------
    centres : (zones, dimension) array
        m.
    radii : (zones,) array
        m.
    reach_faces : (zones,) array of bool
        False for a gallery's corner, which hides nothing of a face: stress converges there however thin the wall.
    """

    centres: Array
    radii: Array
    reach_faces: Array

    def contain(self, points: Array, on_faces: Array) -> Array:
        """Whether each point is in a zone. `on_faces` marks those on the upstream or the downstream face."""
        inside = np.zeros(len(points), dtype=bool)
        for centre, radius, reaches_faces in zip(self.centres, self.radii, self.reach_faces, strict=True):
            # Heights alone rule out most points, which matters along the many corners of a 3D edge.
            candidates = np.flatnonzero(np.abs(points[:, 1] - centre[1]) <= radius)
            if not reaches_faces:
                candidates = candidates[~on_faces[candidates]]
            inside[candidates] |= np.linalg.norm(points[candidates] - centre, axis=1) <= radius
        return inside


@dataclass(frozen=True)
class ZoneEdge(Brief):
    """The points at which the elements' edges enter the `CornerZones`.

    Attributes
    ----------
    nodes : (points, 3) array
        Those of the element's edge through each point: an end, the middle, the other end.
    weights : (points, 3) array
        Their shape functions at the point.
    """

    nodes: Indices
    weights: Array

    @property
    def nearest(self) -> Indices:
        """The node of each point's edge that is nearest to it."""
        return np.asarray(self.nodes[np.arange(len(self.nodes)), self.weights.argmax(axis=1)])

    def interpolate(self, values: Array) -> Array:
        """From values at the body's nodes, (nodes, ...), to those at the points, (points, ...)."""
        return np.asarray(np.einsum("pn,pn...->p...", self.weights, values[self.nodes]))


@dataclass(frozen=True)
class Body(Brief):
    """The dam's own mesh. A node between two zones appears once for each, since stress jumps there.

    So does a node on a contraction joint, if the weight acts on cantilevers.

    Attributes
    ----------
    points : (nodes, dimension) array
        m.
    cells : (cells, 6 or 10) array
        Quadratic triangles or tetrahedra, in VTK's order.
    zone : (cells,) array
        Each cell's position in `zone_names`.
    strength : (nodes,) array
        The static tensile strength, Pa; NaN where none was given.
    volume : (nodes,) array
        The area or volume that each node stands for.
    faces : dict of array
        The facets of "upstream", "downstream" and "base".
    axes : dict of (nodes, 3) array
        3D: the "arch" and "cantilever" unit tangents; zero away from the two faces.
    wet_nodes : array
        The nodes at which pressures are given, from the bottom up.
    corners : (corners, dimension) array
        Where stress has no finite limit; in 3D, points along such edges.
    singular : (nodes,) array of bool
        Whether a node is within `corner_radius` of such a corner (less in a gallery), or close to a singular heel or
        toe, or to a heavy concentrated load.
    water_level : float or None
        The y of the reservoir's surface, m.
    downstream : int
        The sign of x that points downstream.
    sections : Sections or None
        The cuts through a 2D dam.
    probes : dict of array
        The point of each probe, m. One is always called "crest".
    dynamic_strength, compressive_strength : (nodes,) array or None
        The tensile strength in an earthquake, and the compressive strength as a size, Pa; NaN where none was given.
    corner_zones : CornerZones or None
        The zones that hold the `singular` nodes.
    zone_edge : ZoneEdge or None
        The points on the edge of those zones, where stress is judged as it is at the nodes outside them.
    joints : dict of array or None
        The facets of each contraction joint of a 3D dam, on either of its sides.
    """

    points: Array
    cells: Indices
    zone: Indices
    zone_names: tuple[str, ...]
    strength: Array
    volume: Array
    faces: dict[str, Indices]
    axes: dict[str, Array]
    wet_nodes: Indices
    corners: Array
    singular: Array
    corner_radius: float
    water_level: float | None
    downstream: int
    sections: Sections | None
    probes: dict[str, Array]
    # Results of earlier releases lack these.
    dynamic_strength: Array | None = None
    compressive_strength: Array | None = None
    corner_zones: CornerZones | None = None
    zone_edge: ZoneEdge | None = None
    joints: dict[str, Indices] | None = None

    def tensile_strength(self, in_earthquake: bool) -> Array:
        """The strength by which each node's tension is judged, Pa; NaN where none was given."""
        if in_earthquake and self.dynamic_strength is not None:
            return self.dynamic_strength
        return self.strength

    @property
    def crest_nodes(self) -> Indices:
        """The nodes at the top of the dam, over its whole width and length."""
        elevations = self.points[:, 1]
        return np.flatnonzero(elevations >= elevations.max() - _CREST_TOLERANCE * self.corner_radius)

    @property
    def dimension(self) -> int:
        """2 for a section, 3 for a whole dam."""
        return int(self.points.shape[1])

    @cached_property
    def cut_end_nodes(self) -> Indices:
        """The node nearest to each end of each cut, (cuts, 2)."""
        if self.sections is None:
            return np.zeros((0, 2), dtype=np.intp)
        upstream = self._nearest_on_face("upstream", self.sections.upstream)
        downstream = self._nearest_on_face("downstream", self.sections.downstream)
        nodes = np.column_stack([upstream, downstream])
        # Where a level has several pieces, an end may lie on the other face, or on neither.
        for cut in self.sections.parted:
            for side, ends in enumerate((self.sections.upstream, self.sections.downstream)):
                nodes[cut, side] = np.linalg.norm(self.points - ends[cut], axis=1).argmin()
        return nodes

    @cached_property
    def cut_ends_on_corners(self) -> tuple[Array, Indices]:
        """Which ends of the cuts, (cuts, 2), are on a singular corner, and the node nearest to each of those."""
        nodes = self.cut_end_nodes
        on_corner = self.singular[nodes]
        if (
            self.sections is not None and self.corner_zones is not None
        ):  # the end's own place decides, wherever the nodes fall
            places = np.stack([self.sections.upstream, self.sections.downstream], axis=1).reshape(-1, 2)
            on_corner = self.corner_zones.contain(places, np.ones(len(places), dtype=bool)).reshape(-1, 2)
        return on_corner, nodes[on_corner]

    def _nearest_on_face(self, face: str, points: Array) -> Indices:
        nodes: Indices = np.unique(self.faces[face])
        x, y = self.points[nodes].T
        squared_distances = (x - points[:, :1]) ** 2 + (y - points[:, 1:]) ** 2
        return np.asarray(nodes[squared_distances.argmin(axis=1)])
