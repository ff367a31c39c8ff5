"""What made a chapter's results, and so why two builds of it may differ."""

from __future__ import annotations

import platform
import re
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
from nbformat import NotebookNode

from wflo_lib._util.describe import digest

from ..publish.exercises import lesson
from ..publish.requirements import bounded_requirements
from .kinds import OPTIONAL

# The packages whose versions can move a number.
NUMERICAL = ("python", "numpy", "scipy", "numba", "pandas", "shapely", "cma", "pymoo", *OPTIONAL)

_LIBRARY = Path(__file__).resolve().parents[2]
_COMPUTE_NO_RESULT = {"_book", "_cli", "_report", "_source"}


def environment() -> dict[str, Any]:
    """Return the release, a digest of its library, the packages' versions and the machine."""
    instructions = np.show_config(mode="dicts").get("SIMD Extensions", {}).get("found", [])
    return {
        "release": metadata.version("wflo"),
        "library": _library_digest(),
        "versions": _versions(),
        "platform": platform.platform(),
        "processor": " ".join([platform.machine(), *instructions]),
    }


def code_digest(notebook: NotebookNode) -> str:
    """Return a digest of a chapter's code, less that of its exercises."""
    return digest([cell.source for cell in lesson(notebook).cells if cell.cell_type == "code"])


def likely_cause(ours: Mapping[str, Any], expected: Mapping[str, Any]) -> str:
    """Say what differs between two records of a chapter, with the likeliest cause first."""
    causes = []
    if ours.get("release") != expected["release"]:
        causes.append(f"another release ({ours.get('release')}, not {expected['release']})")
    elif ours.get("code") != expected["code"]:
        causes.append("a change to the chapter's code")
    versions = [
        f"{name} {ours['versions'][name]}, not {number}"
        for name, number in expected["versions"].items()
        if ours["versions"].get(name, number) != number
    ]
    if versions:
        causes.append(f"other package versions ({'; '.join(versions)})")
    if ours.get("release") == expected["release"] and ours.get("library") != expected["library"]:
        causes.append("a change to the library's code")
    if ours.get("processor") != expected["processor"]:
        causes.append(f"another processor ({ours.get('processor')}, not {expected['processor']})")
    return ", or ".join(causes) or (
        "the data files or the system's own maths library, since the code, the packages and the "
        "kind of processor are the release's"
    )


def _library_digest() -> str:
    paths = {path.relative_to(_LIBRARY).as_posix(): path for path in _LIBRARY.rglob("*.py")}
    names = sorted(name for name in paths if name.partition("/")[0] not in _COMPUTE_NO_RESULT)
    return digest([(name, paths[name].read_bytes().replace(b"\r\n", b"\n")) for name in names])


def _versions() -> dict[str, str]:
    """Return the versions of Python, the library, and those of its requirements that are here."""
    found = {"python": platform.python_version()}
    for requirement in ["wflo", *bounded_requirements()]:
        name = re.split(r"[^\w.-]", requirement)[0]
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return found
