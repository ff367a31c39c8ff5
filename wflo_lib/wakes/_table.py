"""The table of wake models."""

from collections.abc import Callable

from .._util.checks import one_of
from . import _gaussian, _jensen
from ._model import WakeModel
from ._own import own_model

# A model's name, or function(downwind_m, across_m, diameter_m, ct).
Wake = str | Callable[..., float]

MODELS = {
    model.name: model
    for model in (
        _jensen.JENSEN,
        _jensen.JENSEN_ROTOR,
        _jensen.JENSEN_AREA,
        _gaussian.GAUSSIAN,
        _gaussian.BASTANKHAH,
        _gaussian.NIAYIFAR,
        _gaussian.TURBOPARK,
    )
}


def model_of(wake: Wake) -> WakeModel:
    """Return the model that a name or a function stands for."""
    return own_model(wake) if callable(wake) else MODELS[one_of("wake model", wake, MODELS)]
