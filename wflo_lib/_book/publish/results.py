"""Gather the chapters' files into one folder of results, with its manifest."""

from __future__ import annotations

import csv
import json
import platform
import re
import shutil
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from . import BuildError
from .execute import RESULTS
from .output import files
from .requirements import bounded_requirements


def gather(folders: Mapping[str, Path], results: Path) -> None:
    """Copy in each chapter's results, and join runs/*.csv into runs.csv."""
    results.mkdir()
    writers: dict[str, str] = {}
    for chapter, folder in folders.items():
        for name in files(folder / RESULTS):
            # Chapters that show the same run may each save its layout.
            if name in writers and _differ(folder / RESULTS / name, results / name):
                raise BuildError(f"chapters {writers[name]} and {chapter} both write {name}")
            writers[name] = chapter
        shutil.copytree(folder / RESULTS, results, dirs_exist_ok=True)
    rows: list[dict[str, str]] = []
    for path in sorted(results.glob("runs/*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            rows.extend(csv.DictReader(file))
    if rows:
        columns = list(dict.fromkeys(column for row in rows for column in row))
        with (results / "runs.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, columns, lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)


def _differ(one: Path, other: Path) -> bool:
    return one.read_bytes() != other.read_bytes()


def write_manifest(
    results: Path, profile: str, given: Mapping[str, Any], records: Mapping[str, Mapping[str, Any]]
) -> None:
    """Say what made the results. No date is given, so that equal builds give equal files."""
    manifest: dict[str, Any] = {
        "format": 1,
        "profile": profile,
        "parameters": dict(given),
        "seeds": {
            chapter: {name: v for name, v in record["parameters"].items() if "seed" in name}
            for chapter, record in records.items()
        },
        "chapters": {
            chapter: {key: record[key] for key in ("profile", "parameters", "versions")}
            for chapter, record in records.items()
        },
        "versions": versions(),
        "platform": platform.platform(),
    }
    for entry in manifest["chapters"].values():
        if entry["versions"] == manifest["versions"]:
            del entry["versions"]  # stated only for a page kept from another environment
    (results / "manifest.json").write_text(json.dumps(manifest, indent=2) + "\n", encoding="utf-8")


def versions() -> dict[str, str]:
    """Return the versions of Python, the library, and those of its requirements that are here."""
    found = {"python": platform.python_version()}
    for requirement in ["wflo", *bounded_requirements()]:
        name = re.split(r"[^\w.-]", requirement)[0]
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return found
