"""Random steps that are the same to the last bit on every processor."""

import numpy as np

from .._util.checks import Array
from .._util.portable import EXP_SERIES, LN2_HIGH, LN2_LOW, log
from .numba_internals.jit import jit

_NORMAL_TAIL, _TAIL_GRID = 3.65, 2.0**42


def log_uniform_steps(rng: np.random.Generator, count: int, low: float, high: float) -> Array:
    """Draw Gaussian steps whose scale is as often 1 to 10 m as 10 to 100 m."""
    shares, steps = rng.random(count), rng.standard_normal((count, 2))
    _scale(steps, shares, float(low), log(high / low))
    return steps


@jit
def _scale(steps: Array, shares: Array, low: float, log_range: float) -> None:
    """Multiply each step by low × exp(log_range × its share), with the sums of `portable.exp`."""
    for i in range(len(shares)):
        x = log_range * shares[i]
        n = np.rint(x * (1 / (LN2_HIGH + LN2_LOW)))
        rest, series = x - n * LN2_HIGH - n * LN2_LOW, 0.0
        for factor in EXP_SERIES:
            series = series * rest + factor
        scale = low * (series * 2.0 ** int(n))
        for axis in range(2):
            normal = steps[i, axis]
            # numpy draws the far tail through the system's logarithm, whose last bit may differ.
            if abs(normal) > _NORMAL_TAIL:
                normal = np.rint(normal * _TAIL_GRID) / _TAIL_GRID
            steps[i, axis] = scale * normal
