"""Read a turbine from a table of its curves."""

from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.turbine import Turbine

from .. import _limits, _messages
from .._parsed import Parsed
from .._tables.columns import CURVE_SPEED, POWER, POWER_COEFFICIENT, THRUST, THRUST_FORCE
from .._tables.table import Table, TableSpec, read_table
from . import curves
from .curves import MOST_THRUST, GivenSize

_FORMS = (
    (CURVE_SPEED, POWER, THRUST),
    (CURVE_SPEED, POWER, THRUST_FORCE),
    (CURVE_SPEED, POWER),
)
_BY_CP = ((CURVE_SPEED, POWER_COEFFICIENT, THRUST), (CURVE_SPEED, POWER_COEFFICIENT))
_EXPECTED = "speed, power_kw and, if it is known, ct"


def read_turbine_table(path: Path, size: GivenSize) -> Parsed[Turbine]:
    """Read a CSV file or a workbook."""
    table = read_table(path, TableSpec(_FORMS + _BY_CP, _EXPECTED, _limits.CURVE_POINTS))
    own = size.keywords(path.stem, None, None)
    speeds = table.complete(CURVE_SPEED)
    table.refuse(speeds < 0, CURVE_SPEED, "is negative; correct it")
    table.refuse(speeds > 100, CURVE_SPEED, "m/s is implausible: put its unit in the heading")
    ct = _thrust(table, own["diameter_m"])
    if POWER not in table.form:
        cp = speeds, table.complete(POWER_COEFFICIENT)
        watts = curves.watts_from_cp(path, cp, own["diameter_m"])
        turbine = curves.as_turbine(path, watts, None if ct is None else (speeds, ct), own)
        return Parsed(turbine, table.interpreted)

    power_kw = curves.without_idling(path, table.complete(POWER))
    rows = _without_repeats(
        path, np.column_stack([speeds, power_kw, *([] if ct is None else [ct])])
    )
    ct = curves.assumed_thrust(path, *rows.T) if ct is None else rows[:, 2]
    return Parsed(Turbine.tabulated(rows[:, 0], rows[:, 1], ct, **own), table.interpreted)


def _thrust(table: Table, diameter_m: float) -> np.ndarray | None:
    """Return the thrust coefficients, if the table has them or the force."""
    if len(table.form) < 3:
        return None
    column, speeds = table.form[2], table.numbers[CURVE_SPEED]
    # A maker's table may have no thrust, or a slightly negative one, where the rotor stands still.
    table.numbers[column][~(table.numbers[column] > 0) & (table.numbers[table.form[1]] <= 0)] = 0
    ct = table.complete(column)
    table.refuse(ct < 0, column, "is negative; correct it")
    if column is THRUST_FORCE and table.headings[column].unit:
        wind_w = curves.wind_watts(speeds, diameter_m)
        ct = np.divide(ct * speeds, wind_w, out=np.zeros(len(ct)), where=speeds > 0.1)
        _messages.note(
            table.path, f"Ct was computed from the force, for air of {curves.AIR_KG_M3} kg/m³"
        )
    way = "is it ct (%)?" if column is THRUST else "head it with its unit, as in thrust (kN)"
    table.refuse(ct > MOST_THRUST, column, f"is implausible; {way}")
    return ct


def _without_repeats(path: Path, given: np.ndarray) -> np.ndarray:
    """Return the rows of speed, power and any thrust in order, with one for each speed."""
    rows = np.unique(given, axis=0)
    # A step at cut-in or cut-out is often drawn as two rows for one speed. It is a curve's end.
    running, stopped = rows[rows[:, 1] > 0, 0], rows[rows[:, 1] == 0, 0]
    for end, beyond in zip(np.r_[running[:1], running[-1:]], (np.less_equal, np.greater_equal)):
        if end in stopped:
            rows = rows[(rows[:, 1] > 0) | ~beyond(rows[:, 0], end)]
    if len(twice := rows[1:, 0][np.diff(rows[:, 0]) == 0]):
        raise InputError(f"the curve gives the speed {twice[0]:g} m/s twice; keep one row for each")
    if dropped := len(given) - len(rows):
        _messages.note(
            path, f"skipped {_messages.counted(dropped, 'row')} that added nothing to the curve"
        )
    return rows
