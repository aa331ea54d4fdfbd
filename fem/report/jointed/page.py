"""The part of a 3D dam's page that shows its joints opening."""

from collections.abc import Iterator

from fem.pipeline.dam.result import DamResult
from fem.report.common.display import Units
from fem.report.common.page import Block, Paragraph, Section, choice
from fem.report.jointed.animation import animation
from fem.report.jointed.curves import movement_pictures
from fem.report.jointed.openings import opening_picture
from fem.report.jointed.readings import joints_slide
from fem.report.jointed.stresses import stress_pictures
from fem.report.jointed.surfaces import base_pictures, joint_pictures
from fem.report.jointed.tables import joints_table, peaks_table
from fem.report.nonlinear.curves import crest_picture, energy_picture
from fem.report.nonlinear.readings import is_shaken
from fem.report.nonlinear.words import balance_error, failure_sentence
from fem.results.nonlinear import Nonlinear


def joints_section(result: DamResult, units: Units) -> list[Section]:
    """Of a plain case, whose first screen has the findings and the openings on the faces."""
    nonlinear = result.nonlinear
    assert nonlinear is not None
    blocks = [_introduction(result, nonlinear, units), *_joints(result, nonlinear, units)]
    return [Section.of(f"Nonlinear analysis: {'the joints' if result.case.dam.has_joints else 'the base'}", blocks)]


def stresses_section(result: DamResult, units: Units) -> list[Section]:
    """Of a plain case. It is empty if the dam cannot stand."""
    nonlinear = result.nonlinear
    assert nonlinear is not None
    blocks = [peaks_table(result, nonlinear, units), choice(stress_pictures(result, units))]
    return [Section.of("Nonlinear analysis: stresses, beside the linear ones", blocks)]


def histories_section(result: DamResult, units: Units) -> list[Section]:
    """Of a plain case. It is empty if nothing shook the dam."""
    nonlinear = result.nonlinear
    assert nonlinear is not None
    blocks = _histories(result, nonlinear, units, animated=True)
    return [Section.of("Nonlinear analysis: histories and energy", blocks)]


def combination_part(result: DamResult, units: Units, animated: bool) -> list[Block]:
    """Of one combination, with fewer figures."""
    nonlinear = result.nonlinear
    assert nonlinear is not None
    blocks = [
        _introduction(result, nonlinear, units),
        opening_picture(result, units),
        joints_table(result, nonlinear, units) if nonlinear.stands_at_rest else None,
        peaks_table(result, nonlinear, units),
        choice(stress_pictures(result, units, leading_only=True)),
        *_histories(result, nonlinear, units, animated),
    ]
    return Section.of("Nonlinear analysis", blocks).as_part()


def _joints(result: DamResult, nonlinear: Nonlinear, units: Units) -> Iterator[Block | None]:
    if nonlinear.stands_at_rest:
        yield joints_table(result, nonlinear, units)
        yield choice(joint_pictures(result, nonlinear, units))
        yield choice(base_pictures(result, nonlinear, units))


def _histories(result: DamResult, nonlinear: Nonlinear, units: Units, animated: bool) -> Iterator[Block | None]:
    if not is_shaken(nonlinear):
        return
    yield crest_picture(result, nonlinear, units)
    yield choice(movement_pictures(nonlinear, units))
    yield energy_picture(nonlinear, units)
    if animated and result.case.report.animation:
        yield animation(result, nonlinear, units)


def _introduction(result: DamResult, nonlinear: Nonlinear, units: Units) -> Paragraph:
    sentences = []
    if failure := failure_sentence(nonlinear, result.body, units):
        sentences.append(f"{failure}.")
    if not nonlinear.stands_at_rest:
        sentences.append("The dam has no state of equilibrium, so this analysis has no stresses or openings to give.")
    sentences += _what_moves(result)
    if result.suite:
        sentences.append(f"The record is {result.suite.governing.label}.")
    if is_shaken(nonlinear):
        sentences.append(f"The energy balances within {balance_error(nonlinear)}.")
    elif nonlinear.stands_at_rest:
        sentences.append("No record shakes the dam in this analysis.")
    return Paragraph(" ".join(sentences))


def _what_moves(result: DamResult) -> list[str]:
    settings = result.case.nonlinear_settings
    sentences = []
    if joints_slide(result):
        angle = settings.joint_friction_angle
        sentences.append(f"The contraction joints can open, and slide with a friction angle of {angle:g}°.")
    elif result.case.dam.has_joints:
        sentences.append("The contraction joints can open; shear keys keep them from sliding.")
    lifts = settings.base_tensile_strength is not None
    sentences.append("The base can lift off the rock." if lifts else "The base is bonded to the rock.")
    return [*sentences, "The concrete stays elastic, whatever its tension."]
