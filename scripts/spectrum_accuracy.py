"""Compare the spectrum analysis with the time history, for dams from which waves leave.

    python scripts/spectrum_accuracy.py koyna TAF111.AT2,TAF-UP.AT2 ELC180.AT2,ELC-UP.AT2
    python scripts/spectrum_accuracy.py --manual FOLDER

Each argument is an earthquake: `koyna`, or the files of its horizontal, vertical and cross-valley records with commas
between; the last two may be left out. Each figure is the spectrum's dynamic peak over the history's, averaged over the
earthquakes, and a range covers the dams and the places on them. One earthquake scatters by about 13%, so it takes some
twenty to tell a bias of 5%.

`--manual` rewrites the table in docs/theory.md, in about three minutes. The folder holds PEER's files of the records in
`MANUAL_RECORDS`, under PEER's names. With `--rows` it only prints, and can also give the arch.
"""

import argparse
import sys
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from result_tables import Rows, markdown, write_table

import fem
from fem.analysis.memo import Memo
from fem.analysis.modal.history import respond
from fem.analysis.modal.spectrum import solve_spectrum
from fem.analysis.static import solve_static
from fem.motion import ground_motion, spectra
from fem.pipeline.dam.solve import build_model
from fem.recovery.principal import normal_stress_weights
from fem.recovery.sweep import linear_range

TABLE = "spectrum-accuracy"
MANUAL_RECORDS = (5, 8, 11, 16, 21, 25, 27, 30, 33, 36, 45, 50, 57, 65, 70, 72, 77, 80, 83, 88, 91, 94, 96, 99)  # RSNs
MANUAL_SECONDS = 20
METHOD = "all-modes"
TARGET = (0.9, 1.25)
SMALL = 0.05  # of the greatest of its kind; a smaller peak, as at the crest or the water's surface, is not compared
RIGID = {"model": "rigid"}
ROCK = {"model": "radiating", "youngs_modulus": 25e9, "poisson_ratio": 0.25, "density": 2600}
COLUMNS = ("Base forces", "Crest sway", "Crest rise", "Face stresses", "Pressures")
HEADING = ("Dams on", *COLUMNS, "Scatter of one record", "Means of three in range")
ARCH = "The arch, rigid rock, α = 0.75"


def plain_section(height: float) -> dict[str, Any]:
    """Changes that make Koyna a plain section of this height, m."""
    outline = height * np.array([[0, 0], [0.8, 0], [0.1, 0.875], [0.1, 1], [0, 1]])
    return {"dam.outline": outline.tolist(), "reservoir.depth": 0.95 * height, "mesh.size": height / 7, "probe": []}


DAMS = {
    "Koyna": ("koyna", {"mesh.size": 14}),
    "Pine Flat": ("pine-flat", {"mesh.size": 16}),
    "30 m": ("koyna", plain_section(30)),
    "180 m": ("koyna", plain_section(180)),
}


def settings() -> Iterator[tuple[str, list[tuple[str, dict[str, Any]]]]]:
    """Each row's name, and its dams as built-in cases with their changes."""
    for rock, foundation, alphas in (("Rigid", RIGID, (0.5, 0.75, 0.9, 1)), ("Radiating", ROCK, (0.75, 1))):
        for alpha in alphas:
            site = {"foundation": foundation, "reservoir.bottom_reflection": alpha}
            yield f"{rock} rock, α = {alpha:g}", [(source, changes | site) for source, changes in DAMS.values()]
    coupled = {"foundation": ROCK | {"water_coupling": True}}
    yield "Water coupled to the rock", [(source, changes | coupled) for source, changes in DAMS.values()]
    yield ARCH, [("arch", {"foundation": RIGID, "mesh.size": 22})]


def manual_earthquakes(folder: Path) -> list[str]:
    """The first horizontal and the vertical of each of the manual's records, as arguments."""
    earthquakes = []
    for number in MANUAL_RECORDS:
        files = sorted(folder.glob(f"RSN{number}_*.AT2"))
        verticals = [file for file in files if file.stem.endswith(("UP", "DWN"))]
        horizontals = [file for file in files if file not in verticals]
        if len(horizontals) != 2 or len(verticals) != 1:
            sys.exit(f"{folder} lacks the three files of PEER's record {number}, RSN{number}_*.AT2.")
        earthquakes.append(f"{horizontals[0]},{verticals[0]}")
    return earthquakes


def motion_table(earthquake: str, seconds: float | None, directions: tuple[str, ...]) -> dict[str, Any]:
    """The [motion] table for an argument."""
    if earthquake == "koyna":
        return {"record": "koyna"}
    files = dict(zip(directions, earthquake.split(","), strict=False))
    table: dict[str, Any] = {direction: {"file": file} for direction, file in files.items()}
    record = fem.read_record(files["horizontal"])
    if seconds and seconds < record.dt * (len(record.acceleration) - 1):
        table["trim"] = [0, seconds]
    return table


def peaks(case: Any, memo: Memo) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each of COLUMNS, the dynamic peaks of the spectrum analysis and of the history."""
    model = build_model(case, memo)
    body = model.recovery.body
    shapes = model.shapes
    motion = ground_motion(case.motion)
    at_rest = solve_static(model).fields
    spectrum, _ = solve_spectrum(model, at_rest, case.spectrum, spectra(case.spectrum, motion))
    response = respond(model, motion)

    def by_history(in_shapes: np.ndarray, amplitudes: np.ndarray = response.displacement) -> np.ndarray:
        return np.abs(linear_range(in_shapes, amplitudes)).max(axis=-1).ravel()

    def half_range(bounds: np.ndarray) -> np.ndarray:
        return np.diff(bounds, axis=-1).ravel() / 2

    if body.sections is None:  # an arch has no cuts, and its faces have stresses along the arches and the cantilevers
        base = (np.empty(0), np.empty(0))
        by_spectrum, in_shapes = [], []
        for name, axis in body.axes.items():
            nodes = axis.any(axis=1)
            by_spectrum.append(half_range(spectrum.envelope.along[name][nodes]))
            in_shapes.append(np.einsum("nc,nck->nk", normal_stress_weights(axis[nodes]), shapes.stress[nodes]))
        faces = (np.concatenate(by_spectrum), by_history(np.vstack(in_shapes)))
        crest = np.linalg.norm(body.points - body.probes["crest"], axis=1).argmin()
    else:
        base = (spectrum.dynamic.section_forces[0], by_history(shapes.section_forces[0]))
        face_shapes = body.sections.face_stresses(shapes.section_forces)
        faces = (half_range(spectrum.envelope.face_stresses), by_history(face_shapes))
        crest = body.points[:, 1].argmax()
    sway, rise = (
        (spectrum.dynamic.displacement[crest, [axis]], by_history(shapes.displacement[crest, [axis]]))
        for axis in (0, 1)
    )
    pressure_amplitudes = np.hstack([response.acceleration, response.ground, response.acoustic])
    pressures = (spectrum.dynamic.pressure, by_history(model.reduction.pressure, pressure_amplitudes))
    return [base, sway, rise, faces, pressures]


def ratios(source: str, changes: dict[str, Any], arguments: argparse.Namespace) -> list[np.ndarray]:
    """For each of COLUMNS, the spectrum's peaks over the history's: (earthquakes, places)."""
    directions = ("horizontal", "vertical", "cross")[: 3 if source == "arch" else 2]
    memo = Memo()
    runs = []
    for earthquake in arguments.earthquakes:
        shaking = {
            "motion": motion_table(earthquake, arguments.seconds, directions),
            "spectrum.method": arguments.method,
        }
        runs.append(peaks(fem.load_case(source, changes | shaking), memo))
    by_column = []
    for name, column in zip(COLUMNS, zip(*runs, strict=True), strict=True):
        by_spectrum, by_history = np.swapaxes(column, 0, 1)
        least = 0 if name == "Base forces" else SMALL  # a force and a moment are not of one kind
        compared = (by_history / by_history.max(axis=1, keepdims=True, initial=0)).mean(axis=0) > least
        by_column.append(by_spectrum[:, compared] / by_history[:, compared])
    return by_column


def share_within_target(values: np.ndarray) -> float:
    return float(((values >= TARGET[0]) & (values <= TARGET[1])).mean())


def row(name: str, by_column: list[np.ndarray]) -> tuple[str, ...]:
    """The range of each column's averages, the scatter of one earthquake, and how many means of three meet TARGET."""
    cells = [f"{each.mean(0).min():.2f}–{each.mean(0).max():.2f}" if each.size else "" for each in by_column]
    every = np.hstack(by_column)
    threes = [share_within_target(every[list(three)].mean(axis=0)) for three in combinations(range(len(every)), 3)]
    spread = [f"{every.std(axis=0, ddof=1).mean():.0%}", f"{np.mean(threes):.0%}"] if threes else ["", ""]
    return (name, *cells, *spread)


def command_line() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("earthquakes", nargs="*")
    parser.add_argument("--manual", type=Path, metavar="FOLDER", help="take the manual's records, and write its table")
    parser.add_argument("--seconds", type=float, help="keep only so much of each file's record")
    parser.add_argument("--method", default=METHOD, help="spectrum.method")
    parser.add_argument("--rows", default="", help="run only the rows whose names hold this")
    arguments = parser.parse_args()
    if arguments.manual:
        if arguments.earthquakes or arguments.seconds or arguments.method != METHOD:
            parser.error("--manual fixes the earthquakes, --seconds and --method")
        arguments.earthquakes = manual_earthquakes(arguments.manual)
        arguments.seconds = MANUAL_SECONDS
    elif not arguments.earthquakes:
        parser.error("give earthquakes, or --manual")
    return arguments


def main() -> None:
    """Print a row for each rock and bed, and how many of the averages meet the target."""
    arguments = command_line()
    for_manual = arguments.manual and not arguments.rows
    rows: Rows = [HEADING]
    means = []
    for name, dams in settings():
        if arguments.rows not in name or (for_manual and name == ARCH):
            continue
        by_dam = [ratios(source, changes, arguments) for source, changes in dams]
        by_column = [np.hstack(column) for column in zip(*by_dam, strict=True)]
        rows.append(row(name, by_column))
        print(*rows[-1], sep=" | ", file=sys.stderr)
        means.append(np.hstack(by_column).mean(axis=0))
    if for_manual:
        write_table(TABLE, rows)
    else:
        print(markdown(rows))
    every = np.concatenate(means)
    print(f"{share_within_target(every):.1%} of {len(every)} averages lie within {TARGET[0]} to {TARGET[1]}.")
    print(f"The least is {every.min():.2f}, the median {np.median(every):.2f} and the greatest {every.max():.2f}.")


if __name__ == "__main__":
    main()
