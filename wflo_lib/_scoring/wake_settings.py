"""Which turbines cast wakes in a problem, and what a wake's formulas may know of them."""

import numpy as np
from numpy.typing import NDArray

from .._util.checks import Array
from ..problem import Problem
from ..turbine import Turbine
from ..wakes._model import DEFAULT_TURBULENCE, Setting, WakeModel
from ..wakes._table import model_of


def wake_of(
    problem: Problem, source: Turbine | None = None, target: Turbine | None = None
) -> tuple[WakeModel, Setting]:
    """Return a problem's wake model, and its setting: by default between two of our turbines."""
    source, target = source or problem.turbine, target or problem.turbine
    air = problem.expansion, problem.turbulence or DEFAULT_TURBULENCE
    sizes = [(turbine.diameter_m / 2, turbine.hub_height_m) for turbine in (source, target)]
    return model_of(problem.wake), Setting(*sizes[0], *air, *sizes[1])


def with_neighbours(
    problem: Problem, layout: Array
) -> tuple[Array, list[Turbine], NDArray[np.int64]]:
    """Return all the turbines, ours first: their positions, their types, and each one's type."""
    farms = [(layout, problem.turbine)]
    farms += [(farm.layout, farm.turbine or problem.turbine) for farm in problem.neighbours or ()]
    types = list(dict.fromkeys(turbine for _, turbine in farms))
    type_of = [np.full(len(xy), types.index(turbine), np.int64) for xy, turbine in farms]
    return np.concatenate([xy for xy, _ in farms]), types, np.concatenate(type_of)
