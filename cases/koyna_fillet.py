"""A fillet at Koyna's change of slope. Deshpande (1975), section 5.5, advises one but gives no figures."""

import numpy as np
from _study import Study, plot_faces

import fem

TOE, CORNER, CREST = np.array([[70, 0], [19.25, 66.5], [14.8, 103]])


def filleted(radius):
    """The outline with a circular arc, tangent to both slopes, in place of the corner."""
    lower, upper = (np.arctan2(*(end - start)[::-1]) for start, end in ((TOE, CORNER), (CORNER, CREST)))
    start = CORNER - radius * np.tan((lower - upper) / 2) * np.array([np.cos(lower), np.sin(lower)])
    turn = np.linspace(lower, upper, 25)
    arc = start + radius * np.column_stack([np.sin(lower) - np.sin(turn), np.cos(turn) - np.cos(lower)])
    return [[0, 0], TOE.tolist(), *arc.tolist(), CREST.tolist(), [0, 103]]


study = Study(__file__, __doc__)
koyna = fem.load_case("koyna").vary({"reservoir.model": "westergaard", "analysis.run": ["history"]})
results = {"sharp corner": study.run(koyna)}
results |= {f"radius {radius} m": study.run(koyna, {"dam.outline": filleted(radius)}) for radius in (5, 20, 60)}
panels = {}
for name, result in results.items():
    neck = np.linalg.norm(result.body.points - CORNER, axis=1) < 15
    singular = ", singular" if result.body.singular[neck].any() else ""
    tension = result.history.envelope.tension[neck].max() / 1e6
    study.add(f"{name}: tension at the change of slope{singular} (MPa)", tension)
    panels[f"{name.capitalize()}: {tension:.1f} MPa{singular}"] = result, None
study.contours("tension", panels, 8e6)
plot_faces(study, results, above=20, corners=True)
study.finish()
