"""Open a user's file, whatever its encoding."""

import codecs
import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import TextIO

from .._util.checks import InputError
from . import _limits, _messages

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def require(module: str, purpose: str) -> ModuleType:
    """Import a package of the ``site`` extra, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs {module.split('.')[0]}, which comes with the 'site' extra, "
            'wflo[site]. Install it from a clone of the book with: pip install ".[site]"'
        ) from None


def check_file(path: Path, limit: int) -> None:
    """Refuse a file that is missing, unreadable, empty, or over `limit` bytes."""
    try:
        if not path.is_file():
            raise InputError(f"{path}: {'not a file' if path.exists() else 'no such file'}")
        with path.open("rb") as stream:
            size = stream.seek(0, 2)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if size == 0:
        raise InputError(f"{path}: the file is empty")
    with _messages.about(path):
        _limits.check_count(size, limit, "bytes")


@contextmanager
def open_text(path: Path, limit: int) -> Iterator[TextIO]:
    """Open a text file in the encoding that it was saved in."""
    check_file(path, limit)
    encoding = _encoding(path)
    try:
        with path.open(encoding=encoding) as stream:
            yield stream
    except UnicodeError:
        raise InputError(f"{path}: not valid {encoding} text; save it again as UTF-8") from None


def read_text(path: Path) -> str:
    """Return the whole of a document."""
    with open_text(path, _limits.DOCUMENT_BYTES) as stream:
        return stream.read().lstrip("\ufeff")


def _encoding(path: Path) -> str:
    with path.open("rb") as stream:
        block = stream.read(1 << 20)
        for mark, encoding in _BYTE_ORDER_MARKS.items():
            if block.startswith(mark):
                return encoding
        # Digits and separators in UTF-16 have a zero for every other byte.
        even, odd = block[::2].count(0), block[1::2].count(0)
        if max(even, odd) > len(block) / 4 and min(even, odd) < len(block) / 50:
            return "utf-16-be" if even > odd else "utf-16-le"
        if even or odd:
            raise InputError(f"{path}: not a text file; save it as CSV or .xlsx")
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while block:
                decoder.decode(block)
                block = stream.read(1 << 20)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            encoding = _code_page(block)
            _messages.note(
                path, f"not UTF-8, so read as {encoding}; if names look wrong, save it as UTF-8"
            )
            return encoding
    return "utf-8-sig"


def _code_page(sample: bytes) -> str:
    """Guess a legacy encoding. Only names depend on the guess: digits are the same in all."""
    words = [word for word in sample.replace(b",", b" ").split() if not word.isascii()][:500]
    text = b" ".join(words)
    try:
        text.decode("cp1252")
        # Western text has an accent here and there; other scripts have little else. Detection
        # is unreliable on a few accents, so it is kept for those scripts.
        if sum(byte > 127 for byte in text) <= max(8, 0.4 * len(text)):
            return "cp1252"
    except UnicodeDecodeError:
        pass
    from charset_normalizer import from_bytes

    pages = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950"]
    best = from_bytes(text, cp_isolation=pages).best()
    return best.encoding if best else "latin-1"
