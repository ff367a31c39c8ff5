"""Choosing some layers or KML folders of a file, as in ``site.gpkg#lease``."""

import os
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from wflo_lib._util.checks import InputError

from .. import _messages

# Formats with layers, of which FILE#NAME chooses some. wflo writes none of them.
_LAYERED = (".gpkg", ".zip", ".kml", ".kmz")


def split(source: str | os.PathLike[str], suffixes: tuple[str, ...] = _LAYERED) -> tuple[Path, str]:
    """Return the file and the choice of layer in ``site.gpkg#lease``, or in a plain path."""
    path = Path(source)
    if not os.path.exists(path):
        for at in (i for i, letter in enumerate(path.name) if letter == "#"):
            if path.name[:at].lower().endswith(suffixes):
                return path.with_name(path.name[:at]), path.name[at + 1 :]
    return path, ""


def is_chosen(name: str, choice: str) -> bool:
    """Say whether a choice, in which * stands for any text, matches a name."""
    name, choice = name.casefold(), choice.casefold()
    return not choice or name == choice or fnmatchcase(name, choice)


def no_such_layer(choice: str, names: Sequence[str]) -> InputError:
    """Return the error for a choice that matches no name."""
    return InputError(
        f"nothing is named {choice!r}; after the #, put one of {_messages.listed(names)}"
    )


def example(path: Path, layers: Sequence[str]) -> str:
    """Return how the first of these layers that has a name would be chosen, for a message."""
    name = next((layer for layer in layers if layer), "NAME")
    return f"{path.name}#{name.rpartition('/')[2]}"
