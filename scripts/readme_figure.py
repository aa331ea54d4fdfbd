"""Draw docs/koyna.png, the figure on the README's first screen."""

from pathlib import Path

from matplotlib.figure import Figure

import fem

if __name__ == "__main__":
    result = fem.run("koyna-cracking")
    figure = Figure(figsize=(13.4, 5))
    linear = figure.add_axes((0.05, 0.1, 0.295, 0.83))
    cracked = figure.add_axes((0.47, 0.1, 0.455, 0.83))
    fem.plot_field(result, result.history.envelope.tension, ax=linear, limit=8e6, label="Total stress")
    linear.set_title("Koyna, 1967: greatest tension if uncracked")
    fem.plot_cracks(result, ax=cracked)
    cracked.set_title("Its cracks, computed and observed")
    figure.savefig(Path(__file__).resolve().parents[1] / "docs" / "koyna.png", dpi=100)
