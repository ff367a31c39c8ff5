"""Telling the user what happened: routine notes, and warnings that a result may be wrong.

Both are logged on the ``wflo_lib`` logger, at the level that Python shows by default.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

LOG = logging.getLogger("wflo_lib")
_WARNING = "warning: "


def note(text: str) -> None:
    """Say what was skipped, assumed or converted."""
    LOG.warning("%s", text)


def warn(text: str) -> None:
    """Say why the result may be wrong."""
    LOG.warning("%s%s", _WARNING, text, extra={"wflo_warning": text})


def labelled(record: logging.LogRecord) -> str:
    """Return a message headed by its kind, as the command prints it."""
    warning = getattr(record, "wflo_warning", None)
    return f"WARNING: {warning}" if warning else f"note: {record.getMessage()}"


@dataclass
class Said:
    """What was said for a while, each thing once."""

    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@contextmanager
def collected() -> Iterator[Said]:
    """Gather what is said meanwhile. It is still shown as usual."""
    said = Said()

    def keep(record: logging.LogRecord) -> bool:
        warning = getattr(record, "wflo_warning", None)
        kind, text = (said.warnings, warning) if warning else (said.notes, record.getMessage())
        if record.levelno >= logging.WARNING and text not in kind:
            kind.append(text)
        return True

    LOG.addFilter(keep)
    try:
        yield said
    finally:
        LOG.removeFilter(keep)
