"""What vertical shaking adds at Koyna, with and without the water's interaction. Deshpande (1975), section 5.3."""

import numpy as np
from _study import Study, face_tension, panels_of

import fem

# Each dam and model, and the published rise in per cent of crest displacement and of tension. He does not say for
# which dam and record the rise with interaction was found; Pine Flat's deeper water is tried beside Koyna's.
MODELS = {
    "Koyna, no interaction": ("koyna", {"reservoir.model": "none"}, "about 0", "under 11"),
    "Koyna, reflection 0.75": ("koyna", {"reservoir.bottom_reflection": 0.75}, None, None),
    "Koyna, rigid bottom": ("koyna", {"reservoir.bottom_reflection": 1}, "about 40", "40 to 70"),
    "Pine Flat, rigid bottom": ("pine-flat", {"reservoir.bottom_reflection": 1}, "about 40", "40 to 70"),
}

study = Study(__file__, __doc__)
figure, axes = panels_of(len(MODELS), width=3.4, sharex=True, sharey=True)
for ax, (name, (dam, changes, displacement, tension)) in zip(axes, MODELS.items(), strict=True):
    case = fem.load_case(dam).vary(changes | {"analysis.run": ["history"]})
    alone, both = study.run(case, {"motion.directions": ["horizontal"]}), study.run(case)
    for quantity, published in {"ux": displacement, "ax": "5", "ay": "30"}.items():
        before, after = (abs(result.history.probes["crest"][quantity]).max() for result in (alone, both))
        known = quantity == "ux" or name.endswith("no interaction")
        study.add(f"{name}: rise in crest {quantity} (%)", 100 * (after / before - 1), published if known else None)
    before, after = (np.interp(20, *face_tension(result, "upstream")) for result in (alone, both))
    study.add(f"{name}: rise in upstream tension at 20 m (%)", 100 * (after / before - 1), tension)
    for index, face in enumerate(("upstream", "downstream")):
        before, after = (face_tension(result, face, above=20)[1].max() for result in (alone, both))
        study.add(f"{name}: rise in peak {face} tension above 20 m (%)", 100 * (after / before - 1), tension)
        for result, style, label in ((alone, "--", "horizontal alone"), (both, "-", "with vertical")):
            heights, stress = face_tension(result, face)
            ax.plot(stress / 1e6, heights, style, color=f"C{index}", label=f"{face.capitalize()}, {label}")
    ax.set(title=name, xlabel="Greatest total tension (MPa)")
axes[0].set(ylabel="Height (m)")
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
study.save(figure, "faces")
study.finish()
