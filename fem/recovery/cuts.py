"""Cuts through a 2D dam: where they lie, and their areas and inertias."""

from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Array
from fem.case.dam_case import DamCase
from fem.errors import InputError
from fem.mesh.core.aprons import is_in_apron
from fem.mesh.core.nominal import NominalFace, bends_of
from fem.physics.solid.loads import water_depths, water_unit_weight
from fem.physics.solid.structure import Structure
from fem.recovery.batter import face_batters
from fem.recovery.drains import discharge_level
from fem.recovery.outline import Outline
from fem.recovery.pieces import Piece, Shape
from fem.results.body import Sections

_EVEN_INTERVALS = 40  # into which the evenly spaced cuts divide the height

# Fractions of the interval between evenly spaced cuts.
_SAME_LEVEL = 1e-5
_LEAST_GAP = 1 / 4  # an even cut nearer than this to a required one is left out
_LEAST_PIECE = 1 / 4  # a side piece that rises less than this above a level is not cut there
_END_CLEARANCE = 1e-3  # of any cut from the base and the crest

# Of a face, inward.
_FILLET_TURN = np.radians(2.5)  # from one cut to the next
_LEAST_TURN = np.radians(0.5)  # less comes from rounding its points

# A cut is taken just above or just below its level, so that it passes through no node and along no ledge.
_OFFSET = 1e-8  # of the dam's height
_SAME_X = 1e2  # in offsets
_LEAST_LEDGE = 1e4  # in offsets


@dataclass(frozen=True)
class _Cut:
    """One row of `Sections`, and the level at which it is taken."""

    upstream: Array
    downstream: Array
    area: float
    centroid: float
    inertia: float
    offset_level: float
    water_levels: Array
    piece: int = 0


def cut_dam(
    structure: Structure, case: DamCase, outline: Outline, shape: Shape, required: Array
) -> tuple[Sections, Array]:
    """Cut the dam at its base, its joints and the `required` levels, and evenly between; each piece on its own.

    Returns the cuts, and the level of each offset to the side on which it is taken.
    """
    try:
        case.check_elevations(structure.bottom, structure.top)  # those of a mesh file could not be checked before
    except ValueError as error:
        raise InputError(str(error)) from None
    required = np.append(required, [joint.level for joint in case.joint])

    offset = _OFFSET * (structure.top - structure.bottom)
    downstream = int(structure.directions[0, 0])
    base = structure.space.points[structure.surface("base").nodes]

    open_water = structure.bottom + np.array(water_depths(case))
    water_on_segments = shape.water_levels(case)

    cuts = [_base_cut(base, downstream, offset, structure.bottom, open_water)]
    levels = _levels(required, structure.bottom, base[:, 1].max(), structure.top)
    levels = _without_aprons(levels, shape, case)
    meets_node = (shape.crossed(levels + offset) != shape.crossed(levels - offset)).any(axis=1)
    for level, may_be_ledge in zip(levels, meets_node, strict=True):
        shift = _weaker_side(shape, level, offset) if may_be_ledge else offset
        cuts += _level_cuts(shape, level, shift, open_water, water_on_segments)

    upstream_ends = np.array([cut.upstream for cut in cuts])
    downstream_ends = np.array([cut.downstream for cut in cuts])
    water_levels = np.array([cut.water_levels for cut in cuts])
    offset_levels = np.array([cut.offset_level for cut in cuts])
    pressure = np.zeros((len(cuts), 2))
    if case.loads.uplift == "none":  # with uplift, stresses are effective ones and the faces carry none
        heads = water_levels - np.column_stack([upstream_ends[:, 1], downstream_ends[:, 1]])
        pressure = water_unit_weight(case) * np.maximum(heads, 0)

    on_base = np.arange(len(cuts)) == 0
    batters = [face_batters(outline, ends, on_base, offset) for ends in (upstream_ends, downstream_ends)]

    sections = Sections(
        upstream=upstream_ends,
        downstream=downstream_ends,
        area=np.array([cut.area for cut in cuts]),
        centroid=np.array([cut.centroid for cut in cuts]),
        inertia=np.array([cut.inertia for cut in cuts]),
        pressure=pressure,
        batter=np.column_stack(batters),
        piece=np.array([cut.piece for cut in cuts]),
        taken_at=offset_levels,
        water_levels=water_levels,
        contact=shape.points[shape.segments[shape.on_face["base"]]],
        drain_level=discharge_level(shape, case, heel_x=upstream_ends[0, 0]),
    )
    return sections, offset_levels


def fillet_levels(face: NominalFace) -> Array:
    """The levels at which a clean face has turned inward by another few degrees.

    The gravity-method stress changes with the batter, so on a fillet it has a peak that evenly spaced cuts would miss.
    """
    turns = np.where(face.on_rough[1:-1], 0, np.maximum(-bends_of(face.directions), 0))
    # Counted from either end, since the peak is often at the first or the last bend.
    is_cut = np.zeros(len(turns), dtype=bool)
    for order in (slice(None), slice(None, None, -1)):
        counts = np.ceil((np.cumsum(turns[order]) - _LEAST_TURN) / _FILLET_TURN)
        is_cut[order] |= np.diff(counts, prepend=0) > 0
    return np.asarray(face.points[1:-1][is_cut].imag)


def _levels(required: Array, bottom: float, top_of_base: float, top: float) -> Array:
    """The levels of the horizontal cuts, from the bottom up."""
    interval = (top - bottom) / _EVEN_INTERVALS
    required = np.sort(required)
    distinct = np.diff(required, prepend=-np.inf) > _SAME_LEVEL * interval
    required = required[distinct]

    even = bottom + interval * np.arange(1, _EVEN_INTERVALS)
    gaps = np.abs(even[:, None] - required).min(axis=1, initial=np.inf)
    even = even[gaps > _LEAST_GAP * interval]

    levels = np.sort(np.concatenate([required, even]))
    clearance = _END_CLEARANCE * interval
    return levels[(levels > top_of_base + clearance) & (levels < top - clearance)]


def _without_aprons(levels: Array, shape: Shape, case: DamCase) -> Array:
    """The levels, less those through an apron at which the case has no joint.

    The sheet of concrete over such a cut is no part of a rigid block or a beam: any uplift would float it, and the
    stem with it. The base under the apron is cut, and so is the stem where it stands on it.
    """
    joints = [*(shape.bottom + height for height in case.levels()), *(joint.level for joint in case.joint)]
    gaps = np.abs(levels[:, None] - np.array(joints)).min(axis=1, initial=np.inf)
    is_joint = gaps <= _SAME_LEVEL * shape.height / _EVEN_INTERVALS
    faces = shape.points[shape.segments[shape.on_face["upstream"] | shape.on_face["downstream"]]]
    return np.asarray(levels[is_joint | ~is_in_apron(faces, levels)])


def _base_cut(base: Array, downstream: int, offset: float, bottom: float, water_levels: Array) -> _Cut:
    """The straight line from heel to toe, whatever the shape of the `base` between them."""
    heel = _end_of_base(base, -downstream, offset)
    toe = _end_of_base(base, downstream, offset)
    width = float(np.linalg.norm(toe - heel))
    return _Cut(
        upstream=heel,
        downstream=toe,
        area=width,
        centroid=width / 2,
        inertia=width**3 / 12,
        offset_level=bottom - offset,
        water_levels=water_levels,
    )


def _end_of_base(base: Array, x_direction: int, offset: float) -> Array:
    """The point furthest in this direction; of several that are as far, the highest."""
    distance = np.round(x_direction * base[:, 0] / (_SAME_X * offset))
    order = np.lexsort((-base[:, 1], -distance))
    return np.asarray(base[order[0]])


def _weaker_side(shape: Shape, level: float, offset: float) -> float:
    """The shift from a level to its cut: to the narrower side at a ledge, and otherwise up."""
    above, below = (shape.pieces(level + shift)[0].concrete_width for shift in (offset, -offset))
    return -offset if below < above - _LEAST_LEDGE * offset else offset


def _level_cuts(shape: Shape, level: float, shift: float, open_water: Array, water_on_segments: Array) -> list[_Cut]:
    """A horizontal cut through each piece at a level, taken `shift` above it."""
    pieces = shape.pieces(level + shift)
    if len(pieces) == 1:
        return [_level_cut(pieces[0], level, shift, open_water)]

    cuts = []
    least_top = level + _LEAST_PIECE * shape.height / _EVEN_INTERVALS
    for number, piece in enumerate(pieces):
        if number == 0 or shape.points[piece.holds, 1].max() > least_top:
            cut = _level_cut(piece, level, shift, water_on_segments[piece.segments[[0, -1]]])
            cuts.append(replace(cut, piece=number))
    return cuts


def _level_cut(piece: Piece, level: float, shift: float, water_levels: Array) -> _Cut:
    """The cut through one piece, without any openings that it meets."""
    x = (piece.x - shift * piece.run).tolist()  # at the level itself
    area = first_moment = second_moment = 0.0
    for start_x, end_x in zip(x[::2], x[1::2], strict=True):
        start, end = abs(start_x - x[0]), abs(end_x - x[0])
        area += end - start
        first_moment += (end**2 - start**2) / 2
        second_moment += (end**3 - start**3) / 3
    return _Cut(
        upstream=np.array([x[0], level]),
        downstream=np.array([x[-1], level]),
        area=area,
        centroid=first_moment / area,
        inertia=second_moment - first_moment**2 / area,
        offset_level=level + shift,
        water_levels=water_levels,
    )
