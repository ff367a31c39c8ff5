"""data/expected.json: the release's own results, chapter by chapter.

A chapter has its parameters, what made it, and its ``files``. A file is held as its ``lines``, or
as a ``sha256`` if it is bulky and must be exact. Of a picture there is only the name. A table that
goes through BLAS has ``tolerances`` too, by row and column.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wflo_lib._util.checks import InputError
from wflo_lib._util.files import write_atomically

from .kinds import Kind, kind_of
from .manifest import checksum

Expected = dict[str, dict[str, Any]]

RENEW = "python -m wflo_lib._book.verify.renew"
_FORMAT = 1
# Beyond these, an exact file or a chapter's exact layouts are held by checksum, to save room.
_MOST_BYTES, _MOST_LAYOUTS = 100_000, 100


def expected_path(root: Path) -> Path:
    """Return where the book with its sources in `root` keeps its expected results."""
    return root / "data" / "expected.json"


def read_expected(root: Path) -> Expected:
    """Return each chapter's expected results, or nothing if the book has none."""
    path = expected_path(root)
    if not path.is_file():
        return {}
    try:
        return dict(json.loads(path.read_bytes())["chapters"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged; restore it from the release") from None


def write_expected(root: Path, expected: Expected) -> None:
    """Store the expected results, a line of a table to a line, so that a renewal can be read."""
    text = json.dumps({"format": _FORMAT, "chapters": expected}, indent=0, ensure_ascii=False)
    write_atomically(expected_path(root), text + "\n")


def entries_for(contents: Mapping[str, bytes]) -> dict[str, dict[str, Any]]:
    """Return what is stored of each of a chapter's files."""
    exact = {name for name in contents if kind_of(name) is Kind.EXACT}
    bulky = {name for name in exact if len(contents[name]) > _MOST_BYTES}
    layouts = {name for name in exact if name.startswith("layouts/")}
    bulky |= layouts if len(layouts) > _MOST_LAYOUTS else set()
    return {name: entry_for(name, content, name in bulky) for name, content in contents.items()}


def entry_for(name: str, content: bytes, checksum_only: bool) -> dict[str, Any]:
    """Return a file in the form in which it is stored."""
    if kind_of(name) is Kind.PICTURE:
        return {}
    content = content.replace(b"\r\n", b"\n")
    text = content.decode(errors="replace")
    if checksum_only or text.encode() != content:
        return {"sha256": checksum(content)}
    return {"lines": text.split("\n")}


def stored_files(chapters: Expected) -> dict[str, tuple[str, Mapping[str, Any]]]:
    """Return the first chapter that writes each file, and its entry there."""
    return {
        name: (chapter, entry)
        for chapter, record in reversed(chapters.items())
        for name, entry in record["files"].items()
    }


def text_of(entry: Mapping[str, Any]) -> str:
    """Return the text of a file that is held as its lines."""
    return "\n".join(entry["lines"])
