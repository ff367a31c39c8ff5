"""Gather the chapters' files into one folder of results."""

from __future__ import annotations

import shutil
from collections.abc import Mapping
from fnmatch import fnmatchcase
from pathlib import Path

from ..verify.tables import join
from . import BuildError
from .execute import RESULTS
from .output import files

RUNS, RUN_TABLES = "runs.csv", "runs/*.csv"


def gather(folders: Mapping[str, Path], results: Path) -> dict[str, list[str]]:
    """Copy in each chapter's results, and join runs/*.csv into runs.csv.

    Return the chapters behind each file.
    """
    results.mkdir()
    writers: dict[str, list[str]] = {}
    for chapter, folder in folders.items():
        for name in files(folder / RESULTS):
            # Chapters that show the same run may each save its layout.
            if name in writers and _differ(folder / RESULTS / name, results / name):
                raise BuildError(f"chapters {writers[name][-1]} and {chapter} both write {name}")
            writers.setdefault(name, []).append(chapter)
        shutil.copytree(folder / RESULTS, results, dirs_exist_ok=True)
    if parts := sorted(name for name in writers if fnmatchcase(name, RUN_TABLES)):
        joined = join((results / name).read_text(encoding="utf-8") for name in parts)
        (results / RUNS).write_bytes(joined.encode())
        writers[RUNS] = sorted({chapter for name in parts for chapter in writers[name]})
    return writers


def _differ(one: Path, other: Path) -> bool:
    return one.read_bytes() != other.read_bytes()
