"""The tables of results on a dam's page."""

import math
from collections.abc import Iterator

from fem.motion import GroundMotion
from fem.pipeline.dam.result import DamResult
from fem.report.common.display import MISSING, Units, fixed, number, seconds
from fem.report.common.page import Table, Tone
from fem.report.dam.quantities import ANALYSES, ProbeQuantity, envelopes, kind_of, probe_quantities
from fem.results.analyses import Modes
from fem.results.body import AXES, Body
from fem.results.fields import Envelope, Peak
from fem.results.places import is_on_corner, place_of_node

_MODES_LISTED = 8
_QUANTITIES_LISTED = ("ux", "uy", "uz", "ax", "syy", "szz", "pressure")
_PEAK_LABELS = {
    "tension": "Tension, anywhere",
    "corner_tension": "Tension, corner judged",
    "tension_off_corners": "Tension away from corners",
    "upstream_tension": "Tension, upstream face",
    "downstream_tension": "Tension, downstream face",
    "compression": "Compression, anywhere",
    "corner_compression": "Compression, corner judged",
}
_LEAST_COLUMN_SIZE = 1e-3  # in display units; a column of smaller values gets no more decimals


def peaks_table(result: DamResult, units: Units) -> Table:
    """The extremes of each analysis."""
    errors = result.summary.get("accuracy", {})
    largest = 0.0
    for envelope in envelopes(result).values():
        largest = max(largest, *(abs(peak.stress) for peak in envelope.peaks.values()))
    rows = []
    tones = []
    for analysis, envelope in envelopes(result).items():
        heading = ANALYSES[analysis].capitalize()
        for name in _peaks_listed(analysis, envelope):
            peak = envelope.peaks[name]
            place = place_of_node(result.body, peak.node, peak.at).words(units.system)
            if peak.singular:
                place += " *"
            stress = _aligned(peak.stress, "stress", largest, units, errors.get(f"{analysis}.total.{name}.stress"))
            gravity_method = _aligned(peak.face_stress, "stress", largest, units)
            by_elements = (stress, seconds(peak.time))
            by_gravity_method = (gravity_method, seconds(peak.face_stress_time))
            rows.append((heading, _PEAK_LABELS[name], place, *by_elements, *by_gravity_method))
            tones.append(tension_tone(peak))
            heading = ""
    table = Table(
        caption=_peaks_caption(result.body, tones),
        headers=(
            "Analysis",
            "Extreme",
            "Place",
            units.label("stress", "Finite elements"),
            "At (s)",
            units.label("stress", "Gravity method"),
            "At (s)",
        ),
        rows=rows,
        tones=["plain" if tone == "good" else tone for tone in tones],  # only trouble is shaded
        grouped=True,
    )
    return table.without_empty_columns()


def _peaks_listed(analysis: str, envelope: Envelope) -> list[str]:
    omitted = []
    if not envelope.peaks["tension"].singular:  # the two are then the same
        omitted.append("tension_off_corners")
    if analysis == "static":
        omitted += ["upstream_tension", "downstream_tension"]
    return [name for name in _PEAK_LABELS if name in envelope.peaks and name not in omitted]


def _peaks_caption(body: Body, tones: list[Tone]) -> str:
    caption = "Extremes of total principal stress, tension positive."
    if body.singular.any():
        caption += " A star marks a mesh-dependent stress concentration; a face's peak leaves those out."
    if body.sections is not None:
        caption += " The gravity-method stress at the face comes from the section's force and moment, and converges."
        caption += " The worse of the two is judged, and on a corner the gravity method's alone."
    if "bad" in tones or "caution" in tones:
        caption += " ▲ marks a row over the tensile strength, and △ one in which only the mesh-dependent value is."
    return caption


def tension_tone(peak: Peak) -> Tone:
    """Bad if a converged stress passes the strength; a caution if only a corner's own value does."""
    if not peak.strength or peak.stress <= 0:
        return "plain"
    converged = [peak.face_stress] if peak.singular else [peak.face_stress, peak.stress]
    if any(stress is not None and stress > peak.strength for stress in converged):
        return "bad"
    return "caution" if peak.stress > peak.strength else "good"


def records_table(motion: GroundMotion, units: Units) -> Table:
    """Each component's name, peak and length, and whom to credit."""
    rows = []
    credits = []
    for direction, record in motion.records.items():
        row = (
            direction.capitalize(),
            record.name,
            units.number("acceleration", record.pga),
            seconds(record.time_of_pga),
            f"{record.duration:.4g}",
            f"{record.dt:.4g}",
        )
        rows.append(row)
        if record.credit and record.credit not in credits:
            credits.append(record.credit)
    return Table(
        caption=" ".join(["The records as applied.", *credits]),
        headers=("Direction", "Record", units.label("acceleration", "Peak"), "At (s)", "Duration (s)", "Step (s)"),
        rows=rows,
    )


def sources_table(result: DamResult) -> Table | None:
    """Each record that was read, with its checksum and what was done to it; None if there is none."""
    users: dict[tuple[str, ...], list[str]] = {}  # the combinations that use each
    for name, each in (result.combinations or {"": result}).items():
        for row in _sources(each):
            users.setdefault(row, []).append(name or MISSING)
    if not users:
        return None
    rows = [(", ".join(names), *row) for row, names in users.items()]
    headers = ("Combination", "Direction", "Record", "Reading, processing and scaling", "SHA-256 checksum")
    return Table(caption="The records that were read.", headers=headers, rows=rows).without_empty_columns()


def _sources(result: DamResult) -> Iterator[tuple[str, ...]]:
    if result.suite:
        for earthquake, components in result.suite.sources.items():
            for direction, source in components.items():
                yield direction, source["name"], f"In the suite as {earthquake}.", source["checksum"]
    elif result.motion:
        for direction, record in result.motion.records.items():
            yield direction, record.name, " ".join(record.notes) or MISSING, record.checksum or MISSING


def modes_table(modes: Modes, caption: str) -> Table:
    """The first modes; and if there are more, the effective mass of them all."""
    mass_percentages = 100 * modes.effective_mass / modes.total_mass  # (modes, axes)
    rows = []
    for index, period in enumerate(modes.periods[:_MODES_LISTED]):
        damping = fixed(100 * modes.damping[index], 1)
        masses = [fixed(percentage, 1) for percentage in mass_percentages[index]]
        rows.append((str(index + 1), number(period, 4), number(1 / period, 4), damping, *masses))
    if len(modes.periods) > _MODES_LISTED:
        totals = [fixed(percentage, 1) for percentage in mass_percentages.sum(axis=0)]
        rows.append((f"1–{len(modes.periods)}", MISSING, MISSING, MISSING, *totals))
    headers = ["Mode", "Period (s)", "Frequency (Hz)", "Damping (%)"]
    headers += [f"Effective mass, {axis} (%)" for axis in AXES[: len(modes.total_mass)]]
    return Table(caption=caption, headers=headers, rows=rows)


def probes_table(result: DamResult, units: Units) -> Table:
    """The main quantities at each probe; probes.csv has them all."""
    probes = list(result.body.probes)
    listed = [each for each in probe_quantities(result) if each.quantity in _QUANTITIES_LISTED]
    listed.sort(key=lambda each: (probes.index(each.probe), _QUANTITIES_LISTED.index(each.quantity)))

    largest = {"stress": abs(result.static.envelope.peaks["compression"].stress)}  # of each kind
    for each in listed:
        kind = kind_of(each.quantity)
        sizes = [abs(value) for value in _probe_values(each) if value is not None]
        largest[kind] = max(largest.get(kind, 0.0), *sizes)

    on_corners = {probe for probe in probes if is_on_corner(result.body, probe)}
    rows = []
    for each in listed:
        kind = kind_of(each.quantity)
        values = zip(_probe_values(each), _probe_errors(result, each), strict=True)
        cells = [_aligned(value, kind, largest[kind], units, error) for value, error in values]
        label = units.label(kind, each.quantity)
        if kind == "stress" and each.probe in on_corners:
            label += " *"
        rows.append((each.probe, label, *cells))
    caption = "At the probes: displacement u, absolute acceleration a, stress s and water pressure."
    if result.history or result.spectrum:
        caption += " Earthquake values are the dynamic part, as is the displacement in the findings: add the static."
    caption += " Signs follow the drawing's axes."
    if on_corners:
        caption += " A star marks a stress concentration, which is mesh-dependent and not judged."
    headers = ("Probe", "Quantity", "Static", "History, least", "History, greatest", "Spectrum, peak")
    return Table(caption=caption, headers=headers, rows=rows).without_empty_columns()


def _probe_values(values: ProbeQuantity) -> list[float | None]:
    """In the order of the table's columns."""
    if values.history is None:
        return [values.static, None, None, values.spectrum]
    return [values.static, values.history.min(), values.history.max(), values.spectrum]


def _probe_errors(result: DamResult, values: ProbeQuantity) -> list[float | None]:
    """Their estimated errors, in the same order."""
    path = f"probes.{values.probe}.{values.quantity}"
    keys = [f"static.{path}", f"history.{path}.min", f"history.{path}.max", f"spectrum.{path}"]
    return [result.summary.get("accuracy", {}).get(key) for key in keys]


def _aligned(value: float | None, kind: str, largest: float, units: Units, error: float | None = None) -> str:
    """To the decimals that suit the largest of its kind, so that columns line up and rounding noise is zero."""
    if value is None:
        return MISSING
    size = max(units.scale(kind, largest), _LEAST_COLUMN_SIZE)
    exponent = math.floor(math.log10(size / 5))  # a decimal is dropped at 5, 50, 500: 4.999, 49.99, 499.9
    decimals = max(0, 2 - exponent)
    text = fixed(units.scale(kind, value), decimals)
    if not error:
        return text
    rounded_up = math.ceil(units.scale(kind, error) * 10**decimals) / 10**decimals
    return f"{text} ± {fixed(rounded_up, decimals)}"
