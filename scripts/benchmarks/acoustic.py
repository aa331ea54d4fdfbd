"""Koyna with a closed, compressible reservoir, beside OpenSees's acoustic elements."""

from benchmarks.timing import AGREEMENT, Ours, Rows, best, fastest_opensees, opensees, require

LENGTH, REFLECTION = 150, 0.75


def measure() -> Rows:
    water = {"reservoir.model": "compressible", "reservoir.length": LENGTH, "reservoir.bottom_reflection": REFLECTION}
    ours = Ours(water)
    setting = fastest_opensees(("BandGeneral", "SuperLU", "Mumps"), water=[LENGTH, REFLECTION])
    difference = ours.difference(opensees(**setting, steps=4000, dt=0.0025)["answers"])
    require(difference < AGREEMENT, f"OpenSees's answers differ by {difference:.1%}")
    theirs, seconds = opensees(**setting), best(ours.first_record)
    return [
        ("Closed reservoir: unknowns, damfem", ours.model.unknowns, ""),
        ("Closed reservoir: unknowns, OpenSees", theirs["unknowns"], ""),
        ("Closed reservoir: largest difference from OpenSees at 4,000 steps", 100 * difference, "%"),
        ("Closed reservoir: largest difference at 1,000 steps", 100 * ours.difference(theirs["answers"]), "%"),
        (f"Closed reservoir: OpenSees, 1,000 steps ({setting['solver']})", theirs["seconds"], "s"),
        ("Closed reservoir: speed-up, assembly to envelopes", theirs["seconds"] / seconds, "×"),
    ]
