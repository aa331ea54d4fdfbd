"""Draw docs/koyna.png, the figure on the README's first screen."""

from pathlib import Path

from matplotlib.figure import Figure

import fem

if __name__ == "__main__":
    result = fem.run("koyna")
    history, figure = result.history, Figure(figsize=(10, 4.9), layout="constrained")
    panels = {
        "Koyna, 1967: greatest tension": history.envelope.tension,
        "Greatest compression": history.envelope.compression,
    }
    for ax, (title, values) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        fem.plot_field(result, values, ax=ax, limit=8e6, label="Total stress")
        ax.set_title(title)
    figure.savefig(Path(__file__).resolve().parents[1] / "docs" / "koyna.png", dpi=100)
