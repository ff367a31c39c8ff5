"""Check that a turbine makes sense. The impossible is refused, and the unlikely warned of."""

from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.turbine import Turbine
from wflo_lib.wind import WindRose

from .. import _messages
from .curves import MOST_THRUST, wind_watts

_BETZ = 16 / 27
_LEAST_PEAK_THRUST = 0.5  # real curves reach 0.7 to 0.9, and power coefficients stay below this
_MOST_WORKING_THRUST = 1.2  # real curves pass 1 only near cut-in


def check_turbine(path: Path, turbine: Turbine) -> None:
    """Check that a turbine's power and its rotor can belong together."""
    if turbine.hub_height_m <= turbine.diameter_m / 2:
        raise InputError(
            f"a rotor of {turbine.diameter_m:g} m on a hub at {turbine.hub_height_m:g} m would "
            "strike the ground: check --diameter and --hub-height"
        )
    if turbine.cut_out_ms > 100:
        raise InputError(f"a curve that runs to {turbine.cut_out_ms:g} m/s: correct its speeds")
    speeds = np.linspace(turbine.cut_in_ms, turbine.cut_out_ms, 200)[1:]
    power_kw = turbine.power_kw(speeds)
    if turbine.ct(speeds).max() > MOST_THRUST:
        raise InputError(
            f"a thrust coefficient above {MOST_THRUST:g} is implausible: give it as a fraction"
        )
    # A straight line up from cut-in overstates the first few kilowatts, so they are left out.
    strong = power_kw > power_kw.max() / 3
    cp = (1000 * power_kw / wind_watts(speeds, turbine.diameter_m))[strong].max(initial=0)
    finding = (
        f"with a peak of {power_kw.max():,.6g} kW, a rotor of {turbine.diameter_m:g} m would take "
        f"up to {100 * cp:,.3g}% of the wind's power"
    )
    if not 0.02 < cp < 2:
        hint = ". A normalised curve must be multiplied by the rated power"
        raise InputError(
            f"{finding}, which is implausible. Check the diameter and the power's unit: a table's "
            "header gives it (power_w, power_kw, power_mw), and windIO and WAsP use W"
            + (hint if 0.9 < power_kw.max() <= 1.05 else "")
        )
    if not 0.2 < cp < _BETZ:
        _messages.warn(
            path, f"{finding}; 40% to 50% is usual, and 59% the limit. Check the diameter"
        )
    _check_thrust(path, turbine, speeds, strong)


def _check_thrust(path: Path, turbine: Turbine, speeds: np.ndarray, strong: np.ndarray) -> None:
    """Warn of a thrust that no rotor has. `strong` marks the speeds that give much power."""
    ct = turbine.ct(speeds)
    cp = 1000 * turbine.power_kw(speeds) / wind_watts(speeds, turbine.diameter_m)
    # The power is the thrust times the speed at the rotor, so Cp cannot pass Ct.
    too_low = strong & (ct < 0.9 * np.minimum(cp, _BETZ))
    if not ct.any():
        _messages.warn(path, "the thrust is zero, so there are no wakes; fill it in, or remove it")
        return
    if ct.max() < _LEAST_PEAK_THRUST:
        finding = f"Ct is at most {ct.max():.2g}, where real rotors reach 0.7 to 0.9"
    elif too_low.sum() > 0.05 * strong.sum():
        i = int(np.argmax(too_low))
        finding = f"Ct is {ct[i]:.2g} at {speeds[i]:.3g} m/s, too little for the power there"
    elif ct[strong].max() > _MOST_WORKING_THRUST:
        finding = f"Ct reaches {ct[strong].max():.2g} at high power, where real rotors are below 1"
    else:
        return
    _messages.warn(
        path,
        f"the thrust is implausible: {finding}. Wake losses depend on it, so check its unit, and "
        "that each heading stands over its own column",
    )


def check_curve_ends(path: Path, turbine: Turbine, rose: WindRose) -> None:
    """Warn if a turbine stands still, in wind that is common here, only as its table stops."""
    low, high = turbine.cut_in_ms, turbine.cut_out_ms
    peak_kw = turbine.power_kw(np.linspace(low, high, 200)).max()
    beyond = 1 - _share_up_to(rose, high)
    # Real machines stop at 20 to 25 m/s.
    if turbine.power_kw(high) > 0 and high < 25 and beyond > (0.001 if high < 20 else 0.02):
        _messages.warn(
            path,
            f"the power curve ends at {high:g} m/s and {turbine.power_kw(high):,.6g} kW, and the "
            f"wind is beyond its end for {beyond:.1%} of the time, making nothing. Continue the "
            "curve to the cut-out speed, which is usually 25 m/s",
        )
    if turbine.power_kw(low) > peak_kw / 5 and (below := _share_up_to(rose, low - 1e-9)) > 0.001:
        _messages.warn(
            path,
            f"the power curve starts at {low:g} m/s and {turbine.power_kw(low):,.6g} kW, and the "
            f"wind is below its start for {below:.1%} of the time, making nothing. Begin the "
            "curve at the cut-in speed",
        )


def _share_up_to(rose: WindRose, speed_ms: float) -> float:
    shares = rose.probability.sum(axis=0) / rose.probability.sum()
    if rose.speed_edges_ms is None:
        return float(shares[rose.speeds_ms <= speed_ms].sum())
    return float(np.interp(speed_ms, rose.speed_edges_ms, np.r_[0, shares.cumsum()]))
