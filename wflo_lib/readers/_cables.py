"""Read the types of cable on offer, from a table or a windIO farm."""

from pathlib import Path

from .._util.checks import InputError
from ..cables import CableType
from ._parsed import Parsed
from ._tables.columns import CABLE_CAPACITY, CABLE_NAME, CABLE_PRICE
from ._tables.table import TableSpec, read_table
from ._windio import document

_MOST_TYPES = 100
_EXPECTED = "capacity (in turbines) and price_per_m"


def read_rows(path: Path) -> Parsed[list[CableType]]:
    """Read a CSV file or a workbook."""
    form = CABLE_CAPACITY, CABLE_PRICE
    table = read_table(path, TableSpec([form], _EXPECTED, _MOST_TYPES, "types", [CABLE_NAME], True))
    capacities, prices = table.complete(CABLE_CAPACITY), table.complete(CABLE_PRICE)
    whole = "must be a whole number of turbines, from 1; divide a rating in MW by a turbine's"
    table.refuse((capacities < 1) | (capacities % 1 != 0), CABLE_CAPACITY, whole)
    table.refuse(prices <= 0, CABLE_PRICE, "must be above zero; correct it")
    names = table.text.get(CABLE_NAME) or [""] * len(prices)
    types = [CableType(int(q), price, name) for q, price, name in zip(capacities, prices, names)]
    return Parsed(types, table.interpreted)


def read_windio(path: Path) -> Parsed[list[CableType]]:
    """Read the cables of a farm's collection array. windIO gives their capacity no unit."""
    content, key = document.load(path), "electrical_collection_array"
    with document.schema_errors(path):
        cables = document.part_with(content, key)[key]["cables"]
        columns = cables["capacity"], cables["cost"], cables["cable_type"]
        if len(set(map(len, columns))) > 1 or len(columns[0]) > _MOST_TYPES:
            raise InputError(f"give up to {_MOST_TYPES} types, each with a capacity and a cost")
        return Parsed([CableType(*row) for row in zip(*columns)], ["capacities to be in turbines"])
