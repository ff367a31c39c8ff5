"""exp, log, sin and cos with the same last bit on every processor.

Adding, multiplying, dividing and the square root are rounded alike everywhere. numpy's other
functions are not, nor is a product of matrices. The paper's runs must repeat to the last digit on
any machine, so the few such values that they need come from here.
"""

import functools
import math
from decimal import Context, Decimal, localcontext

import numpy as np

from .checks import Array

_DIGITS = Context(prec=40)
# ln 2 in two parts. The first has so few bits that its product with a small whole number is exact.
LN2_HIGH = 2977044471 / 2**32
LN2_LOW = float(_DIGITS.subtract(_DIGITS.ln(Decimal(2)), Decimal(LN2_HIGH)))
EXP_SERIES = tuple(1 / math.factorial(k) for k in range(13, -1, -1))
_SIN_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(14, -1, -1))


@functools.lru_cache(maxsize=256)  # a search asks again for each batch of steps
def log(x: float) -> float:
    """Return the natural logarithm of one number."""
    return float(_DIGITS.ln(Decimal(float(x))))


def exp(x: Array) -> Array:
    """Split x into n ln 2 + r, and return 2ⁿ times the series for exp(r)."""
    x = np.maximum(x, -800.0)  # the answer is zero by then
    n = np.rint(x * (1 / (LN2_HIGH + LN2_LOW)))
    return np.ldexp(_series(EXP_SERIES, x - n * LN2_HIGH - n * LN2_LOW), n.astype(np.int32))


def sin_of_turns(turns: Array) -> Array:
    """Return sin(2π turns)."""
    angle = 2 * math.pi * (turns - np.rint(turns))
    return angle * _series(_SIN_SERIES, angle * angle)


@functools.lru_cache(maxsize=8192)
def cos_and_sin(radians: float) -> tuple[float, float]:
    """Return the cosine and the sine of one angle of at most a turn, correctly rounded."""
    with localcontext(_DIGITS):
        x, term, sums, k = Decimal(radians), Decimal(1), [Decimal(0), Decimal(0)], 0
        while abs(term) > Decimal("1e-38"):
            sums[k % 2] += term if k % 4 < 2 else -term
            k += 1
            term *= x / k
    return float(sums[0]), float(sums[1])


def _series(factors: tuple[float, ...], x: Array) -> Array:
    """Return a polynomial by Horner's rule. Its highest power's factor comes first."""
    total = factors[0] * x
    for factor in factors[1:-1]:
        total += factor
        total *= x
    return total + factors[-1]
