"""Numbers as people type them: with either decimal mark, grouped digits, or missing."""

import math
import re
import unicodedata
from collections.abc import Iterable

from wflo_lib._util.checks import InputError

_MISSING = re.compile(r"|-+|\?|[-+]?nan|n/?a|n\.a\.|null|none|missing|#[\w/]+[!?]?", re.IGNORECASE)
_NO_READING = {"m", "mm", "calm", "vrb", "var", "variable", "//", "///", "***", "****"}
_NUMBER = re.compile(r"[-+]?(?=[.,]?\d)[\d.,]+(e[-+]?\d+)?[%°]?", re.IGNORECASE)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d\d)*(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GAPS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))| (?=[%°])|^'")


def tidy(cell: str) -> str:
    """Return a cell with plain digits and signs, and no spaces between groups of digits."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-")
        cell = re.sub("[\ufeff\u200b\u200e\u200f]", "", cell)
    return _GAPS.sub("", cell.strip())


def is_number(cell: str) -> bool:
    """Say whether a cell is written like a number."""
    return bool(_NUMBER.fullmatch(tidy(cell)))


def is_missing(cell: str) -> bool:
    """Say whether a cell is empty, or a usual way of saying that there is no value."""
    return bool(_MISSING.fullmatch(tidy(cell)))


def is_gap(cell: str) -> bool:
    """Say whether a cell is missing, or one of the words that weather records have for that."""
    return is_missing(cell) or cell.strip().lower() in _NO_READING


def parse(cell: str, mark: str) -> float:
    """Return a cell's value, given the decimal mark, or NaN if it is not a number."""
    text = tidy(cell)
    if not _NUMBER.fullmatch(text):
        return math.nan
    text, group = text.rstrip("%°"), "," if mark == "." else "."
    if group in text and not _GROUPED[mark].fullmatch(text):
        return math.nan
    try:
        return float(text.replace(group, "").replace(mark, "."))
    except ValueError:
        return math.nan


def decimal_mark(cells: Iterable[tuple[int, str]], separator: str) -> str:
    """Return the decimal mark of a table, from its (line, cell) pairs, or "" if none has one."""
    doubtful = None
    for line, cell in cells:
        if cell.isdigit():
            continue
        text = tidy(cell)
        if _EITHER.fullmatch(text):
            doubtful = doubtful or (line, text)
        elif "." in text or "," in text:
            marks = [mark for mark in ".," if not math.isnan(parse(text, mark))]
            if marks:
                return marks[0]
    if doubtful is None:
        return ""
    # Where the separator is a comma the decimal mark is a point, and semicolons are used where
    # it is a comma. Anything else might be either.
    line, text = doubtful
    if separator == "," or ("." in text and separator != ";"):
        return "."
    if separator == ";" and "," in text:
        return ","
    raise InputError(
        f"line {line}: {text!r} is ambiguous: its mark may be a decimal mark or may separate "
        "thousands. Save the file with no thousands separators, or with commas between columns"
    )
