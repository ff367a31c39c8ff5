"""Read the types of cable on offer, from a table or a windIO farm."""

from collections.abc import Sequence
from pathlib import Path

from .._util.checks import InputError
from ..cables import CableType
from . import _messages
from ._parsed import Parsed
from ._tables.columns import CABLE_CAPACITY, CABLE_NAME, CABLE_PRICE
from ._tables.table import TableSpec, read_table
from ._windio import document

_MOST_TYPES = 100
# A string of a real farm has up to about 15 turbines, and a 66 kV cable carries about 100 MW.
_LONG_STRING, _LONGEST_STRING = 15, 50
_HIGH_MW, _HIGHEST_MW = 100, 300
_PRICES_PER_M = 5, 20_000  # wide enough for dollars, euros, kroner and yuan
_IN_TURBINES = CABLE_CAPACITY.unit_advice
_EXPECTED = "capacity (in turbines) and price_per_m"


def read_rows(path: Path) -> Parsed[list[CableType]]:
    """Read a CSV file or a workbook."""
    form = CABLE_CAPACITY, CABLE_PRICE
    table = read_table(path, TableSpec([form], _EXPECTED, _MOST_TYPES, "types", [CABLE_NAME], True))
    capacities, prices = table.complete(CABLE_CAPACITY), table.complete(CABLE_PRICE)
    whole = f"must be a whole number, from 1; {_IN_TURBINES}"
    table.refuse((capacities < 1) | (capacities % 1 != 0), CABLE_CAPACITY, whole)
    table.refuse(prices <= 0, CABLE_PRICE, "must be above zero; correct it")
    names = table.text.get(CABLE_NAME) or [""] * len(prices)
    types = [CableType(int(q), price, name) for q, price, name in zip(capacities, prices, names)]
    return Parsed(_checked(path, types), table.interpreted)


def read_windio(path: Path) -> Parsed[list[CableType]]:
    """Read the cables of a farm's collection array. windIO gives their capacity no unit."""
    content, key = document.load(path), "electrical_collection_array"
    with document.schema_errors(path):
        cables = document.part_with(content, key)[key]["cables"]
        # IEA Wind's 740 MW plant is older than the schema, and has its own keys and no prices.
        counted = "turbines_supplied" if "turbines_supplied" in cables else "capacity"
        if counted not in cables and "current_capacity" in cables:
            raise InputError(f"current_capacity is in amps. Under capacity, {_IN_TURBINES}")
        capacities = [float(value) for value in _as_list(cables[counted])]
        prices = _as_list(cables.get("cost") or [None] * len(capacities))
        names = _as_list(cables.get("cable_type") or [""] * len(capacities))
        if not 0 < len(capacities) == len(prices) == len(names) <= _MOST_TYPES:
            raise InputError(
                f"give from 1 to {_MOST_TYPES} types of cable, with lists of {counted}, cost and "
                "cable_type of one length"
            )
        if odd := [value for value in capacities if not value.is_integer()]:
            raise InputError(f"a capacity of {odd[0]:g} is not a whole number; {_IN_TURBINES}")
        types = [
            CableType(int(q), price, name) for q, price, name in zip(capacities, prices, names)
        ]
    return Parsed(_checked(path, types), ["capacities to be in turbines"] * (counted == "capacity"))


def check_loads(path: Path, types: Sequence[CableType], rated_kw: float) -> None:
    """Warn of capacities that are plausible as numbers, but not for turbines of this power."""
    most = max(each.capacity for each in types)
    if most <= _LONGEST_STRING and (doubt := doubt_about_capacity(most, rated_kw)):
        _messages.warn(path, doubt)


def doubt_about_capacity(capacity: int, rated_kw: float) -> str:
    """Say why so many turbines are more than a real cable carries, or return ""."""
    load_mw = capacity * rated_kw / 1000
    if load_mw <= (_HIGH_MW if capacity > _LONG_STRING else _HIGHEST_MW):
        return ""
    return (
        f"a capacity of {capacity} turbines is {load_mw:,.0f} MW on one cable, which is "
        f"implausible. If it is in MW, MVA or amps, {_IN_TURBINES}"
    )


def check_price(path: Path, what: str, price_per_m: float, advice: str) -> None:
    """Warn of a price that is unlikely to be for a metre of cable."""
    if not _PRICES_PER_M[0] <= price_per_m <= _PRICES_PER_M[1]:
        _messages.warn(
            path,
            f"{what} of {price_per_m:,.10g} for a metre is implausible in dollars or euros, in "
            f"which 100 to 2,000 is usual: {advice}",
        )


def _checked(path: Path, types: list[CableType]) -> list[CableType]:
    """Return the types, having warned of any that seem to be in other units."""
    if (most := max(each.capacity for each in types)) > _LONGEST_STRING:
        _messages.warn(
            path,
            f"a capacity of {most:,} turbines on one cable is implausible. If it is in amps, kW "
            f"or MW, {_IN_TURBINES}",
        )
    if prices := [each.price_per_m for each in types if each.price_per_m]:
        extreme = min(prices) if min(prices) < _PRICES_PER_M[0] else max(prices)
        advice = "give it for a metre, or put its unit in a table's heading, as in cost (k€/km)"
        check_price(path, "a price", extreme, advice)
    return types


def _as_list(value: object) -> list:
    return value if isinstance(value, list) else [value]
