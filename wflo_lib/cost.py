"""The cost model of Mosetti et al. (1994), in units of one lone turbine's yearly cost."""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike

from ._util.checks import Array
from ._util.portable import exp

__all__ = ["cost", "cost_of_energy"]


def cost(turbines: ArrayLike) -> Array:
    """Return N (2/3 + exp(-0.00174 N²) / 3): a large order earns up to a third off.

    Examples
    --------
    >>> print(f"{cost(30):.3f}")
    22.089
    """
    n = np.asarray(turbines, dtype=np.float64)
    return n * (2 / 3 + exp(-0.00174 * n**2) / 3)


def cost_of_energy(turbines: int, power_kw: float) -> float:
    """Return the cost per kW of mean power, the paper's CoE. It is infinite with no power.

    Examples
    --------
    >>> print(f"{cost_of_energy(30, 15343) * 1e3:.3f}")
    1.440
    """
    return _cost_of(float(turbines)) / power_kw if power_kw > 0 else math.inf


@functools.lru_cache
def _cost_of(turbines: float) -> float:
    return float(cost(turbines))
