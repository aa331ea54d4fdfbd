"""`damfem record`: what an accelerogram holds, and its spectra."""

import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

from fem.cli.console import say, say_table, warn
from fem.constants import GRAVITY
from fem.errors import InputError

if TYPE_CHECKING:
    from fem.case.motion import Component
    from fem.motion.description import Description


def _option(text: str, metavar: str, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, show_default=False)


def record(
    file: Annotated[str, typer.Argument(help='An accelerogram, or "koyna".', metavar="FILE", show_default=False)],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in SI, spectra included.")] = False,
    units: Annotated[str | None, _option("The file's unit, if it states none: g, m/s2, cm/s2, ...", "U")] = None,
    dt: Annotated[str | None, _option("The time step in seconds, if the file states none.", "S")] = None,
    column: Annotated[
        str | None, _option('One column or channel, by name or number; "all" reads by rows.', "C")
    ] = None,
    out: Annotated[Path | None, _option("Write figures, and CSV files of histories and spectra, here.", "DIR")] = None,
    damping: Annotated[list[str] | None, _option("The spectra's damping ratio, 0.05; may be repeated.", "R")] = None,
    periods: Annotated[str | None, _option("The spectra's periods in seconds, such as 0.1,0.2,0.5.", "T,T")] = None,
    between_samples: Annotated[
        bool, typer.Option("--between-samples", help="Catch every peak between samples, as an analysis does.")
    ] = False,
    trim: Annotated[tuple[str, str] | None, _option("Keep only this part, in seconds.", "START END")] = None,
    high_pass: Annotated[str | None, _option("Filter out what is slower than this.", "HZ")] = None,
    low_pass: Annotated[str | None, _option("Filter out what is faster than this.", "HZ")] = None,
    baseline: Annotated[str | None, _option("Remove a baseline: mean, linear or quadratic.", "KIND")] = None,
    pga: Annotated[str | None, _option('Scale to this peak: m/s², or such as "0.3g".', "A")] = None,
    psa: Annotated[str | None, _option("Scale to this pseudo-acceleration at --psa-period.", "A")] = None,
    psa_period: Annotated[str | None, _option("The period for --psa.", "S")] = None,
    psa_damping: Annotated[str | None, _option("The damping ratio for --psa, 0.05.", "R")] = None,
    scale: Annotated[str | None, _option("Multiply by this factor.", "F")] = None,
    flip: Annotated[bool, typer.Option("--flip", help="Reverse the sign.")] = False,
) -> None:
    """Describe an accelerogram. Prints its peaks, intensity and duration; plots and exports its spectra."""
    from fem.case.motion import BuiltIn
    from fem.motion.description import PERIODS, describe
    from fem.motion.processing import process
    from fem.motion.reading import built_in_path, read_records

    options = _checked(
        units=units,
        dt=dt,
        trim=trim,
        high_pass=high_pass,
        low_pass=low_pass,
        baseline=baseline,
        pga=pga,
        psa=psa,
        psa_period=psa_period,
        psa_damping=psa_damping,
        scale=scale,
        flip=flip,
    )
    ratios = _numbers("--damping", ",".join(damping or ["0.05"]))
    if not 0 <= ratios[0] <= ratios[-1] < 1:
        raise InputError(f"--damping {' '.join(damping or ())}: give a ratio from 0 to below 1, such as 0.05 for 5%")
    grid = _numbers("--periods", periods) if periods else PERIODS
    path = built_in_path(file) if file in get_args(BuiltIn) and not Path(file).is_file() else Path(file)
    number = int(column) if column and column.isdecimal() and column == str(int(column)) else column
    records = read_records(path, units=options.units, dt=options.dt, column=number)
    descriptions = [describe(process(each, options), grid, ratios, between_samples) for each in records]

    if out is not None:
        from fem.report.record import write_records

        write_records(descriptions, out)
    if as_json:
        channels = [description.as_dict() for description in descriptions]
        say(json.dumps(channels[0] | {"channels": channels}, allow_nan=False))
    else:
        for description in descriptions:
            _print(description, every_period=periods is not None)
        say(f"Figures and tables are in {out}" if out else "Add --out DIR for figures and tables of the spectra.")
    warn(dict.fromkeys(warning for description in descriptions for warning in description.record.warnings))


def _checked(**options: Any) -> "Component":
    """Check the options as the keys of a component in a case are checked."""
    from pydantic import ValidationError

    from fem.case.motion import Component

    try:
        return Component(**{key: value for key, value in options.items() if value is not None})
    except ValidationError as errors:
        error = errors.errors()[0]
        option = f"--{str(error['loc'][0]).replace('_', '-')} {error['input']}: " if error["loc"] else ""
        raise InputError(option + error["msg"].removeprefix("Value error, ")) from None


def _numbers(option: str, text: str) -> list[float]:
    from fem.text.numbers import parse_number

    words = text.replace(",", " ").split()
    numbers = {number for word in words if (number := parse_number(word, ".")) is not None}
    if not words or any(parse_number(word, ".") is None or re.match(r"0\d", word) for word in words):
        raise InputError(f"{option} {text}: give numbers with decimal points, separated by commas")
    return sorted(numbers)


def _print(description: "Description", every_period: bool) -> None:
    motion, measured = description.record, description.measures
    say(motion.name)
    rows = [
        ("Format", motion.format),
        ("Samples", f"{motion.samples} at {motion.dt:g} s, {motion.duration:g} s in all"),
        (
            "Peak acceleration",
            f"{measured.pga / GRAVITY:+.5g} g ({measured.pga:+.5g} m/s²) at {measured.time_of_pga:g} s",
        ),
        ("Peak velocity", f"{measured.pgv:+.4g} m/s at {measured.time_of_pgv:g} s"),
        ("Peak displacement", f"{measured.pgd:+.4g} m at {measured.time_of_pgd:g} s"),
        ("At the end", f"{measured.final_velocity:+.3g} m/s, {measured.final_displacement:+.3g} m"),
        ("Arias intensity", f"{measured.arias_intensity:.4g} m/s"),
        ("Duration, 5–95%", f"{measured.significant_duration:.4g} s"),
    ]
    rows += [("Note", note) for note in motion.notes] + [("Credit", motion.credit)] * bool(motion.credit)
    say_table(rows)
    for spectrum in description.spectra:
        say()
        ordinates = zip(spectrum.periods, spectrum.psa / GRAVITY, spectrum.psv, spectrum.sd, strict=True)
        shown = [row for row in ordinates if every_period or row[0] in (0.1, 0.2, 0.3, 0.5, 1, 2)]
        heading = ("Period, s", f"PSA at {100 * spectrum.damping:g}%, g", "PSV, m/s", "Sd, m")
        say_table([heading, *([f"{value:.4g}" for value in row] for row in shown)])
    say()
