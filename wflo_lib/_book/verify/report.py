"""A comparison in words: all of it for `wflo verify`, and one line for the end of a build."""

from __future__ import annotations

import posixpath
import textwrap
from collections import Counter
from collections.abc import Iterator

from .compare import Comparison, Difference
from .kinds import Kind, kind_of

_MOST_FILES, _MOST_DETAILS = 20, 5


def summary(outcome: Comparison) -> str:
    """Return the outcome in one line."""
    release = f"release {outcome.release}"
    if not outcome.has_checksums:
        return "Not verified: an earlier release made this build, and recorded no checksums."
    if not outcome.passed:
        reasons = []
        if outcome.other_parameters:
            chapters = _counted(len(outcome.other_parameters), "chapter")
            reasons.append(f"{chapters} ran with other parameters than those of {release}")
        if count := len(outcome.differences):
            verb = "differs" if count == 1 else "differ"
            reasons.append(f"{_counted(count, 'file')} {verb} from {release}")
        return f"Not verified: {', and '.join(reasons) or 'this build has nothing to compare'}."
    counts = Counter(map(kind_of, outcome.agreeing))
    del counts[Kind.PICTURE]
    kinds = ", ".join(f"{counts[kind]} {kind}" for kind in Kind if counts[kind])
    verb = "agrees" if counts.total() == 1 else "agree"
    agreement = f"{_counted(counts.total(), 'file')} {verb} with {release} ({kinds})"
    gaps = []
    if outcome.not_built:
        gaps.append(f"{_counted(len(outcome.not_built), 'chapter')} not built")
    if outcome.needing_packages:
        gaps.append(f"{' and '.join(sorted({*outcome.needing_packages.values()}))} not installed")
    if gaps:
        return f"Verified as far as it goes, with {' and '.join(gaps)}: {agreement}."
    return f"Verified: {agreement}."


def report(outcome: Comparison) -> str:
    """Return what agrees, by kind; then what was left out and what differs; then the summary."""
    return "\n\n".join([*_paragraphs(outcome), summary(outcome)])


def _paragraphs(outcome: Comparison) -> Iterator[str]:
    for kind in Kind:
        names = [name for name in outcome.agreeing if kind_of(name) is kind]
        if names and kind is Kind.PICTURE:
            yield f"Not compared: {_counted(len(names), 'picture')}, each as the build wrote it."
        elif names:
            yield _listed(f"Agree, {kind}", _by_folder(names))
    if outcome.not_built:
        yield _listed("Not built", outcome.not_built)
    if outcome.needing_packages:
        skipped = [f"{name} ({package})" for name, package in outcome.needing_packages.items()]
        yield _listed("Left out, whole or in part, for want of an optional package", skipped)
    if outcome.strays:
        yield _listed("Extra, not written by the build and not compared", outcome.strays)
    if outcome.other_parameters:
        lines = [f"  {name}: {'; '.join(how)}" for name, how in outcome.other_parameters.items()]
        yield "\n".join(["Run with other parameters, and so not compared:", *lines])
    yield from map(_difference, outcome.differences[:_MOST_FILES])
    if rest := outcome.differences[_MOST_FILES:]:
        yield _listed("These differ too", _by_folder([each.name for each in rest]))


def _difference(difference: Difference) -> str:
    lines = difference.details[:_MOST_DETAILS]
    if more := len(difference.details) - len(lines):
        lines.append(f"and {more} more")
    heading = f"{difference.name} ({kind_of(difference.name)}) differs:"
    return "\n  ".join([heading, *lines, f"Likely cause: {difference.cause}."])


def _by_folder(names: list[str]) -> list[str]:
    """Return the names, with a count in place of those that share a folder with many others."""
    counts = Counter(map(posixpath.dirname, names))
    crowded = {folder: count for folder, count in counts.items() if folder and count > 6}
    return [name for name in names if posixpath.dirname(name) not in crowded] + [
        f"{count} files in {folder}/" for folder, count in crowded.items()
    ]


def _listed(heading: str, names: list[str]) -> str:
    text = f"{heading}: {', '.join(names)}"
    return textwrap.fill(
        text, 100, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
