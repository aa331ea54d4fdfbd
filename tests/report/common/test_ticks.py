"""The stencil against Matplotlib's own ticks, pixel for pixel."""

import matplotlib
import numpy as np
import pytest
from matplotlib.ticker import NullLocator

from fem.report.common.colour_scale import add_colour_bar
from fem.report.common.figure import new_figure, styled
from fem.report.common.ticks import stencilled_ticks


def _with_colour_bar(axes):
    add_colour_bar(axes, axes.contourf(np.arange(-6, 6).reshape(3, 4)), "Stress")


def _logarithmic(axes):
    axes.set(xscale="log", xlim=(0.1, 10))
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    axes.xaxis.set_minor_locator(NullLocator())


_CHANGES = {
    "plain": lambda axes: None,
    "reversed": lambda axes: axes.set(xlim=(3, -3), ylim=(0.3, 0.1)),
    "power of ten": lambda axes: axes.set(ylim=(0, 3e-9)),
    "no numbers": lambda axes: axes.tick_params(labelleft=False, labelbottom=False, bottom=False),
    "no ticks": lambda axes: axes.set_xticks([]),
    "names": lambda axes: axes.set_xticks([0, 1], ["heel", "toe"], rotation=30),
    "minor ticks": lambda axes: axes.minorticks_on(),
    "off": lambda axes: axes.set_axis_off(),
    "logarithmic": _logarithmic,
    "colour bar": _with_colour_bar,
}


@pytest.mark.parametrize("change", _CHANGES)
@styled
def test_the_stencil_draws_what_matplotlib_does(change):
    figure, (axes,) = new_figure(width=4, height=2.5, margins=(0.9, 0.9, 0.7, 0.3))
    axes.plot([-1, 2], [-120, 340])
    axes.set(xlabel="Time (s)", ylabel="Sway (mm)")
    _CHANGES[change](axes)

    with stencilled_ticks(figure):
        figure.canvas.draw()
    stencilled = np.array(figure.canvas.buffer_rgba())
    if change == "plain" and matplotlib.__version_info__ >= (3, 10):  # an older one makes its ticks sooner
        assert len(axes.xaxis.majorTicks) == 1
    figure.canvas.draw()
    assert np.array_equal(stencilled, figure.canvas.buffer_rgba())
