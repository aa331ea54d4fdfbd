"""Koyna by the beam method and by finite elements, dry and wet: Deshpande (1975), tables 5.1 and 5.2."""

import numpy as np
from _study import KGF_CM2, Study, panels_of

import fem

PERIODS = {
    ("beam", "dry"): (0.340, 0.132, 0.069),
    ("beam", "wet"): (0.389, 0.156, 0.082),
    ("elements", "dry"): (0.355, 0.135, 0.102, 0.071),
    ("elements", "wet"): (0.401, 0.162, 0.107),
}
LEVELS = (0, 39, 66.5)
# Dynamic vertical stress in kgf/cm², upstream and downstream, at each of those levels.
STRESSES = {
    ("beam", "dry"): ((17.8, 17.8), (17.6, 17.6), (30.1, 30.1)),
    ("beam", "wet"): ((24.1, 24.1), (26.4, 26.4), (37.3, 37.3)),
    ("elements", "dry"): ((26.7, 8.2), (24.2, 13.6), (28.6, 22.9)),
    ("elements", "wet"): ((39.7, 10.4), (33.4, 33.4), (39.1, 32.4)),
}

study = Study(__file__, __doc__)
koyna = fem.load_case("koyna").vary(
    {
        "dam.youngs_modulus": 2643 * 3048**2,  # the bar velocity of his section 3.5, 10,000 ft/s
        "motion.directions": ["horizontal"],
        "spectrum": {"combination": "srss"},
        "analysis.run": ["modal", "spectrum", "beam"],
    }
)
figure, axes = panels_of(2, width=4.4, sharex=True, sharey=True)
for ax, (state, model) in zip(axes, {"dry": "none", "wet": "westergaard"}.items(), strict=True):
    result = study.run(koyna, {"reservoir.model": model})
    for method, periods in {"beam": result.design.beam.periods, "elements": result.modal.periods}.items():
        for mode, published in enumerate(PERIODS[method, state]):
            study.add(f"{method}, {state}: period {mode + 1} (s)", periods[mode], published)

    body, beam = result.body, result.design.beam.response.face_stresses[:, 0] / KGF_CM2
    vertical = result.spectrum.dynamic.stress[:, 1] / KGF_CM2
    ax.plot(beam, body.sections.levels, color="black", label="Beam")
    ax.plot([pair[0] for pair in STRESSES["beam", state]], LEVELS, "o", color="black")
    for level, published in zip(LEVELS, STRESSES["beam", state], strict=True):
        study.add(
            f"beam, {state}: stress at {level} m (kgf/cm2)", np.interp(level, body.sections.levels, beam), published[0]
        )
    for side, face in enumerate(("upstream", "downstream")):
        nodes = np.unique(body.faces[face])
        nodes = nodes[body.points[nodes, 1].argsort()]
        published = [pair[side] for pair in STRESSES["elements", state]]
        ax.plot(vertical[nodes], body.points[nodes, 1], color=f"C{side}", label=f"Elements, {face}")
        ax.plot(published, LEVELS, "o", color=f"C{side}")
        for level, value in zip(LEVELS, published, strict=True):
            node = nodes[np.abs(body.points[nodes, 1] - level).argmin()]
            corner = ", singular" if body.singular[node] else ""
            study.add(f"elements, {state}: {face} at {level} m{corner} (kgf/cm2)", vertical[node], value)
    ax.set(
        title=f"{state.capitalize()}; the dots are published", xlabel="Dynamic vertical stress (kgf/cm²)", xlim=(0, 110)
    )
axes[0].set(ylabel="Height (m)")
axes[0].legend(loc="upper right")
study.save(figure, "stresses")
study.finish()
