"""Koyna under every reservoir model, side by side. Deshpande (1975), section 5.2, has the added mass alone."""

from _study import Study, face_tension, plot_faces

import fem

MODELS = {name: {"reservoir.model": name} for name in ("none", "westergaard", "zangar", "incompressible")}
MODELS |= {f"compressible, reflection {alpha}": {"reservoir.bottom_reflection": alpha} for alpha in (0.75, 1)}

study = Study(__file__, __doc__)
koyna = fem.load_case("koyna").vary({"analysis.run": ["modal", "history"]})
results = {name: study.run(koyna, changes) for name, changes in MODELS.items()}
for name, result in results.items():
    period = result.modal.resonance.period if result.modal.resonance else result.modal.periods[0]
    published = round(0.401 / 0.355, 3) if name == "westergaard" else None
    study.add(f"{name}: period over the dry dam's", period / result.modal.dry.periods[0], published)
    study.add(f"{name}: crest displacement (mm)", 1e3 * abs(result.history.probes["crest"]["ux"]).max())
    for face in ("upstream", "downstream"):
        study.add(f"{name}: {face} tension above 20 m (MPa)", face_tension(result, face, above=20)[1].max() / 1e6)
plot_faces(study, results)
fem.compare(results, study.out / "comparison")
study.finish()
