"""Small dams whose design checks can be worked by hand."""

import numpy as np

import fem

G = 9.80665
CONCRETE, WATER = 2400 * G, 1000 * G  # unit weights
TRAPEZOID = [[0, 0], [45, 0], [5, 50], [0, 50]]  # a 5 m rectangle and a 40 m triangle
WEIGHTS = [(250 * CONCRETE, 2.5, 25), (1000 * CONCRETE, 5 + 40 / 3, 50 / 3)]  # force, x and y of each


def run_dam(run, changes=None, outline=TRAPEZOID):
    case = {
        "dam": {"outline": outline, "youngs_modulus": 25e9, "poisson_ratio": 0.2, "density": 2400},
        "reservoir": {"depth": 48, "model": "westergaard"},
        "mesh": {"size": 8},
        "stability": {"friction_angle": 40, "cohesion": 2e5, "uplift": "linear"},
        "analysis": {"run": run, "modes": 12},
    }
    return fem.run(fem.load_case(case, changes))


def record(folder, samples, dt, direction="horizontal"):
    """The change that shakes a case by these accelerations."""
    np.savetxt(folder / f"{direction}.txt", samples)
    return {f"motion.{direction}": {"file": str(folder / f"{direction}.txt"), "units": "m/s2", "dt": dt}}


def flat_spectrum(folder, acceleration):
    (folder / "flat.csv").write_text(f"period,sa\n0,{acceleration}\n1,{acceleration}\n10,{acceleration}\n")
    return {"spectrum": {"source": "table", "file": str(folder / "flat.csv"), "units": "m/s2"}}
