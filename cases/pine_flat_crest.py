"""Pine Flat against its structural section, and with a lightened crest. Deshpande (1975), section 5.4."""

import numpy as np
from _study import KGF_CM2, Study, face_tension, plot_faces

import fem

# The triangle that holds the water and nothing more; its outline is inferred from his description.
STRUCTURAL = {"dam.outline": [[0, 0], [95.71, 0], [5.11, 116.19], [5.11, 102.17]], "probe": None}
# His seven light crests are not dimensioned. Ours is ideal: above 102.17 m, 40% of the mass with the same stiffness.
CREST = [[0, 102.17], [30, 102.17], [30, 125], [0, 125]]
LIGHT = {"dam.zone": [{"name": "crest", "outline": CREST, "density": 0.4 * 2483}]}
# Changes, and the published periods and upstream and downstream tensions in kgf/cm².
SECTIONS = {
    "as built": ({}, (0.256, 0.125, 0.092, 0.072), (42.3, 56.4)),
    "structural section": (STRUCTURAL, (0.22, 0.099, 0.087, 0.06), (24.675, 21.15)),
    "lightened crest": (LIGHT, (None,), (None, None)),
}

study = Study(__file__, __doc__)
pine_flat = fem.load_case("pine-flat").vary({"reservoir.model": "none", "analysis.run": ["modal", "history"]})
results = {}
for name, (changes, periods, tensions) in SECTIONS.items():
    result = results[name] = study.run(pine_flat, changes)
    for mode, published in enumerate(periods):
        study.add(f"{name}: period {mode + 1} (s)", result.modal.periods[mode], published)
    for face, published in zip(("upstream", "downstream"), tensions, strict=True):
        tension = face_tension(result, face, above=61)[1].max()
        study.add(f"{name}: {face} tension, upper half (kgf/cm2)", tension / KGF_CM2, published)
    study.add(f"{name}: upstream tension at 60 m (kgf/cm2)", np.interp(60, *face_tension(result, "upstream")) / KGF_CM2)
study.contours("tension", {name.capitalize(): (result, None) for name, result in results.items()}, 6e6)
plot_faces(study, results)
study.finish()
