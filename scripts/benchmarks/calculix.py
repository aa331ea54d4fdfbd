"""The dry Koyna dam, beside CalculiX's modal dynamics on the same mesh."""

import numpy as np
from benchmarks.timing import AGREEMENT, KOYNA, Ours, Rows, best, require
from peers import calculix


def steps(ours: Ours, stresses: bool) -> str:
    """The same modes and damping, and the record as gravity. CalculiX has no envelopes: it writes binary stresses."""
    crest = 1 + np.linalg.norm(ours.mesh.points - [0, 103], axis=1).argmin()
    lines = ["*NSET, NSET=CREST", str(crest)]
    for name, record in zip("XY", ours.motion.acceleration, strict=False):
        lines += [
            f"*AMPLITUDE, NAME={name}",
            *(f"{t:.2f}, {a:.6f}" for t, a in zip(ours.motion.times, record, strict=True)),
        ]
    lines += ["*STEP", "*FREQUENCY, STORAGE=YES", str(ours.case.analysis.modes), "*END STEP"]
    lines += ["*STEP, INC=2000", "*MODAL DYNAMIC", "0.01, 10."]
    lines += ["*MODAL DAMPING, RAYLEIGH", f", , 0., {KOYNA['damping.rayleigh'][1]}"]
    lines += ["*DLOAD, AMPLITUDE=X", "DAM, GRAV, 1., -1., 0., 0.", "*DLOAD, AMPLITUDE=Y", "DAM, GRAV, 1., 0., -1., 0."]
    lines += ["*NODE PRINT, NSET=CREST", "U", *(["*ELEMENT OUTPUT", "S, NOE"] if stresses else []), "*END STEP\n"]
    return "\n".join(lines)


def measure() -> Rows:
    ours = Ours({"reservoir": None})
    deck, seconds = calculix.model(ours.mesh, ours.case), best(ours.first_record)
    (text, bare), (_, full) = (calculix.run(deck + steps(ours, stresses), threads=2) for stresses in (False, True))
    sway = calculix.table(text.partition("displacements")[2], 4)[:, 1]
    difference = ours.difference([sway.max(), sway.min()])
    require(difference < AGREEMENT, f"CalculiX's crest sway differs by {difference:.1%}")
    return [
        ("Dry dam: difference in crest sway from CalculiX", 100 * difference, "%"),
        ("Dry dam: CalculiX's modal dynamics, with stresses", full, "s"),
        ("Dry dam: speed-up over CalculiX", full / seconds, "×"),
        ("Dry dam: speed-up over CalculiX when it gives the crest's sway alone", bare / seconds, "×"),
    ]
