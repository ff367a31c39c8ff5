"""Split a file into rows of text, in each way that might be right: by separator, or by sheet."""

import csv
import itertools
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from wflo_lib._util.checks import InputError

from .. import _limits, _messages, _text

Row = tuple[int, list[str]]  # its line, and its cells

_SEPARATORS = (",", ";", "\t", "|", " ")
# The header is looked for in this much of a file.
HEAD_LINES = 500
_HEAD_CELLS = 50_000
_BROKEN_WORKBOOK = (
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError),
    *(ArithmeticError, AttributeError, LookupError, SyntaxError, TypeError, ValueError),
)
# Neither a unit in brackets nor the word after a comment sign is a column of its own.
_JOINS = re.compile(r"(?<!\s)\s++(?=[(\[])|(?<=^#)\s++")


@dataclass(frozen=True)
class Splitting:
    """One way to split a file.

    Attributes
    ----------
    separator
        What separates the cells, or "" in a workbook.
    head
        The first rows that hold anything.
    rows
        Given the header's width, yields every row. Only one splitting of a file may be asked.
    """

    separator: str
    head: list[Row]
    rows: Callable[[int], Iterator[Row]]


def splittings(path: Path, stack: ExitStack) -> Iterator[Splitting]:
    """Yield the ways to split a file, which stays open until the stack closes."""
    return (_sheets if path.suffix.lower() in (".xlsx", ".xlsm") else _dialects)(path, stack)


def cell(cells: list[str], index: int) -> str:
    """Return one cell of a row, which may end before it."""
    return cells[index] if index < len(cells) else ""


def _head(rows: Iterator[Row]) -> list[Row]:
    head, cells = [], 0
    for row in itertools.islice(rows, HEAD_LINES):
        if "".join(row[1]).strip():
            head.append(row)
            cells += len(row[1])
        if cells > _HEAD_CELLS and len(head) > 2:
            break
    return head


def _dialects(path: Path, stack: ExitStack) -> Iterator[Splitting]:
    stream = stack.enter_context(_text.open_text(path, _limits.TABLE_BYTES))
    with path.open("rb") as raw:  # far quicker than finding out by parsing
        lines = sum(block.count(b"\n") for block in iter(lambda: raw.read(1 << 20), b""))
    _limits.check_count(lines, _limits.ROWS, "lines")
    start = list(itertools.islice(stream, HEAD_LINES))

    def until_fault(separator: str) -> Iterator[Row]:
        # A fault may be only the wrong separator's. If not, reading the rows meets it again.
        with suppress(InputError):
            yield from _split(start, separator)

    def rows(separator: str, width: int) -> Iterator[Row]:
        return _split(itertools.chain(start, stream), separator)

    for separator in _SEPARATORS:
        yield Splitting(separator, _head(until_fault(separator)), partial(rows, separator))


def _split(lines: Iterable[str], separator: str) -> Iterator[Row]:
    if separator == " ":
        lines = (_JOINS.sub("", line.strip()) for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    swallowed, start = re.compile(rf"\n.*\d{re.escape(separator)} ?-?\d"), 1
    try:
        for cells in reader:
            # An unclosed quote would swallow the rows after it without a word.
            if reader.line_num > start and any(map(swallowed.search, cells)):
                raise InputError(
                    f"line {start}: a quotation mark is not closed; close or remove it"
                )
            yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"line {start}: not a table ({error}); look there for a stray quotation mark"
        ) from None


def _sheets(path: Path, stack: ExitStack) -> Iterator[Splitting]:
    import openpyxl

    _text.check_file(path, _limits.DOCUMENT_BYTES)
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(item.file_size for item in archive.infolist())
        _limits.check_count(unpacked, _limits.TABLE_BYTES, "bytes when unpacked")
        book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    except InputError:
        raise
    except _BROKEN_WORKBOOK as error:
        raise InputError(f"not an Excel workbook ({error}); save it again, or as CSV") from None
    stack.enter_context(closing(book))
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    visited = 0

    def cells_of(sheet: Any, width: int | None) -> Iterator[Row]:
        # A few bytes can name a cell far to the right or below, and openpyxl fills the gap.
        nonlocal visited
        sheet.reset_dimensions()  # some programs record a wrong size
        try:
            for line, values in enumerate(sheet.iter_rows(max_col=width, values_only=True), 1):
                visited += len(values)
                _limits.check_count(line, _limits.SHEET_ROWS, "rows in a sheet")
                _limits.check_count(visited, _limits.SHEET_CELLS, "cells, counting empty ones")
                yield line, _as_text(values)
        except InputError:
            raise
        except _BROKEN_WORKBOOK as error:
            raise InputError(
                f"the sheet {sheet.title!r} is damaged ({error}); save it again, or as CSV"
            ) from None

    def rows(sheet: Any, width: int) -> Iterator[Row]:
        if len(sheets) > 1:
            which = f"the first of {len(sheets)} that has the columns"
            _messages.note(path, f"read the sheet {sheet.title!r}, {which}")
        return cells_of(sheet, width)

    for sheet in sheets:
        yield Splitting("", _head(cells_of(sheet, None)), partial(rows, sheet))


def _as_text(values: tuple[Any, ...]) -> list[str]:
    """Return a sheet's row up to its last value: formatting alone can make a row very long."""
    left = len(values) - values.count(None)
    cells: list[str] = []
    for value in values:
        if not left:
            break
        cells.append("" if value is None else str(value))
        left -= value is not None
    return cells
