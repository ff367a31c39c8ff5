"""Digests of a problem that do not depend on the processor.

Some of a problem's numbers are computed from what the user gave: a rose from Weibull sectors, an
outline from longitudes and latitudes. Their last bits differ between processors and between
versions of a package, so they are rounded before they are digested.
"""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import numpy as np

from .describe import describe, digest

# The fields whose numbers may be computed, and the decimals that count in each.
_DECIMALS = {"probability": 10}
_DECIMALS |= dict.fromkeys(["directions_deg", "sector_deg", "speeds_ms", "speed_edges_ms"], 7)
_DECIMALS |= dict.fromkeys(["_rings", "_circle", "zones", "layout", "substation"], 3)
_DECIMALS |= dict.fromkeys(["x_m", "y_m", "depth_m", "dwellings"], 3)
_DECIMALS |= dict.fromkeys(["frequency", "a", "k", "sound_power_dba", "turbulence_by_speed"], 6)
# The metadata of a field that is newer than some stored digests, and must not change them.
COUNTS_ONLY_IF_SET = {"counts only if set": True}
# Two sums of the same numbers agree to this share of their size on any machine.
_SUM_TOLERANCE = 1e-13


@dataclass(frozen=True)
class _Numbers:
    """A float, an array or a shapely shape, and its decimals that count, or None if all do."""

    value: Any
    decimals: int | None

    @property
    def array(self) -> np.ndarray:
        if hasattr(self.value, "wkb"):
            import shapely

            return shapely.get_coordinates(self.value)
        return np.asarray(self.value)


@dataclass(frozen=True)
class _Function:
    function: Callable[..., Any]


def plain(value: Any, field: str) -> Any:
    """Return a field's value as nested lists, in which numbers and functions are marked."""
    if callable(value):
        return _Function(value)
    if is_dataclass(value):
        held = [(each, getattr(value, each.name)) for each in fields(value) if each.compare]
        return [
            plain(item, each.name)
            for each, item in held
            if each.metadata != COUNTS_ONLY_IF_SET or item != each.default
        ]
    if isinstance(value, tuple):
        return [plain(item, field) for item in value]
    if isinstance(value, np.ndarray | float) or hasattr(value, "wkb"):
        return _Numbers(value, _DECIMALS.get(field))
    return value


def fingerprint(content: Any, rounded: bool = True) -> str:
    """Return the digest of what `plain` gave. The first two releases did not round."""

    def spelt(item: Any) -> Any:
        if isinstance(item, list | tuple):
            return type(item)(map(spelt, item))
        if isinstance(item, _Function):
            return digest(describe(item.function, versions=False))
        if not isinstance(item, _Numbers):
            return item
        value = _rounded(item.array, item.decimals) if rounded and item.decimals else item.value
        if isinstance(item.value, float):
            return value if value is item.value else float(value)
        if isinstance(value, np.ndarray):
            return value.shape, hashlib.sha256(value.tobytes()).hexdigest()
        return value.wkb

    return hashlib.sha256(repr(spelt(content)).encode()).hexdigest()


def _rounded(numbers: np.ndarray, decimals: int) -> np.ndarray:
    # Even shares are 1/n exactly, which keeps the fingerprint that `mosetti-b` has always had.
    if np.allclose(numbers, 1 / numbers.size, rtol=1e-12, atol=0):
        return np.full(numbers.shape, 1 / numbers.size)
    rounded = np.round(numbers, decimals) + 0.0  # -0.0 has other bytes than 0.0
    return np.where(np.isnan(rounded), np.nan, rounded)  # and there are many NaNs


def checksums(content: Any) -> dict[str, Any]:
    """Return a digest of all but the numbers in arrays, and two weighted sums of each array.

    A number may fall just where rounding goes up on one machine and down on another. That is rare,
    but a stored study must not depend on it. Sums can be compared with a tolerance instead.
    """
    sums: list[list[float]] = []

    def rest(item: Any) -> Any:
        if isinstance(item, list | tuple):
            return list(map(rest, item))
        if not isinstance(item, _Numbers):
            return fingerprint(item)
        numbers = np.nan_to_num(item.array.ravel(), nan=-1.0)
        weights = np.arange(1, numbers.size + 1) * np.array([[math.pi], [math.e]]) % 1 - 0.5
        sums.append([float(row.sum()) for row in (abs(numbers), *(weights * numbers))])
        return item.array.shape

    return {"rest": digest(rest(content)), "sums": sums}


def checksums_agree(then: dict[str, Any], now: dict[str, Any]) -> bool:
    """Say whether two problems differ by no more than rounding."""
    old, new = np.array(then.get("sums")), np.array(now["sums"])
    if then.get("rest") != now["rest"] or old.shape != new.shape:
        return False
    return bool((abs(old - new) <= _SUM_TOLERANCE * new[:, :1]).all())


def has_computed_numbers(content: Any) -> bool:
    """Say whether any number that may be computed has more digits than a user would write."""
    if isinstance(content, list | tuple):
        return any(map(has_computed_numbers, content))
    if isinstance(content, _Numbers) and content.decimals:
        return bool((_rounded(content.array, content.decimals) != content.array).any())
    return isinstance(content, _Function)  # it may read such numbers
