"""Compare two CSV tables, cell by cell."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Collection, Iterable, Iterator, Mapping

Rows = list[list[str]]
# By a row's first cell, then by column. None is for text that changes with the seed.
Tolerances = Mapping[str, Mapping[str, float | None]]

# Ten times the most by which two processors' tables have been seen to differ through rounding.
ROUNDING = 1e-7
# What rounding can leave of a difference between two equal energies of some 10⁶ MWh.
NEARLY_ZERO = 1e-9


def parse(text: str) -> Rows:
    """Return a table's rows, with its headings first."""
    return [row for row in csv.reader(io.StringIO(text, newline="")) if row]


def join(tables: Iterable[str]) -> str:
    """Return one table with all the rows and all the columns of these."""
    rows = [row for text in tables for row in csv.DictReader(io.StringIO(text, newline=""))]
    joined = io.StringIO()
    columns = list(dict.fromkeys(column for row in rows for column in row))
    writer = csv.DictWriter(joined, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return joined.getvalue()


def number(cell: str) -> float | None:
    """Return a cell's value, if it is a finite number."""
    try:
        value = float(cell)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def differences(
    ours: Rows,
    expected: Rows,
    *,
    exact: bool,
    tolerances: Tolerances | None = None,
    steady: Collection[str] = (),
) -> Iterator[str]:
    """Yield each difference in words. Rows are numbered as in a spreadsheet, headings and all.

    With `tolerances`, rows are matched by their first cell, since they may be sorted by a result.
    The `steady` columns get no tolerance.
    """
    if ours[:1] != expected[:1]:
        found, wanted = (", ".join(rows[0]) if rows else "none" for rows in (ours, expected))
        yield f"its columns are {found}; expected {wanted}"
        return
    if tolerances is not None:
        if sorted(row[0] for row in ours) != sorted(row[0] for row in expected):
            found, wanted = ("; ".join(row[0] for row in rows[1:]) for rows in (ours, expected))
            yield f"its rows are {found}; expected {wanted}"
            return
        by_name = {row[0]: row for row in expected}
        expected = [by_name[row[0]] for row in ours]
    if len(ours) != len(expected):
        yield f"it has {len(ours) - 1} rows below its headings; expected {len(expected) - 1}"
    for at, (row, model) in enumerate(zip(ours[1:], expected[1:]), start=2):
        place = f"row {at}{_label(model)}"
        if len(row) != len(model):
            yield f"{place} has {len(row)} cells; expected {len(model)}"
            continue
        for column, cell, wanted in zip(expected[0], row, model):
            tolerance = 0.0
            if tolerances is not None and column not in steady:
                measured = tolerances[model[0]].get(column, 0.0)
                if measured is None:
                    continue
                tolerance = measured
            if not _agree(cell, wanted, exact, tolerance):
                margin = f" ± {tolerance:g}" if tolerance else ""
                values = f"{_shown(cell)}; expected {_shown(wanted)}{margin}"
                yield f"{place}, column {column!r}: {values}"


def _agree(cell: str, wanted: str, exact: bool, tolerance: float) -> bool:
    if cell == wanted:
        return True
    ours, theirs = number(cell), number(wanted)
    if ours is None or theirs is None or exact:
        return False
    return math.isclose(ours, theirs, rel_tol=ROUNDING, abs_tol=max(tolerance, NEARLY_ZERO))


def _label(row: list[str]) -> str:
    """Return a row's first words, by which a reader can find it."""
    words = [cell for cell in row if cell.strip() and number(cell) is None][:3]
    return f" ({', '.join(words)})" if words else ""


def _shown(cell: str) -> str:
    return cell if number(cell) is not None else repr(cell)
