"""The nominal faces of a meshed 2D dam."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Indices
from fem.mesh.core.mesh import Mesh
from fem.mesh.core.nominal import NominalFace, nominal_face
from fem.mesh.core.plane import as_complex
from fem.mesh.core.topology import boundary_facets, is_among


@dataclass(frozen=True)
class FaceChain:
    """An unbroken stretch of a face, anticlockwise round the concrete."""

    vertices: Indices  # in the mesh's numbers
    nominal: NominalFace


def face_chains(mesh: Mesh, *names: str) -> list[FaceChain]:
    """The stretches of the faces "upstream" and "downstream": one each, unless a mesh file names a face in parts."""
    facets = boundary_facets(mesh.cells_of("dam"))
    height = float(np.ptp(mesh.points[facets, 1]))

    chains = []
    for name in names:
        following = dict(facets[is_among(facets, mesh.facets(name)), :2].tolist())
        for start in sorted(following.keys() - following.values()):
            vertices = [start]
            while vertices[-1] in following:
                vertices.append(following.pop(vertices[-1]))
            chains.append(FaceChain(np.array(vertices), nominal_face(as_complex(mesh.points[vertices]), height)))
    return chains
