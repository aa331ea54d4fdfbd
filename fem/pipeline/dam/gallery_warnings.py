"""Where the stress in a gallery's wall is not judged, or cannot be trusted."""

from collections.abc import Iterator

import numpy as np

from fem.analysis.model import DamModel
from fem.recovery.galleries import Gallery
from fem.warning import Quantity, RunWarning

_LEAST_ELEMENTS = 12  # round a wall; with four, the tension in a floor is a third of its true value
_MOST_CORNERS = 8  # of a wall that was meant to have them, as with four chamfers


def gallery_warnings(model: DamModel) -> Iterator[RunWarning]:
    """Of each opening of the dam."""
    body = model.recovery.body
    if body.dimension == 3 and model.case.dam.openings:
        yield RunWarning(
            "gallery-not-judged",
            "caution",
            "In 3D nothing within {radius:.2g} of a gallery's corners is judged, and the mesh is too coarse for its "
            "walls, whose stress can be three times that of the concrete round them. Run the section in 2D for those.",
            radius=Quantity(body.corner_radius, "length"),
        )
    for gallery in model.recovery.galleries:
        yield from _of_wall(gallery)


def _of_wall(gallery: Gallery) -> Iterator[RunWarning]:
    place = Quantity.place(gallery.centre)
    if gallery.is_pipe:
        yield RunWarning(
            "small-opening",
            "note",
            "The opening at {place:.5g} is only {size:.2g} across, like a drain. The concentration of stress round it "
            "is not judged.",
            place=place,
            size=Quantity(np.max(gallery.sizes), "length"),
        )
    elif gallery.element_count < _LEAST_ELEMENTS:
        yield RunWarning(
            "coarse-gallery",
            "caution",
            "The gallery at {place:.5g} has {count} elements round its wall. With under {least}, the stress there can "
            "be less than half of its true value. Refine the mesh.",
            place=place,
            count=gallery.element_count,
            least=_LEAST_ELEMENTS,
        )
    elif gallery.has_corner.sum() > _MOST_CORNERS:
        yield RunWarning(
            "gallery-of-chords",
            "caution",
            "The gallery at {place:.5g} was meshed with {count} corners, and is judged between them. If its wall is "
            "round, the stress there can be a third higher: draw it with bends of under 8°.",
            place=place,
            count=int(gallery.has_corner.sum()),
        )
