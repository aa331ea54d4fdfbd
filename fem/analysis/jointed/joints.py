"""The strengths and the state of the joints, and the limits within which they are solved."""

from dataclasses import dataclass

import numpy as np

from fem.analysis.jointed.blocks import Blocks
from fem.arrays import Array
from fem.case.dam_case import DamCase
from fem.constants import GRAVITY
from fem.physics.solid.jumps import BASE, Interface
from fem.physics.solid.nonlinear.cohesion import COHESION_RATIO, ORDINARY_SCALE
from fem.physics.solid.nonlinear.contact import CONTACT, Contact

MOVED_AWAY = 0.05  # of the dam's height: a block that has opened or slid so far has failed

_TOLERANCE = 5e-4  # of the pressure under a column of concrete as high as the dam


@dataclass(frozen=True)
class Joints:
    """All the points that can part, interface by interface.

    Attributes
    ----------
    tolerance : float
        The traction that may be left out of balance, Pa.
    farthest : float
        The jump at which the dam has failed, m.
    """

    contact: Contact
    tolerance: float
    farthest: float

    @property
    def has_failed(self) -> bool:
        """Whether a block has moved away."""
        return not np.abs(self.contact.jumps).max() < self.farthest


def closed_joints(blocks: Blocks, case: DamCase) -> Joints:
    """Bonded and unloaded."""
    tables = [_points(interface, case) for interface in blocks.interfaces]
    starts = np.cumsum([0, *map(len, tables)])
    structure = blocks.static.structure
    height = structure.top - structure.bottom
    return Joints(
        contact=Contact(np.concatenate(tables, dtype=CONTACT), starts, *np.zeros((4, blocks.size))),
        tolerance=_TOLERANCE * structure.density.max() * GRAVITY * height,
        farthest=MOVED_AWAY * height,
    )


def _points(interface: Interface, case: DamCase) -> Array:
    settings = case.nonlinear_settings
    points = np.zeros(len(interface.parted), CONTACT)
    points["row"] = np.arange(interface.rows.start, interface.rows.stop, interface.per_point)
    points["length"] = interface.areas
    points["bond"] = 1.0
    points["scale"] = ORDINARY_SCALE
    points["broken_at"] = points["least_tension"] = np.inf
    points["greatest_tension"] = -np.inf
    points["strength"] = settings.base_tensile_strength if interface.name == BASE else settings.joint_tensile_strength
    if interface.can_slide:
        assert settings.joint_friction_angle is not None
        points["slides"] = 1
        points["friction"] = np.tan(np.radians(settings.joint_friction_angle))
        points["cohesion"] = COHESION_RATIO * points["strength"]
    return points
