"""data/expected.json: the release's own results, chapter by chapter.

A chapter has its parameters, what made it, and its ``files``. A file is held as its ``lines``, or
as a ``sha256`` if it is large and must be exact. Of a picture there is only the name. A table that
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
_LARGE_BYTES = 100_000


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


def entry_for(name: str, content: bytes) -> dict[str, Any]:
    """Return what is stored of one file."""
    kind = kind_of(name)
    if kind is Kind.PICTURE:
        return {}
    content = content.replace(b"\r\n", b"\n")
    is_binary = content.decode(errors="replace").encode() != content
    if is_binary or (kind is Kind.EXACT and len(content) > _LARGE_BYTES):
        return {"sha256": checksum(content)}
    return {"lines": content.decode().split("\n")}


def text_of(entry: Mapping[str, Any]) -> str:
    """Return the text of a file that is held as its lines."""
    return "\n".join(entry["lines"])
