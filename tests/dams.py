"""Small dams for tests."""

import numpy as np

import fem
from fem.constants import GRAVITY

OUTLINE = [[0, 0], [48, 0], [10, 46], [7, 60], [2, 60], [2, 20]]
ROCK = {"youngs_modulus": 20e9, "poisson_ratio": 0.25, "density": 2600}


def small_dam(changes=None):
    """A 60 m dam with a battered face, on a coarse mesh."""
    case = {
        "dam": {"outline": OUTLINE, "youngs_modulus": 25e9, "poisson_ratio": 0.2, "density": 2400},
        "reservoir": {"depth": 55, "model": "incompressible"},
        "mesh": {"size": 6},
        "probe": [{"name": "crest", "at": [2, 60]}, {"name": "face", "at": [2, 30]}],
    }
    return fem.load_case(case, changes)


def write_record(path, *columns, dt=0.01):
    """A CSV of accelerations in m/s², and the [motion] table that reads it."""
    names = ["horizontal", "vertical"][: len(columns)]
    header = ",".join(["time [s]", *(f"{name} [m/s2]" for name in names)])
    np.savetxt(
        path, np.column_stack([dt * np.arange(len(columns[0])), *columns]), delimiter=",", header=header, comments=""
    )
    return {name: {"file": str(path), "column": name} for name in names}


def burst(samples=120, dt=0.01, seed=0):
    """Two components of smooth shaking between 2 and 14 Hz that start and end at rest."""
    time, random = dt * np.arange(samples), np.random.default_rng(seed)
    waves = np.sin(2 * np.pi * (random.uniform(2, 14, (2, 8, 1)) * time + random.uniform(size=(2, 8, 1)))).sum(axis=1)
    return 0.05 * GRAVITY * waves * np.sin(np.pi * time / time[-1]) ** 2


def peaks(result):
    """Crest sway, face stress and face pressure: greatest and least."""
    probes = result.summary["history"]["probes"]
    quantities = probes["crest"]["ux"], probes["face"]["syy"], probes["face"]["pressure"]
    return np.array([[quantity["max"], quantity["min"]] for quantity in quantities])
