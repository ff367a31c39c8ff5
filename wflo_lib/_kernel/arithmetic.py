"""numpy's functions of one number, by arithmetic alone.

A call to the system's exp, log or atan2 keeps a loop from being vectorised. When a built-in wake's
formula is compiled, these take the place of numpy's. Each is good to about 1e-13.
"""

import math
from typing import Any

import numpy as np

_TAN_22_5 = math.tan(math.pi / 8)
_TAN_11_25, _TAN_33_75 = math.tan(math.pi / 16), math.tan(3 * math.pi / 16)
_TO_WHOLE = 1.5 * 2.0**52
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


def _bits(x: float) -> Any:
    return np.float64(x).view(np.int64)


def _from_bits(bits: Any) -> Any:
    return np.int64(bits).view(np.float64)


def _exp(x: float) -> float:
    """Take a series for exp(x / 256), and square it eight times. It suits x up to 10."""
    t = (x if x > -60.0 else -60.0) * (1 / 256)
    t2 = t * t
    high = 1 / 24 + t * (1 / 120) + t2 * (1 / 720 + t * (1 / 5040) + t2 * (1 / 40320))
    y = 1 + t + t2 * (1 / 2 + t * (1 / 6) + t2 * high)
    for _ in range(8):
        y *= y
    return y


def _fused_exp(x: float) -> float:
    """Split x into n ln 2 + r, and take 2ⁿ times a series for exp(r).

    It is quicker than `_exp` where multiplies and adds may be fused. Moves keep `_exp`,
    which gives the same last bit on every processor.
    """
    x = x if x > -60.0 else -60.0
    shifted = x * (1 / math.log(2.0)) + _TO_WHOLE  # its lowest bits are now n
    r = x - (shifted - _TO_WHOLE) * math.log(2.0)
    r2 = r * r
    low = 1 + r + r2 * (1 / 2 + r * (1 / 6))
    middle = 1 / 24 + r * (1 / 120) + r2 * (1 / 720 + r * (1 / 5040))
    high = 1 / 40320 + r * (1 / 362880) + r2 * (1 / 3628800 + r * (1 / 39916800))
    return _from_bits(_bits(low + r2 * r2 * (middle + r2 * r2 * high)) + (_bits(shifted) << 52))


def _log(x: float) -> float:
    """Split a positive x into 2ⁿ m with m near 1, and take ln m = 2 artanh((m - 1) / (m + 1))."""
    n = (_bits(x) - _ROOT_HALF_BITS) >> 52
    m = _from_bits(_bits(x) - (n << 52))
    z = (m - 1) / (m + 1)
    w = z * z
    high = 1 / 9 + w * (1 / 11) + w * w * (1 / 13 + w * (1 / 15) + w * w * (1 / 17))
    series = 1 + w * (1 / 3) + w * w * (1 / 5 + w * (1 / 7) + w * w * high)
    return np.int32(n) * math.log(2.0) + 2 * z * series


def _arctan2(y: float, x: float) -> float:
    """Turn the point, which has y ≥ 0, to within 11.25° of an axis, and take the series there."""
    steep = y > abs(x)
    low, high = (abs(x), y) if steep else (y, abs(x))
    tangent, turn = (_TAN_22_5, math.pi / 8) if low > _TAN_11_25 * high else (0.0, 0.0)
    tangent, turn = (1.0, math.pi / 4) if low > _TAN_33_75 * high else (tangent, turn)
    z = (low - tangent * high) / (high + tangent * low + 1e-300)
    w = z * z
    far = 1 / 13 - w * (1 / 15) + w * w * (1 / 17 - w * (1 / 19))
    series = 1 / 5 - w * (1 / 7) + w * w * (1 / 9 - w * (1 / 11) + w * w * far)
    angle = turn + z * (1 - w * (1 / 3) + w * w * series)
    angle = math.pi / 2 - angle if steep else angle
    return math.pi - angle if x < 0 else angle


def _minimum(a: float, b: float) -> float:
    return a if a < b else b


def _maximum(a: float, b: float) -> float:
    return a if a > b else b


IN_PLACE_OF: dict[Any, Any] = {
    np.exp: _exp,
    np.log: _log,
    np.arctan2: _arctan2,
    np.minimum: _minimum,
    np.maximum: _maximum,
}
IN_PLACE_WHEN_FUSED = IN_PLACE_OF | {np.exp: _fused_exp}
