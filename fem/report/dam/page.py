"""The page of a dam's run: the verdict first, then the evidence."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TypeAlias

import numpy as np

from fem.forks import side_by_side
from fem.pipeline.dam.result import DamResult
from fem.report.common.display import Units
from fem.report.common.inputs import inputs_table
from fem.report.common.page import Block, Bullets, Page, Paragraph, Section, Warnings, choice
from fem.report.dam import curves, page_tables
from fem.report.dam.animation import animation
from fem.report.dam.combinations import combination_sections
from fem.report.dam.explanations import displacements_explained, peak_pressure, periods_explained, tensions_explained
from fem.report.dam.first_screen import first_screen
from fem.report.dam.quantities import ANALYSES, envelopes
from fem.report.dam.section import profiles, shapes
from fem.report.dam.section.drawing import section_picture
from fem.report.dam.section.stresses import stress_pictures
from fem.report.dam.solid import faces, oblique
from fem.report.dam.solid.thrust import thrust_blocks
from fem.report.dam.solid.turntable import turntable
from fem.report.dam.verdict import criteria_table, headlines_table
from fem.report.design.page import check_sections, method_sections
from fem.report.design.sheet import calculation_sheets
from fem.report.jointed.readings import closed_words, has_open_joints
from fem.report.nonlinear.findings import nonlinear_runs
from fem.report.suite import suite_section
from fem.warning import in_units, is_serious

_Blocks: TypeAlias = Iterator[Block | None]
_Part: TypeAlias = Callable[[], list[Section]]  # draws some sections, and needs no other part

_CONVENTIONS = (
    "Stress is positive in tension and pressure in compression; findings and criteria give compression as a size. "
    "Displacement is relative to the ground. Total means static plus dynamic. An elevation (El.) is the drawing's own "
    "y. In findings and tables, ▲ marks a failure and △ a caution."
)


def dam_page(result: DamResult) -> Page:
    """Draw every figure and set out every table. A section with nothing to show is left out."""
    units = Units(result.case.report.units)
    evidence = _of_combinations(result, units) if result.combinations else _of_plain_case(result, units)
    of_nonlinear = _nonlinear(result, units)
    parts: list[_Part] = [
        lambda: [Section("First screen", first_screen(result, units))],
        _part("Model", _model(result, units)),
        *evidence,
        *of_nonlinear,
    ]
    drawn = side_by_side(parts[::-1])[::-1]  # the later ones take longer
    (opening,), model, *rest = drawn
    drawn_evidence, drawn_nonlinear = rest[: len(evidence)], rest[len(evidence) :]

    lesser_warnings = [warning for warning in result.warnings if not is_serious(warning)]
    sections = [
        Section.of("Combinations against criteria" if result.combinations else "Findings", _findings(result, units)),
        Section("Cautions and notes", [Warnings(lesser_warnings, system=units.system)] if lesser_warnings else []),
        *chain.from_iterable(drawn_nonlinear),
        *model,
        Section.of("Inputs", _inputs(result, units)),
        *chain.from_iterable(drawn_evidence),
        Section("Assumptions", [_assumptions(result)]),
    ]
    return Page(
        title=result.case.title or "Dam",
        subtitle=_subtitle(result),
        sections=sections,
        opening=opening.blocks,
        version=result.summary["version"],
    )


def _part(title: str, blocks: _Blocks) -> _Part:
    """One section. Its blocks are not drawn until they are asked for."""
    return lambda: [Section.of(title, blocks)]


def _nonlinear(result: DamResult, units: Units) -> list[_Part]:
    """A combination's is in its own section."""
    if result.nonlinear is None or result.combinations:
        return []
    if has_open_joints(result):
        from fem.report.jointed.page import histories_section, joints_section, stresses_section

        return [partial(sections, result, units) for sections in (joints_section, stresses_section, histories_section)]
    from fem.report.nonlinear.page import nonlinear_section

    return [lambda: [nonlinear_section(result, units)]]


def _of_plain_case(result: DamResult, units: Units) -> list[_Part]:
    linear = ", linear" if result.nonlinear else ""
    closed = f", {closed_words(result)}" if has_open_joints(result) else ""
    linear += closed
    return [
        lambda: list(filter(None, [suite_section(result, units)])),
        _part("Ground motion", _ground_motion(result, units)),
        _part(f"Natural modes{closed}", _modes(result, units)),
        _part(f"Pressure on the face{linear}", _pressure(result, units)),
        _part(f"Principal stresses{linear}", _stresses(result, units)),
        _part(f"Section forces and gravity-method stresses{linear}", _section_forces(result, units)),
        _part("Thrust on the abutments", thrust_blocks(result, units)),
        _part(("Histories" if result.history else "Probes") + linear, _probes(result, units)),
        _part(f"Frequency response{closed}", _frequency_response(result, units)),
        partial(check_sections, result, units),
        partial(calculation_sheets, result, units),
        partial(method_sections, result, units),
    ]


def _of_combinations(result: DamResult, units: Units) -> list[_Part]:
    """Each combination; then, for the most shaken alone, what changes little from one to the next."""
    name, shaken = max(result.combinations.items(), key=lambda item: _shaking(item[1]))

    closed = f", {closed_words(shaken)}" if has_open_joints(shaken) else ""

    def of_most_shaken() -> list[Section]:
        once = [
            Section.of("Ground motion", _ground_motion(shaken, units)),
            Section.of(f"Natural modes{closed}", _modes(shaken, units)),
            Section.of(f"Frequency response{closed}", _frequency_response(shaken, units)),
            Section.of(f"Animation{closed}", _animation(shaken, units)),
            *method_sections(shaken, units),
        ]
        return [replace(section, title=f'{section.title}, in "{name}"') for section in once]

    return [partial(combination_sections, result, units), of_most_shaken]


def _shaking(result: DamResult) -> tuple[bool, bool, float]:
    """A key by which the combination with the strongest earthquake is the greatest."""
    is_dynamic = result.history is not None or result.spectrum is not None
    displacement = result.headlines.get("displacement")
    return is_dynamic, result.case.has_earthquake, displacement.value if is_dynamic and displacement else 0.0


def _subtitle(result: DamResult) -> str:
    results = list(result.combinations.values()) or [result]
    analyses = [words for name, words in reversed(ANALYSES.items()) if any(name in envelopes(each) for each in results)]
    if any(each.modal for each in results):
        analyses.append("natural modes")
    if any(each.frequency for each in results):
        analyses.append("frequency response")
    if any(each.design.stability for each in results):
        analyses.append("stability")
    subject = "a dam section" if result.body.dimension == 2 else "a dam in three dimensions"
    if nonlinear_runs(result):
        return f"Nonlinear finite-element analysis of {subject}, beside linear ones: {', '.join(analyses)}."
    return f"Linear finite-element analysis of {subject}: {', '.join(analyses)}."


def _findings(result: DamResult, units: Units) -> _Blocks:
    yield criteria_table(result, units)
    if not result.combinations:
        yield headlines_table(result, units)
        yield tensions_explained(result, units)
        yield displacements_explained(result, units)


def _model(result: DamResult, units: Units) -> _Blocks:
    body = result.body
    height = units.text("length", float(np.ptp(body.points[:, 1])), 4)
    idealisation = f"plane {result.case.dam.plane}" if body.dimension == 2 else "three dimensions"
    text = (
        f"The dam is {height} high, and is analysed in {idealisation}. The mesh has {len(result.mesh.cells):,} "
        f"quadratic elements and {result.unknowns:,} unknowns."
    )
    if result.combinations:
        text += " It is drawn with the water of the inputs below; each combination has its own."
    yield Paragraph(text)
    if body.dimension == 2:
        yield section_picture(result, units)
        yield choice(shapes.mesh_pictures(result, units))
    else:
        yield oblique.mesh_picture(result, units)
        yield turntable(result, units)


def _inputs(result: DamResult, units: Units) -> _Blocks:
    found = {}
    sections = result.body.sections
    if sections is not None and sections.drain_level is not None:
        floor = units.text("length", sections.drain_level, 5)
        found["loads.drain_level"] = f"{floor}, the floor of a gallery; or the tailwater, if that is higher"
    yield inputs_table(result.case, units, found)
    if result.case.joint:
        yield Paragraph("A joint's own strengths replace, on its plane, those under Stability.")
    yield page_tables.sources_table(result)


def _ground_motion(result: DamResult, units: Units) -> _Blocks:
    if result.motion:
        yield page_tables.records_table(result.motion, units)
        yield curves.record_picture(result.motion, units)
    if result.spectrum:
        yield curves.analysis_spectrum_picture(result.spectrum, units)
        yield Paragraph(result.spectrum.method)
    elif result.motion:
        yield curves.record_spectrum_picture(result.motion, result.modal, units)


def _modes(result: DamResult, units: Units) -> _Blocks:
    modal = result.modal
    if modal is None:
        return
    yield periods_explained(modal)
    systems = [("Wet", modal.wet, modal.wet_label), ("Dry", modal.dry, "the dam without hydrodynamics")]
    pictures = []
    for title, modes, description in systems:
        if modes is None:
            continue
        yield page_tables.modes_table(modes, f"{title} modes: {description}.")
        stem = f"modes-{title.lower()}"
        if result.body.dimension == 2:
            drawn = shapes.mode_picture(result, modes, units, stem)
        else:
            drawn = oblique.mode_picture(result.body, modes, stem)
        pictures.append(replace(drawn, label=title, caption=f"{title}. {drawn.caption}"))
    yield choice(pictures)


def _pressure(result: DamResult, units: Units) -> _Blocks:
    yield peak_pressure(result, units)
    if result.body.dimension == 2:
        yield profiles.pressure_picture(result, units)
    else:
        yield faces.pressure_picture(result, units)


def _stresses(result: DamResult, units: Units) -> _Blocks:
    yield page_tables.peaks_table(result, units)
    if result.body.dimension == 2:
        yield _contour_key(result)
        yield choice(stress_pictures(result, units))
    else:
        yield choice(faces.face_pictures(result, units))
    yield from _animation(result, units)


def _animation(result: DamResult, units: Units) -> _Blocks:
    if result.case.report.animation and result.history:
        yield animation(result, result.history, units)


def _contour_key(result: DamResult) -> Paragraph:
    """How to read a section's contours."""
    sentences = ["Tension is the largest principal stress and compression the smallest."]
    if result.history or result.spectrum:
        sentences.append("An envelope holds each point's own extreme, whenever it came.")
        sentences.append("The earthquake's contours share one colour scale; the static ones have their own.")
    if len(result.body.corners):
        sentences.append("Circles mark stress concentrations: they are mesh-dependent, and do not set the scale.")
    return Paragraph(" ".join(sentences))


def _section_forces(result: DamResult, units: Units) -> _Blocks:
    sections = result.body.sections
    if sections is not None:
        yield profiles.section_forces_picture(result, sections, units)
        yield profiles.gravity_method_picture(result, sections, units)


def _probes(result: DamResult, units: Units) -> _Blocks:
    if result.history:
        yield choice(curves.history_pictures(result, result.history, units))
        yield _probes_not_drawn(len(result.body.probes), "history.csv")
    if result.body.probes:
        yield page_tables.probes_table(result, units)


def _frequency_response(result: DamResult, units: Units) -> _Blocks:
    if result.frequency:
        yield choice(curves.frequency_pictures(result.frequency, units))
        yield _probes_not_drawn(len(result.frequency.probes["horizontal"]), "frequency.csv")


def _probes_not_drawn(count: int, file: str) -> Paragraph | None:
    if count <= curves.PROBES_DRAWN:
        return None
    return Paragraph(f"The first {curves.PROBES_DRAWN} of {count} probes are drawn; {file} has them all.")


def _assumptions(result: DamResult) -> Bullets:
    conventions = _CONVENTIONS
    if result.body.dimension == 2:
        conventions += " Forces are per unit length of the dam."
    if result.case.report.units != "SI":
        conventions += " Where a warning quotes the value of a case's key, that value is in SI units."
    return Bullets([*(in_units(each, result.case.report.units) for each in result.assumptions), conventions])
