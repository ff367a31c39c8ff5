"""Random steps that are the same to the last bit on every processor."""

import numpy as np

from . import portable
from .checks import Array

_NORMAL_TAIL, _TAIL_GRID = 3.65, 2.0**42


def log_uniform_steps(rng: np.random.Generator, count: int, low: float, high: float) -> Array:
    """Draw Gaussian steps whose scale is as often 1 to 10 m as 10 to 100 m."""
    scale = low * portable.exp(portable.log(high / low) * rng.random((count, 1)))
    normal = rng.standard_normal((count, 2))
    # numpy draws the far tail through the system's logarithm, whose last bit may differ.
    tail = np.abs(normal) > _NORMAL_TAIL
    normal[tail] = np.rint(normal[tail] * _TAIL_GRID) / _TAIL_GRID
    return scale * normal
