"""Show how far roughening a face moves what governs, on seeded random sections, and write that into the manual.

    python scripts/roughness.py

Each row is the greatest fall and the greatest rise from the clean section under a record. Two rows tell why steps move
it: they are more concrete. A smooth face that carries their mass moves too, and under a smooth spectrum, which a slight
change of period does not upset, the stepped one moves less.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from result_tables import Rows, signed, write_table

from fem.arrays import Array
from fem.pipeline.dam.result import DamResult

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from rough_faces import STABILITY, filleted, notched, random_section, resurveyed, shaken, stepped, teeth_as_masses

TABLE = "roughness"
SECTIONS = 8
SURVEYS = ((0.8, 0.03), (2, 0.05), (4, 0.05))  # the spacing and the scatter of the points, m
FILLETS = ((0.15, 24), (0.15, 8), (0.07, 8))  # to be rounded: the radius in heights of the dam, and the points
RISES = (1.2, 3)  # of steps, m
HEADLINES = ("tension", "compression", "overturning_factor")
CODES = {"rough-face", "corner-or-fillet", "survey-too-sparse", "outline-rounded", "corner-between-points"}
SPECTRUM = {"analysis.run": ["spectrum"], "spectrum": {"source": "ec8", "pga": "0.4 g", "ground": "A"}}


def values(result: DamResult) -> Array:
    """The headlines; NaN for one that the run does not have."""
    return np.array([result.headlines[name].value if name in result.headlines else np.nan for name in HEADLINES])


def comparisons(seed: int) -> Iterator[tuple[str, DamResult, DamResult]]:
    """The name of each roughening of one section, its run, and the clean run."""
    random = np.random.default_rng(seed)
    upstream, sharp = random_section(random)
    height = upstream[-1].imag

    def run(face: Array) -> DamResult:
        return shaken(upstream, face, STABILITY)

    for face in (filleted(sharp, 0.15 * height, 24), sharp):
        clean = run(face)
        for spacing, scatter in SURVEYS:
            name = f"Points at {spacing} m, with {100 * scatter:.0f} cm of scatter"
            yield name, run(resurveyed(face, spacing, scatter, random)), clean

    waist = np.array([sharp[0], sharp[1] - 1, sharp[1] + 3j, sharp[2]])
    for face in (filleted(sharp, 0.07 * height, 2), waist):
        yield "A chamfered or undercut neck, at 1.5 m", run(resurveyed(face, 1.5, 0.04, random)), run(face)
    notch = notched(sharp, level=0.8 * sharp[1].imag, depth=0.04 * height, height=0.04 * height)
    yield "A notch 0.04 H deep, at 1 m", run(resurveyed(notch, 1, 0.03, random)), run(notch)

    for radius, points in FILLETS:
        fillet = filleted(sharp, radius * height, points)
        rounded = np.append(fillet[:-1].round(1), fillet[-1].real.round(1) + 1j * fillet[-1].imag)
        yield "A fillet of 8 or 24 points, rounded to 0.1 m", run(rounded), run(fillet)

    for rise in RISES:
        yield f"Steps of {rise} m", run(stepped(sharp, rise)), clean
    rise = RISES[-1]
    with_masses = shaken(upstream, sharp, {**STABILITY, "mass": teeth_as_masses(sharp, rise, density=2400)})
    yield "Their mass alone, on the smooth face", with_masses, clean
    by_spectrum = (shaken(upstream, face, SPECTRUM) for face in (stepped(sharp, rise), sharp))
    yield "Those steps under a smooth spectrum", *by_spectrum


def span(changes: Array) -> str:
    return "" if np.isnan(changes).all() else f"{signed(changes.min(), 1)} to {signed(changes.max(), 1)}"


def rows() -> Rows:
    changes = defaultdict(list)
    warned = defaultdict(list)
    for seed in range(SECTIONS):
        print(f"Section {seed + 1} of {SECTIONS}", flush=True)
        for name, rough, clean in comparisons(seed):
            changes[name].append(100 * (values(rough) / values(clean) - 1))
            warned[name].append(any(warning.code in CODES for warning in rough.warnings))

    table: Rows = [("Downstream face", "Governing stresses", "Factor against overturning", "Runs that warn")]
    for name, found in changes.items():
        stresses, overturning = np.hsplit(np.array(found), [2])
        table.append((name, span(stresses), span(overturning), f"{sum(warned[name])} of {len(found)}"))
    return table


if __name__ == "__main__":
    write_table(TABLE, rows())
