"""List what a class handed in, without hidden and system files."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from wflo_lib._util.checks import InputError

from . import folder
from .entry import Entry, Status, visible

MOST_FILES = 10_000

_SYSTEM_FILE = re.compile(
    r"\..*|~\$.*|__macosx|__pycache__|thumbs\.db|desktop\.ini|icon\r", re.I | re.S
)
# Files that are read with the shapefile or GeoPackage of the same name, or only describe it.
_SIDECAR = re.compile(
    r"(.*)\.(?:shx|dbf|prj|cpg|qix|qmd|qpj|sbn|sbx|shp\.xml)|(.*\.gpkg)-(?:wal|shm)", re.S
)
# A Python environment's own parts, which hold thousands of files. Its folder may hold others too.
_ENVIRONMENT_PART = re.compile(
    r"pyvenv\.cfg|cachedir\.tag|bin|scripts|lib|lib64|include|share|etc|man", re.I
)


def find(root: Path, own: Iterable[Path]) -> tuple[list[Entry], list[str]]:
    """Return the entries in a folder and all below it, and the names of the ignored files.

    The lecturer's `own` files are no entries, and nor is a folder of theirs that is empty.
    """
    if not os.path.isdir(root):
        advice = "; unpack it, and name the folder" if root.suffix.lower() == ".zip" else ""
        raise InputError(
            f"{root}: {'not a folder' + advice if os.path.exists(root) else 'no such folder'}"
        )
    top, ours = _real(root), set(map(_real, own))
    entries: list[Entry] = []
    ignored: list[Path] = []

    def add(path: Path) -> Entry:
        if len(entries) == MOST_FILES:
            raise InputError(
                f"{root} holds more than the limit of {MOST_FILES:,} files: name the folder of "
                "one assignment"
            )
        place = path.relative_to(top)
        inside = len(place.parts) > 1 or os.path.isdir(path)
        entries.append(Entry(place, visible(place.parts[0]) if inside else ""))
        return entries[-1]

    waiting = [top]
    while waiting:
        here = waiting.pop()
        try:
            names = set(os.listdir(here))
        except OSError as error:
            if here == top:
                raise InputError(f"{root}: {error.strerror}") from None
            add(here).set_aside(Status.BROKEN, f"the folder cannot be opened: {error.strerror}")
            continue
        environment = _environments(here, names, here == top)
        system_files = environment | set(filter(_SYSTEM_FILE.fullmatch, names))
        ignored += [here / name for name in system_files]
        if names == system_files and here != top and not any(p.is_relative_to(here) for p in ours):
            state = "holds only a Python environment" if environment else "is empty"
            add(here).set_aside(Status.BROKEN, f"the folder {state}")
        if folder.earlier_digest(here):
            names -= {folder.PAGE, folder.TABLE}
        for path in (here / name for name in names - system_files - _sidecars(names)):
            if not os.path.isdir(path):
                if path not in ours:
                    add(path)
            elif _real(path) == path:
                waiting.append(path)
            else:
                add(path).set_aside(Status.BROKEN, "a link to a folder, which is not followed")
    if not entries:
        raise InputError(f"{root} holds nothing to mark: put the layout files in it")
    entries.sort(key=lambda entry: (entry.name.casefold(), entry.name))
    return entries, sorted(visible(path.relative_to(top).as_posix()) for path in ignored)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _environments(here: Path, names: set[str], is_top: bool) -> set[str]:
    """Return the names in a folder that are Python environments, or parts of one."""
    if is_top:  # any other folder here may be a student's, and so must have a row
        return {name for name in names & {"env", "venv"} if _is_only_an_environment(here / name)}
    parts = filter(_ENVIRONMENT_PART.fullmatch, names) if "pyvenv.cfg" in names else ()
    return {*parts, *(name for name in names if _is_only_an_environment(here / name))}


def _is_only_an_environment(path: Path) -> bool:
    if os.path.islink(path) or not os.path.lexists(path / "pyvenv.cfg"):
        return False
    with suppress(OSError):
        names = os.listdir(path)
        return all(_ENVIRONMENT_PART.fullmatch(n) or _SYSTEM_FILE.fullmatch(n) for n in names)
    return False


def _sidecars(names: set[str]) -> set[str]:
    lower = {name.lower() for name in names}
    matches = {name: _SIDECAR.fullmatch(name.lower()) for name in names}
    return {name for name, m in matches.items() if m and (m[2] or f"{m[1]}.shp") in lower}
