"""The wake models, in plain numpy. The compiled kernel is made from these same formulas."""

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import Array, InputError, fraction
from ._jensen import entrainment, expanded_radius, induction
from ._model import DEFAULT_TURBULENCE, Setting, downwind_only
from ._table import MODELS, Wake, model_of

__all__ = ["WAKES", "deficit", "entrainment", "expanded_radius", "induction", "wind_frame"]

WAKES = tuple(MODELS)


def wind_frame(points: ArrayLike, direction_deg: float) -> tuple[Array, Array]:
    """Turn east and north into metres downwind and across (to the left, looking downwind).

    The direction is where the wind comes from, clockwise from north.

    Examples
    --------
    >>> downwind, across = wind_frame([30, -200], 0)
    >>> print(downwind, across)
    200.0 30.0
    """
    xy = np.asarray(points, dtype=np.float64)
    sin, cos = np.sin(np.radians(direction_deg)), np.cos(np.radians(direction_deg))
    return -xy[..., 0] * sin - xy[..., 1] * cos, xy[..., 0] * cos - xy[..., 1] * sin


def deficit(
    wake: Wake,
    downwind_m: ArrayLike,
    across_m: ArrayLike,
    diameter_m: float,
    ct: ArrayLike,
    expansion: float | None = None,
    *,
    turbulence: float | None = None,
    hub_height_m: float | None = None,
) -> Array:
    """Return the share of the free wind speed that one turbine takes from a point behind it.

    Parameters
    ----------
    wake
        One of `WAKES`, or your own function. The book's page "Wake models and goals" has them.
    downwind_m, across_m
        The point's place s and c, measured from the turbine. They broadcast with `ct`.
    diameter_m, ct
        The turbine's rotor diameter D and thrust coefficient C_T.
    expansion
        The wake's growth, α or k, for a model that takes one.
    turbulence
        The ambient turbulence intensity, for a model whose growth it sets. By default 0.1.
    hub_height_m
        For a model that feels the ground. By default, one diameter.

    Examples
    --------
    >>> deficit("jensen", [200, 200, -200], [0, 50, 0], 40, 0.88, 0.09437).round(4)
    array([0.2324, 0.    , 0.    ])
    >>> print(deficit("niayifar", 560, 0, 80, 0.8, turbulence=0.08).round(4))
    0.1807
    """
    model = model_of(wake)
    if expansion is None and "wake_expansion" in model.uses:
        raise InputError(f"the {model.name} wake needs an expansion")
    ambient = DEFAULT_TURBULENCE if turbulence is None else fraction("the turbulence", turbulence)
    setting = Setting.of_one_type(
        diameter_m / 2, hub_height_m or diameter_m, expansion or 0.0, ambient
    )
    start = model.start(np.asarray(ct, dtype=np.float64), ambient, setting)
    return downwind_only(model.deficit, downwind_m, across_m, start, setting)
