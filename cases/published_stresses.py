"""Why Koyna's and Pine Flat's stresses exceed those in Deshpande (1975), table 5.2 and section 5.4.

He gives neither their mesh nor their damping. Each is varied here in round steps; nothing is fitted.
"""

import numpy as np
import skfem
from _study import KGF_CM2, Study, panels_of
from scipy.linalg import eigh
from skfem.helpers import dot
from skfem.models.elasticity import linear_elasticity

import fem

# Koyna's dynamic vertical stress in kgf/cm², dry and wet, by the side of the dam and the level.
PLACES = {"upstream at 39 m": (0, 39), "downstream at 39 m": (1, 39), "upstream at 66.5 m": (0, 66.5)}
KOYNA = {"dry": (24.2, 13.6, 28.6), "wet": (33.4, None, 39.1)}
KOYNA_PERIODS = {"dry": 0.355, "wet": 0.401}
KOYNA_BEAM = {"dry": (17.8, 17.6, 30.1), "wet": (24.1, 26.4, 37.3)}  # at 0, 39 and 66.5 m
RESERVOIRS = {"dry": "none", "wet": "westergaard"}
DAMPING_RATIOS = (0.05, 0.1, 0.15)
MODES = 10
# Pine Flat's outline, and its greatest total tension upstream and downstream in kgf/cm².
STRUCTURAL = [[0, 0], [95.71, 0], [5.11, 116.19], [5.11, 102.17]]
PINE_FLAT = {"as built": ({}, (42.3, 56.4)), "structural section": ({"dam.outline": STRUCTURAL}, (24.675, 21.15))}
ELEMENTS_ACROSS = (8, 4)


def faces_at(outline, levels):
    """The x of the upstream and the downstream face at each level, for an outline that starts at the heel."""
    x, y = np.array(outline, dtype=float).T
    top = np.flatnonzero(y == y.max())
    upstream = [0, *range(len(x) - 1, top[-1] - 1, -1)]
    downstream = slice(1, top[0] + 1)
    return np.interp(levels, y[upstream], x[upstream]), np.interp(levels, y[downstream], x[downstream])


def coarse_koyna(case, across, triangles, wet):
    """A coarse model: linear elements, `across` wide and twice as many high, with lumped masses.

    Returns the periods, and at each of `PLACES` the vertical stress of each mode per unit of its spectral
    acceleration. Stress is that at the centre of the outermost cells, or the mean of a cell's two triangles.
    """
    rows_below = round(2 * across * 66.5 / 103)
    levels = np.append(np.linspace(0, 66.5, rows_below + 1)[:-1], np.linspace(66.5, 103, 2 * across - rows_below + 1))
    grid = (skfem.MeshTri if triangles else skfem.MeshQuad).init_tensor(np.linspace(0, 1, across + 1), levels)
    fraction, y = grid.p
    upstream, downstream = faces_at(case.dam.outline, y)
    mesh = type(grid)(np.array([upstream + fraction * (downstream - upstream), y]), grid.t)
    basis = skfem.Basis(mesh, skfem.ElementVector(mesh.elem()))

    poisson = case.dam.poisson_ratio
    shear = case.dam.youngs_modulus / (2 * (1 + poisson))
    lame = 2 * shear * poisson / (1 - poisson)  # in plane stress
    stiffness = linear_elasticity(lame, shear).assemble(basis).toarray()
    mass = case.dam.density * skfem.BilinearForm(lambda u, v, _: dot(u, v)).assemble(basis).toarray().sum(axis=1)
    horizontal = basis.nodal_dofs[0]
    if wet:  # Westergaard's (7/8)·ρ·√(h·z), integrated between the mid-heights of the rows
        bounds = np.concatenate([[0], (levels[1:] + levels[:-1]) / 2, [103]])
        depths = np.maximum(case.reservoir.depth - bounds, 0)
        face = np.flatnonzero(fraction == 0)
        mass[horizontal[face[y[face].argsort()]]] -= 7 / 12 * 1000 * case.reservoir.depth**0.5 * np.diff(depths**1.5)

    free = np.setdiff1d(np.arange(basis.N), basis.nodal_dofs[:, y == 0])
    modes = np.zeros((basis.N, MODES))
    squares, modes[free] = eigh(stiffness[np.ix_(free, free)], np.diag(mass[free]), subset_by_index=(0, MODES - 1))
    displacements = modes * (mass[horizontal] @ modes[horizontal]) / squares

    columns = (fraction[grid.t].mean(axis=0) * across).astype(int)
    rows = np.searchsorted(levels, y[grid.t].mean(axis=0)) - 1
    middles = (levels[1:] + levels[:-1]) / 2
    stresses = np.empty((len(PLACES), MODES))
    for mode in range(MODES):
        gradient = basis.interpolate(displacements[:, mode]).grad.mean(axis=-1)
        vertical = lame * gradient[0, 0] + (lame + 2 * shear) * gradient[1, 1]
        for place, (side, level) in enumerate(PLACES.values()):
            outer = columns == side * (across - 1)
            by_row = np.bincount(rows[outer], vertical[outer]) / np.bincount(rows[outer])
            stresses[place, mode] = np.interp(level, middles, by_row)
    return 2 * np.pi / np.sqrt(squares), stresses


def study_koyna(study):
    koyna = fem.load_case("koyna")
    probes = [{"name": name, "at": [faces_at(koyna.dam.outline, y)[side], y]} for name, (side, y) in PLACES.items()]
    koyna = koyna.vary(
        {
            "dam.youngs_modulus": 2643 * 3048**2,  # the bar velocity of his section 3.5, 10,000 ft/s
            "motion.directions": ["horizontal"],
            "spectrum": {"combination": "srss"},
            "analysis.run": ["modal", "spectrum", "beam"],
            "probe": probes,
        }
    )
    figure, axes = panels_of(2, width=4.4, sharey=True)
    for ax, (state, model) in zip(axes, RESERVOIRS.items(), strict=True):
        for damping in DAMPING_RATIOS:
            result = study.run(koyna, {"reservoir.model": model, "damping.ratio": damping})
            label = f"Koyna, {state}, {damping:.0%}"
            for place, published in zip(PLACES, KOYNA[state], strict=True):
                study.add(f"{label}: {place}", result.spectrum.probes[place]["syy"] / KGF_CM2, published)
            levels = result.body.sections.levels
            beam = result.design.beam.response.face_stresses[:, 0] / KGF_CM2
            for level, published in zip((0, 39, 66.5), KOYNA_BEAM[state], strict=True):
                study.add(f"{label}: beam at {level} m", np.interp(level, levels, beam), published)
            ax.plot(beam, levels, label=f"{damping:.0%} damping")
        ax.plot(KOYNA_BEAM[state], (0, 39, 66.5), "o", color="black", label="Published")
        ax.set(title=f"Koyna as a beam, {state}", xlabel="Dynamic vertical stress (kgf/cm²)")

        record = result.motion.records["horizontal"]
        for name, triangles in (("triangles", True), ("quadrilaterals", False)):
            for across in ELEMENTS_ACROSS:
                periods, stresses = coarse_koyna(koyna, across, triangles, wet=state == "wet")
                label = f"Koyna, {state}, {across} across, {name}"
                study.add(f"{label}: period (s)", periods[0], KOYNA_PERIODS[state])
                combined = np.linalg.norm(stresses * fem.response_spectrum(record, periods, 0.05), axis=1)
                for place, stress, published in zip(PLACES, combined, KOYNA[state], strict=True):
                    study.add(f"{label}: {place}", stress / KGF_CM2, published)
    axes[0].set(ylabel="Height (m)")
    axes[0].legend(loc="lower right")
    study.save(figure, "damping")


def greatest_tension(result, prefix):
    """The greatest total principal stress at the probes whose names start so, kgf/cm²."""
    greatest = -np.inf
    for name, dynamic in result.history.probes.items():
        if name.startswith(prefix):
            total = [dynamic[part] + result.static.probes[name][part] for part in ("sxx", "syy", "sxy")]
            greatest = max(greatest, fem.principal_stresses(np.array([total]))[0].max())
    return greatest / KGF_CM2


def study_pine_flat(study):
    """The converged stress in the upper half, read where the centres of a coarse mesh's outermost elements would be."""
    pine_flat = fem.load_case("pine-flat").vary({"reservoir.model": "none", "analysis.run": ["history"], "probe": None})
    insets = {"face": 0} | {f"centres of {across} across": 1 / (2 * across) for across in ELEMENTS_ACROSS}
    for section, (changes, tensions) in PINE_FLAT.items():
        case = pine_flat.vary(changes)
        probes = []
        for y in np.arange(61.0, 112.0, 2.0):
            upstream, downstream = faces_at(case.dam.outline, y)
            for place, inset in insets.items():
                depth = inset * (downstream - upstream)
                probes.append({"name": f"upstream, {place}, {y:g}", "at": [upstream + depth, y]})
                probes.append({"name": f"downstream, {place}, {y:g}", "at": [downstream - depth, y]})
        for damping in DAMPING_RATIOS[:2]:
            result = study.run(case, {"probe": probes, "damping.ratio": damping})
            for place in insets:
                for face, published in zip(("upstream", "downstream"), tensions, strict=True):
                    tension = greatest_tension(result, f"{face}, {place}")
                    study.add(f"Pine Flat, {section}, {damping:.0%}: {face}, {place}", tension, published)


study = Study(__file__, __doc__)
study_koyna(study)
study_pine_flat(study)
study.finish()
