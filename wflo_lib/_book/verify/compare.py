"""Set a build's results beside the expected ones."""

from __future__ import annotations

import csv
import itertools
import json
import posixpath
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any

from ..publish.results import RUN_TABLES, RUNS
from . import tables
from .expected import Expected, entry_for, stored_files, text_of
from .kinds import OPTIONAL, SPREAD_TABLES, Kind, kind_of
from .manifest import BuiltResults
from .origin import likely_cause

_EDITED = "it was changed after the build, whose manifest has another checksum"
_REMOVED = "it was removed after the build, whose manifest lists it"


@dataclass(frozen=True)
class Difference:
    """How one file departs from the release's, and why it may."""

    name: str
    details: list[str]
    cause: str


@dataclass
class Comparison:
    """What a build's results come to, beside the release's."""

    release: str
    has_checksums: bool = True
    agreeing: list[str] = field(default_factory=list)  # pictures too, which need only be there
    differences: list[Difference] = field(default_factory=list)
    other_parameters: dict[str, list[str]] = field(default_factory=dict)  # by chapter
    not_built: list[str] = field(default_factory=list)  # chapters
    needing_packages: dict[str, str] = field(default_factory=dict)  # by file, whole or in part
    strays: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        """Whether something was compared, and all of it agrees under the release's parameters."""
        compared = any(kind_of(name) is not Kind.PICTURE for name in self.agreeing)
        return compared and not self.differences and not self.other_parameters


def compare(built: BuiltResults, expected: Expected) -> Comparison:
    """Compare each chapter that the build holds, unless it ran with other parameters."""
    outcome = Comparison(" and ".join(sorted({each["release"] for each in expected.values()})))
    if built.checksums is None:
        outcome.has_checksums = False
        return outcome
    outcome.not_built = [name for name in expected if name not in built.chapters]
    outcome.strays = built.strays()
    for chapter, record in built.chapters.items():
        if chapter in expected and (changes := _changes(record, expected[chapter])):
            outcome.other_parameters[chapter] = changes
    comparable = (built.chapters.keys() & expected.keys()) - outcome.other_parameters.keys()
    wanted = _wanted_files({name: expected[name] for name in expected if name in comparable})
    contents = built.contents()
    edited = built.edited(contents)

    # Tables before the layouts behind them, so that the first differences are the ones to read.
    for name in sorted({*built.writers, *wanted}, key=lambda name: ("/" in name, name)):
        chapter, entry = wanted.get(name) or (next(iter(built.writers[name]), ""), None)
        cause = "a chapter that the release does not have"
        if chapter in built.chapters and chapter in expected:
            cause = likely_cause(built.chapters[chapter], expected[chapter])
        is_excused = not outcome.other_parameters.keys().isdisjoint(built.writers.get(name, []))
        if name not in built.writers:
            absent = _absent_packages(built.chapters[chapter])
            if package := _needed(posixpath.basename(name), absent):
                outcome.needing_packages[name] = package
                continue
            details = [f"it is missing: {chapter} did not write it"]
        elif name not in contents:
            details, cause = ["it is missing"], _REMOVED
        elif is_excused:
            details = []
        elif entry is None:
            details = ["the release has no such file"]
        else:
            absent = _absent_packages(built.chapters[chapter])
            entry, package = _without_skipped_rows(entry, contents[name], absent)
            if package:
                outcome.needing_packages[name] = package
            details = list(_file_differences(name, contents[name], entry))
        if name in edited:
            details, cause = details or ["it is not as the build wrote it"], _EDITED
        if details:
            outcome.differences.append(Difference(name, details, cause))
        elif not is_excused:
            outcome.agreeing.append(name)
    return outcome


def _changes(record: Mapping[str, Any], expected: Mapping[str, Any]) -> list[str]:
    ours, theirs = record["parameters"], expected["parameters"]
    return [
        f"{name} is {ours.get(name, 'unset')}, not {theirs.get(name, 'unset')}"
        for name in ours | theirs
        if ours.get(name) != theirs.get(name)
    ]


def _wanted_files(chapters: Expected) -> dict[str, tuple[str, Mapping[str, Any]]]:
    """Return the chapter and the entry of each file that a build of these chapters leaves."""
    wanted = stored_files(chapters)
    if parts := [wanted[name] for name in sorted(wanted) if fnmatchcase(name, RUN_TABLES)]:
        joined = tables.join(text_of(entry) for _, entry in parts)
        wanted[RUNS] = parts[0][0], {"lines": joined.split("\n")}
    return wanted


def _absent_packages(record: Mapping[str, Any]) -> list[str]:
    return [package for package in OPTIONAL if package not in record["versions"]]


def _needed(name: str, packages: list[str]) -> str | None:
    """Return the one of these packages that a file or row of this name needs, if any."""
    return next((package for package in packages if name.startswith(OPTIONAL[package])), None)


def _without_skipped_rows(
    entry: Mapping[str, Any], content: bytes, absent: list[str]
) -> tuple[Mapping[str, Any], str | None]:
    """Return a table less the rows that a build skipped for want of a package, and that package."""
    # A table of stored figures has such rows with or without the package.
    skipped = [each for each in absent if f"\n{OPTIONAL[each]}".encode() not in content]
    lines = entry.get("lines", [])
    packages = [_needed(line, skipped) for line in lines]
    if not any(packages):
        return entry, None
    kept = [line for line, package in zip(lines, packages) if not package]
    return {**entry, "lines": kept}, next(filter(None, packages))


def _file_differences(name: str, content: bytes, entry: Mapping[str, Any]) -> Iterator[str]:
    kind, ours = kind_of(name), entry_for(name, content, "sha256" in entry)
    if kind is Kind.PICTURE or ours.items() <= entry.items():
        return
    if "lines" not in ours or "lines" not in entry:
        yield "its checksum is not the release's"
        return
    try:
        if kind is Kind.WORDING:
            found, wanted = (dict(json.loads(text_of(each))) for each in (ours, entry))
            for key in "wording", "headline":
                if found.get(key) != wanted.get(key):
                    yield f"its {key} is {found.get(key)!r}; expected {wanted.get(key)!r}"
        elif name.endswith(".csv"):
            yield from tables.differences(
                tables.parse(text_of(ours)),
                tables.parse(text_of(entry)),
                exact=kind is Kind.EXACT,
                tolerances=entry.get("tolerances") if kind is Kind.SPREAD else None,
                steady=SPREAD_TABLES.get(name, ()),
            )
        else:
            pairs = itertools.zip_longest(ours["lines"], entry["lines"])
            for at, (line, model) in enumerate(pairs, start=1):
                if line != model:
                    yield f"line {at}: {line!r}; expected {model!r}"
    except (ValueError, TypeError, csv.Error) as error:
        yield f"it cannot be read: {error}"
