"""Make a turbine from the curves in a file, whatever its format."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._util.checks import InputError, positive
from wflo_lib.turbine import Turbine

from .. import _messages

Curve = tuple[np.ndarray, np.ndarray]  # speeds, and values

AIR_KG_M3 = 1.225
MOST_THRUST = 2.0  # real curves pass 1 near cut-in; percentages go far beyond this
_USUAL_THRUST = 0.8  # below rated speed
_MOST_IDLING = 0.1  # of the peak power


@dataclass(frozen=True)
class GivenSize:
    """What the user has said of a turbine's size, in metres."""

    diameter_m: float | None
    hub_height_m: float | None

    def keywords(self, name: object, diameter_m: Any, hub_height_m: Any) -> dict[str, Any]:
        """Return `Turbine`'s keywords from a file's own. Only the hub height can be replaced."""
        diameter_m = self.diameter_m if diameter_m is None else float(diameter_m)
        hub_height_m = self.hub_height_m or hub_height_m
        if diameter_m is None or hub_height_m is None:
            raise InputError(
                "these curves need the rotor diameter and the hub height, in metres: give "
                "--diameter and --hub-height, or diameter and hub_height in the problem file"
            )
        if not 0.1 <= positive("the rotor diameter", diameter_m) <= 1e4:
            raise InputError(f"a rotor of {diameter_m:g} m is implausible: give it in metres")
        if self.diameter_m is not None and not math.isclose(self.diameter_m, diameter_m):
            raise InputError(
                f"these curves are for a rotor of {diameter_m:g} m, not {self.diameter_m:g} m: "
                "leave out --diameter"
            )
        return {"name": str(name), "diameter_m": diameter_m, "hub_height_m": float(hub_height_m)}


def for_air(turbine: Turbine, kg_m3: float) -> Turbine:
    """Return the same curves, marked with the air that they are for, if that can be true."""
    return replace(turbine, air_density_kg_m3=kg_m3) if 0.5 <= kg_m3 <= 1.7 else turbine


def wind_watts(speeds: np.ndarray, diameter_m: float) -> np.ndarray:
    """Return the power of the wind through a rotor."""
    return 0.5 * AIR_KG_M3 * math.pi * diameter_m**2 / 4 * speeds**3


def watts_from_cp(path: Path, cp: Curve, diameter_m: float) -> Curve:
    """Return the power curve of a rotor with these power coefficients."""
    knots, values = _sorted(cp)
    # Cp is linear between its points, so the power between them is not.
    speeds = np.union1d(knots, np.arange(max(knots[0], 0), min(knots[-1], 100), 0.25))
    _messages.note(path, f"power was computed from Cp, for air of {AIR_KG_M3} kg/m³")
    return speeds, np.interp(speeds, knots, values) * wind_watts(speeds, diameter_m)


def without_idling(path: Path, power: np.ndarray) -> np.ndarray:
    """Return a curve with zero where the idling turbine draws a little power."""
    if power.min() < -_MOST_IDLING * max(power.max(), 0):
        raise InputError("the power is negative by more than an idling turbine draws; correct it")
    if drawn := int((power < 0).sum()):
        where = _messages.counted(drawn, "speed")
        _messages.note(
            path, f"the power is negative at {where}, as idling draws some; taken as zero"
        )
    return np.maximum(power, 0)


def assumed_thrust(path: Path, speeds: np.ndarray, power: np.ndarray) -> np.ndarray:
    """Return thrust coefficients for a curve that has none, by momentum theory.

    A rotor with induction a has Ct = 4a(1 - a) and Cp = 4a(1 - a)². Up to its best efficiency it
    is given the usual Ct. Above that, its Cp falls as the power curve's does, which gives a.
    """
    cp = np.divide(power, speeds**3, out=np.zeros(len(speeds)), where=speeds > 0.1)
    # The first few kilowatts are too roughly measured to say where the best is.
    best = int(np.argmax(cp * (power > power.max() / 10)))
    a = np.linspace(0, (1 - math.sqrt(1 - _USUAL_THRUST)) / 2, 200)
    ideal = 4 * a * (1 - a) ** 2
    ct = np.interp(cp, ideal / ideal[-1] * cp[best], 4 * a * (1 - a))
    ct[:best] = _USUAL_THRUST
    running = np.flatnonzero(power > 0)
    ct[: max(running[0] - 1, 0) if len(running) else None] = 0
    _messages.warn(
        path,
        f"it gives no thrust, so Ct is assumed: {_USUAL_THRUST} up to {speeds[best]:g} m/s, then "
        "falling with the power coefficient, by momentum theory. Wake losses depend on this, "
        "and a lone turbine's energy does not; to give your own, add a curve of ct",
    )
    return ct


def as_turbine(
    path: Path,
    watts: Curve,
    thrust: Curve | None,
    size: dict[str, Any],
    limits: tuple[float, float] = (0, math.inf),
) -> Turbine:
    """Put two curves on the same speeds, from cut-in to cut-out."""
    knots, power_w = _sorted(watts)
    power_w = without_idling(path, power_w)
    thrust = (knots, assumed_thrust(path, knots, power_w)) if thrust is None else _sorted(thrust)
    low, high = max(limits[0], knots[0]), min(limits[1], knots[-1])
    speeds = np.unique(np.clip(np.r_[knots, thrust[0]], low, high))
    power_kw = np.interp(speeds, knots, power_w) / 1000
    return Turbine.tabulated(speeds, power_kw, np.interp(speeds, *thrust), **size)


def _sorted(curve: Curve) -> Curve:
    speeds, values = (np.array(part, dtype=float) for part in curve)
    if speeds.shape != values.shape or speeds.ndim != 1 or len(speeds) < 2:
        raise InputError("a curve needs two or more speeds, and one value for each; correct it")
    if not (abs(np.r_[speeds, values]) < 1e12).all():
        raise InputError("a curve holds something that is not a finite number; correct it")
    order = np.argsort(speeds, kind="stable")
    return speeds[order], values[order]
