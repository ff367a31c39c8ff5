"""What a farm's energy costs, in money: the levelised cost of energy (LCOE)."""

import math
from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np

from ._util.checks import InputError, not_negative, positive
from ._util.fingerprints import COUNTS_ONLY_IF_SET
from .turbine import Turbine
from .wind import WindRose

__all__ = ["LAND", "OFFSHORE", "Costs", "capital_recovery_factor", "exceeded", "rated_kw"]


@dataclass(frozen=True)
class Costs:
    """What a farm costs to build and to run, in any one currency.

    Parameters
    ----------
    capex_per_kw
        What is spent before it runs, for each kW of rated power, without the array cables.
    opex_per_kw_year
        What is spent each year on running it.
    fixed_charge_rate
        The share of the capital that must be earned back each year.
    losses
        The share of the energy that is lost in other ways than wakes.
    cable_per_m
        The price of laid cable, unless the cable types have their own.
    capex_fixed
        What is spent however few the turbines are, as on the link to the grid.
    foundation_per_m
        What a turbine costs more for each metre of water that it stands in.

    Examples
    --------
    >>> costs = Costs(capex_per_kw=1968, opex_per_kw_year=43, fixed_charge_rate=0.065)
    >>> round(costs.lcoe(rated_kw=1, aep_mwh=4.104))
    42
    """

    capex_per_kw: float
    opex_per_kw_year: float
    fixed_charge_rate: float
    losses: float = 0.0
    cable_per_m: float | None = None
    capex_fixed: float = 0.0
    foundation_per_m: float = field(default=0.0, metadata=COUNTS_ONLY_IF_SET)

    def __post_init__(self) -> None:
        checks = {
            "capex_per_kw": positive,
            "opex_per_kw_year": not_negative,
            "fixed_charge_rate": positive,
            "losses": not_negative,
            "capex_fixed": not_negative,
            "foundation_per_m": not_negative,
        } | ({} if self.cable_per_m is None else {"cable_per_m": not_negative})
        for name, check in checks.items():
            object.__setattr__(self, name, check(name, getattr(self, name)))
        for name in "fixed_charge_rate", "losses":
            if (value := getattr(self, name)) >= 1:
                raise InputError(
                    f"{name} must be a fraction below 1, not {value:g}: write {value:g}% as "
                    f"{value / 100:g}"
                )

    def yearly(self, rated_kw: float, cable_cost: float = 0.0) -> float:
        """Return a year's cost of a farm of this rated power: FCR × (CapEx + cables) + OpEx.

        `cable_cost` is all the capital that depends on the layout, so add any foundations to it.
        """
        capital = self.capex_per_kw * rated_kw + self.capex_fixed + cable_cost
        return self.fixed_charge_rate * capital + self.opex_per_kw_year * rated_kw

    def lcoe(self, rated_kw: float, aep_mwh: float, cable_cost: float = 0.0) -> float:
        """Return that cost for each MWh sold. `aep_mwh` is after wakes, and before `losses`."""
        sold_mwh = aep_mwh * (1 - self.losses)
        return self.yearly(rated_kw, cable_cost) / sold_mwh if sold_mwh > 0 else math.inf


# In US dollars, from NREL's Cost of Wind Energy Review, 2024 edition, less its item for the array
# or the electrical works. The price of cable is our own assumption, and other losses are left out.
LAND = Costs(1968 - 72, 43, 0.065, cable_per_m=250)
OFFSHORE = Costs(5411 - 251, 135, 0.0676, cable_per_m=1500)
NAMED_COSTS = {"land": LAND, "offshore": OFFSHORE}


def capital_recovery_factor(rate: float, years: float) -> float:
    """Return the yearly payment that repays a loan of 1 at this rate: r / (1 - (1 + r)^-years).

    Examples
    --------
    >>> round(capital_recovery_factor(0.05, 25), 4)
    0.071
    """
    rate, years = not_negative("the discount rate", rate), positive("the years", years)
    if rate >= 1:
        raise InputError(f"the discount rate must be below 1, not {rate:g}: write 5% as 0.05")
    return rate / -math.expm1(-years * math.log1p(rate)) if rate else 1 / years


def exceeded(p50: float, uncertainty: float, probability: float = 0.9) -> float:
    """Return the yield that is exceeded with some probability: by default, the P90.

    The yield is taken as normal, about `p50`, with `uncertainty` × `p50` as its deviation.

    Examples
    --------
    >>> round(exceeded(1000, 0.1))
    872
    """
    if positive("the probability", probability) >= 1:
        raise InputError(f"the probability must be below 1, not {probability:g}: P90 is 0.9")
    spread = not_negative("the uncertainty", uncertainty)
    return p50 * (1 - NormalDist().inv_cdf(probability) * spread)


def rated_kw(turbine: Turbine, wind: WindRose) -> float:
    """Return the power for which a turbine is paid: the top of its power curve.

    The paper's turbine follows v³ without end, and is rated at the strongest wind that it meets.
    """
    knots, pieces = turbine.power_pieces
    if pieces[-1, 3] > 0:
        knots = wind.speeds_ms[wind.probability.any(axis=0)]
    return float(np.max(turbine.power_kw(knots)))
