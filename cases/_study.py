"""What the study scripts share: their two options, their output folder, and a table of published against computed."""

import argparse
import csv
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import fem

KGF_CM2 = 98_066.5  # Pa; the unit of stress in Deshpande (1975)


class Study:
    def __init__(self, script, description):
        name = Path(script).stem.replace("_", "-")
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("--out", type=Path, default=Path("out", name), help="the folder to write (%(default)s)")
        parser.add_argument("--coarse", action="store_true", help="a coarse mesh and a short record, for a quick look")
        options = parser.parse_args()
        self.out, self.coarse, self._rows = options.out, options.coarse, []
        self.out.mkdir(parents=True, exist_ok=True)

    def run(self, case, changes=None):
        """Solve a variant of the case."""
        case = case.vary(changes or {})
        if self.coarse:
            height = np.ptp([y for _, y in case.dam.outline])
            case = case.vary({"mesh.size": height / 7, "analysis.modes": 12})
            case = case.vary({"motion.trim": [0, 5]}) if case.motion else case
        return fem.run(case)

    def add(self, quantity, computed, published=None):
        """Add a row to the table; `published` is a number, a range as text, or None."""
        if isinstance(published, int | float):
            self._rows.append((quantity, f"{published:.4g}", f"{computed:.4g}", f"{computed / published - 1:+.1%}"))
        else:
            self._rows.append((quantity, published or "", f"{computed:.4g}", ""))

    def save(self, figure, name):
        figure.savefig(self.out / f"{name}.png", dpi=80 if self.coarse else 130)

    def contours(self, name, panels, limit, label="Total tension"):
        """Save stress contours side by side on one scale; `panels` maps a title to a result and its nodal values."""
        figure, axes = field_panels(len(panels))
        for ax, (title, (result, values)) in zip(axes, panels.items(), strict=True):
            fem.plot_field(result, values, ax=ax, limit=limit, label=label).set_title(title)
        self.save(figure, name)

    def finish(self):
        """Write the table, and print it."""
        rows = [("quantity", "published", "computed", "difference"), *self._rows]
        with (self.out / "table.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        width = max(len(row[0]) for row in rows)
        for quantity, *numbers in rows:
            print(quantity.ljust(width), *(cell.rjust(11) for cell in numbers))
        print(f"Written to {self.out}")


def panels_of(columns, rows=1, width=3.6, height=4.4, **options):
    """A figure and its axes, row by row."""
    figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def field_panels(columns):
    """Panels for contours, so large that the heel's label fits in the water beside it."""
    return panels_of(columns, width=6.4, height=5.4)


def face_tension(result, face, above=0.0, corners=False):
    """The heights of a face's nodes, by default without singular corners, and the greatest total tension at each."""
    body = result.body
    nodes = np.unique(body.faces[face])
    nodes = nodes[(corners | ~body.singular[nodes]) & (body.points[nodes, 1] >= above)]
    nodes = nodes[body.points[nodes, 1].argsort()]
    return body.points[nodes, 1], (result.history or result.spectrum).envelope.tension[nodes]


def plot_faces(study, results, name="faces", **options):
    """Save the greatest tension over the height of both faces, for each of the named results."""
    figure, axes = panels_of(2, width=4.2, sharex=True, sharey=True)
    for ax, face in zip(axes, ("upstream", "downstream"), strict=True):
        for label, result in results.items():
            heights, tension = face_tension(result, face, **options)
            ax.plot(tension / 1e6, heights, label=label)
        ax.set(xlabel=f"Greatest total tension, {face} face (MPa)")
    axes[0].set(ylabel="Height (m)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    study.save(figure, name)
