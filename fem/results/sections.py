"""Cuts through a 2D dam, and the forces on them."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fem.arrays import Array, Indices, Sparse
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
    hair = 1e-7 * height

    heel, toe = (
        base[np.lexsort((-base[:, 1], np.round(sign * downstream * base[:, 0] / hair)))[0]] for sign in (1, -1)
    )
    width = float(np.linalg.norm(toe - heel))
    batter = [_batter_above(outline, end, hair) for end in (heel, toe)]
    rows = [(heel, toe, width, width / 2, width**3 / 12, np.array(batter))]
    exact = [structure.bottom - hair]
    for level in _levels(wanted, base[:, 1].max(), structure.top, structure.bottom):
        # At a ledge the weaker side decides; elsewhere the two sides are the same.
        above, below = (outline.crossings(level + side) for side in (hair, -hair))
        narrower = np.diff(below[0])[::2].sum() < np.diff(above[0])[::2].sum() - 1e3 * hair
        (x, runs), side = (below, -hair) if narrower else (above, hair)
        x, runs = (x - side * runs)[::downstream], runs[::downstream]
        near, far = np.abs(x - x[0]).reshape(-1, 2).T
        area, first, second = ((far**n - near**n).sum() / n for n in (1, 2, 3))
        ends = np.array([x[0], level]), np.array([x[-1], level])
        rows.append((*ends, area, first / area, second - first**2 / area, np.abs(runs[[0, -1]])))
        exact.append(level + side)
    sections = Sections(*(np.array(column) for column in zip(*rows, strict=True)))
    return sections, _resultants(structure, sections, _shares(structure, outline, np.array(exact)))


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


def _shares(structure: Structure, outline: _Outline, levels: Array) -> Sparse:
    """The share of each node's load that acts above each level: (cuts, nodes).

    It is 1 above and 0 below, adjusted on the cells that a level cuts so that a quadratic body force and a linear
    load on either face are split exactly. Nodes of the base, which carry the reactions, have no share.
    """
    space = structure.space
    origin, scale = space.points.mean(axis=0), structure.top - structure.bottom
    x, y = ((space.points - origin) / scale).T
    moments = [space.unit_mass @ np.column_stack([x**i * y**j for i, j in _POWERS]) / scale**2]
    moments += [
        structure.surface(name).mass() @ np.column_stack([y**0, y]) / scale for name in ("upstream", "downstream")
    ]
    nodal = np.hstack(moments)

    # The same integrals over the part above each level, by Green's theorem along the clipped outline.
    start, end = (outline.start - origin) / scale, (outline.end - origin) / scale
    cut, step = ((levels - origin[1]) / scale)[:, None], end - start
    crossing = np.divide(cut - start[:, 1], step[:, 1], out=np.zeros((len(cut), len(step))), where=step[:, 1] != 0)
    first = np.where(start[:, 1] > cut, 0, crossing.clip(0, 1))
    last = np.where(end[:, 1] > cut, 1, crossing.clip(0, 1))
    gauss = first + (last - first) * (0.5 + np.array([-0.5, 0.5])[:, None, None] / np.sqrt(3))
    gx, gy, weight = start[:, 0] + gauss * step[:, 0], start[:, 1] + gauss * step[:, 1], (last - first) / 2
    integrands = [gx ** (i + 1) * gy**j / (i + 1) * step[:, 1] for i, j in _POWERS]
    integrands += [gy**j * np.hypot(*step.T) * (outline.face == face) for face in (0, 1) for j in (0, 1)]
    exact = np.column_stack([(integrand * weight).sum(axis=(0, 2)) for integrand in integrands])

    loose = np.ones(space.size, dtype=bool)
    loose[structure.surface("base").nodes] = False
    heights = space.points[space.cells, 1]
    low, high, on_base = heights.min(axis=1), heights.max(axis=1), ~loose[space.cells].all(axis=1)
    rows = []
    for index, level in enumerate(levels):
        share = ((space.points[:, 1] > level) & loose).astype(float)
        near = np.unique(space.cells[(low <= level) & (high >= level) if index else on_base])
        near = near[loose[near]]
        sizes = np.linalg.norm(nodal[near], axis=0) + 1e-300
        share[near] += np.linalg.lstsq((nodal[near] / sizes).T, (exact[index] - share @ nodal) / sizes, rcond=1e-7)[0]
        rows.append(share)
    return sparse.csr_array(np.array(rows))


def _resultants(structure: Structure, sections: Sections, shares: Sparse) -> Sparse:
    """From nodal forces to (cuts·3) normal forces, shears and moments."""
    downstream, shares = structure.directions[0, 0], shares.tocoo()
    across = (sections.downstream - sections.upstream) / sections.width[:, None]
    up = downstream * across[:, ::-1] * [-1, 1]
    arm = structure.space.points[shares.col] - (sections.upstream + across * sections.centroid[:, None])[shares.row]
    values = np.stack([up[shares.row], across[shares.row], downstream * arm[:, ::-1] * [1, -1]], axis=1)
    rows, columns = np.broadcast_arrays(
        3 * shares.row[:, None, None] + np.arange(3)[:, None], 2 * shares.col[:, None, None] + np.arange(2)
    )
    values = values * shares.data[:, None, None]
    return sparse.csr_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(3 * len(across), structure.size))
