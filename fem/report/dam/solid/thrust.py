"""The thrust on the abutments of a 3D dam: its figure and its table."""

from collections.abc import Iterator

import numpy as np

from fem.report.common.display import Units
from fem.report.common.figure import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    WATER,
    Margins,
    new_figure,
    picture,
    shared_legend,
    styled,
)
from fem.report.common.page import Block, Picture, Table
from fem.report.dam.quantities import analysis_words
from fem.results.analyses import DamSolution
from fem.results.body import AXES
from fem.results.thrust import ABUTMENTS, CONTACTS, Thrust

_NOISE = 1e-5  # of the greatest resultant: what rounding leaves of a force that symmetry cancels
_STYLES = {
    "static": (INK, "-"),
    "history": (BLUE, "-"),
    "spectrum": (ORANGE, "--"),
    "nonlinear_static": (GREEN, "--"),
    "nonlinear": (RED, "-"),
}
_CONTACT_WORDS = {"left": "Left abutment", "right": "Right abutment", "floor": "Valley floor"}


def thrust_blocks(result: DamSolution, units: Units) -> Iterator[Block]:
    """Nothing for a dam without abutments."""
    if by_analysis := result.thrusts:
        yield _table(by_analysis, result.body.downstream, units)
        yield _picture(by_analysis, result.body.water_level, units)


def _table(thrusts: dict[str, Thrust], downstream: int, units: Units) -> Table:
    rows = []
    for index, contact in enumerate(CONTACTS):
        for analysis, thrust in thrusts.items():
            is_static = analysis.endswith("static")
            cells = []
            resultant = thrust.resultants[index]
            for bounds in np.where(np.abs(resultant) > _NOISE * np.abs(thrust.resultants).max(), resultant, 0.0):
                shown = bounds[:1] if is_static else bounds
                cells.append(" to ".join(units.number("force", value) for value in shown))
            heading = _CONTACT_WORDS[contact] if analysis == "static" else ""
            rows.append([heading, analysis_words(analysis, "nonlinear_static" in thrusts).capitalize(), *cells])
    caption = (
        "The resultant force of the dam on the rock. Left and right are as seen looking downstream: the right abutment "
        f"is towards {'+z' if downstream > 0 else '−z'}. Uplift and the water on the banks are left out."
    )
    if "nonlinear_static" in thrusts:
        caption += " Only the nonlinear analysis lets a joint or the base open."
    if not all(analysis.endswith("static") for analysis in thrusts):
        caption += " An earthquake's range is of the total; its extremes along x, y and z are not simultaneous."
    headers = ["Contact", "Analysis", *(units.label("force", f"Along {axis}") for axis in AXES)]
    return Table(caption, headers, rows, grouped=True)


@styled
def _picture(thrusts: dict[str, Thrust], water_level: float | None, units: Units) -> Picture:
    margins = Margins(left=0.75, right=0.2, bottom=0.5, top=0.6)
    figure, panels = new_figure(len(ABUTMENTS), len(AXES), height=5.6, margins=margins, gaps=(0.25, 0.55))
    for number, axes in enumerate(panels):
        side, index = divmod(number, len(AXES))
        for analysis, thrust in sorted(thrusts.items(), key=lambda item: item[0].endswith("static")):
            colour, style = _STYLES[analysis]
            y = np.repeat(units.scale("length", thrust.levels), 2)[1:-1]
            forces = np.repeat(units.scale("force_per_length", thrust.per_metre[side, :, index]), 2, axis=0)
            lines = axes.plot(forces, y, color=colour, linestyle=style, linewidth=1.1)
            lines[0].set_label(analysis_words(analysis, "nonlinear_static" in thrusts).capitalize())
        axes.axvline(0, color=GREY, linewidth=0.6)
        if water_level is not None:
            axes.axhline(units.scale("length", water_level), color=WATER, linewidth=1, linestyle=":", label="Water")
        axes.set_title(f"{_CONTACT_WORDS[ABUTMENTS[side]]}, along {AXES[index]}")
        axes.set_xlabel(units.label("force_per_length", "Thrust") if side else "")
        axes.set_ylabel("" if index else units.label("length", "Elevation"))
        axes.tick_params(labelleft=not index)
    reach = np.array([axes.get_xlim() for axes in panels])
    for axes in panels:
        axes.set_xlim(reach.min(), reach.max())
    shared_legend(figure, panels[0])
    caption = (
        "The force of the dam on each abutment per unit of height, as the mean over each band of elevation; in an "
        "earthquake, the least and the greatest total. A bench or a gentle slope gathers much force in one band."
    )
    return picture("thrust", figure, caption)
