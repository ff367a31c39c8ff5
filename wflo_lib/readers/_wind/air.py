"""Find the air's density in a record: from its pressure and temperature, or a column of its own."""

import re

import numpy as np

from wflo_lib._util.checks import InputError

from .._tables import numerals
from .._tables.columns import DENSITY, GUST, PRESSURE, TEMPERATURE, Column
from .._tables.table import Table
from .measured import MeasuredAir

COLUMNS = (PRESSURE, TEMPERATURE, DENSITY)

_GAS_CONSTANT = 287.05  # of dry air, in J/(kg K)
# What is met at wind farms, up to 5,000 m. Anything else is a gap, or is in another unit.
_RANGES = {PRESSURE: (50_000, 110_000), TEMPERATURE: (213, 333), DENSITY: (0.5, 1.7)}
_OUR_UNITS = {PRESSURE: "Pa", TEMPERATURE: "K", DENSITY: "kg/m³"}
# Tried in this order where no unit is stated.
_GUESSES = {PRESSURE: ("pa", "hpa", "kpa", "atm", "inhg"), TEMPERATURE: ("k", "c", "f")}
_HOTTEST_MEAN_K = 311  # a record that seems warmer than 38 °C is in Fahrenheit
_ZEROS_K = {"c": 273.15, "f": 459.67 * 5 / 9}
_SCALE_NAMES = {"k": "K", "c": "°C", "f": "°F"}
_MOST_ROWS = 200_000  # ample for a mean


def air_in(table: Table) -> MeasuredAir:
    """Return the mean density of a record's air, or why it cannot be known."""
    try:
        if DENSITY in table.text:
            density, how = _readings(table, DENSITY)
        elif PRESSURE not in table.text or TEMPERATURE not in table.text:
            return MeasuredAir()
        elif GUST in table.text:
            raise InputError("Meteostat's pressure is that at sea level")
        else:
            (pascals, one), (kelvins, other) = (_readings(table, c) for c in COLUMNS[:2])
            density, how = pascals / (_GAS_CONSTANT * kelvins), f"{one} and {other}"
        if np.isnan(density).all():
            raise InputError("no row has both a pressure and a temperature")
    except InputError as error:
        return MeasuredAir(source=str(error))
    return MeasuredAir(float(np.nanmean(density)), how)


def _readings(table: Table, column: Column) -> tuple[np.ndarray, str]:
    """Return a column in our unit, with NaN for each gap, and how it was understood."""
    heading, cells = table.headings[column], table.text[column]
    cells = cells[:: len(cells) // _MOST_ROWS + 1]
    given = np.array([numerals.parse(text.replace(",", "."), ".") for text in cells])
    if heading.unit and heading.unit not in column.units:
        raise InputError(f"the unit of {heading.text!r} is unknown")
    low, high = _RANGES[column]
    for unit in [heading.unit] if heading.unit else _GUESSES.get(column, ("kg/m3",)):
        scale = re.sub("^(°|deg(rees)?)", "", unit)[0] if column is TEMPERATURE else ""
        zero = _ZEROS_K.get(scale, 0)
        values = given * column.units[unit] + zero
        fits = (values >= low) & (values <= high)
        is_read = np.isfinite(given) & ~np.isin(abs(given), (99.9, 999, 999.9, 9999)) | fits
        if fits.any() and fits.sum() >= is_read.sum() / 2:
            if unit == "c" and not heading.unit and values[fits].mean() > _HOTTEST_MEAN_K:
                continue
            at = f" at {heading.height_m:g} m" if heading.height_m else ""
            assumed = "" if heading.unit else ", by the size of its numbers"
            shown = _SCALE_NAMES.get(scale) or unit.replace("pa", "Pa").replace("hg", "Hg")
            return np.where(fits, values, np.nan), f"{heading.text!r}{at} (in {shown}{assumed})"
    raise InputError(
        f"{heading.text!r} is not from {low:,g} to {high:,g} {_OUR_UNITS[column]}"
        + (f", when read in {heading.unit}" if heading.unit else ", in any usual unit")
    )
