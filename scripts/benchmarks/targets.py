"""What the benchmark's measures should reach. Each is known by a part of its name, and is in its own unit."""

import re

AT_LEAST = {
    "Westergaard: speed-up, assembly to envelopes": 75,
    "Westergaard: speed-up, each further record": 300,
    "Westergaard: speed-up, whole process": 8,
    "speed-up over that OpenSees run": 1,
    "Closed reservoir: speed-up": 30,
    "Dry dam: speed-up over CalculiX$": 10,
    "two workers against one": 1.7,
    "Dry arch: CalculiX's time over damfem's": 1,
    "speed-up over IMPL-EX": 20,
    "speed-up over implicit": 50,
    "same analyses: speed-up over version": 1.5,
    "run arch`: speed-up over version": 2,
}
AT_MOST = {
    "difference from OpenSees at [24],000 steps": 2,
    "Default run with its report: peak memory": 500,
    "Compressible water: time": 5,
    "Compressible water and radiating rock: time": 15,
    "Compressible water and radiating rock: peak memory": 1000,
    "time over uncoupled": 3,
    "Finer mesh: time over the default's": 16.4,  # 15 times for ten times the unknowns, of which it has 10.9
    "Ten times the record.*: time": 11,
    "Ten times the record.*: peak memory": 2,
    "`accuracy` analysis of Koyna": 2,
    "^`damfem run arch`$": 60,
    "`damfem run assessment`": 3,
    "`damfem validate`: time": 20,
    "`damfem validate`: peak memory": 2000,
    "Fine arch: peak memory": 8,
    "largest difference in frequency": 0.5,
    "time over added mass": 3,
    "Cracking: peak memory( with compressible.*)?$": 1000,
    "Jointed arch.*: time over the linear run": 5,
    "Jointed arch.*: peak memory": 4,
    "One core busy": 1.3,
}


def target(measure: str, value: float) -> str:
    """The measure's target, marked if the value misses it; empty if it has none."""
    for sign, targets, sense in (("≥", AT_LEAST, 1), ("≤", AT_MOST, -1)):
        for name, limit in targets.items():
            if re.search(name, measure):
                return f"{sign} {limit:,}" + ("" if sense * value >= sense * limit else ": **missed**")
    return ""
