"""The forces on cuts through a 2D dam, from its nodal forces.

Integrating stress along a cut would inherit the error of singular corners. Instead the elastic nodal forces K·u of
the free body on the cut are summed, which is the same thing by equilibrium. A node in it counts whole and any other not
at all. On the cells that the cut crosses these weights are corrected, so that a set of trial loads is split exactly.

For the forces along x, and for those along y, three sums are kept: of the forces times 1, x and y. These are the
"moments" below, and the normal force, shear and bending moment are combinations of them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyvander
from scipy import sparse

from fem.arrays import Array, Indices, Sparse
from fem.case.dam_case import DamCase
from fem.linalg.subspace import least_solution
from fem.physics.solid.loads import bearing_load, overflow_load, overflow_pressure
from fem.physics.solid.point_loads import PointLoad
from fem.physics.solid.structure import Structure
from fem.recovery.concentrated import mass_force_weights
from fem.recovery.outline import Outline
from fem.recovery.pieces import Shape, alike
from fem.results.body import FACES, Sections

# Powers of x and y.
_MOMENT_POWERS = ((0, 0), (1, 0), (0, 1))
_BODY_FORCE_POWERS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
_PRESSURE_POWERS = ((0, 0), (0, 1))

_MOMENTS = len(_MOMENT_POWERS)
_DEGREE = 4  # of a trial body force times a moment's power, integrated once more
_ABSCISSAS, _WEIGHTS = leggauss(3)  # exact for that degree
_RANK_TOLERANCE = 1e-7  # near one cut, some trial loads are almost combinations of the others
_TINY = 1e-300  # so that a trial load that is zero near a cut is not divided by zero


@dataclass(frozen=True)
class _TrialLoads:
    """Loads along one axis whose split at each cut is known: quadratic body forces, and linear face pressures."""

    nodal: Array  # (nodes, trials)
    scale: Array  # (nodes, trials): what `nodal` would be if each pressure acted wholly along this axis
    exact_moments: Array  # (cuts, 3, trials): of the load above each cut


class SectionForces:
    """The linear map from nodal forces to the normal force, shear and moment on each cut.

    `levels` are those at which the cuts are taken, as `cut_dam` gives them. `loads` are the case's concentrated ones.
    """

    def __init__(
        self,
        structure: Structure,
        outline: Outline,
        shape: Shape,
        sections: Sections,
        levels: Array,
        loads: Sequence[PointLoad],
        case: DamCase,
    ) -> None:
        space = structure.space
        origin = space.points.mean(axis=0)
        free = np.ones(space.size, dtype=bool)
        free[structure.surface("base").nodes] = False  # they carry the reactions, and never count

        holds = shape.free_bodies(sections)
        # A layer is the nodes that are in the same free bodies: between two cuts, and in one piece.
        first_nodes, layers = alike(np.zeros(space.size, dtype=np.intp), holds)
        self._layers_held = holds[:, first_nodes].astype(float)  # (cuts, layers)
        self._layer_moments = _layer_moments(space.points, origin, np.flatnonzero(free), layers)
        near_cuts = _nodes_near_cuts(structure, free, holds)
        rows = near_cuts[np.arange(len(holds)).repeat(_MOMENTS)]
        self._corrections = []
        for trials in _trial_loads(structure, outline, levels, holds, origin):
            changes = self._fit_correction(trials, near_cuts)
            self._corrections.append(sparse.csr_array((changes, rows.indices, rows.indptr), shape=rows.shape))
        self._virtual_motions = _virtual_motions(sections, origin, structure.directions[0, 0])

        # The moments, (cuts, 3, loads), of a unit force at the point of each concentrated load.
        points = np.array([load.point for load in loads]).reshape(-1, 2)
        powers = np.column_stack([np.ones(len(points)), points - origin])
        unit_moments = shape.held_points(sections, holds, points)[:, None] * powers.T

        # The static loads that are known apart, and so need no correction: their nodal forces, and their moments.
        self._known_load = (bearing_load(structure, loads) + overflow_load(structure, case))[:, None]
        forces = np.array([load.force for load in loads]).reshape(-1, 2)
        known_moments = unit_moments @ forces + _overflow_moments(structure, case, holds, levels, origin)
        self._known_moments = np.moveaxis(known_moments, 2, 0)[..., None]

        # What each mass's inertia adds to the moments by acting at its point, and not over its bearing.
        self._mass_forces = mass_force_weights(structure, shape.segments)
        of_masses = unit_moments[:, :, np.array([load.kind == "mass" for load in loads], dtype=bool)]
        self._mass_moments = [of_masses - self._distributed(axis, structure.mass_bearings.T) for axis in range(2)]

    def __call__(self, nodal_forces: Array) -> Array:
        """From the (unknowns, k) elastic forces of k motions to the normal force, shear and moment, (cuts, 3, k)."""
        moments = []
        for axis in range(2):
            forces = nodal_forces[axis::2]
            moments.append(self._distributed(axis, forces) + self._mass_moments[axis] @ (self._mass_forces @ forces))
        return self._resultants(np.array(moments))

    def static(self, nodal_forces: Array) -> Array:
        """The same for the (unknowns, 1) elastic forces of the static state."""
        forces = nodal_forces - self._known_load
        moments = np.array([self._distributed(axis, forces[axis::2]) for axis in range(2)])
        return self._resultants(moments + self._known_moments)

    def _resultants(self, moments: Array) -> Array:
        """From the (axes, cuts, 3, k) moments."""
        return np.asarray(np.einsum("crdm,dcmk->crk", self._virtual_motions, moments))

    def _distributed(self, axis: int, forces: Array) -> Array:
        """The corrected moments, (cuts, 3, k), of (nodes, k) forces along one axis that come from smooth loads."""
        forces = np.ascontiguousarray(forces)
        moments = self._moments_above(forces)
        return np.asarray(moments + (self._corrections[axis] @ forces).reshape(moments.shape))

    def _moments_above(self, forces: Array) -> Array:
        """The moments, (cuts, 3, k), of the (nodes, k) forces above each cut, before correction."""
        cuts, layers = self._layers_held.shape
        by_layer = (self._layer_moments @ forces).reshape(layers, _MOMENTS * forces.shape[1])
        return np.asarray(self._layers_held @ by_layer).reshape(cuts, _MOMENTS, forces.shape[1])

    def _fit_correction(self, trials: _TrialLoads, near_cuts: Sparse) -> Array:
        """The least changes to the weights that make the trial loads' moments exact: by cut, moment and near node."""
        errors = trials.exact_moments - self._moments_above(trials.nodal)
        scales = np.sqrt(near_cuts @ trials.scale**2) + _TINY  # (cuts, trials)
        changes = []
        loads = trials.nodal.take(near_cuts.indices, axis=0) / scales.repeat(np.diff(near_cuts.indptr), axis=0)
        for (start, stop), error in zip(pairwise(near_cuts.indptr.tolist()), errors / scales[:, None], strict=True):
            changes.append(least_solution(loads[start:stop].T, error.T, _RANK_TOLERANCE).T.ravel())
        return np.concatenate(changes)


def _layer_moments(points: Array, origin: Array, nodes: Indices, layers: Indices) -> Sparse:
    """The matrix, (layers·3, points), that sums the moments of the forces at `nodes` in each layer."""
    powers = np.column_stack([np.ones(len(nodes)), points[nodes] - origin])
    rows = _MOMENTS * layers[nodes, None] + np.arange(_MOMENTS)
    columns = nodes.repeat(_MOMENTS)
    shape = (_MOMENTS * (layers.max() + 1), len(points))
    return sparse.csr_array((powers.ravel(), (rows.ravel(), columns)), shape=shape)


def _overflow_moments(structure: Structure, case: DamCase, holds: Array, levels: Array, origin: Array) -> Array:
    """The moments, (cuts, 3, axes), of the water on the crest. A cut may pass through the walls of a trough in it."""
    pressure = overflow_pressure(structure, case)
    if not pressure.any():
        return np.zeros((len(levels), _MOMENTS, 2))
    crest = structure.crest
    first, second = crest.facets[:, :2].T
    start = structure.space.points[first]
    step = structure.space.points[second] - start

    # The part of each facet that is in each free body, as fractions of the way along it.
    is_crossed = holds[:, first] != holds[:, second]
    crossing = np.divide(levels[:, None] - start[:, 1], step[:, 1], out=np.zeros(is_crossed.shape), where=is_crossed)
    begins = np.where(holds[:, first], 0, crossing)[:, :, None]
    ends = np.where(holds[:, second], 1, crossing)[:, :, None]

    along = begins + (ends - begins) * (1 + _ABSCISSAS) / 2  # (cuts, facets, points)
    pressures = pressure[first, None] + (pressure[second] - pressure[first])[:, None] * along
    offsets = (start - origin)[:, None] + step[:, None] * along[..., None]
    powers = np.concatenate([np.ones((*along.shape, 1)), offsets], axis=3)
    inward = -(crest.normals * crest.weights[:, :, None]).sum(axis=1)  # times the facet's length
    return np.asarray(np.einsum("cfq,cfqm,fd->cmd", pressures * (ends - begins) * _WEIGHTS / 2, powers, inward))


def _nodes_near_cuts(structure: Structure, free: Array, holds: Array) -> Sparse:
    """(cuts, nodes), true at the free nodes of the cells that a cut crosses; for the base, of those that touch it."""
    cells = structure.space.cells
    nodes_held = holds[:, cells.T]
    crossed = np.asarray(nodes_held.any(axis=1) & ~nodes_held.all(axis=1))
    crossed[0] = ~free[cells].all(axis=1)
    cut, cell = np.nonzero(crossed)
    is_near = np.zeros(holds.shape, dtype=bool)
    is_near[cut[:, None], cells[cell]] = True
    places = np.flatnonzero(is_near & free)  # far quicker than a search in two dimensions
    row_starts = np.searchsorted(places, len(free) * np.arange(len(holds) + 1))
    return sparse.csr_array((np.ones(len(places), dtype=bool), places % len(free), row_starts), shape=holds.shape)


def _virtual_motions(sections: Sections, origin: Array, downstream: float) -> Array:
    """The rigid motions in which the work of the forces above a cut is its normal force, its shear and its moment.

    The axes are (cuts, those 3, the motion's x and y, their coefficients of 1, x and y).
    """
    along = (sections.downstream - sections.upstream) / sections.width[:, None]
    along_x, along_y = along.T
    centroid_x, centroid_y = (sections.upstream + along * sections.centroid[:, None] - origin).T

    motions = np.zeros((len(along), 3, 2, _MOMENTS))
    lift, slide, rotation = motions.swapaxes(0, 1)
    lift[:, 0, 0] = -along_y
    lift[:, 1, 0] = along_x
    slide[:, 0, 0] = along_x
    slide[:, 1, 0] = along_y
    # Clockwise about the centroid: (y − centroid_y, centroid_x − x).
    rotation[:, 0, 0] = -centroid_y
    rotation[:, 0, 2] = 1
    rotation[:, 1, 0] = centroid_x
    rotation[:, 1, 1] = -1
    # In a mirrored drawing these two would point down, and tip the dam upstream.
    lift *= downstream
    rotation *= downstream
    return motions


def _trial_loads(
    structure: Structure, outline: Outline, levels: Array, holds: Array, origin: Array
) -> list[_TrialLoads]:
    """The trial loads along x and along y. Their exact moments are integrals along the outline above each cut."""
    x, y = (structure.space.points - origin).T
    body_forces = np.column_stack([x**i * y**j for i, j in _BODY_FORCE_POWERS])
    nodal_body_forces = structure.space.unit_mass @ body_forces
    surfaces = [structure.surface(name) for name in FACES]
    offsets = [surface.points - origin for surface in surfaces]
    pressures = [np.prod(offset[:, :, None] ** _PRESSURE_POWERS, axis=3) for offset in offsets]
    scale = np.hstack(
        [nodal_body_forces] + [surface.load(pressure) for surface, pressure in zip(surfaces, pressures, strict=True)]
    )

    above_cuts = _OutlineAboveCuts(outline, levels, holds[:, outline.nodes], origin)
    run, rise = (outline.end - outline.start).T
    over_area = _area_integrals(above_cuts.integrals(rise))
    body_moments = _moments_of(_BODY_FORCE_POWERS, over_area)

    trials = []
    for axis, outward in enumerate((rise, -run)):  # each segment's outward normal, times its length
        nodal = [nodal_body_forces]
        moments = [body_moments]
        for face, surface in enumerate(surfaces):
            nodal.append(surface.load(surface.normals[:, :, axis, None] * pressures[face]))
            over_face = above_cuts.integrals(np.where(outline.face == face, outward, 0))
            moments.append(_moments_of(_PRESSURE_POWERS, over_face))
        trials.append(_TrialLoads(nodal=np.hstack(nodal), scale=scale, exact_moments=np.concatenate(moments, axis=2)))
    return trials


def _area_integrals(along_outline: Array) -> Array:
    """Green's theorem, ∬ xⁱ·yʲ dA = ∮ xⁱ⁺¹·yʲ dy/(i + 1), on (cuts, i, j) tables. A level cut adds nothing to ∮ dy."""
    return np.asarray(along_outline[:, 1:] / np.arange(1, _DEGREE + 1)[:, None])


def _moments_of(load_powers: tuple[tuple[int, int], ...], integrals: Array) -> Array:
    """The moments, (cuts, 3, loads), of loads xⁱ·yʲ, from a (cuts, i, j) table of the integrals of such powers."""
    moments = np.empty((len(integrals), _MOMENTS, len(load_powers)))
    for load, (i, j) in enumerate(load_powers):
        for moment, (extra_i, extra_j) in enumerate(_MOMENT_POWERS):
            moments[:, moment, load] = integrals[:, i + extra_i, j + extra_j]
    return moments


class _OutlineAboveCuts:
    """Integrals of powers of x and y, measured from `origin`, along the outline of the free body on each cut.

    `ends_held`, (cuts, 2, segments), says whether the start and the end of each segment are in that body.
    """

    def __init__(self, outline: Outline, levels: Array, ends_held: Array, origin: Array) -> None:
        start = outline.start - origin
        step = outline.end - outline.start
        starts_above, ends_above = ends_held.swapaxes(0, 1)
        self._wholly_above = starts_above & ends_above  # (cuts, segments)
        self._whole_means = _mean_powers(start, step)

        # From here on there is a row for each meeting of a cut with a segment.
        self._cut, self._segment = np.nonzero(starts_above != ends_above)
        start = start[self._segment]
        step = step[self._segment]
        fraction_to_cut = (levels[self._cut] - outline.start[self._segment, 1]) / step[:, 1]
        crossing = start + step * fraction_to_cut[:, None]
        descends = starts_above[self._cut, self._segment]
        upper_end = np.where(descends[:, None], start, start + step)
        step_above = upper_end - crossing
        fraction_above = np.abs(step_above[:, 1] / step[:, 1])
        self._partial_means = _mean_powers(crossing, step_above) * fraction_above[:, None]

    def integrals(self, measure: Array) -> Array:
        """∫ xⁱ·yʲ dm as a (cuts, i, j) table, where `measure` is ∫ dm over each whole segment, such as its rise."""
        sums = (self._wholly_above * measure) @ self._whole_means
        np.add.at(sums, self._cut, self._partial_means * measure[self._segment, None])
        return np.asarray(sums.reshape(-1, _DEGREE + 1, _DEGREE + 1))


def _mean_powers(start: Array, step: Array) -> Array:
    """The mean of each xⁱ·yʲ along straight segments, with a row for each segment and (i, j) flattened."""
    points = start[:, None] + step[:, None] * (1 + _ABSCISSAS[:, None]) / 2
    x_powers = polyvander(points[:, :, 0], _DEGREE)
    y_powers = polyvander(points[:, :, 1], _DEGREE)
    means = x_powers.swapaxes(1, 2) @ (y_powers * _WEIGHTS[:, None] / 2)
    return np.asarray(means).reshape(len(start), (_DEGREE + 1) ** 2)
