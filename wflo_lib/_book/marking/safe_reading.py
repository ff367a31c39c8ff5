"""Read a student's file: nothing is run, and nothing outside the class's folder is opened."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import yaml

from wflo_lib._util.checks import Array, InputError
from wflo_lib.problem import Problem
from wflo_lib.readers import _text, read_layout
from wflo_lib.readers._windio import includes

MOST_BYTES = 5_000_000

# The readers would try any of these as a table.
_NO_LAYOUTS = {
    "code, which is never run": ".py .pyc .ipynb .m .r .jl .js .sh .bat .exe",
    "saved program data, which is never loaded": ".pkl .pickle .joblib .npy .npz .mat .pt",
    "a document": ".pdf .doc .docx .odt .rtf .pages .ppt .pptx .md .tex .html .htm .toml",
    "a picture or a film": ".png .jpg .jpeg .gif .svg .heic .webp .mp4 .mov",
    "an archive, which is not unpacked": ".7z .rar .tar .gz .tgz .bz2 .xz",
}


def other_kind(path: Path) -> str | None:
    """Say what a file is, if its name shows that it is no layout."""
    suffix = path.suffix.lower()
    return next((kind for kind, some in _NO_LAYOUTS.items() if suffix in some.split()), None)


def read(path: Path, root: Path, problem: Problem, hub_height_m: float | None) -> Array:
    """Return the layout in a file under `root`, which is a path with no links in it."""
    _check(path, root, "it")
    if path.suffix.lower() in (".shp", ".gpkg"):
        starts = f"{path.stem.lower()}.", f"{path.name.lower()}-"
        for part in sorted(path.parent.iterdir()):
            if part.name.lower().startswith(starts):
                _check_inside(part, root, f"its part {part.name}")
    if path.suffix.lower() in includes.SUFFIXES:
        _check_includes(path, root)
    return read_layout(path, problem, hub_height_m=hub_height_m).positions


def _check_inside(path: Path, root: Path, called: str) -> None:
    if not Path(os.path.realpath(path)).is_relative_to(root):
        raise InputError(f"{called} leads outside the folder, and is not followed")


def _check(path: Path, root: Path, called: str) -> None:
    _check_inside(path, root, called)
    if os.path.isfile(path) and (size := path.stat().st_size) > MOST_BYTES:
        raise InputError(f"{called} has {size:,} bytes, and the limit is {MOST_BYTES:,}")


def _check_includes(path: Path, root: Path) -> None:
    """Follow windIO's includes ahead of the reader, which would go wherever they lead."""
    waiting, seen = [path], set()
    while waiting:
        file = waiting.pop()
        # One file under two names may include different neighbours.
        if (key := (os.path.realpath(file.parent), file.name)) in seen:
            continue
        seen.add(key)
        for name in _includes(file):
            called, target = f"its include {name[:80]!r}", file.parent / name
            if name.startswith("//"):  # on Windows, even to look for it would use the network
                raise InputError(f"{called} leads outside the folder, and is not followed")
            _check(target, root, called)
            if target.suffix.lower() == ".nc":  # NetCDF can name other files in its turn
                raise InputError(f"{called} is NetCDF: hand in the wind farm's file alone")
            waiting += [target] if target.suffix.lower() in includes.SUFFIXES else []


def _includes(path: Path) -> Iterator[str]:
    """Yield the names that a file includes, up to any fault. The reader stops there too."""
    depth, loader = 0, getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    with suppress(InputError, yaml.YAMLError, UnicodeError):
        for event in yaml.parse(_text.read_text(path), loader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > includes.DEPTH + 1:
                return
            if isinstance(event, yaml.ScalarEvent) and event.tag == "!include":
                yield event.value.replace("\\", "/")
