"""One file that was handed in, and what became of it."""

import re
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import PurePath

from wflo_lib._util.checks import Array
from wflo_lib._util.notes import Said

# Controls, line breaks, the marks that reverse text, and what stands for a byte that is no letter.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class Status(StrEnum):
    """What became of an entry, in the order in which entries are listed."""

    RANKED = "ranked"
    SUPERSEDED = "superseded"
    INFEASIBLE = "infeasible"
    BROKEN = "broken"
    NOT_A_LAYOUT = "not a layout"


@dataclass(eq=False)
class Entry:
    """A file, filled in as the marking goes on.

    Attributes
    ----------
    path
        Its place within the class's folder.
    folder
        The outermost sub-folder that it is in, if any.
    reason
        Why it is not ranked.
    figures, fine_figures
        Its scores by name, in the problem's own wind and at 1°.
    copies
        A sentence for each kind of likeness to other layouts.
    """

    path: PurePath
    folder: str = ""
    status: Status = Status.RANKED
    reason: str = ""
    layout: Array | None = None
    figures: dict[str, float] = field(default_factory=dict)
    fine_figures: dict[str, float] = field(default_factory=dict)
    rank: int | None = None
    fine_rank: int | None = None
    copies: list[str] = field(default_factory=list)
    said: Said = field(default_factory=Said)

    @property
    def name(self) -> str:
        """The path, as it is shown."""
        return visible(self.path.as_posix())

    def set_aside(self, status: Status, reason: str) -> "Entry":
        """Take the entry out of the ranking."""
        self.status, self.reason = status, visible(reason)
        return self


def visible(text: str) -> str:
    r"""Spell out whatever would break a line, command a terminal or fail to be saved.

    Examples
    --------
    >>> print(visible("Zoë\n" + b"caf\xe9".decode(errors="surrogateescape")))
    Zoë\ncaf\xe9
    """

    def spelt(match: re.Match[str]) -> str:
        byte = ord(match[0]) - 0xDC00
        return f"\\x{byte:x}" if 0x80 <= byte <= 0xFF else ascii(match[0])[1:-1]

    return _UNPRINTABLE.sub(spelt, text)
