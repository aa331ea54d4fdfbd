"""What a study ran: its keys, its records and its assumptions."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fem.report.common.page import Block, Bullets, Table
from fem.report.dam.quantities import ANALYSES
from fem.report.study.display import Display, Row

_UNITLESS_PARAMETERS = ("cov", "dispersion", "values", "weights")
_MOST_VALUES_LISTED = 30
_LONGEST_VALUE = 200  # characters


def input_blocks(display: Display, rows: Sequence[Row]) -> list[Block]:
    """The contents of the section "What was run"."""
    study = display.summary["study"]
    keys = [(key, "set", _as_written(value)) for key, value in study["set"].items()]
    for key, values in study["grid"].items():
        keys.append((key, "grid", _grid_text(display, key, values)))
    for key, parameters in study["random"].items():
        keys.append((key, parameters["distribution"], _distribution_text(display, key, parameters)))
    records = [(name, _as_written(_without_samples(motion))) for name, motion in study["records"].items()]

    blocks: list[Block] = []
    if keys:
        blocks.append(Table("Keys of the case", ("Key", "How", "Values"), keys))
    if records:
        blocks.append(Table("Records", ("Name", "[motion]"), records))
    blocks.append(Bullets(list(_assumptions(display, rows))))
    return blocks


def _as_written(value: Any) -> str:
    if isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False, default=str)


def _without_samples(table: Mapping[str, Any]) -> dict[str, Any]:
    """A [motion] table in which the samples of a record from memory are only counted."""
    brief = dict(table)
    for key, value in table.items():
        if isinstance(value, Mapping):
            brief[key] = _without_samples(value)
        elif key == "acceleration":
            brief[key] = f"{len(value):,} samples"
    return brief


def _grid_text(display: Display, key: str, values: Sequence[Any]) -> str:
    texts = [display.input_text(key, value)[:_LONGEST_VALUE] for value in values[:_MOST_VALUES_LISTED]]
    if len(values) > _MOST_VALUES_LISTED:
        texts.append("…")
    return ", ".join(texts)


def _distribution_text(display: Display, key: str, parameters: Mapping[str, Any]) -> str:
    terms = []
    for name, value in parameters.items():
        if name in _UNITLESS_PARAMETERS:
            terms.append(f"{name} {_as_written(value)}")
        elif name != "distribution":
            terms.append(f"{name} {display.input_text(key, value)}")
    return ", ".join(terms)


def _assumptions(display: Display, rows: Sequence[Row]) -> Iterator[str]:
    study = display.summary["study"]
    analyses = dict.fromkeys(ANALYSES[row["analysis"]] for row in rows if row["analysis"])
    if analyses:
        solved_by = f"a linear analysis, by its {' or '.join(analyses)} solution"
        if "failure" in display.columns:
            solved_by = f"a nonlinear analysis, beside the linear {' or '.join(analyses)} solution"
        yield (
            f"Each run is {solved_by}. Its results are the worst over all its planes, faces, zones, analyses, records "
            "and combinations."
        )
        if "through_crack" in display.columns:
            yield "Where the concrete can crack, tension is that of the uncracked dam."
        yield (
            "Tension and compression are the extreme principal stresses away from re-entrant corners, whose stress "
            "concentration depends on the mesh. In a 2D section, the gravity-method stress at a face counts where it "
            "is the greater, and on such a corner. Compression is given as a magnitude."
        )
        yield "Displacement is the greatest along the stream, at the crest or at any probe."
    if "slip" in display.columns and "sliding_factor" in display.columns:
        yield "A factor of safety against sliding that is under 1 for an instant means some slip, not failure."
    if study["random"]:
        method = "independently, as a Latin hypercube" if study["sampling"] == "latin" else "independently"
        yield (
            f"The random keys are drawn {method}, with seed {study['seed']}. The same samples serve at every point of "
            "the grid, record and level."
        )
    if display.summary["limits"]:
        yield (
            "Every point of the grid, sample and record counts equally. Runs share samples and records, so they are "
            "not independent trials: a probability is as sure as the number of those allows, and holds for this suite "
            "alone."
        )
    if study["records"]:
        yield "Each record replaces the base case's [motion] or [suite] whole."
    if study.get("polarities"):
        yield "H, V and C are the horizontal, vertical and cross-valley components: + as written, - reversed."
    if len(display.summary["levels"]) > 1:
        yield "A level multiplies every record of a run, but neither a design spectrum nor a seismic coefficient."
    if "pga" in display.columns:
        yield "Intensity is that of the horizontal component, and a level scales all components alike."
    if "psa" in display.columns:
        yield f"Spectral acceleration is at {study['levels']['damping']:.1%} damping."
