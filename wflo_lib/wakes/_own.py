"""A wake model made from the user's function."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from .._util.checks import InputError, check_arguments, function_name, is_number, where_raised
from ._model import Setting, Start, Value, WakeModel

ARGUMENTS = ("downwind_m", "across_m", "diameter_m", "ct")


def own_model(function: Callable[..., float]) -> WakeModel:
    """Describe ``function(downwind_m, across_m, diameter_m, ct)`` as a wake model."""
    check_arguments("wake", function, ARGUMENTS)
    each = np.vectorize(partial(checked, function), otypes=[np.float64])
    return WakeModel(
        name=function_name(function),
        summary="your own function",
        start=own_start,
        deficit=lambda s, c, ct, width, growth, setting: each(s, c, 2 * setting.radius, ct),
        reach=lambda width, growth, setting, sigmas: (math.inf, 0.0),
        expansion=lambda hub_height, roughness, turbulence: math.nan,
        uses=(),
        linear=False,
        smooth=False,
        effort=3.0,
        function=function,
    )


def own_start(ct: Value, turbulence: Value, setting: Setting) -> Start:
    """Hand the thrust on as the depth. The function knows its own width and growth."""
    return np.minimum(ct, 1.0), 0.0, 0.0


def checked(
    function: Callable[..., float], s: float, c: float, diameter: float, ct: float
) -> float:
    """Return the function's deficit, or say what is wrong with it. A still rotor has no wake."""
    if ct == 0:
        return 0.0
    arguments, cause = (float(s), float(c), float(diameter), float(ct)), None
    try:
        value = function(*arguments)
    except Exception as error:
        fault, cause = f"raised {where_raised(error)}", error
    else:
        if is_number(value) and 0 <= value <= 1:
            return float(value)
        shown = f"{float(value):.6g}".replace("nan", "NaN") if is_number(value) else repr(value)
        fault = f"returned {shown}"
    given = ", ".join(f"{name}={number:.6g}" for name, number in zip(ARGUMENTS, arguments))
    raise InputError(
        f"the wake {function_name(function)}({given}) {fault}; it must return the share of the "
        "speed that is lost, from 0 to 1, at every point downwind"
    ) from cause
