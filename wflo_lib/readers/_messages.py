"""Notes, warnings and errors about a file, each headed by the file's name."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from .._util import notes
from .._util.checks import InputError

_quiet = ContextVar("quiet", default=False)


@contextmanager
def quietly() -> Iterator[None]:
    """Drop notes and warnings meanwhile, as when a file is read a second time."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


def note(path: Path, text: str) -> None:
    """Tell the user what was skipped, assumed or converted in reading a file."""
    if not _quiet.get():
        notes.note(f"{path.name}: {text}")


def warn(path: Path, text: str) -> None:
    """Tell the user why what was read from a file may be wrong."""
    if not _quiet.get():
        notes.warn(f"{path.name}: {text}")


def counted(count: int, thing: str) -> str:
    """Return a count with its noun, as in 1 row and 2 rows."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def listed(items: Iterable[str | int], most: int = 6) -> str:
    """Return the first few different names, in quotes, or line numbers."""
    shown = [repr(item[:60] if isinstance(item, str) else item) for item in dict.fromkeys(items)]
    return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "")


@contextmanager
def about(path: Path) -> Iterator[None]:
    """Put the file's name on any `InputError` that lacks it."""
    try:
        yield
    except InputError as error:
        if str(path) in str(error):
            raise
        raise InputError(f"{path}: {error}") from None
