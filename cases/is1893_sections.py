"""Four sections under each edition of IS 1893, and by dynamic analysis. Deshpande (1975), tables 4.1 to 4.14."""

import numpy as np
from _study import Study, panels_of

import fem

G, ALPHA = 9.80665, 0.05
FREEBOARD = {50: 2.0, 100: 3.0, 150: 4.5, 200: 5.0}
# Tables 4.9 to 4.11: the code's period; and for dynamic analysis, the period and Sa/g.
PERIODS = {
    50: (None, 0.1415, 0.17),
    100: (0.238, 0.2415, 0.192),
    150: (0.357, 0.344, 0.192),
    200: (0.476, 0.453, 0.175),
}
# Table 4.12: base shear in W·α₀, and moment in W·α₀ times the centroid's height, for the four dams.
BASE = {
    "1966": ((2.0, 2.0, 2.0, 2.0), (2.0, 2.0, 2.0, 2.0)),
    "1970": ((1.068, 1.009, 0.99, 0.9875), (1.525, 1.52, 1.52, 1.485)),
    "1974": ((1.068, 1.14, 1.162, 1.02), (1.525, 1.71, 1.715, 1.53)),
    "beam": ((0.88, 1.031, 1.01, 0.98), (1.304, 1.57, 1.633, 1.49)),
}
# Tables 4.1 to 4.8: the same over the 100 m dam, at 20, 40, 60 and 80% of its height below the crest. Table 4.2 is
# missing from the scan. His 1974 and dynamic curves take Sa/g = 0.2, and are scaled here to the table above.
DEPTHS = (0.2, 0.4, 0.6, 0.8)
CURVES = {
    "1966": ((0.094, 0.32, 0.713, 1.27), (0.026, 0.144, 0.444, 1.03)),
    "1970": ((None,) * 4, (0.0363, 0.178, 0.479, 0.944)),
    "1974": (0.95 * np.array([0.222, 0.48, 0.78, 1.045]), 0.95 * np.array([0.072, 0.279, 0.648, 1.199])),
    "beam": (0.96 * np.array([0.26, 0.446, 0.689, 0.9525]), 0.96 * np.array([0.09, 0.286, 0.605, 1.061])),
}


def section(height):
    """His figure 4.1. The spectrum of IS 1893:2016 stands for the three records whose spectra his curves average."""
    apex = height - FREEBOARD[height]
    outline = [[0, 0], [0.8 * apex, 0], [8, apex - 10], [8, height], [0, height]]
    return fem.load_case(
        {
            "dam": {"outline": outline, "youngs_modulus": 2200e6 * G, "poisson_ratio": 0.2, "density": 2400},
            "code": {"basic_coefficient": ALPHA, "method": "spectrum" if height >= 100 else "coefficient"},
            "spectrum": {"source": "is1893", "zone_factor": 0.24, "soil": "rock", "combination": "srss"},
            "analysis": {"run": ["modal", "spectrum", "beam", "code"]},
        }
    )


study = Study(__file__, __doc__)
figure, axes = panels_of(4, rows=2, width=3.1, sharex="row", sharey=True)
for index, (height, (code_period, period, spectral)) in enumerate(PERIODS.items()):
    result = study.run(section(height))
    code, beam, depth = result.design.code, result.design.beam, 1 - result.body.sections.levels / height
    study.add(f"{height} m: period by the code (s)", code.period, code_period)
    study.add(f"{height} m: period of the beam (s)", beam.periods[0], period)
    study.add(f"{height} m: period by finite elements (s)", result.modal.periods[0], period)

    # As he does, scale each dynamic analysis so that its first mode has the code's acceleration, 2·F₀·Sa.
    design = 2 * 5 * ALPHA * spectral * G
    forces = {year: edition.concrete[:, 1:] for year, edition in code.editions.items()}
    forces["beam"] = (
        np.column_stack([beam.response.shear, beam.response.moment]) * design / beam.response.accelerations[0]
    )
    forces["elements"] = (
        result.spectrum.dynamic.section_forces[:, 1:] * design / result.spectrum.accelerations["horizontal"][0]
    )
    for row, (force, arm) in enumerate({"shear": 1, "moment": code.centroid_height}.items()):
        ax = axes[4 * row + index]
        for method, values in forces.items():
            curve = values[:, row] / (code.weight * arm * ALPHA)
            ax.plot(curve, depth, "--" if method.isdigit() else "-", label=method.capitalize())
            study.add(f"{height} m, {method}: base {force}", curve[0], BASE.get(method, BASE["beam"])[row][index])
            if height == 100 and method in CURVES:
                for at, published in zip(DEPTHS, CURVES[method][row], strict=True):
                    study.add(
                        f"100 m, {method}: {force} {at:.0%} down", np.interp(at, depth[::-1], curve[::-1]), published
                    )
        ax.set(title=f"{height} m", xlabel=f"{force.capitalize()} coefficient", ylim=(1, 0))
for ax in axes[::4]:
    ax.set(ylabel="Depth below the crest / height")
axes[0].legend(loc="upper right")
study.save(figure, "distributions")

# Tables 4.13 and 4.14 and figure 4.12: Zangar's curve integrated, against the code's constants.
depths = np.linspace(0.01, 1, 100)
figure, axes = panels_of(2, sharey=True)
# His moment coefficients are lost from the scan; these follow from the excesses that he states, 54% and 2.2%.
published = {"shear": (0.726, {0.1: 0.6275, 1: 0.726}), "moment": (0.299, {0.1: 0.194, 1: 0.2926})}
for ax, exact, (force, (constant, values)) in zip(
    axes, fem.closed_form.zangar_coefficients(depths), published.items(), strict=True
):
    for at, value in values.items():
        study.add(f"hydrodynamic {force} coefficient {at:.0%} down", np.interp(at, depths, exact), value)
    study.add(f"hydrodynamic {force}: the code's greatest excess (%)", 100 * (constant / exact.min() - 1))
    ax.plot(exact, depths, label="Integrated")
    ax.axvline(constant, color="C1", linestyle="--", label="IS 1893")
    ax.plot(list(values.values()), list(values), "o", color="black", label="Deshpande")
    ax.set(xlabel=f"Hydrodynamic {force} coefficient", ylim=(1.03, 0))
axes[0].set(ylabel="Depth below the surface / depth")
axes[0].legend(loc="lower left")
study.save(figure, "hydrodynamic")
study.finish()
