"""The mesh of a basin's water."""

import numpy as np

from fem.case.basin import BasinCase
from fem.mesh.basin.bowl import mesh_bowl
from fem.mesh.basin.own import mesh_from_file
from fem.mesh.basin.prisms import mesh_prism
from fem.mesh.basin.sections import mesh_channel, mesh_valley
from fem.mesh.basin.sizing import sizing_of
from fem.mesh.mesh import Mesh
from fem.progress import step


def mesh_basin(case: BasinCase) -> Mesh:
    """One region, `water`, whose boundary is shared out among five groups.

    `surface` is level. `wet_face` is the dam or the pier, `bed` the floor with a valley's banks, and `wall` the rest of
    what moves with the ground. `far_end` closes a channel or a canyon, or is where endless water is cut.
    """
    step("Meshing the water")
    if case.basin.shape == "mesh":
        return mesh_from_file(case)
    meshers = {"channel": mesh_channel, "trough": mesh_valley, "canyon": mesh_valley, "hemisphere": mesh_bowl}
    with np.errstate(over="ignore"):  # an absurd size is refused by its count, which may overflow
        return meshers.get(case.basin.shape, mesh_prism)(case.basin, sizing_of(case))
