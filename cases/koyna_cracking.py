"""Koyna in 1967: the critical instants, and overstress against the observed crack. Deshpande (1975), 5.3 and 5.7."""

from _study import KGF_CM2, Study, face_tension, field_panels

import fem

CRACK = 66.5  # m; on the upstream face cracks were seen from 60 to 73 m
INSTANTS = {"downstream": 4.25, "upstream": 4.425}

study = Study(__file__, __doc__)
# As Chopra and Chakrabarti solved it: the water's weight, but no hydrodynamics.
koyna = fem.load_case("koyna").vary({"dam.poisson_ratio": 0.2, "analysis.run": ["performance"]})
plain, full = study.run(koyna, {"reservoir.model": "none"}), study.run(koyna)

panels = {}
for face, published in INSTANTS.items():
    time = plain.history.instants[f"{face}_tension"]
    study.add(f"no hydrodynamics: instant of greatest {face} tension (s)", time, published)
    total = plain.static.fields + plain.history.at(time)
    panels[f"{time:.3f} s"] = plain, fem.principal_stresses(total.stress)[0]
study.contours("critical-instants", panels, 6e6, "Largest total principal stress")
peak = plain.history.envelope.peaks["tension"]
study.add("no hydrodynamics: at the change of slope, singular (kgf/cm2)", peak.stress / KGF_CM2, "over 70.5")
study.add("no hydrodynamics: the converged face stress there (kgf/cm2)", peak.face_stress / KGF_CM2)

figure, axes = field_panels(2)
for ax, (name, result) in zip(axes, {"no hydrodynamics": plain, "compressible water": full}.items(), strict=True):
    # These tensions are from another study, by Saini and others, whose own dynamic stresses are low; see table 5.2.
    for face, published in {"upstream": 33.6, "downstream": 25.0}.items():
        heights, tension = face_tension(result, face, above=20)
        over = heights[tension > koyna.dam.tensile_strength]
        study.add(f"{name}: {face} tension off the corner (kgf/cm2)", tension.max() / KGF_CM2, published)
        study.add(f"{name}: {face}, its height (m)", heights[tension.argmax()], CRACK)
        study.add(f"{name}: {face} overstress, from (m)", over.min(), "60" if face == "upstream" else None)
        study.add(f"{name}: {face} overstress, to (m)", over.max(), "73" if face == "upstream" else None)
    check = result.design.performance
    study.add(f"{name}: tension over strength, off the corners", check.ratios[~result.body.singular].max())
    study.add(f"{name}: tension over strength, by the face stress on them", check.ratio)
    study.add(f"{name}: overstressed area (%)", 100 * check.overstressed_area)
    fem.plot_field(result, check.ratios, ax=ax, kind=None, limit=2, label="Tension over strength")
    ax.plot([0, 19.25], [CRACK, CRACK], "--", color="black", label="Observed crack")
    ax.set_title(name.capitalize())
    ax.legend(loc="upper right")
study.save(figure, "overstress")
study.finish()
