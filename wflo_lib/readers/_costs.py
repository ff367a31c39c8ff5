"""Read what a farm costs from a TOML file."""

import difflib
import re
from dataclasses import MISSING, fields
from pathlib import Path

from .._util.checks import InputError
from ..economics import NAMED_COSTS, Costs
from . import _messages
from ._cables import check_price
from ._problem_file import read_toml

# Wide enough for dollars, euros, kroner and yuan, and narrow enough to show a factor of 1,000.
_CAPEX_PER_KW = 100, 80_000
_OPEX_SHARE = 0.002, 0.2  # of the CapEx, each year; 2% to 4% is usual
_CHARGE_RATE = 0.02, 0.25
_MOST_LOSSES = 0.35
_FOUNDATION = 1_000, 5_000_000
_LEAST_FIXED = 10_000


def read_costs(path: Path) -> Costs:
    """Return the costs in a file whose keys are the fields of `Costs`."""
    keys = [field.name for field in fields(Costs)]
    if not path.is_file():
        raise InputError(
            f"unknown costs {str(path)!r}: give {', '.join(NAMED_COSTS)}, or a TOML file with "
            f"{', '.join(keys)}"
        )
    with _messages.about(path):
        given = read_toml(path)
        if len(given) == 1 and isinstance(table := next(iter(given.values())), dict):
            given = {key.lower().replace("-", "_"): value for key, value in table.items()}
        for key in sorted(given.keys() - set(keys)):
            near = difflib.get_close_matches(key, keys, 1)
            hint = f"did you mean {near[0]!r}?" if near else f"the keys are {', '.join(keys)}"
            hint += " Convert the value too" * bool(
                near and re.search("_(mw|km|kwh|pct|perc)", key)
            )
            raise InputError(f"unknown key {key[:40]!r}; {hint}")
        needed = [field.name for field in fields(Costs) if field.default is MISSING]
        if missing := [key for key in needed if key not in given]:
            raise InputError(f"it gives no {' or '.join(missing)}; add a line for each")
        costs = Costs(**given)
    _check_plausible(path, costs)
    return costs


def _check_plausible(path: Path, costs: Costs) -> None:
    """Warn of each figure that seems to be in another unit than its key says."""

    def doubt(key: str, why: str) -> None:
        _messages.warn(path, f"{key} = {getattr(costs, key):,.10g} is implausible{why}")

    if not _CAPEX_PER_KW[0] <= costs.capex_per_kw <= _CAPEX_PER_KW[1]:
        doubt(
            "capex_per_kw",
            " in dollars or euros, in which 1,000 to 7,000 is usual. Divide a cost for each MW by "
            "1,000, multiply one in millions for each MW by 1,000, and check opex_per_kw_year too",
        )
    elif costs.opex_per_kw_year and not (
        _OPEX_SHARE[0] <= costs.opex_per_kw_year / costs.capex_per_kw <= _OPEX_SHARE[1]
    ):
        doubt(
            "opex_per_kw_year",
            ", as 2% to 4% of capex_per_kw is usual. Give money for each kW and year, not for "
            "each MW or kWh, and not a share",
        )
    if not _CHARGE_RATE[0] <= costs.fixed_charge_rate <= _CHARGE_RATE[1]:
        doubt("fixed_charge_rate", ": it is a fraction, usually 0.05 to 0.12, so 7% is 0.07")
    if costs.losses > _MOST_LOSSES:
        doubt("losses", ": it is the fraction that is lost, so 0.5% is 0.005 and 92% kept is 0.08")
    if 0 < costs.capex_fixed < _LEAST_FIXED:
        doubt("capex_fixed", ": write it out in full, not in thousands or millions")
    if costs.foundation_per_m and not _FOUNDATION[0] <= costs.foundation_per_m <= _FOUNDATION[1]:
        doubt("foundation_per_m", ": write out what one turbine costs more for a metre of depth")
    if costs.cable_per_m:
        check_price(path, "a cable_per_m", costs.cable_per_m, "convert a price for each km")
