"""What the quantities of a dam's result are called in tables and figures, and their units."""

from fem.results.analyses import DamSolution
from fem.results.fields import Envelope

SI_UNITS = {"displacement": "m", "acceleration": "m/s2", "stress": "Pa", "pressure": "Pa"}
ANALYSES = {"history": "time history", "spectrum": "response spectrum", "static": "static"}
PEAKS = {
    "tension": "Peak tension",
    "tension_off_corners": "Peak tension away from corners",
    "upstream_tension": "Peak tension on the upstream face",
    "downstream_tension": "Peak tension on the downstream face",
    "compression": "Peak compression",
}
INSTANTS = {
    "upstream_tension": "Upstream peak",
    "downstream_tension": "Downstream peak",
    "displacement": "Displacement peak",
}
# Name, SI unit and kind of display unit, in the order of `Fields.section_forces`.
SECTION_FORCES = (
    ("normal force", "N/m", "force_per_length"),
    ("shear", "N/m", "force_per_length"),
    ("moment", "N.m/m", "moment_per_length"),
)
FACES = ("upstream", "downstream")


def kind_of(quantity: str) -> str:
    """The kind of unit of a probe's quantity, such as "ux" or "syy"."""
    return {"u": "displacement", "a": "acceleration", "s": "stress", "p": "pressure"}[quantity[0]]


def envelopes(result: DamSolution) -> dict[str, Envelope]:
    """The envelope of total stress of each analysis that ran, the most telling first."""
    analyses = {"history": result.history, "spectrum": result.spectrum, "static": result.static}
    return {name: analysis.envelope for name, analysis in analyses.items() if analysis is not None}
