"""The boundary of a 2D dam as straight segments, and where a level meets it."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Array, Indices
from fem.mesh.core.face_chains import FaceChain
from fem.physics.solid.structure import Structure
from fem.results.body import FACES


@dataclass(frozen=True)
class Crossings:
    """Where some levels meet the boundary, with a row for each meeting."""

    level: Indices  # which of them
    x: Array
    run: Array  # of the boundary there, per unit rise


@dataclass(frozen=True)
class Outline:
    """The boundary as straight segments that run anticlockwise around the concrete."""

    start: Array  # (segments, 2)
    end: Array
    nodes: Indices  # (2, segments): those at the starts, and those at the ends
    face: Indices  # an index into FACES, or -1 for neither
    chains: tuple[FaceChain, ...] = ()  # the two faces, each with its nominal shape
    is_surveyed: bool = False  # so that a short edge may cut across a notch

    def crossings(self, levels: Array) -> Crossings:
        level, crossed = np.nonzero((self.start[:, 1] > levels[:, None]) != (self.end[:, 1] > levels[:, None]))
        start = self.start[crossed]
        run, rise = (self.end[crossed] - start).T
        x = start[:, 0] + (levels[level] - start[:, 1]) * run / rise
        return Crossings(level=level, x=x, run=run / rise)


def outline_of(structure: Structure, boundary: Indices, chains: tuple[FaceChain, ...] = ()) -> Outline:
    """The outline of the `boundary_facets`. Each is quadratic, and gives two segments that meet at its middle node."""
    points = structure.space.points
    facets = structure.space.unknowns(boundary)

    face = np.full(len(facets), -1)
    middle_nodes = boundary[:, 2]
    for index, name in enumerate(FACES):
        face[np.isin(middle_nodes, structure.mesh.facets(name)[:, 2])] = index

    nodes = np.stack([facets[:, [0, 2]].ravel(), facets[:, [2, 1]].ravel()])
    return Outline(
        start=points[nodes[0]],
        end=points[nodes[1]],
        nodes=nodes,
        face=np.repeat(face, 2),
        chains=chains,
        is_surveyed=structure.mesh.slack > 0,
    )
