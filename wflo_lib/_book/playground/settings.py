"""What the scripts need to know of the model and the ants. They hold no constant of their own."""

from importlib.resources import files
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import to_hex

from wflo_lib import InputError, Problem
from wflo_lib._kernel.land import MARGIN_M, TOLERANCE_M
from wflo_lib._kernel.moves import NOISE
from wflo_lib._scoring.wake_settings import wake_of
from wflo_lib.cost import cost
from wflo_lib.optimizers._support.start import step_range
from wflo_lib.wakes._jensen import JENSEN
from wflo_lib.wakes._model import ABREAST_M

# More than fit on the paper's site, and few enough to score at every step of a drag.
MOST_TURBINES = 150


def read_assets(*names: str) -> str:
    """Return the text of some of this package's files, one after another."""
    return "".join(files(__package__).joinpath(name).read_text(encoding="utf-8") for name in names)


def common_settings(ants: int = 200) -> dict[str, Any]:
    """Return the `settings` of model.js and ants.js, for a colony of this many ants."""
    return {
        "costs": cost(np.arange(MOST_TURBINES + 1)).tolist(),
        "abreastM": ABREAST_M,
        "toleranceM": TOLERANCE_M,
        "marginM": MARGIN_M,
        "noise": NOISE,
        "ants": ants,
        # The scale of `layout_map(colour_by="loss")`.
        "lossColours": [to_hex(c) for c in mpl.colormaps["viridis_r"](np.linspace(0, 1, 41))],
    }


def problem_settings(problem: Problem) -> dict[str, Any]:
    """Return the `problem` of model.js and ants.js, or refuse one that they cannot model."""
    turbine, wind = problem.turbine, problem.wind
    west, south, east, north = problem.site.bounds
    model, setting = wake_of(problem)
    if model.deficit is not JENSEN.deficit:  # the one formula that the page's script has
        raise InputError(f"{problem.name}: the playground has no {model.name} wake")
    varying = {
        "wind grid": problem.wind_grid,
        "setbacks": problem.site.setbacks,
        "neighbours": problem.neighbours,
        "noise": problem.noise,
        "seabed": problem.seabed,
    }
    if lacking := [name for name, part in varying.items() if part]:
        raise InputError(f"{problem.name}: the playground has no {' or '.join(lacking)}")
    if not np.isclose(problem.site.area_m2, (east - west) * (north - south), rtol=1e-9):
        raise InputError(f"{problem.name}: the playground needs a rectangular site")
    (knots, pieces), (_, cts) = turbine.power_pieces, turbine.thrust_table
    if len(cts) > 1:
        raise InputError(f"{problem.name}: the playground needs a constant thrust coefficient")
    depth, radius_m, growth = map(float, model.start(cts[0], setting.turbulence, setting))
    return {
        "name": problem.name,
        "site": {"west": west, "south": south, "east": east, "north": north},
        "spacingM": problem.spacing_m,
        "stepRangeM": list(step_range(problem)),
        "wake": {"a": depth / 2, "radiusM": radius_m, "alpha": growth},
        "curve": {"knotsMs": knots.tolist(), "pieces": pieces.tolist()},
        "directionsDeg": wind.directions_deg.tolist(),
        "speedsMs": wind.speeds_ms.tolist(),
        "probability": wind.probability.tolist(),
    }
