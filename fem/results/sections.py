"""Cuts through a 2D dam, and the forces on them."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fem.arrays import Array, Indices, Sparse
from fem.physics.solid import components
from fem.physics.structure import Structure
from fem.results.body import Sections

_EVEN_LEVELS = 40
_POWERS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))


@dataclass(frozen=True)
class _Outline:
    """The boundary as straight pieces that run anticlockwise around the concrete."""

    start: Array
    end: Array
    face: Indices  # 0 upstream, 1 downstream, -1 neither

    def crossings(self, level: float) -> tuple[Array, Array]:
        """The x at which a level meets the boundary, ascending, and the run per unit rise there."""
        met = (self.start[:, 1] > level) != (self.end[:, 1] > level)
        run, rise = (self.end - self.start)[met].T
        x = self.start[met, 0] + (level - self.start[met, 1]) * run / rise
        order = np.argsort(x)
        return x[order], (run / rise)[order]


def cut_dam(structure: Structure, boundary: Indices, wanted: Array) -> tuple[Sections, Sparse]:
    """Cuts at the base, the `wanted` levels and even ones between; and the operator from displacement to forces."""
    outline, points = _outline(structure, boundary), structure.space.points
    height, downstream = structure.top - structure.bottom, int(structure.directions[0, 0])
    base = points[structure.surface("base").nodes]
    hair = 1e-8 * height

    heel, toe = (
        base[np.lexsort((-base[:, 1], np.round(sign * downstream * base[:, 0] / (100 * hair))))[0]] for sign in (1, -1)
    )
    width = float(np.linalg.norm(toe - heel))
    batter = [_batter_above(outline, end, hair) for end in (heel, toe)]
    rows = [(heel, toe, width, width / 2, width**3 / 12, np.array(batter))]
    exact = [structure.bottom - hair]
    for level in _levels(wanted, base[:, 1].max(), structure.top, structure.bottom):
        # At a ledge the weaker side decides; elsewhere the two sides are the same.
        above, below = (outline.crossings(level + side) for side in (hair, -hair))
        narrower = np.diff(below[0])[::2].sum() < np.diff(above[0])[::2].sum() - 1e4 * hair
        (x, runs), side = (below, -hair) if narrower else (above, hair)
        x, runs = (x - side * runs)[::downstream], runs[::downstream]
        near, far = np.abs(x - x[0]).reshape(-1, 2).T
        area, first, second = ((far**n - near**n).sum() / n for n in (1, 2, 3))
        ends = np.array([x[0], level]), np.array([x[-1], level])
        rows.append((*ends, area, first / area, second - first**2 / area, np.abs(runs[[0, -1]])))
        exact.append(level + side)
    sections = Sections(*(np.array(column) for column in zip(*rows, strict=True)))
    return sections, _resultants(structure, outline, sections, np.array(exact))


def _batter_above(outline: _Outline, point: Array, hair: float) -> float:
    x, runs = outline.crossings(point[1] + hair)
    return float(abs(runs[np.abs(x - point[0]).argmin()])) if len(x) else 0.0


def _levels(wanted: Array, lowest: float, top: float, bottom: float) -> Array:
    step = (top - bottom) / _EVEN_LEVELS
    wanted = np.sort(wanted)
    wanted = wanted[np.diff(wanted, prepend=-np.inf) > 1e-5 * step]
    even = bottom + step * np.arange(1, _EVEN_LEVELS)
    apart = np.abs(even[:, None] - wanted).min(axis=1, initial=np.inf) > step / 4
    levels = np.sort(np.concatenate([wanted, even[apart]]))
    return levels[(levels > lowest + 1e-3 * step) & (levels < top - 1e-3 * step)]


def _outline(structure: Structure, boundary: Indices) -> _Outline:
    surface = structure.space.surface(boundary)
    facets, points = surface.facets, structure.space.points
    (run, rise), (nx, ny) = (points[facets[:, 1]] - points[facets[:, 0]]).T, surface.normals.mean(axis=1).T
    facets = np.where((rise * nx - run * ny > 0)[:, None], facets, facets[:, [1, 0, 2]])
    face = np.full(len(facets), -1)
    for index, name in enumerate(("upstream", "downstream")):
        face[np.isin(boundary[:, 2], structure.mesh.facets(name)[:, 2])] = index
    return _Outline(points[facets[:, [0, 2]].ravel()], points[facets[:, [2, 1]].ravel()], np.repeat(face, 2))


def _moments(structure: Structure, outline: _Outline, levels: Array, origin: Array) -> tuple[Array, Array]:
    """Integrals of trial loads: quadratic in the body, and linear on each face. Lengths are from `origin`.

    Returns each node's load, (nodes, trials), and the exact integrals of each trial times 1, x and y over the part
    above each level, (cuts, trials, 3). Those follow by Green's theorem along the outline, clipped at the level.
    """
    space = structure.space
    x, y = (space.points - origin).T
    nodal = [space.unit_mass @ np.column_stack([x**i * y**j for i, j in _POWERS])]
    nodal += [structure.surface(name).mass() @ np.column_stack([y**0, y]) for name in ("upstream", "downstream")]

    start, step, cut = outline.start - origin, outline.end - outline.start, (levels - origin[1])[:, None]
    crossing = np.divide(cut - start[:, 1], step[:, 1], out=np.zeros((len(cut), len(step))), where=step[:, 1] != 0)
    first = np.where(start[:, 1] > cut, 0, crossing.clip(0, 1))
    last = np.where(start[:, 1] + step[:, 1] > cut, 1, crossing.clip(0, 1))
    places, weights = (values[:, None] / 2 for values in np.polynomial.legendre.leggauss(3))
    along = first[:, None] + (last - first)[:, None] * (0.5 + places)
    gx, gy = ((start[:, axis] + along * step[:, axis]).reshape(len(cut), -1) for axis in (0, 1))
    xs, ys = (np.cumprod([np.ones_like(g), g, g, g, g], axis=0) for g in (gx, gy))

    def table(measure: Array) -> Array:
        """∫ xⁱ·yʲ over the clipped outline: (cuts, i, j)."""
        weighted = ys * ((last - first)[:, None] * weights * measure).reshape(len(cut), -1)
        return np.asarray(xs.transpose(1, 0, 2) @ weighted.transpose(1, 2, 0))

    body, arms = table(step[:, 1]), _POWERS[:3]
    faces = [table(np.hypot(*step.T) * (outline.face == face)) for face in (0, 1)]
    exact = [[body[:, i + a + 1, j + b] / (i + a + 1) for a, b in arms] for i, j in _POWERS]
    exact += [[face[:, a, j + b] for a, b in arms] for face in faces for j in (0, 1)]
    return np.hstack(nodal), np.array(exact).transpose(2, 0, 1)


def _resultants(structure: Structure, outline: _Outline, sections: Sections, levels: Array) -> Sparse:
    """From the dam's nodal forces to (cuts·3) normal forces, shears and moments.

    A node above a cut counts whole and one below not at all, adjusted on the cells that the cut crosses so that the
    trial loads of `_moments` are split exactly. Nodes of the base, which carry the reactions, never count.
    """
    space, downstream = structure.space, structure.directions[0, 0]
    origin = space.points.mean(axis=0)
    nodal, exact = _moments(structure, outline, levels, origin)
    arms = np.column_stack([np.ones(space.size), space.points - origin])
    loose = np.ones(space.size, dtype=bool)
    loose[structure.surface("base").nodes] = False
    heights = space.points[space.cells, 1]
    low, high, on_base = heights.min(axis=1), heights.max(axis=1), ~loose[space.cells].all(axis=1)
    across = (sections.downstream - sections.upstream) / sections.width[:, None]
    centroids = sections.upstream + across * sections.centroid[:, None] - origin

    values, columns = [], []
    for index, level in enumerate(levels):
        counted, near = (space.points[:, 1] > level) & loose, np.zeros(space.size, dtype=bool)
        near[space.cells[(low <= level) & (high >= level) if index else on_base]] = True
        nodes = np.flatnonzero((counted | near) & loose)
        shares, loads, near = arms[nodes] * counted[nodes, None], nodal[nodes], near[nodes]
        sizes = np.linalg.norm(loads[near], axis=0)[:, None] + 1e-300
        shares[near] += np.linalg.lstsq(loads[near].T / sizes, (exact[index] - loads.T @ shares) / sizes, rcond=1e-7)[0]
        # Each resultant is the work of the forces in a rigid motion: its x and y parts in terms of 1, x and y.
        (ax, ay), (cx, cy) = across[index], centroids[index]
        motions = [[[-ay, 0, 0], [ax, 0, 0]], [[ax, 0, 0], [ay, 0, 0]], [[-cy, 0, 1], [cx, -1, 0]]]
        for motion, sign in zip(np.array(motions), (downstream, 1, downstream), strict=True):
            values.append((shares @ (sign * motion.T)).ravel())
        columns += 3 * [components(nodes, 2)]
    starts = np.cumsum([0, *map(len, values)])
    return sparse.csr_array((np.concatenate(values), np.concatenate(columns), starts), (len(values), structure.size))
