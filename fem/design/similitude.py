"""Periods of a shake-table model and of the dam that it stands for. Deshpande (1975) section 3.5."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from fem.arrays import Array
from fem.case.design import Similitude
from fem.errors import InputError
from fem.results.analyses import DamSolution

_MODES = 6  # more than a shake table can tell apart


def prototype_period(model_period: float, *, scale: float, model_wave_speed: float, wave_speed: float) -> float:
    """Return the dam's period from its model's: T = (c_model/c)·scale·T_model, Deshpande's eq. 3.22.

    `scale` is the dam's size over the model's, and each wave speed is the bar velocity √(E/ρ).
    """
    given = {"model_period": model_period, "scale": scale, "model_wave_speed": model_wave_speed}
    for name, value in (given | {"wave_speed": wave_speed}).items():
        if not 0 < value < math.inf:
            raise InputError(f"{name} = {value:g} must be a positive number")
    return model_wave_speed / wave_speed * scale * model_period


@dataclass(frozen=True)
class ModelTest:
    period_ratio: float  # the dam's over the model's
    prototype_periods: Array  # from those measured on the model
    model_periods: Array  # to expect of the model, from the dry dam's modes; none if `modal` did not run
    gravity_ratio: float  # the model's strain under its own weight over the dam's; 1 in a true model, eq. 3.19

    def summary(self) -> dict[str, Any]:
        return asdict(self)


def model_test(solution: DamSolution, model: Similitude) -> ModelTest:
    speed = model.wave_speed or _bar_velocity(model.youngs_modulus, model.density)
    own = _bar_velocity(solution.case.dam.youngs_modulus, solution.case.dam.density)
    ratio = prototype_period(1.0, scale=model.scale, model_wave_speed=speed, wave_speed=own)
    computed = solution.modal.dry.periods[: max(len(model.periods), _MODES)] if solution.modal else np.empty(0)
    return ModelTest(ratio, ratio * np.array(model.periods), computed / ratio, (own / speed) ** 2 / model.scale)


def _bar_velocity(modulus: float | None, density: float | None) -> float:
    assert modulus and density
    return math.sqrt(modulus / density)
