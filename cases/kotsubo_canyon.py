"""Kotsubo's findings on arch dams and canyons (1959), as Agrawal (1963) reports them in 2.30 and 2.43.

The pressure on a rigid dam in incompressible water is the limit of the frequency response under slow shaking. Kotsubo's
figures were not available, and Agrawal gives one number, the 70%: the rest is compared in kind. The banks here run
parallel to the river.
"""

import numpy as np
from _study import Study, panels_of

import fem

DEPTH, ANGLE = 100.0, 90.0
CONCRETE = {"youngs_modulus": 30e9, "poisson_ratio": 0.2, "density": 2400}
PLANE = fem.closed_form.westergaard(1.0)
SHAKING = {"horizontal": "along the river", "cross": "across the river"}


def pressures(study, shape, points):
    """p/(ρah) at points of the face, for the ground accelerating upstream and, across the river, towards −z."""
    case = {
        "dam": {**CONCRETE, **shape},
        "reservoir": {"depth": DEPTH, "model": "incompressible"},
        "mesh": {"size": DEPTH / (4 if study.coarse else 11)},
        "analysis": {"run": ["frequency"], "modes": 2, "max_frequency": 0.01},
        "probe": [{"name": str(index), "at": point} for index, point in enumerate(np.asarray(points).tolist())],
    }
    response = fem.run(case).frequency.probes
    return {
        direction: np.array([-probe["pressure"][0].real / (1000 * DEPTH) for probe in response[direction].values()])
        for direction in SHAKING
    }


def arches(study):
    """Arches of constant radius in a rectangular canyon."""
    shares, heights = np.linspace(0, 1, 11), np.linspace(0, 0.98, 12)
    figure, (along, across, profile) = panels_of(3)
    for radius in (50, 150) if study.coarse else (50, 100, 200, 400):
        turns = np.radians(ANGLE / 2) * np.concatenate([shares, 0 * heights, 1 + 0 * heights])
        levels = DEPTH * np.concatenate([0 * shares, heights, heights])
        points = np.column_stack([radius * (1 - np.cos(turns)), levels, radius * np.sin(turns)])
        arch = {"elevation": [0, DEPTH], "radius": radius, "angle": ANGLE, "thickness": 15}
        found = pressures(study, {"arch": arch}, points)
        for ax, direction in zip((along, across), SHAKING, strict=True):
            ax.plot(shares, found[direction][: len(shares)], label=f"radius {radius} m")
        stream, cross = (found[direction][: len(shares)] / PLANE.pressure for direction in SHAKING)
        name = f"radius {radius} m, bottom pressure over 2D"
        study.add(f"{name}: along the river, crown", stream[0], "the least")
        study.add(f"{name}: along the river, abutment", stream[-1], "greater")
        study.add(f"{name}: across the river, abutment", cross[-1], "below 1")
        if radius == 50:
            crown, abutment = found["horizontal"][len(shares) :].reshape(2, -1)
            profile.plot(crown, heights, label="along, crown")
            profile.plot(abutment, heights, label="along, abutment")
            profile.plot(found["cross"][-len(heights) :], heights, label="across, abutment")
    for ax, words in zip((along, across), SHAKING.values(), strict=True):
        ax.axhline(PLANE.pressure, color="black", linestyle="--", label="plane dam, 2D")
        ax.set(title=f"Shaking {words}", xlabel="Crown (0) to abutment (1)", ylabel="Pressure at the bottom / ρah")
    profile.plot(fem.closed_form.westergaard(1 - heights).pressure, heights, "k--", label="plane dam, 2D")
    profile.set(title="Radius 50 m", xlabel="Pressure / ρah", ylabel="Height / h")
    along.legend()
    profile.legend(loc="upper right", fontsize="small")
    study.save(figure, "arches")


def canyons(study):
    """A plane dam in a triangular canyon, against a rectangular one."""
    x, weights = np.polynomial.legendre.leggauss(6)
    x, weights = (x + 1) / 2, weights / 2
    heights, shares = (grid.ravel() for grid in np.meshgrid(x, x, indexing="ij"))
    areas = 2 * heights * np.outer(weights, weights).ravel()  # of half the triangle, which is 1 in all
    line = np.linspace(0, 0.98, 12)
    figure, (ax,) = panels_of(1, width=5)
    for slope in (1,) if study.coarse else (0.5, 1, 2):
        half = slope * DEPTH
        shape = {
            "outline": [[0, 0], [70, 0], [10, DEPTH], [0, DEPTH]],
            "canyon": {"profile": [[-half, DEPTH], [0, 0], [half, DEPTH]]},
        }
        y, z = np.append(heights, line) * DEPTH, np.append(heights * shares, 0 * line) * half
        found = pressures(study, shape, np.column_stack([0 * y, y, z]))["horizontal"]
        name = f"triangular canyon {2 * slope:g}h wide, over rectangular"
        study.add(f"{name}: mean pressure", found[: len(areas)] @ areas / PLANE.force, 0.7)
        study.add(f"{name}: pressure at the bottom", found[len(areas)] / PLANE.pressure, 0.7)
        ax.plot(found[len(areas) :], line, label=f"triangular, {2 * slope:g}h wide")
    ax.plot(fem.closed_form.westergaard(1 - line).pressure, line, "k--", label="rectangular")
    ax.set(xlabel="Pressure on the centre line / ρah", ylabel="Height / h")
    ax.legend()
    study.save(figure, "canyons")


if __name__ == "__main__":
    study = Study(__file__, __doc__)
    arches(study)
    canyons(study)
    study.finish()
