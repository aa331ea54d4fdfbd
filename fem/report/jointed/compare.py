"""The joints of several 3D dams side by side."""

from collections.abc import Iterator, Mapping

from fem.pipeline.dam.result import DamResult
from fem.report.common.display import Units
from fem.report.common.figure import picture, styled
from fem.report.common.page import Block, Paragraph, Picture
from fem.report.compare.curves import brief
from fem.report.dam.solid.faces import bar_beside, face_layout, face_views
from fem.report.jointed.openings import draw_face, opening_scale
from fem.report.jointed.readings import movement_number
from fem.report.nonlinear.words import failure_sentence
from fem.results.nonlinear import Nonlinear


def jointed_comparison(runs: Mapping[str, DamResult], units: Units) -> Iterator[Block]:
    """Of runs whose joints open. Their values stand side by side among the peaks."""
    standing = {}
    for name, run in runs.items():
        assert run.nonlinear is not None
        if failure := failure_sentence(run.nonlinear, run.body, units):
            yield Paragraph(f"{name}: {failure}. Its nonlinear results stop there.")
        if run.nonlinear.stands_at_rest:
            standing[name] = run.nonlinear
    if standing:
        yield _openings_picture(runs, standing, units)


@styled
def _openings_picture(runs: Mapping[str, DamResult], results: Mapping[str, Nonlinear], units: Units) -> Picture:
    faces = [(name, face, view) for name in results for face, view in face_views(runs[name].body, units).items()]
    figure, grid, box = face_layout([view for _, _, view in faces], columns=1 if len(faces) % 2 else 2)
    scale = opening_scale(list(results.values()), units)
    for axes, (name, face, view) in zip(grid, faces, strict=True):
        widest = movement_number(units, draw_face(axes, view, results[name], scale, box))
        axes.set_title(f"{brief(name)}, {face}: {widest} {units.label('displacement')}", pad=17)
        axes.label_outer()
    scale.add_bar(bar_beside(grid), "Greatest opening")
    caption = "The greatest opening along each joint on the unrolled faces, on one scale of colour and length."
    return picture("nonlinear-joints", figure, caption)
