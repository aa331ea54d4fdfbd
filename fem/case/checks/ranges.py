"""The plausible range of every numeric key of a case or a study.

A new key needs one line in `RANGES`: a `Range`, or an `Exempt` that says what checks it instead. A test fails until
it has one. The ranges are wide on purpose: they are there to catch slips, and are no guidance for design.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from math import hypot, inf
from typing import Any

from fem.case.checks import slips
from fem.case.checks.slips import Kind
from fem.case.criteria import CATEGORIES
from fem.case.temperature import CHANGE_KEYS
from fem.constants import GRAVITY


@dataclass(frozen=True)
class Measure:
    """The one number by which a key's whole value is judged."""

    name: str
    of: Callable[[Any], float]


@dataclass(frozen=True)
class Range:
    """A size from `least` to `most` passes in silence. Any other is warned of, or refused if not `possible`."""

    kind: Kind
    least: float
    most: float
    possible: tuple[float, float] = (-inf, inf)
    or_zero: bool = False  # zero is a choice, and never a slip
    in_heights: bool = False  # the bounds are multiples of the dam's height, or of a basin's depth
    if_low: str = ""  # what else to say of a value that is too small
    if_high: str = ""
    measure: Measure | None = None


@dataclass(frozen=True)
class Exempt:
    """A key without a range."""

    reason: str


def _span(values: Any) -> float:
    return float(max(values) - min(values))


_PROFILE_WIDTH = Measure("width", lambda points: _span([z for z, _ in points]))
_BED_HEIGHT = Measure("greatest rise or fall", lambda points: max((abs(y) for _, y in points), default=0.0))

_NOT_CONCRETE = "That is far softer than concrete, and embankments of earth or rockfill are not modelled."
_NOT_A_CONVERSION = "Units are converted for you: name the file's unit under `units`, and not by a factor."
_SUBMERGED = "It is the submerged density: that of saturated silt, less the water's."
_NOT_A_FRACTION = "It is a length, and not a fraction or a multiple of another."

# A modulus given as a bare number of GPa, MPa, kPa or psi falls below the least that is possible.
_CONCRETE_MODULUS = Range(slips.MODULUS, 5e9, 6e10, possible=(1e8, inf), if_low=_NOT_CONCRETE)
_SOLID_DENSITY = Range(slips.DENSITY, 1800, 3300, possible=(300, 12_000))
_SOLID_WEIGHT = Range(slips.UNIT_WEIGHT, 1800 * GRAVITY, 3300 * GRAVITY, possible=(300 * GRAVITY, 12_000 * GRAVITY))
_TENSILE_STRENGTH = Range(
    slips.STRENGTH, 3e5, 1e7, if_high="Concrete's tensile strength is about a tenth of its compressive strength."
)
_FRACTURE_ENERGY = Range(slips.FRACTURE_ENERGY, 20, 2000, if_high="Dam concrete takes 100 to 500 N/m.")
_JOINT_STRENGTH = Range(slips.STRENGTH, 1e4, 6e6, or_zero=True)
_FRICTION = Range(slips.FRICTION, 10, 65, or_zero=True)
_DAMPING = Range(slips.DAMPING, 0.002, 0.2, or_zero=True)
_LOSS_FACTOR = Range(slips.DAMPING, 0.004, 0.5, or_zero=True)
_EXTENT = Range(slips.LENGTH, 0.05, 50, in_heights=True, if_low=_NOT_A_FRACTION)
_BED = Range(slips.LENGTH, 0, 3, in_heights=True, measure=_BED_HEIGHT, if_high="Its heights are above the heel.")
_BASIN_SIZE = Range(slips.LENGTH, 0.01, 900, in_heights=True)
_PGA = Range(slips.ACCELERATION, 0.005 * GRAVITY, 3 * GRAVITY)
_PSA = Range(slips.ACCELERATION, 0.005 * GRAVITY, 8 * GRAVITY)
_PERIOD = Range(slips.PERIOD, 0.01, 15)
_FITTED_PERIODS = Range(slips.PERIOD, 0.005, 10)
_MEAN_FLOOR = Range(slips.RATIO, 0.5, 1.5)
_SCALE = Range(slips.RATIO, 0.02, 8, or_zero=True, if_low=_NOT_A_CONVERSION, if_high=_NOT_A_CONVERSION)

MOST_TEMPERATURE_CHANGE = 40.0  # K
_TEMPERATURE_CHANGE = Range(
    slips.TEMPERATURE_CHANGE,
    0,
    MOST_TEMPERATURE_CHANGE,
    if_high="It is a difference, not an absolute temperature: subtract the temperature of grouting.",
)
_EXPANSION = Range(slips.EXPANSION, 6e-6, 1.5e-5, or_zero=True, possible=(0, 1e-3))

_ANY_FRACTION = Exempt("Any fraction may be meant")
_DAM_HEIGHT = Exempt("A dam higher than any built, or lower than a model, is warned of; one over 2 km high is refused")
_ON_THE_DAM = Exempt("Must lie on or in the dam")
_UNDER_THE_CREST = Exempt("From the dam's lowest point to its crest")
_UNDER_THE_RESERVOIR = Exempt("Warned of above the reservoir; only water may stand above the crest")
_IN_THE_FILE = Exempt("Must be in the file")
_COUNT = Exempt("A count, which has no unit to mistake")

_RESULTANT = Measure("size", lambda components: hypot(*components))
_CRITERIA: dict[str, Range | Exempt] = {
    "sliding_factor": Range(slips.RATIO, 0.9, 6),
    "overturning_factor": Range(slips.RATIO, 0.9, 6),
    "resultant": Range(slips.NUMBER, 0.3, 1, if_low="It is the whole central part: 1/3 for the middle third."),
    "cracked_fraction": _ANY_FRACTION,
    "tension": Range(slips.STRENGTH, 2e4, 2e7, or_zero=True),
    "compression": Range(slips.STRENGTH, 5e5, 1.2e8),
    "tension_ratio": Range(slips.RATIO, 0.01, 4, or_zero=True),
    "compression_ratio": Range(slips.RATIO, 0.1, 1.5),
    "slip": Range(slips.DISPLACEMENT, 1e-4, 1.5, or_zero=True),
    "opening": Range(slips.DISPLACEMENT, 1e-5, 0.5, or_zero=True),
}

# A key is written without its positions in lists. `motion` stands also for its components, and a suite's records;
# `spectrum` also for a suite's target.
RANGES: dict[str, Range | Exempt] = {
    "mesh.size": Exempt("A mesh that is too coarse is warned of, and one too fine is refused"),
    "motion.trim": Exempt("Judged by how much of the record it keeps"),
    "motion.high_pass": Range(slips.FREQUENCY, 0, 2, if_high="It removes what is slower; `low_pass` removes the fast."),
    "motion.low_pass": Range(
        slips.FREQUENCY, 2, inf, if_low="It removes what is faster; `high_pass` removes the slow."
    ),
    "motion.scale": _SCALE,
    "motion.acceleration": Exempt("Judged by its peak, as any record is"),
    "motion.column": _IN_THE_FILE,
    "motion.sheet": _IN_THE_FILE,
    "motion.rsn": _IN_THE_FILE,
    "motion.dt": Range(slips.PERIOD, 1e-4, 0.05),
    "motion.pga": _PGA,
    "motion.psa": _PSA,
    "motion.psa_period": _PERIOD,
    "motion.psa_damping": _DAMPING,
    "spectrum.scale": _SCALE,
    "spectrum.vertical_ratio": Range(slips.RATIO, 0.25, 2),
    "spectrum.column": _IN_THE_FILE,
    "spectrum.vertical_column": _IN_THE_FILE,
    "spectrum.sheet": _IN_THE_FILE,
    "spectrum.damping": replace(_DAMPING, most=0.3),
    "spectrum.zone_factor": Range(slips.GRAVITIES, 0.05, 0.8, if_high="It is Z, such as 0.24, not the zone's number."),
    "spectrum.reduction": Range(slips.NUMBER, 1, 5, if_low="The spectrum is divided by it."),
    "spectrum.importance": Range(slips.RATIO, 0.5, 3),
    "spectrum.pga": _PGA,
    "suite.periods": _FITTED_PERIODS,
    "suite.mean_floor": _MEAN_FLOOR,
    "suite.scale": _SCALE,
    # The dam
    "dam.youngs_modulus": _CONCRETE_MODULUS,
    "dam.poisson_ratio": Range(slips.NUMBER, 0.1, 0.35, or_zero=True),
    "dam.density": _SOLID_DENSITY,
    "dam.unit_weight": _SOLID_WEIGHT,
    "dam.tensile_strength": replace(_TENSILE_STRENGTH, possible=(1e3, inf)),
    "dam.outline": _DAM_HEIGHT,
    "dam.sheet": _IN_THE_FILE,
    "dam.base": _ON_THE_DAM,
    "dam.openings": _ON_THE_DAM,
    "dam.zone.youngs_modulus": _CONCRETE_MODULUS,
    "dam.zone.poisson_ratio": Range(slips.NUMBER, 0.1, 0.35, or_zero=True),
    "dam.zone.density": _SOLID_DENSITY,
    "dam.zone.unit_weight": _SOLID_WEIGHT,
    "dam.zone.tensile_strength": replace(_TENSILE_STRENGTH, least=1e5),
    "dam.zone.outline": _ON_THE_DAM,
    "dam.arch.elevation": _DAM_HEIGHT,
    "dam.arch.radius": Range(slips.LENGTH, 0.1, 30, in_heights=True),
    "dam.arch.thickness": Range(slips.LENGTH, 0.005, 1.5, in_heights=True),
    "dam.arch.angle": Range(slips.ANGLE, 5, 170),
    "dam.arch.crown": Range(slips.LENGTH, 0, 1, in_heights=True, measure=Measure("sweep", _span)),
    "dam.canyon.profile": Range(slips.LENGTH, 0.05, 100, in_heights=True, measure=_PROFILE_WIDTH),
    "dam.canyon.width": Range(slips.LENGTH, 0.005, 100, in_heights=True),
    **dict.fromkeys(
        ["dam.arch.joints", "dam.canyon.joints"], Exempt("Must lie on the crest, and leave blocks that can be meshed")
    ),
    # What surrounds it
    "reservoir.depth": Range(slips.LENGTH, 0.02, inf, or_zero=True, in_heights=True, if_low=_NOT_A_FRACTION),
    "reservoir.level": Exempt("From the dam's lowest point; warned of, or refused, far above the crest"),
    "reservoir.density": Range(slips.DENSITY, 950, 1300, possible=(100, 5000)),
    "reservoir.sound_speed": Range(slips.SPEED, 1300, 1600, possible=(50, inf)),
    "reservoir.bottom_reflection": _ANY_FRACTION,
    "reservoir.length": Range(slips.LENGTH, 0.2, 2000, in_heights=True, if_low=_NOT_A_FRACTION),
    "reservoir.bed": _BED,
    "reservoir.extent": _EXTENT,
    "foundation.youngs_modulus": Range(
        slips.MODULUS, 1e9, 1.5e11, possible=(1e8, inf), if_low="That is soil, not rock."
    ),
    "foundation.poisson_ratio": Range(slips.NUMBER, 0.05, 0.42, or_zero=True),
    "foundation.density": _SOLID_DENSITY,
    "foundation.unit_weight": _SOLID_WEIGHT,
    "foundation.hysteretic": _LOSS_FACTOR,
    "foundation.support_distance": replace(_EXTENT, least=0.25),
    "foundation.extent": _EXTENT,
    "loads.tailwater": _UNDER_THE_RESERVOIR,
    "loads.tailwater_level": _UNDER_THE_RESERVOIR,
    "loads.silt_depth": _UNDER_THE_RESERVOIR,
    "loads.silt_level": _UNDER_THE_RESERVOIR,
    "loads.silt_density": Range(slips.SUBMERGED_DENSITY, 350, 1300, if_low=_SUBMERGED, if_high=_SUBMERGED),
    "loads.silt_pressure_coefficient": Range(slips.RATIO, 0.15, 1, or_zero=True),
    "loads.drain_distance": Range(Kind("m"), 0.008, inf, in_heights=True, if_low=_NOT_A_FRACTION),
    "loads.drain_efficiency": _ANY_FRACTION,
    "loads.drain_level": _UNDER_THE_RESERVOIR,
    "damping.ratio": _DAMPING,
    "damping.rayleigh": Exempt("Judged as `ratio` is, by the damping at the dam's fundamental period"),
    "damping.hysteretic": _LOSS_FACTOR,
    "analysis.modes": _COUNT,
    "analysis.tolerance": Range(slips.RATIO, 1e-4, 0.25, if_high="It is a fraction: 0.01 for 1%."),
    "analysis.max_frequency": Exempt("Warned of below the dam's fundamental frequency"),
    "probe.at": _ON_THE_DAM,
    "nonlinear.observed.level": _UNDER_THE_CREST,
    "nonlinear.observed.band": _UNDER_THE_CREST,
    # The design checks
    "beam.modes": _COUNT,
    "beam.shear_coefficient": Range(slips.NUMBER, 0.5, 1),
    "code.basic_coefficient": Range(
        slips.GRAVITIES, 0.005, 0.15, if_high="It is α₀, 0.01 to 0.08 by zone, and not the zone factor F₀ or Z."
    ),
    "code.importance": Range(slips.NUMBER, 1, 4),
    "code.soil_factor": Range(slips.NUMBER, 1, 2),
    "code.zone_factor": Range(slips.GRAVITIES, 0.025, 0.75),
    "code.spectral_coefficient": Range(slips.GRAVITIES, 0.02, 1),
    "stability.friction_angle": _FRICTION,
    "stability.cohesion": _JOINT_STRENGTH,
    "stability.tensile_strength": _JOINT_STRENGTH,
    "stability.joints": Range(Kind("m"), 0.013, inf, in_heights=True, if_low=_NOT_A_FRACTION),
    "stability.joint_friction_angle": _FRICTION,
    "stability.joint_cohesion": _JOINT_STRENGTH,
    "stability.joint_tensile_strength": _JOINT_STRENGTH,
    "stability.residual_friction_angle": _FRICTION,
    "stability.seismic_coefficient": Range(slips.GRAVITIES, 0.005, 0.8, or_zero=True),
    "stability.vertical_coefficient": Range(slips.GRAVITIES, 0.003, 0.55, or_zero=True),
    "joint.level": _UNDER_THE_CREST,
    "joint.friction_angle": _FRICTION,
    "joint.cohesion": _JOINT_STRENGTH,
    "joint.tensile_strength": _JOINT_STRENGTH,
    "loads.ice": Range(slips.LINE_FORCE, 5e3, 1.5e6, or_zero=True),
    **{f"loads.temperature.{key}": _TEMPERATURE_CHANGE for key in CHANGE_KEYS},
    "loads.temperature.elevation": Exempt("Must reach the dam, and is warned of far beyond it"),
    **{f"{table}.thermal_expansion": _EXPANSION for table in ("dam", "dam.zone")},
    "loads.force.at": _ON_THE_DAM,
    "loads.force.force": Range(slips.LINE_FORCE, 2e3, 5e7, or_zero=True, measure=_RESULTANT),
    "mass.at": _ON_THE_DAM,
    "mass.mass": Range(slips.LINE_MASS, 200, 1e6),
    "anchor.head": _ON_THE_DAM,
    "anchor.tip": Exempt("Must lie in the dam, or in the rock below its base"),
    "anchor.force": Range(slips.LINE_FORCE, 2e4, 3e7),
    **{f"{table}.dynamic_modulus": replace(_CONCRETE_MODULUS, most=7.5e10) for table in ("dam", "dam.zone")},
    **{f"{table}.dynamic_tensile_strength": _TENSILE_STRENGTH for table in ("dam", "dam.zone")},
    **{f"{table}.compressive_strength": Range(slips.STRENGTH, 3e6, 1.2e8) for table in ("dam", "dam.zone")},
    **{f"criteria.{category}.{key}": bounds for category in CATEGORIES for key, bounds in _CRITERIA.items()},
    **{f"{table}.fracture_energy": _FRACTURE_ENERGY for table in ("dam", "dam.zone")},
    "nonlinear.friction_angle": _FRICTION,
    "nonlinear.joint_friction_angle": _FRICTION,
    "nonlinear.joint_tensile_strength": _JOINT_STRENGTH,
    "nonlinear.base_tensile_strength": _JOINT_STRENGTH,
    "nonlinear.flood_level": Exempt("Must be above the reservoir, and is refused far above the crest"),
    "nonlinear.size": Range(slips.LENGTH, 0.001, 0.2, in_heights=True),
    "performance.max_ratio": Range(slips.NUMBER, 1, 4),
    "performance.max_area": Range(slips.DAMPING, 0.01, 0.5),
    "performance.max_duration": Range(slips.DURATION, 0.01, 2),
    "similitude.scale": Range(slips.MODEL_SCALE, 1, 2000),
    "similitude.wave_speed": Range(slips.SPEED, 7, 6500),
    "similitude.youngs_modulus": Range(slips.MODULUS, 1e5, 2.2e11),
    "similitude.density": Range(slips.DENSITY, 500, 12_000),
    "similitude.periods": Range(slips.PERIOD, 1e-4, 2),
    # A basin, which may hold any liquid
    "basin.depth": Range(slips.LENGTH, 0.01, 335),
    "basin.length": _BASIN_SIZE,
    "basin.width": _BASIN_SIZE,
    "basin.radius": _BASIN_SIZE,
    "basin.bottom_width": _BASIN_SIZE,
    "basin.face": Exempt("Must reach the surface"),
    "basin.bed": _BED,
    "basin.plan": replace(_BASIN_SIZE, measure=replace(_PROFILE_WIDTH, name="length")),
    "basin.face_angle": Exempt("From 30° to 90°, so that radians are refused"),
    "basin.roof": Range(slips.LENGTH, 0.99, 30, in_heights=True),
    "basin.density": Range(slips.DENSITY, 400, 2000),
    "basin.sound_speed": Range(slips.SPEED, 800, 2000),
    "basin.bottom_reflection": _ANY_FRACTION,
    "basin.sloshing_damping": Range(slips.DAMPING, 1e-4, 0.1, or_zero=True),
    "analysis.direction": Exempt("Any vector may be meant"),
    "analysis.frequencies": Exempt("Any frequency may be meant; a mesh too coarse for it is warned of"),
    # A study
    "samples": _COUNT,
    "seed": Exempt("Any whole number may be meant"),
    "periods": _FITTED_PERIODS,
    "mean_floor": _MEAN_FLOOR,
    "grid.count": _COUNT,
    "levels.scale": Range(slips.RATIO, 0.01, 10),
    "levels.pga": replace(_PGA, least=0.001 * GRAVITY),
    "levels.psa": replace(_PSA, least=0.001 * GRAVITY),
    "levels.period": _PERIOD,
    "levels.damping": _DAMPING,
    "limits.tension_ratio": Range(slips.RATIO, 0.1, 10),
    "limits.tension": Range(slips.STRENGTH, 1e5, 2e7, possible=(1e3, inf), or_zero=True),
    "limits.sliding_factor": Range(slips.RATIO, 0.5, 6),
    "limits.slip": Range(slips.DISPLACEMENT, 1e-4, 1.5, or_zero=True),
    "limits.opening": Range(slips.DISPLACEMENT, 1e-5, 0.5, or_zero=True),
    "limits.post_earthquake_sliding_factor": Range(slips.RATIO, 0.5, 6),
    "limits.displacement": Range(slips.DISPLACEMENT, 1e-4, 0.9),
    **dict.fromkeys(
        ["random.min", "random.max", "random.mean", "random.median", "random.mode"],
        Exempt("Each draw has the range of the key that is drawn"),
    ),
    "random.std": Exempt("Warned of if it is next to nothing beside the mean"),
    "random.cov": Range(slips.DAMPING, 0.003, 1),
    "random.dispersion": Range(slips.DAMPING, 0.003, 1.2, if_high="It is the standard deviation of the logarithm."),
    "random.weights": Exempt("Only their proportions count"),
}

# The materials of a shake-table model may be as soft as rubber, and as weak as plaster.
TALLEST_MODEL = 5.0  # m
LEAST_IN_A_MODEL = {"youngs_modulus": 1e5, "tensile_strength": 100.0}  # Pa

_POSITION = re.compile(r"\.\d+(?=\.|$)")
_MOTION = re.compile(r"^(?:motion|record|suite\.record)(?:\.(?:horizontal|vertical|cross)(?:\.record)?)?(?=\.)")
_TARGET = re.compile(r"^(?:suite\.)?target(?=\.)")


@cache
def range_of(key: str) -> Range | Exempt | None:
    """The entry of a dotted key, such as `dam.zone.0.density` or `motion.vertical.pga`; None if it has none."""
    without_positions = _TARGET.sub("spectrum", _POSITION.sub("", key))
    return RANGES.get(_MOTION.sub("motion", without_positions))
