"""Koyna with Westergaard's mass, beside OpenSees."""

from benchmarks.timing import AGREEMENT, KOYNA, Ours, Rows, best, command, fastest_opensees, opensees, require

TURNS = 5  # of each program, so that a few slow seconds do not fall on one alone


def measure() -> Rows:
    ours, setting = Ours({}), fastest_opensees(("BandSPD", "ProfileSPD", "SparseSYM", "SuperLU", "Mumps"))
    # Newmark's rule at the record's own step has an error of its own, so the answers are checked at half that step.
    difference = ours.difference(opensees(**setting, steps=2000, dt=0.005)["answers"])
    require(difference < AGREEMENT, f"OpenSees's answers differ by {difference:.1%}")
    runs, our_times = [], []
    for _ in range(TURNS):
        runs.append(opensees(**setting))
        whole = command(KOYNA, "--no-report", repeats=2)[0]
        our_times.append((best(ours.first_record), best(ours.further_record), whole))
    theirs = min(runs, key=lambda run: run["seconds"])
    first, further, bare = map(min, zip(*our_times, strict=True))
    default, memory = command({})
    return [
        ("Westergaard: unknowns, damfem", ours.model.unknowns, ""),
        ("Westergaard: unknowns, OpenSees", theirs["unknowns"], ""),
        ("Westergaard: largest difference from OpenSees at 2,000 steps", 100 * difference, "%"),
        ("Westergaard: largest difference from OpenSees at 1,000 steps", 100 * ours.difference(theirs["answers"]), "%"),
        (f"Westergaard: OpenSees, 1,000 steps ({setting['solver']}, {setting['numberer']})", theirs["seconds"], "s"),
        ("Westergaard: damfem, assembly to envelopes", first, "s"),
        ("Westergaard: speed-up, assembly to envelopes", theirs["seconds"] / first, "×"),
        ("Westergaard: speed-up, each further record", theirs["further_steps"] / further, "×"),
        ("Westergaard: speed-up, whole process with `--no-report`", theirs["process"] / bare, "×"),
        ("Default run with its report", default, "s"),
        ("Default run with its report: speed-up over that OpenSees run", theirs["process"] / default, "×"),
        ("Default run with its report: peak memory", memory, "MB"),
    ]
