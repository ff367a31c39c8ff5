"""Store a build's results as the expected ones: ``python -m wflo_lib._book.verify.renew [DIR]``.

A build of some chapters renews those, and leaves the others as they are.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from joblib import cpu_count

from wflo_lib._util.checks import InputError
from wflo_lib._util.files import source_path

from ..publish import BuildError
from ..publish.output import CACHE
from ..publish.parameters import declared
from ..publish.results import RUNS
from ..publish.source import BookSource
from . import spread, tables
from .expected import RENEW, entries_for, expected_path, read_expected, text_of, write_expected
from .kinds import OPTIONAL, SPREAD_TABLES
from .manifest import BuiltResults
from .origin import NUMERICAL, code_digest


def renew(source: BookSource, out: Path, jobs: int) -> list[str]:
    """Store the results of the build in `out`, and return the chapters that it holds."""
    built, old = BuiltResults.read(out), read_expected(source.root)
    contents = built.contents()
    if built.checksums is None:
        raise InputError(f"an earlier release made {out}; build it again")
    if changed := built.edited(contents) | (built.writers.keys() - contents.keys()):
        raise InputError(f"{min(changed)} is not as the build wrote it; build again")
    renewed = [name for name in source.chapters if name in built.chapters]
    for chapter in renewed:
        if fault := _fault(source, chapter, built.chapters[chapter]):
            raise InputError(f"{chapter} {fault}; run `wflo build --only {chapter}` first")

    new = {}
    for chapter in renewed:
        record = built.chapters[chapter]
        names = [name for name, writers in built.writers.items() if chapter in writers]
        entries = entries_for({name: contents[name] for name in names if name != RUNS})
        new[chapter] = {
            **{key: record[key] for key in ("parameters", "release", "library", "code")},
            "versions": {k: v for k, v in record["versions"].items() if k in NUMERICAL},
            "processor": record["processor"],
            "files": entries,
        }
        unmeasured = _keep_tolerances(entries, old.get(chapter, {}).get("files", {}))
        if unmeasured:
            print(f"Running {chapter} with other seeds, for its tolerances", file=sys.stderr)
            notebook, seed = source.notebook(chapter), record["parameters"]["seed"]
            cache = (built.folder.parent / CACHE).absolute()
            others = spread.with_other_seeds(chapter, notebook, seed, unmeasured, jobs, cache)
            for name, versions in others.items():
                own = tables.parse(text_of(entries[name]))
                entries[name]["tolerances"] = spread.tolerances(name, [own, *versions])
    merged = old | new
    write_expected(source.root, {name: merged[name] for name in source.chapters if name in merged})
    return renewed


def defaults(source: BookSource, chapter: str) -> dict[str, Any]:
    """Return a chapter's default parameters, as JSON holds them."""
    parameters = declared(chapter, source.notebook(chapter))
    return json.loads(json.dumps({each.name: each.default for each in parameters}))


def _fault(source: BookSource, chapter: str, record: Mapping[str, Any]) -> str | None:
    """Say why a chapter's results cannot stand as the release's, if they cannot."""
    if record["parameters"] != defaults(source, chapter):
        return "ran with other parameters than its defaults"
    if record.get("code") != code_digest(source.notebook(chapter)):
        return "has changed since it ran"
    if absent := [package for package in OPTIONAL if package not in record["versions"]]:
        return f"ran without {' and '.join(absent)}, which `make book` installs"
    return None


def _keep_tolerances(entries: dict[str, dict[str, Any]], old: Mapping[str, Any]) -> list[str]:
    """Give each unchanged table its old tolerances, and return those that need new ones."""
    unmeasured = []
    for name in sorted(entries.keys() & SPREAD_TABLES.keys()):
        before = old.get(name, {})
        if "tolerances" in before and before["lines"] == entries[name]["lines"]:
            entries[name] = before
        else:
            unmeasured.append(name)
    return unmeasured


def main() -> None:
    """Renew the book's expected results from the build that the command line names."""
    parser = argparse.ArgumentParser(prog=RENEW, description="Renew data/expected.json.")
    parser.add_argument("out", nargs="?", type=Path, default="_build", metavar="DIR")
    source = BookSource(source_path())
    try:
        renewed = renew(source, parser.parse_args().out, cpu_count())
    except (InputError, BuildError) as error:
        sys.exit(f"{error}\n\nThe expected results were not changed.")
    print(f"Renewed {len(renewed)} of {len(source.chapters)} chapters", end=" ")
    print(f"in {expected_path(source.root)}")


if __name__ == "__main__":
    main()
