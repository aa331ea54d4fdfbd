"""Coarse, short runs that the tests of reports and commands share."""

from functools import cache

import numpy as np

from fem import api

HOSTILE = '=1+1 <script>x</script> $\\frac{$ [/b] ../"é'


def small_case(folder, **tables):
    """A 40 m dam under a two-second burst, whose record is written in `folder`."""
    time = np.arange(201) * 0.01
    burst = 3 * np.sin(2 * np.pi * 7 * time) * np.sin(np.pi * time / 2) ** 4 + np.sin(np.pi * time)
    np.savetxt(folder / "burst.txt", burst)
    return {
        "title": "Small dam",
        "dam": {
            "outline": [[0, 0], [30, 0], [6, 30], [6, 40], [0, 40]],
            "youngs_modulus": 25e9,
            "poisson_ratio": 0.2,
            "density": 2400,
            "tensile_strength": 1.5e6,
        },
        "reservoir": {"depth": 36, "model": "incompressible"},
        "mesh": {"size": 6},
        "motion": {"horizontal": {"file": str(folder / "burst.txt"), "units": "m/s2", "dt": 0.01}},
        "analysis": {"run": ["static", "modal", "spectrum", "history", "frequency"], "modes": 12},
        "probe": [{"name": "crest", "at": [0, 40]}, {"name": HOSTILE, "at": [0, 10]}],
    } | tables


def full_run(factory):
    """Every analysis and every output, with awkward names: the result and its folder. The record is then deleted."""
    return _solved_once(factory.getbasetemp() / "full-run")


@cache
def _solved_once(folder):
    folder.mkdir(exist_ok=True)
    case = small_case(folder, title=HOSTILE, report={"animation": True, "time_series": True})
    result = api.run(case, folder / "out")
    (folder / "burst.txt").unlink()
    return result, folder / "out"
