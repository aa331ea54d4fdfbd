"""A dam's outline, with its openings and zones, meshed in its `Frame`."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import sqrt

import numpy as np

from fem.arrays import Array, Indices
from fem.case.dam_case import DamCase
from fem.case.polygon import perimeter
from fem.errors import InputError
from fem.mesh.core.budget import check_unknowns, estimate_unknowns
from fem.mesh.core.chains import edges_along
from fem.mesh.core.mesh import ZONE, Mesh
from fem.mesh.core.plane import area, as_pairs, as_typed, inside
from fem.mesh.core.sizes import SizeField
from fem.mesh.core.topology import all_facets, find_rows, with_midnodes
from fem.mesh.core.triangulate import fill_to_sizes
from fem.mesh.section.drawing import Drawing
from fem.mesh.section.faces import load_levels, meshed_levels, with_faces
from fem.mesh.section.frame import NEAR, Frame
from fem.mesh.section.galleries import with_round_walls
from fem.mesh.section.outline import Outline, outline_of
from fem.mesh.section.refinement import section_sizes
from fem.mesh.section.surveyed import without_scatter

# Elements of the default mesh.
_ACROSS_EQUAL_SQUARE = 23  # along the side of a square of the section's area
_LEAST_OVER_HEIGHT = 20


def default_size(section_area: float) -> float:
    """The general size for a section of unit height: some 1,200 elements before grading, and 20 over the height."""
    return min(sqrt(section_area) / _ACROSS_EQUAL_SQUARE, 1 / _LEAST_OVER_HEIGHT)


def mesh_section(case: DamCase, frame: Frame) -> tuple[Mesh, float]:
    """The dam alone, and the ratio of its element size to the default."""
    outline = outline_of(case, frame)
    openings = _openings(case, frame)
    zones = [frame.polygon(zone.outline or ()) for zone in case.dam.zone]
    outline, zones = without_scatter(outline, openings, zones, frame)
    openings, gallery_notes = with_round_walls(openings, outline.corners, zones, frame)
    rings = [outline.corners, *openings]
    net_area = sum(area(ring) for ring in rings)
    default = default_size(net_area)
    _check_size(case.mesh.size or default * frame.height, net_area, rings, frame)
    size_ratio = 1.0
    if case.mesh.size is not None:
        size_ratio = frame.length(min(case.mesh.size, frame.height)) / default

    outline = _with_load_levels(outline, load_levels(case, frame))
    water_levels = {min(frame.length(levels.reservoir), 1.0) for levels in meshed_levels(case)}  # at most, the crest
    sizes = section_sizes(outline, openings, sorted(water_levels), default, size_ratio)

    drawing = Drawing([outline.corners, *openings])
    zones = [drawing.draw(zone) if len(zone) > 2 else zone for zone in zones]  # as they are placed
    points, divided_rings, zone_edges = _divide(drawing, sizes)
    points, triangles = fill_to_sizes(points, divided_rings, zone_edges, sizes, "the dam")
    nodes, cells = with_midnodes(as_pairs(points), triangles)

    centres = points[triangles].mean(axis=1)
    regions = {"dam": np.arange(len(cells)), **zone_regions(case, zones, centres)}
    mesh = Mesh(
        points=nodes,
        cells=cells,
        regions=regions,
        boundaries={},
        notes=(*outline.notes, *gallery_notes),
        warnings=outline.warnings,
        slack=outline.slack * frame.height,
    )
    base = _base_facets(cells, divided_rings[0], outline.toe)
    return with_faces(mesh, base, frame), size_ratio


def zone_regions(case: DamCase, outlines: Sequence[Array], centres: Array) -> dict[str, Indices]:
    """The cells of each zone, from the zones' outlines and the cells' centres. A later zone covers an earlier."""
    zone_of_cell = np.full(len(centres), -1)
    for index, outline in enumerate(outlines):
        zone_of_cell[inside(outline, centres)] = index

    regions = {}
    for index, zone in enumerate(case.dam.zone):
        rows = np.flatnonzero(zone_of_cell == index)
        if not len(rows):
            raise InputError(
                f"dam.zone.{index}.outline: zone {zone.name!r} holds no concrete; "
                "it lies outside the dam, or later zones cover it."
            )
        regions[ZONE + zone.name] = rows
    return regions


def _openings(case: DamCase, frame: Frame) -> list[Array]:
    """The openings that are more than a speck, clockwise, so that the concrete is on the left of every side."""
    polygons = [frame.polygon(opening) for opening in case.dam.openings]
    return [polygon[::-1] for polygon in polygons if len(polygon) > 2]


def _check_size(size: float, net_area: float, rings: Sequence[Array], frame: Frame) -> None:
    """Refuse an element size, in m, that would give too many unknowns."""
    boundary_length = sum(perimeter(as_typed(ring)) for ring in rings) * frame.height
    unknowns = estimate_unknowns(2, size, net_area * frame.height**2) + 2 * boundary_length / size
    check_unknowns(unknowns, 2, f"mesh.size = {size:g} m")


def _with_load_levels(outline: Outline, levels: dict[str, list[float]]) -> Outline:
    """The outline with a corner wherever a load on a face ends."""
    downstream = _with_points_at(outline.downstream, levels["downstream"])
    upstream = _with_points_at(outline.upstream, levels["upstream"])
    paths = [outline.base, downstream, outline.crest, upstream]
    return replace(outline, corners=np.concatenate([path[:-1] for path in paths]))


def _with_points_at(face: Array, levels: Sequence[float]) -> Array:
    """A face with a point wherever it crosses one of these levels, unless it has a corner near by."""
    for level in levels:
        start_above = face.imag[:-1] - level
        end_above = face.imag[1:] - level
        is_clear_of_corners = np.minimum(abs(start_above), abs(end_above)) > NEAR
        cut = np.flatnonzero((start_above * end_above < 0) & is_clear_of_corners)
        run = np.diff(face.real)[cut]
        x = face[cut].real + run * start_above[cut] / (start_above[cut] - end_above[cut])
        face = np.insert(face, cut + 1, x + 1j * level)
    return face


def _divide(drawing: Drawing, sizes: SizeField) -> tuple[Array, list[Indices], Indices]:
    """The drawing's points, rings and inner lines, with the mesh's vertices put on every edge."""
    points = list(drawing.points)

    def divide_edge(start: int, end: int) -> list[int]:
        first_new = len(points)
        points.extend(sizes.divide(drawing.points[[start, end]])[1:-1])
        return [start, *range(first_new, len(points)), end]

    rings = []
    for corners in drawing.rings():
        ring = []
        for start, end in pairwise([*corners, corners[0]]):
            ring += divide_edge(start, end)[:-1]
        rings.append(np.array(ring))

    lines: list[tuple[int, int]] = []
    for start, end in drawing.inner_lines():
        lines += pairwise(divide_edge(start, end))
    return np.array(points), rings, np.array(lines, dtype=np.intp).reshape(-1, 2)


def _base_facets(cells: Indices, outer_ring: Indices, toe: int) -> Indices:
    """The facets from the start of the outer ring, which is the heel, to the vertex `toe`."""
    position_of_toe = np.flatnonzero(outer_ring == toe)[0]
    base_edges = edges_along(outer_ring[: position_of_toe + 1])
    facets = all_facets(cells)
    return facets[find_rows(base_edges, facets[:, :2])]
