"""What the quantities of a dam's result are called in tables and figures, and their units."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Array
from fem.results.analyses import DamSolution
from fem.results.fields import Envelope

SI_UNITS = {
    "displacement": "m",
    "acceleration": "m/s2",
    "stress": "Pa",
    "pressure": "Pa",
    "length": "m",
    "force": "N",
    "moment": "N.m",
    "force_per_length": "N/m",
    "moment_per_length": "N.m/m",
}
ANALYSES = {"history": "time history", "spectrum": "response spectrum", "static": "static"}
ALL_ANALYSES = ANALYSES | {"nonlinear": "nonlinear time history", "nonlinear_static": "nonlinear static"}  # of a 3D dam

_KINDS_BY_INITIAL = {"u": "displacement", "a": "acceleration", "s": "stress", "p": "pressure"}
_DISPLACEMENT_NOISE = 1e-12  # m
_STRESS_NOISE = 1e-6  # Pa


class SectionForce(NamedTuple):
    """One of the forces on a cut, per metre of dam."""

    name: str
    kind: str  # of display unit

    @property
    def heading(self) -> str:
        """For a CSV file: "shear (N/m)"."""
        return f"{self.name} ({SI_UNITS[self.kind]})"


# In the order of `Fields.section_forces`.
SECTION_FORCES = (
    SectionForce(name="normal force", kind="force_per_length"),
    SectionForce(name="shear", kind="force_per_length"),
    SectionForce(name="moment", kind="moment_per_length"),
)
NORMAL_FORCE, SHEAR, MOMENT = range(3)


class ProbeQuantity(NamedTuple):
    """One quantity at one probe, in SI; None from an analysis that did not give it."""

    probe: str
    quantity: str
    static: float | None
    spectrum: float | None  # the peak of the dynamic part
    history: Array | None  # the dynamic part at each step


def probe_quantities(result: DamSolution) -> list[ProbeQuantity]:
    """Every quantity at every probe."""
    gathered = []
    for name in result.body.probes:
        static = result.static.probes.get(name, {})
        spectrum = result.spectrum.probes.get(name, {}) if result.spectrum else {}
        history = result.history.probes.get(name, {}) if result.history else {}
        for quantity in dict.fromkeys([*static, *spectrum, *history]):
            values = ProbeQuantity(
                probe=name,
                quantity=quantity,
                static=static.get(quantity),
                spectrum=spectrum.get(quantity),
                history=history.get(quantity),
            )
            gathered.append(values)
    return gathered


def analysis_words(analysis: str, beside_nonlinear: bool) -> str:
    """What one of `ALL_ANALYSES` is called. Beside a nonlinear analysis, a linear one says that it is."""
    return f"linear {ANALYSES[analysis]}" if beside_nonlinear and analysis in ANALYSES else ALL_ANALYSES[analysis]


def kind_of(quantity: str) -> str:
    """The kind of unit of a probe's quantity, such as "ux" or "syy"."""
    return _KINDS_BY_INITIAL[quantity[0]]


def above_noise(probe: Mapping[str, Any], quantities: Iterable[str]) -> list[str]:
    """Those of the quantities that the probe has, and that are more than rounding noise."""
    return [quantity for quantity in quantities if _is_above_noise(probe, quantity)]


def _is_above_noise(probe: Mapping[str, Any], quantity: str) -> bool:
    if quantity not in probe:
        return False
    kind = kind_of(quantity)
    if kind == "acceleration":  # that of a fixed point is only the ground's
        axis = quantity[1]
        return _is_above_noise(probe, f"u{axis}")
    noise = _DISPLACEMENT_NOISE if kind == "displacement" else _STRESS_NOISE
    return bool(np.abs(probe[quantity]).max() > noise)


def envelopes(result: DamSolution) -> dict[str, Envelope]:
    """The envelope of total stress of each analysis that ran: time history, spectrum, static, in that order."""
    analyses = {"history": result.history, "spectrum": result.spectrum, "static": result.static}
    return {name: analysis.envelope for name, analysis in analyses.items() if analysis is not None}


def nonlinear_envelopes(result: DamSolution) -> dict[str, Envelope]:
    """Those of a 3D dam whose joints open, in the same order; none if it cannot stand under the static loads."""
    return {name: result.envelopes[name] for name in ("nonlinear", "nonlinear_static") if name in result.envelopes}


def leading_envelope(result: DamSolution) -> tuple[str, Envelope]:
    """The first of the `envelopes`, by which the dam is judged, with the name of its analysis."""
    return next(iter(envelopes(result).items()))
