"""Limit equilibrium of the block above a crack's own path.

The loads act on the true block, and the water on the true path. They are resolved on the chord between the path's
two ends, which is then checked as any plane is. The interlock of a crooked crack is not counted.

A chord that rises downstream can be far safer than a level plane, and its slope is the least certain of the results.
So the block also gives the level planes through the crack's mouths, to be checked beside it.
"""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from fem.arrays import Array, Indices
from fem.case.nonlinear import NonlinearSettings
from fem.constants import GRAVITY
from fem.design.blocks import Blocks
from fem.design.concrete import Concrete
from fem.design.cracking import Planes, crack_length, cracks_under
from fem.design.equilibrium import Equilibrium, StaticLoads, equilibrium, tipping_moment
from fem.design.statics import Overturns
from fem.design.water_loads import reservoir_at_rest, silt, tailwater_at_rest, water_density, water_on_crest
from fem.results.damage import CrackPath

_PIECES = 2000  # of a path, on each of which the pressure is even
_OF_POINT_LOADS: dict[str, Overturns] = {"ice": "toe", "mass": "never"}


class CrackBlock:
    """The block above a path, in the frame of the `Profile`.

    Attributes
    ----------
    plane : Planes
        The chord, with the path's strength and its broken lengths.
    inclination : float
        Of the chord, in degrees, positive if it rises downstream.
    """

    def __init__(self, concrete: Concrete, blocks: Blocks, path: CrackPath) -> None:
        self._concrete = concrete
        self._blocks = blocks
        self._path = path
        self._profile = concrete.profile
        self._points = self._profile.in_own_frame(path.points)
        chord = self._points[-1] - self._points[0]
        self._width = float(np.linalg.norm(chord))
        self._along = chord / self._width
        self.inclination = math.degrees(math.atan2(chord[1], chord[0]))

        self._lengths = np.linalg.norm(np.diff(self._points, axis=0), axis=1)
        self.plane = self._plane(path)
        self._is_through = bool(self.plane.broken.sum() >= self._width)

        reached = np.append(0, self._lengths.cumsum())
        stations = np.linspace(0, reached[-1], _PIECES + 1)
        self._stations = np.column_stack([np.interp(stations, reached, values) for values in self._points.T])

    def static_loads(self) -> StaticLoads | None:
        """Their one row. None if the path does not free a block from the rock."""
        piece = self._concrete.above(self._points)
        if piece is None:
            return None
        loads = list(self._loads(piece))
        applied = np.sum([forces for _, forces in loads], axis=0)

        def with_water(_: Indices, trials: Array) -> Array:
            return np.asarray(applied + np.array([[self._uplift(opened) for opened in trials[0]]]))

        def overturning(edge: str) -> Array:
            parts = [np.zeros((1, 3))]
            for overturns, forces in loads:
                tips = tipping_moment(self.plane, forces, about_toe=edge == "toe")[0] > 0
                if overturns == edge or (overturns == "if_it_tips" and tips):
                    parts.append(forces)
            return np.asarray(np.sum(parts, axis=0))

        opened = float(crack_length(self.plane, with_water)[0])
        uplift = self._uplift(opened)[None]
        cracks, _ = cracks_under(self.plane, applied + uplift)
        return StaticLoads(
            applied=applied,
            downstream_thrust=overturning("toe"),
            upstream_thrust=overturning("heel"),
            uplift=uplift,
            uncracked_uplift=uplift,
            cracks=np.maximum(cracks, self.plane.broken),
        )

    def equilibrium(self, static: StaticLoads) -> Equilibrium:
        """Its one row, under its `static_loads`."""
        normal, shear, _ = static.applied[0]
        horizontal = shear * self._along[0] - normal * self._along[1]
        is_pushed_downstream = bool(horizontal >= -1e-9 * abs(normal))
        return equilibrium(self.plane, static, np.zeros((1, 3)), about_toe=is_pushed_downstream)

    def level_paths(self) -> Iterator[CrackPath]:
        """The level plane through each mouth of the crack, cracked as far from each face as the path is."""
        path = self._path
        if np.ptp(self._points[:, 1]) < self._concrete.kerf:  # it is its own
            return
        runs = self.plane.broken[0] * abs(self._along[0])
        for end, way in ((0, 1), (-1, -1)):
            mouth = self._points[end]
            width = float(self._concrete.to_face(mouth[None], way)[0])
            is_of_crack = path.broken[end] and np.isnan(path.joint_levels[end + way])
            if not is_of_crack or not self._concrete.kerf < width < np.inf:
                continue
            if self._is_through or runs.sum() >= width:
                places, broken = [0, width], [True]
            else:
                places, broken = [0, runs[0], width - runs[1], width], [True, False, True]
            start = mouth[0] + min(way * width, 0)
            points = np.array([self._profile.in_drawing(np.array([start + x, mouth[1]])) for x in places])
            yield CrackPath(path.points[end], points, np.array(broken), np.full(len(broken), np.nan))

    def cuts_beside(self) -> Indices:
        """The cuts next below and above the whole path, or the one that it lies in."""
        main = self._profile.sections.main
        heights = self._profile.cut_heights[main]
        below = np.searchsorted(heights, self._points[:, 1].min() + self._concrete.kerf) - 1
        above = np.searchsorted(heights, self._points[:, 1].max() - self._concrete.kerf)
        return np.unique(main[np.clip([below, above], 0, len(main) - 1)])

    def from_cut(self, cut: int, forces: Array) -> Array:
        """The forces on a cut, (rows, 3), resolved on the chord."""
        profile = self._profile
        along = profile.cut_directions[cut]
        centroid = profile.upstream_ends[cut] + profile.sections.centroid[cut] * along
        of_normal_force = self._on_chord(centroid[None], np.array([[-along[1], along[0]]]))
        of_shear = self._on_chord(centroid[None], along[None])
        return np.asarray(forces @ np.vstack([of_normal_force, of_shear, [0, 0, 1]]))

    def _plane(self, path: CrackPath) -> Planes:
        """Sound concrete has its tensile strength as its cohesion too, which is about half of what tests give."""
        planes = self._blocks.planes
        in_joint = np.isfinite(path.joint_levels)
        levels = self._profile.sections.levels
        main = self._profile.sections.main
        cuts = main[np.abs(levels[main] - path.joint_levels[in_joint, None]).argmin(axis=1)]

        bonded, tension = self._concrete.along(np.stack([self._points[:-1], self._points[1:]], axis=1))
        tension = np.nan_to_num(tension)
        cohesion = tension.copy()
        bonded[in_joint] = self._lengths[in_joint]
        tension[in_joint] = planes.tensile_strength[cuts]
        cohesion[in_joint] = planes.cohesion[cuts]
        bonded = np.where(path.broken | (bonded < self._concrete.kerf), 0, bonded)

        angle = (self._profile.case.nonlinear or NonlinearSettings()).friction_angle
        residual = self._blocks.settings.residual_friction_angle
        friction = math.tan(math.radians(angle if residual is None else min(angle, residual)))
        broken = self._broken_lengths(bonded)
        sound = max(self._width - broken.sum(), self._concrete.kerf)  # a steep ligament is longer than this
        return Planes(
            width=np.array([self._width]),
            centroid=np.array([self._width / 2]),
            limits=np.array([[0, self._width]]),
            signs=np.array([[-1, 1]]),
            friction=np.array([self._blocks.residual_friction[cuts].min(initial=friction)]),
            cohesion=np.array([cohesion @ bonded / sound]),
            tensile_strength=np.array([tension[bonded > 0].min() if bonded.any() else 0.0]),
            broken=broken[None],
        )

    def _broken_lengths(self, bonded: Array) -> Array:
        """On the chord, from each face. What is broken between two ligaments counts as open to the reservoir."""
        if not bonded.any():
            return np.full(2, self._width)
        runs = np.diff(self._points, axis=0) @ self._along
        sound = float(np.abs(runs[bonded > 0]) @ (bonded[bonded > 0] / self._lengths[bonded > 0]))
        downstream = np.clip(runs[np.flatnonzero(bonded)[-1] + 1 :].sum(), 0, self._width)
        return np.array([max(self._width - sound - downstream, 0), downstream])

    def _loads(self, piece: shapely.Polygon) -> Iterator[tuple[Overturns, Array]]:
        """Every static load but uplift, (1, 3), with the edge about which it overturns, as in `usual_loads`."""
        profile = self._profile
        centres, masses = self._concrete.masses(piece)
        yield "never", self._on_chord(centres, np.outer(masses, [0, -GRAVITY]))

        edges: tuple[Overturns, ...] = ("toe", "heel", "toe", "if_it_tips")
        pressing = (reservoir_at_rest(profile), tailwater_at_rest(profile), silt(profile), water_on_crest(profile))
        for edge, pressure in zip(edges, pressing, strict=True):
            if pressure is not None and pressure.forces.any():
                held = self._concrete.holds(piece, pressure.face.points)
                yield edge, self._on_chord(pressure.face.points[held], pressure.forces[held] * [1, 0])
                yield "never", self._on_chord(pressure.face.points[held], pressure.forces[held] * [0, 1])

        by_name: dict[tuple[str, str], Array] = {}  # an anchor's tip goes with its head
        for load, _ in profile.point_loads:
            if self._concrete.holds(piece, load.point[None])[0]:
                key = (load.kind.removesuffix(" tip"), load.name)
                by_name[key] = by_name.get(key, 0) + self._on_chord(load.point[None], load.force[None])
        for (kind, _), forces in by_name.items():
            yield _OF_POINT_LOADS.get(kind, "if_it_tips"), forces

    def _uplift(self, opened: float) -> Array:
        """The water's normal force, shear and moment, (3,), when the path stands open this far from upstream.

        The rule is that of `Blocks`, without drains. Between the tips, a point below their line has more pressure.
        """
        if self._blocks.uplift == "none":
            return np.zeros(3)
        earlier = self.plane.broken[0]
        if self._is_through or self._path.joins_through_crack:
            is_sealed = self._blocks.settings.through_crack_uplift == "full"
            earlier = np.array([self._width if is_sealed else 0.0, 0.0])
        first_tip = max(opened, earlier[0])
        second_tip = max(self._width - earlier[1], first_tip)

        middles = (self._stations[:-1] + self._stations[1:]) / 2
        distances = np.maximum.accumulate((middles - self._points[0]) @ self._along)
        heights = middles[:, 1]
        surfaces = np.array([self._profile.water_level, self._profile.case.loads.tailwater])
        surfaces[surfaces <= self._points[[0, -1], 1]] = -np.inf  # water below a mouth does not get in
        tips = np.array([first_tip, second_tip])
        tip_heights = np.interp(tips, distances, heights)
        tip_heads = np.maximum(surfaces - tip_heights, 0)
        between = np.interp(distances, tips, tip_heights + tip_heads) if tip_heads.any() else heights
        levels = np.select([distances < first_tip, distances > second_tip], list(surfaces), between)

        pressure = water_density(self._profile) * GRAVITY * np.maximum(levels - heights, 0)
        run, rise = np.diff(self._stations, axis=0).T
        return np.asarray(self._on_chord(middles, pressure[:, None] * np.column_stack([-rise, run]))[0])

    def _on_chord(self, points: Array, forces: Array) -> Array:
        """Normal force, shear and moment about its middle, (1, 3), signed as in `Sections`."""
        arms = points - (self._points[0] + self._points[-1]) / 2
        force = forces.sum(axis=0)
        moment = forces[:, 0] @ arms[:, 1] - forces[:, 1] @ arms[:, 0]
        along_x, along_y = self._along
        return np.array([[force[1] * along_x - force[0] * along_y, force @ self._along, moment]])
