"""Draw the manual's pictures in docs/figures: `manual_figures.py [NAME ...]`, or all of them.

The sketches take a second. The pictures of results solve built-in cases, which takes about two minutes. The tutorial's
cracks need PEER's files for Taft in the working folder, and the report's first screen needs Chromium; without them
those pictures are left as they are.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon
from numpy.typing import ArrayLike
from PIL import Image, ImageChops, ImageOps
from scipy.interpolate import PchipInterpolator

import fem

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "figures"
CONCRETE, WATER, ROCK, SILT, INK, RED, BLUE = (
    "#d9d9d9",
    "#cfe6f7",
    "#e6dcc8",
    "#bfa980",
    "#222222",
    "#b2182b",
    "#2166ac",
)
SECTION = [(0, 0), (76, 0), (12, 80), (12, 100), (0, 100)]

Point = Sequence[float]


def sheet(width: float, height: float, rows: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
    """Panels to true scale, without frames. The size is in inches."""
    figure = Figure(figsize=(width, height), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False).ravel())
    for ax in panels:
        ax.set_aspect("equal")
        ax.set_axis_off()
    return figure, panels


def fill(ax: Axes, points: ArrayLike, colour: str, edge: str = "none") -> None:
    ax.add_patch(Polygon(points, facecolor=colour, edgecolor=edge, linewidth=1))
    ax.autoscale_view()


def line(ax: Axes, *points: Point, colour: str = INK, style: str = "-") -> None:
    ax.plot(*np.transpose(points), color=colour, linestyle=style, linewidth=0.9)


def write(ax: Axes, at: Point, text: str, align: str = "center", colour: str = INK) -> None:
    """Words in backticks are a key of the case file, and are set as code."""
    family = "monospace" if text.startswith("`") else "sans-serif"
    ax.text(*at, text.strip("`"), ha=align, va="center", color=colour, family=family)


def arrow(ax: Axes, start: Point, end: Point, colour: str = INK, style: str = "-|>", bend: float = 0) -> None:
    shape = {"arrowstyle": style, "color": colour, "shrinkA": 0, "shrinkB": 0, "connectionstyle": f"arc3,rad={bend}"}
    ax.annotate("", end, start, arrowprops=shape, annotation_clip=False)


def dimension(ax: Axes, start: Point, end: Point, text: str, at: Point, align: str = "center") -> None:
    arrow(ax, start, end, style="<->")
    write(ax, at, text, align)


def label(ax: Axes, point: Point, text: str, at: Point) -> None:
    """A name beside the drawing, with a leader to its point."""
    line(ax, point, at, colour="#777777")
    side = 1 if at[0] > point[0] else -1
    write(ax, (at[0] + side, at[1]), text, "left" if side > 0 else "right")


def dam_on_rock(ax: Axes, upstream: float, downstream: float, depth: float = 90) -> None:
    fill(ax, [(upstream, 0), (0, 0), (0, depth), (upstream, depth)], WATER)
    fill(ax, [(upstream, 0), (downstream, 0), (downstream, -12), (upstream, -12)], ROCK)
    fill(ax, SECTION, CONCRETE, INK)


def axes_and_signs() -> Figure:
    figure, (whole, block) = sheet(9, 3.8, columns=2)
    whole.set_title("Axes and ground motion")
    dam_on_rock(whole, -55, 110)
    arrow(whole, (62, 62), (90, 62))
    arrow(whole, (62, 62), (62, 90))
    whole.plot(62, 62, "o", color=INK, markerfacecolor="white", markersize=9)
    whole.plot(62, 62, ".", color=INK)
    write(whole, (88, 68), "x, downstream")
    write(whole, (62, 95), "y, up")
    write(whole, (54, 54), "z, towards you", "left")
    for level in (20, 40, 60):
        arrow(whole, (-(90 - level) / 3, level), (0, level), BLUE)
    write(whole, (-27, 74), "pressure +", colour=BLUE)
    arrow(whole, (20, -6), (50, -6), RED)
    write(whole, (52, -6), "horizontal +", "left", RED)
    arrow(whole, (84, -2), (84, 22), RED)
    write(whole, (87, 14), "vertical +", "left", RED)

    block.set_title("Positive section forces, from the part above a cut")
    fill(block, [(0, 0), (76, 0), (44, 40), (0, 40)], CONCRETE, INK)
    line(block, (0, 40), (0, 100), (12, 100), (12, 80), (44, 40), colour="#999999", style="--")
    arrow(block, (22, 40), (22, 78), RED)
    write(block, (25, 79), "normal: tension", "left", RED)
    arrow(block, (22, 43), (58, 43), RED)
    write(block, (60, 43), "shear: downstream", "left", RED)
    arrow(block, (7, 50), (37, 50), RED, bend=-0.6)
    write(block, (39, 59), "moment: pulls the upstream face", "left", RED)
    block.set(xlim=(-10, 140), ylim=(-17, 105))
    return figure


def parts_of_a_section() -> Figure:
    figure, (ax,) = sheet(9, 4.6)
    fill(ax, [(76, 0), (140, 0), (140, 14), (64.8, 14)], WATER)
    dam_on_rock(ax, -90, 140)
    fill(ax, [(-90, 0), (0, 0), (0, 16), (-90, 16)], SILT)
    fill(ax, [(20, 22), (48, 22), (33, 42), (20, 42)], "#bdbdbd", "#777777")
    fill(ax, [(7, 8), (12, 8), (12, 14), (7, 14)], "white", INK)
    line(ax, (0, 58), (29.6, 58), colour=RED, style="--")
    line(ax, (9.5, 8), (9.5, -11), colour=BLUE, style=":")
    for corner, radius in (((0, 0), 3.8), ((12, 80), 2)):
        ax.add_patch(Circle(corner, radius, facecolor="none", edgecolor=RED))
    dimension(ax, (-84, 0), (-84, 90), "`reservoir.depth`", (-82, 55), "left")
    dimension(ax, (-72, 0), (-72, 16), "`loads.silt_depth`", (-70, 8), "left")
    dimension(ax, (134, 0), (134, 14), "`loads.tailwater`", (132, 7), "right")
    label(ax, (8, 100), "crest", (26, 103))
    label(ax, (12, 80), "change of slope: a singular corner, with its zone", (30, 90))
    label(ax, (22, 67.5), "downstream face", (42, 76))
    label(ax, (24, 58), "`[[joint]]`", (52, 62))
    label(ax, (32, 34), "`[[dam.zone]]`", (62, 46))
    label(ax, (12, 12), "`dam.openings`", (22, 12))
    label(ax, (0, 66), "upstream face", (-12, 74))
    label(ax, (0, 0), "heel: singular", (-14, -7))
    label(ax, (76, 0), "toe", (84, -6))
    write(ax, (11, -7), "drains", "left", BLUE)
    write(ax, (46, -4), "base")
    write(ax, (120, -7), "`[foundation]`")
    return figure


def uplift() -> Figure:
    """Heads under the base, to half the scale of the water."""
    upstream, tail, drains, gallery, efficiency = 90, 12, 14, 20, 0.5
    at_drains = (1 - efficiency) * (upstream - gallery) * (76 - drains) / 76 + gallery
    diagrams = {
        '"linear"': [(0, upstream), (76, tail)],
        '"drains"': [(0, upstream), (drains, at_drains), (76, tail)],
        "A crack past the drains": [(0, upstream), (26, upstream), (76, tail)],
    }
    figure, panels = sheet(9, 4, columns=3)
    for ax, (title, heads) in zip(panels, diagrams.items(), strict=True):
        ax.set_title(title)
        fill(ax, [(-26, 0), (0, 0), (0, upstream), (-26, upstream)], WATER)
        fill(ax, [(76, 0), (98, 0), (98, tail), (66.4, tail)], WATER)
        fill(ax, SECTION, CONCRETE, INK)
        fill(ax, [(0, -2), *((x, -2 - head / 2) for x, head in heads), (76, -2)], WATER, BLUE)
        for x in np.linspace(4, 64, 7):
            arrow(ax, (x, -2 - np.interp(x, *np.transpose(heads)) / 2), (x, -2), BLUE)
        dimension(ax, (-20, 0), (-20, upstream), "H₁", (-12, 45))
        write(ax, (87, 6), "H₂")
        write(ax, (-7, -25), "H₁", colour=BLUE)
        write(ax, (83, -6), "H₂", colour=BLUE)
    for ax in panels[1:]:
        fill(ax, [(11, gallery), (17, gallery), (17, gallery + 7), (11, gallery + 7)], "white", INK)
        line(ax, (drains, gallery), (drains, 0), colour=BLUE, style=":")
    dimension(panels[0], (0, 6), (76, 6), "L", (34, 11))
    dimension(panels[1], (0, 33), (drains, 33), "X", (7, 39))
    dimension(panels[1], (23, 0), (23, gallery), "H₄", (31, 10))
    label(panels[1], (drains, -2 - at_drains / 2), "head at the drains", (26, -40))
    panels[2].plot([0, 26], [0, 0], color=RED, linewidth=3)
    write(panels[2], (17, 6), "crack", "left", RED)
    return figure


def arch_keys() -> Figure:
    """The arch of the example in three-dimensions.md."""
    figure, (crown, plan) = sheet(9, 4.4, columns=2)
    crown.set_title("Section at the crown, z = 0")
    elevations, y = [0, 50, 100], np.linspace(0, 100, 41)
    face = PchipInterpolator(elevations, [0, -8, 0])(y)
    back = face + PchipInterpolator(elevations, [20, 14, 6])(y)
    fill(crown, [(-50, 0), *zip(face[:38], y[:38], strict=True), (-50, y[37])], WATER)
    fill(crown, [*zip(face, y, strict=True), *zip(back[::-1], y[::-1], strict=True)], CONCRETE, INK)
    for level in elevations:
        line(crown, (-50, level), (36, level), colour="#777777", style=":")
        write(crown, (38, level), f"`elevation {level}`", "left")
    line(crown, (0, -5), (0, 106), style="-.")
    write(crown, (0, -9), "x = 0")
    dimension(crown, (-8, 50), (6, 50), "`thickness`", (9, 55), "left")
    dimension(crown, (-8, 42), (0, 42), "`crown`", (-10, 42), "right")
    crown.set(xlim=(-52, 75), ylim=(-14, 108))

    plan.set_title("Plan of one arch")
    radius, half = 100, np.radians(47.5)

    def on_ring(distance: float, angle: float) -> Point:
        return radius - distance * np.cos(angle), -distance * np.sin(angle)

    angles = np.linspace(-half, half, 41)
    upstream = [on_ring(radius, angle) for angle in angles]
    fill(plan, [(-25, upstream[0][1]), *upstream, (-25, upstream[-1][1])], WATER)
    fill(plan, [*upstream, *(on_ring(radius - 14, angle) for angle in angles[::-1])], CONCRETE, INK)
    line(plan, upstream[0], (radius, 0), upstream[-1], style="--")
    for angle in angles[8:-1:8]:
        line(plan, on_ring(radius, angle), on_ring(radius - 14, angle), colour=RED)
    write(plan, (20, 19), "`joints`", "left", RED)
    arrow(plan, (radius, 0), (0, 0))
    write(plan, (45, -6), "`radius`")
    arrow(plan, on_ring(24, -half), on_ring(24, half), style="<->", bend=0.4)
    write(plan, (76, 11), "`angle`", "right")
    write(plan, (46, 74), "left abutment", "left")
    write(plan, (46, -74), "right abutment", "left")
    arrow(plan, (108, -28), (130, -28))
    arrow(plan, (108, -28), (108, -50))
    write(plan, (134, -28), "x")
    write(plan, (108, -55), "z")
    plan.set_xlim(-27, 138)
    return figure


def _seen(points: ArrayLike) -> np.ndarray:
    """Points (x, y, z) in an oblique view, with z towards the viewer."""
    return np.asarray(points) @ np.array([[1, 0], [0, 1], [-0.4, -0.35]])


def _wire(ax: Axes, points: ArrayLike) -> None:
    line(ax, *_seen(points), colour=BLUE)


def _ring(along: float, across: float, y: float = 0, start: float = 0, end: float = 360) -> np.ndarray:
    angles = np.radians(np.linspace(start, end, 61))
    return np.column_stack([along * np.cos(angles), np.full(61, y), across * np.sin(angles)])


def _prism(ax: Axes, end: ArrayLike, sweep: Point, cap: str = "#9ecae9") -> None:
    """The water swept out by an outline. The far end of the sweep is coloured `cap`."""
    near = np.asarray(end, dtype=float)
    far = near + sweep
    for index in range(len(near)):
        fill(ax, _seen([near[index - 1], near[index], far[index], far[index - 1]]), WATER, WATER)
    fill(ax, _seen(far), cap)
    for outline in (near, far):
        _wire(ax, [*outline, outline[0]])
    offset = _seen(near) @ (_seen(sweep)[::-1] * [1, -1])
    edges = range(len(near)) if len(near) < 10 else (offset.argmin(), offset.argmax())
    for index in edges:
        _wire(ax, [near[index], far[index]])


def basin_shapes() -> Figure:
    names = ["channel", "box", "cylinder", "ellipse", "semicircle", "polygon", "hemisphere", "trough", "canyon", "pier"]
    figure, panels = sheet(10, 3.6, rows=2, columns=5)
    shapes = dict(zip(names, panels, strict=True))
    up = (0, 0.9, 0)

    fill(
        shapes["channel"],
        [(-1.5, -0.1), (-0.8, -0.1), (-0.3, -0.3), (0.3, -0.3), (0.7, 0.3), (0.7, 1), (-1.5, 1)],
        WATER,
    )
    fill(shapes["channel"], [(0.3, -0.3), (1.5, -0.3), (0.9, 1.15), (0.7, 1.15), (0.7, 0.3)], CONCRETE, INK)
    line(shapes["channel"], (-1.5, -0.1), (-0.8, -0.1), (-0.3, -0.3), (0.3, -0.3))
    write(shapes["channel"], (-1.1, 0.05), "`bed`")
    write(shapes["channel"], (0.25, 0.4), "`face`")
    _prism(shapes["box"], [(-1.1, 0, -0.7), (1.1, 0, -0.7), (1.1, 0, 0.7), (-1.1, 0, 0.7)], up)
    write(shapes["box"], (-0.3, -0.42), "`length`")
    write(shapes["box"], (1.1, -0.22), "`width`", "left")
    _prism(shapes["cylinder"], _ring(0.9, 0.9), up)
    _prism(shapes["ellipse"], _ring(1.4, 0.6), up)
    _prism(shapes["semicircle"], _ring(1.3, 1.1, start=90, end=270) + np.array([0.6, 0, 0]), up)
    dam = [(0.6, 0, -1.1), (0.6, 0.9, -1.1), (0.6, 0.9, 1.1), (0.6, 0, 1.1)]
    fill(shapes["semicircle"], _seen(dam), CONCRETE, INK)
    _prism(shapes["polygon"], [(-1.2, 0, 0.7), (0.7, 0, 0.9), (1.3, 0, 0), (0.3, 0, -0.9), (-1, 0, -0.5)], up)

    for angle in np.linspace(np.pi / 2, 0, 40):
        layer = _ring(1.1 * np.cos(angle), 1.1 * np.cos(angle), 0.9 - 1.1 * np.sin(angle))
        fill(shapes["hemisphere"], _seen(layer), WATER if angle else "#9ecae9", WATER if angle else BLUE)
    _prism(shapes["trough"], [(-1, 0.8, -0.9), (-1, -0.2, 0), (-1, 0.8, 0.9)], (2, 0, 0), cap=WATER)
    valley = [(-1.1, 0.8, -1), (-1.1, -0.1, -0.4), (-1.1, -0.1, 0.4), (-1.1, 0.8, 1)]
    _prism(shapes["canyon"], valley, (2.1, 0, 0), cap=CONCRETE)
    fill(shapes["pier"], [(-1.5, -0.3), (1.5, -0.3), (1.5, 0.85), (-1.5, 0.85)], WATER)
    foot = _seen(_ring(0.4, 0.4))
    front = _seen(_ring(0.4, 0.4, start=-22, end=158))
    fill(shapes["pier"], [*front, *(front[::-1] + np.array([0, 1.1]))], CONCRETE, INK)
    fill(shapes["pier"], foot + np.array([0, 1.1]), CONCRETE, INK)
    for name, ax in shapes.items():
        ax.set_title(name, family="monospace")
        ax.set(xlim=(-1.6, 1.8), ylim=(-0.55, 1.3))
    return figure


def singular_corner() -> Figure:
    """Static and dynamic stress on Koyna's downstream face, on three meshes."""
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    ax = figure.subplots()
    for size in (6, 3, 1.5):
        changes = {"mesh.size": size, "reservoir.model": "westergaard", "analysis.run": ["history"]}
        result = fem.run(fem.load_case("koyna", changes))
        nodes = np.unique(result.body.faces["downstream"])
        nodes = nodes[np.argsort(result.body.points[nodes, 1])]
        tension = result.history.envelope.tension[nodes] / 1e6
        ax.plot(result.body.points[nodes, 1], tension, label=f"Elements of {size:g} m")
    peak = result.history.envelope.peaks["corner_tension"]
    ax.plot(peak.at[1], peak.face_stress / 1e6, "D", color=INK, label="Gravity method, on the corner")
    ax.axvspan(66.5 - 2.06 * 0.79, 66.5 + 2.06, color="#eeeeee", label="The corner's zone")
    ax.set(xlim=(54, 79), ylim=(0, None), xlabel="Elevation (m)", ylabel="Greatest tension (MPa)")
    ax.legend(frameon=False, loc="upper left")
    return figure


def envelopes() -> Figure:
    result = fem.run(fem.load_case("koyna", {"analysis.run": ["history"]}))
    figure = Figure(figsize=(11, 5.2), layout="constrained")
    for ax, name in zip(figure.subplots(1, 2), ("tension", "compression"), strict=True):
        fem.plot_field(result, getattr(result.history.envelope, name), ax=ax, limit=8e6, label="Total stress")
        ax.set_title(f"Greatest {name}")
    return figure


def arch_faces() -> Figure:
    result = fem.run(fem.load_case("arch", {"analysis.run": ["static"]}))
    figure = Figure(figsize=(8, 5.6), layout="constrained")
    for ax, face in zip(figure.subplots(2), ("upstream", "downstream"), strict=True):
        fem.plot_field(result, result.static.envelope.compression, ax=ax, face=face, limit=6e6, label="Stress")
        ax.set_title(f"Static compression, {face} face")
    return figure


def tutorial_cracks() -> Figure | None:
    page = (FOLDER.parent / "tutorial.md").read_text("utf-8")
    case = tomllib.loads(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[0])
    if not Path(case["motion"]["horizontal"]["file"]).exists():
        print("tutorial-cracks is not drawn: Taft's files are not in the working folder.")
        return None
    case["dam"] |= {"outline": str(FOLDER.parent / "section.dxf"), "fracture_energy": 200}
    figure = Figure(figsize=(8, 4.6), layout="constrained")
    fem.plot_cracks(fem.run(case), figure.subplots())
    return figure


def from_report(name: str, picture: str) -> Image.Image:
    """One of the figures of a built-in case's or study's own report."""
    with tempfile.TemporaryDirectory() as folder:
        solve = fem.run_study if name.endswith("study") else fem.run
        solve(name, folder)
        return trimmed(Path(folder, f"{picture}.png"))


def first_screen() -> Image.Image | None:
    """The top of the built-in assessment's report, as a browser shows it."""
    browser = shutil.which("chromium")
    if browser is None:
        print("report is not drawn: Chromium is not installed.")
        return None
    with tempfile.TemporaryDirectory() as folder:
        fem.run("assessment", folder)
        screen, page = Path(folder, "screen.png"), Path(folder, "report.html")
        options = ["--headless", "--no-sandbox", "--hide-scrollbars", "--window-size=1100,710"]
        subprocess.run([browser, *options, f"--screenshot={screen}", page.as_uri()], check=True, capture_output=True)
        return trimmed(screen)


def trimmed(path: Path) -> Image.Image:
    """The picture with an even white margin."""
    with Image.open(path) as file:
        picture = file.convert("RGB")
    return ImageOps.expand(picture.crop(ImageChops.invert(picture).getbbox()), border=10, fill="white")


FIGURES: dict[str, Callable[[], Figure | Image.Image | None]] = {
    "axes": axes_and_signs,
    "section": parts_of_a_section,
    "uplift": uplift,
    "arch-keys": arch_keys,
    "basins": basin_shapes,
    "corner": singular_corner,
    "envelopes": envelopes,
    "arch-faces": arch_faces,
    "tutorial-cracks": tutorial_cracks,
    "report": first_screen,
    "mesh": partial(from_report, "koyna", "mesh"),
    "modes": partial(from_report, "koyna", "modes-wet"),
    "free-body": partial(from_report, "assessment", "combination-1-free-body-1"),
    "tank": partial(from_report, "tank", "wall-pressure"),
    "arch-joints": partial(from_report, "arch-joints", "nonlinear-joints"),
    "fragility": partial(from_report, "koyna-study", "study-probability"),
}


def save(figure: Figure | Image.Image, name: str) -> None:
    """A palette makes the file a third of the size."""
    path = FOLDER / f"{name}.png"
    if isinstance(figure, Figure):
        figure.savefig(path, dpi=100, bbox_inches="tight")
    else:
        figure.save(path)
    with Image.open(path) as picture:
        small = picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    small.save(path, optimize=True)


if __name__ == "__main__":
    rcParams.update({"font.size": 9, "axes.titlesize": 10})
    for name in sys.argv[1:] or FIGURES:
        drawn = FIGURES[name]()
        if drawn is not None:
            save(drawn, name)
