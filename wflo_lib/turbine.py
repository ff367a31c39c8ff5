"""A turbine: its size, and its power and thrust at each wind speed."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ._util.checks import Array, InputError, frozen, positive

__all__ = ["Turbine"]

STANDARD_DENSITY_KG_M3 = 1.225
_DENSITIES_KG_M3 = (0.5, 1.7)


@dataclass(frozen=True, eq=False)
class Turbine:
    """A turbine type. Make one with `Turbine.tabulated` or `Turbine.cubic`.

    It makes power from its cut-in speed to its cut-out speed, both included, and none outside.
    """

    name: str
    diameter_m: float
    hub_height_m: float
    # Between knots k and k + 1 the power is the cubic `_pieces[k]` in (v - knot k), lowest power
    # first. Tables and formulas both fit this form, so the kernel needs only the one.
    _knots_ms: Array
    _pieces: Array
    # The thrust is linear between these speeds and zero outside. One entry holds at all speeds.
    _ct_speeds_ms: Array
    _ct_values: Array
    # The air that the curves hold in. It does not tell turbines apart, since the curves do.
    air_density_kg_m3: float = field(default=STANDARD_DENSITY_KG_M3, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "diameter_m", positive("the rotor diameter", self.diameter_m))
        object.__setattr__(self, "hub_height_m", positive("the hub height", self.hub_height_m))

    @classmethod
    def tabulated(
        cls,
        speeds_ms: ArrayLike,
        power_kw: ArrayLike,
        ct: ArrayLike,
        *,
        diameter_m: float,
        hub_height_m: float,
        name: str = "turbine",
    ) -> "Turbine":
        """Join tabulated power and thrust with straight lines. Both are zero outside the table.

        Examples
        --------
        >>> turbine = Turbine.tabulated(
        ...     [4, 12, 25], [0, 2000, 2000], [0.8, 0.7, 0.1], diameter_m=80, hub_height_m=70
        ... )
        >>> turbine.power_kw([3, 8, 25, 26])
        array([   0., 1000., 2000.,    0.])
        """
        speeds, power = _curve("power", speeds_ms, power_kw)
        running = np.flatnonzero(power)
        if len(running) == 0:
            raise InputError("the power curve is zero at every speed")
        used = slice(max(running[0] - 1, 0), running[-1] + 2)
        speeds, power = speeds[used], power[used]
        pieces = np.zeros((len(speeds) - 1, 4))
        pieces[:, 0], pieces[:, 1] = power[:-1], np.diff(power) / np.diff(speeds)
        thrust = _curve("thrust", speeds_ms, ct)
        return cls(name, diameter_m, hub_height_m, speeds, frozen("power", pieces, 2), *thrust)

    @classmethod
    def cubic(
        cls,
        *,
        rated_kw: float,
        cut_in_ms: float,
        rated_ms: float,
        cut_out_ms: float,
        ct: float | tuple[ArrayLike, ArrayLike],
        diameter_m: float,
        hub_height_m: float,
        name: str = "turbine",
    ) -> "Turbine":
        """Make IEA Task 37's curve: rated · ((v - cut-in) / (v_rated - cut-in))³, then rated.

        `ct` is one number for all speeds, or a table as (speeds, values).

        Examples
        --------
        >>> turbine = Turbine.cubic(
        ...     rated_kw=8000, cut_in_ms=4, rated_ms=12, cut_out_ms=25,
        ...     ct=8 / 9, diameter_m=160, hub_height_m=110,
        ... )
        >>> turbine.power_kw([8, 20])
        array([1000., 8000.])
        """
        rated_kw = positive("the rated power", rated_kw)
        knots = frozen("turbine speeds", [cut_in_ms, rated_ms, cut_out_ms])
        if not 0 <= cut_in_ms < rated_ms < cut_out_ms:
            raise InputError(f"cut-in, rated and cut-out speeds must rise, not {knots.tolist()}")
        pieces = [[0, 0, 0, rated_kw / (rated_ms - cut_in_ms) ** 3], [rated_kw, 0, 0, 0]]
        thrust = _curve("thrust", *ct) if isinstance(ct, tuple) else _constant_thrust(ct)
        return cls(name, diameter_m, hub_height_m, knots, frozen("power", pieces, 2), *thrust)

    def at_density(self, kg_m3: float) -> "Turbine":
        """Return the turbine in other air: its curves are read at v (ρ / ρ0)^(1/3).

        ρ0 is `air_density_kg_m3`, at first 1.225. This suits a pitch-regulated turbine.

        Examples
        --------
        >>> turbine = Turbine.tabulated(
        ...     [4, 12, 25], [0, 2000, 2000], [0.8, 0.7, 0.1], diameter_m=80, hub_height_m=70
        ... )
        >>> turbine.at_density(1.0).power_kw([8, 20]).round()
        array([ 869., 2000.])
        """
        factor = speed_factor(self, kg_m3)
        by_power = [1, factor, factor * factor, factor * factor * factor]
        return replace(
            self,
            _knots_ms=frozen("speeds", self._knots_ms / factor),
            _pieces=frozen("power", self._pieces * by_power, 2),
            _ct_speeds_ms=frozen("speeds", self._ct_speeds_ms / factor),
            air_density_kg_m3=float(kg_m3),
        )

    @property
    def cut_in_ms(self) -> float:
        """The speed at which the power curve starts."""
        return float(self._knots_ms[0])

    @property
    def cut_out_ms(self) -> float:
        """The speed at which the power curve ends."""
        return float(self._knots_ms[-1])

    @property
    def power_pieces(self) -> tuple[Array, Array]:
        """The power curve as knots and cubics: row k holds the factors of (v - knot k)⁰ ... ³."""
        return self._knots_ms, self._pieces

    @property
    def thrust_table(self) -> tuple[Array, Array]:
        """The thrust curve as speeds and values. A single entry holds at every speed."""
        return self._ct_speeds_ms, self._ct_values

    def power_kw(self, speed_ms: ArrayLike) -> Array:
        """Return the power at these hub speeds."""
        v = np.asarray(speed_ms, dtype=np.float64)
        piece = np.searchsorted(self._knots_ms[1:-1], v, side="right")
        c0, c1, c2, c3 = np.moveaxis(self._pieces[piece], -1, 0)
        u = v - self._knots_ms[piece]
        stopped = (v < self.cut_in_ms) | (v > self.cut_out_ms)
        return np.where(stopped, 0.0, c0 + u * (c1 + u * (c2 + u * c3)))[()]

    def ct(self, speed_ms: ArrayLike) -> Array:
        """Return the thrust coefficient at these hub speeds."""
        v = np.asarray(speed_ms, dtype=np.float64)
        outside = self._ct_values[0] if len(self._ct_values) == 1 else 0.0
        return np.interp(v, self._ct_speeds_ms, self._ct_values, left=outside, right=outside)


def _constant_thrust(ct: float) -> tuple[Array, Array]:
    return frozen("speed", [0]), frozen("thrust", [positive("the thrust coefficient", ct)])


def _curve(name: str, speeds_ms: ArrayLike, values: ArrayLike) -> tuple[Array, Array]:
    """Return a table sorted by speed."""
    speeds, column = frozen(f"the {name} curve's speeds", speeds_ms), frozen(name, values)
    if len(speeds) != len(column) or len(speeds) < 2:
        raise InputError(f"the {name} curve needs a value at each of two or more speeds")
    if speeds.min() < 0 or column.min() < 0:
        raise InputError(f"the {name} curve has a negative speed or value")
    order = np.argsort(speeds)
    repeated = speeds[order][1:][np.diff(speeds[order]) == 0]
    if len(repeated):
        raise InputError(f"the {name} curve gives the speed {repeated[0]:g} m/s twice")
    return frozen(name, speeds[order]), frozen(name, column[order])


def speed_factor(turbine: Turbine, kg_m3: float) -> float:
    """Return (ρ / ρ0)^(1/3), by which a speed is multiplied before the curves are read."""
    low, high = _DENSITIES_KG_M3
    if not low <= positive("the air's density", kg_m3) <= high:
        raise InputError(f"the air's density must be from {low} to {high} kg/m³, not {kg_m3:g}")
    # Rounded, so that the curves are the same on every processor.
    return round((kg_m3 / turbine.air_density_kg_m3) ** (1 / 3), 9)
