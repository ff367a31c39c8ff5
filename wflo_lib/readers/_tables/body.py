"""Read the rows below a header: leave out those that are not data, and convert the rest."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from wflo_lib._util.checks import InputError

from . import angles, numerals
from .columns import SEXAGESIMAL, Column
from .header import Form, Header, is_remark, is_value
from .rows import Row, cell

_TOTAL = re.compile(
    r"(grand )?(totals?|sum|summe|gesamt|mean|average|all( sectors)?|omni):?", re.IGNORECASE
)


@dataclass
class RowFilter:
    """Tells rows of data from comments, totals and repeated headers.

    Attributes
    ----------
    has_names
        Whether the rows are things with names, of which "Total" may be one.
    skipped
        The lines that were left out.
    labelled
        The lines kept although they say "total" or the like. `totals` decides on them.
    """

    header: Header
    form: Form
    indexes: Mapping[Column, int]
    separator: str
    has_names: bool
    skipped: list[int] = field(default_factory=list)
    labelled: list[int] = field(default_factory=list)

    def data(self, batch: list[Row]) -> list[Row]:
        """Return the rows that hold data."""
        width = len(self.header.cells)
        plain = [len(cells) == width and cells[0][:1].isdigit() for _, cells in batch]
        plain[-3:] = [False] * len(plain[-3:])  # a total may be labelled in any column
        return [row for row, is_plain in zip(batch, plain) if is_plain or self._is_data(*row)]

    def _is_data(self, line: int, cells: list[str]) -> bool:
        filled = [text.strip() for text in cells if text.strip(" \t\xa0\x1a")]
        if not filled:
            return False
        is_total = any(map(_TOTAL.fullmatch, filled))
        if is_total or is_remark(cells, self.header):
            whole = all(
                is_value(c, cell(cells, i)) for c, i in self.indexes.items() if c in self.form
            )
            if not whole or (_TOTAL.fullmatch(filled[0]) and not self.has_names):
                self.skipped.append(line)
                return False
            self.labelled += [line] * is_total
        width = len(self.header.cells)
        if self.separator and "".join(cells[width:]).strip():
            raise InputError(
                f"line {line}: {len(cells)} values under {width} headings. If numbers have "
                "commas in them, separate the columns with semicolons"
            )
        return True


def totals(numbers: list[np.ndarray], labelled: np.ndarray) -> np.ndarray:
    """Return which of the labelled rows hold, in every column, the others' sum or mean."""
    found = labelled & ((~labelled).sum() > 1)
    for values in numbers if found.any() else ():
        others = values[~labelled & ~np.isnan(values)]
        total, mean = others.sum(), others.sum() / max(len(others), 1)
        rounding = 0.02 * np.ptp(others) if len(others) else 0
        found &= np.isclose(values, total, 1e-3) | np.isclose(values, mean, 1e-9, rounding)
    return found


def values(column: Column, unit: str, cells: list[str], lines: np.ndarray, mark: str) -> np.ndarray:
    """Return cells as numbers in our units, with NaN for a gap."""
    factor = column.units.get(unit, 1.0)
    for line, text in zip(lines, cells) if unit in SEXAGESIMAL else ():
        if numerals.is_number(text):  # 55.0036 might be 55°00'36"
            raise InputError(
                f"line {line}: {column.name} {text[:40]!r} is under a heading of degrees and "
                "minutes; write it as 55°00'36\", or head decimal degrees (deg)"
            )
    known: dict[str, float] = {}
    numbers = np.empty(len(cells))
    for i, text in enumerate(cells):
        try:
            # Most cells are plain. A point where the mark is a comma must not pass as one.
            value = float(text if mark == "." else text.replace(".", "?").replace(",", "."))
            numbers[i] = value * factor
        except ValueError:
            if text not in known:
                known[text] = _unusual_value(column, text, lines[i], mark, factor)
            numbers[i] = known[text]
    if (huge := abs(numbers) > 1e100).any():
        i = int(np.argmax(huge))
        raise InputError(
            f"line {lines[i]}: {column.name} {cells[i][:40]!r} is not a finite number; correct it"
        )
    return numbers


def _unusual_value(column: Column, text: str, line: int, mark: str, factor: float) -> float:
    word = text.strip().lower()
    if word in column.words:
        return column.words[word]
    if word == "calm" and column.has_height and not column.words:
        return 0.0
    if numerals.is_gap(text) if column.has_height else numerals.is_missing(text):
        return np.nan
    if column.hemispheres and not numerals.is_number(text):
        try:
            return angles.degrees(text, column.hemispheres)
        except ValueError as error:
            raise InputError(f"line {line}: {column.name} {text[:40]!r} {error}") from None
    value = numerals.parse(text, mark)
    if word[-1] in "%°":
        factor = column.units.get(word[-1], np.nan)
    if np.isnan(value * factor):
        mixed = numerals.is_number(text) and np.isnan(value)
        hint = f" in a file whose decimal mark is {mark!r}" if mixed else ""
        raise InputError(
            f"line {line}: {column.name} {text[:40]!r} is not a number{hint}; correct it, or "
            "delete the row"
        )
    return value * factor
