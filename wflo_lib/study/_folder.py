"""A study's folder: claiming it, keeping its finished runs, and reading them back."""

import contextlib
import csv
import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from .._problems.catalogue import PROBLEMS, load_problem
from .._util import fingerprints, notes
from .._util.checks import Array, InputError
from ..farm import Score, evaluate
from ..optimizers import History
from ..problem import Problem, content_of
from ..readers import write_layout
from . import _identity, _run, _settings
from ._design import Key, slug
from ._settings import Settings

SCORES = ["power_kw", "aep_mwh", "efficiency", "coe"]
VALUE = "value"
# Figures that only some problems have. Of a value for each turbine or dwelling, it is the greatest.
DETAILS = ["turbulence_ratio", "cable_m", "lcoe", "noise_dba", "depth_m"]
DETAILS += ["lost_to_neighbours_mwh", "taken_from_neighbours_mwh"]
TIMES = ["seconds", "cpu_seconds"]
_STEM = re.compile(r"([a-z0-9-]+)_([a-z0-9-]+)_n(\d+)_seed(\d+)")


@dataclass(frozen=True, eq=False)
class FinishedRun:
    """A finished run. One whose file in runs/ is lost has only what the tables say of it."""

    figures: Mapping[str, float]  # SCORES and any goal's value, unless they were never written down
    evaluations: int
    seconds: float
    cpu_seconds: float
    release: str
    layout: Array | None = None
    history: History | None = None


@contextlib.contextmanager
def claimed(
    folder: Path, asked: Settings, recognised: Callable[[Settings], Settings]
) -> Iterator[Settings]:
    """Hold a folder that is empty, or whose study these runs can join, and yield its settings.

    `recognised` brings the digests in its settings up to date.
    """
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        _extended(folder, asked, recognised)  # before a file is made in a folder that is not ours
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"another study is running in {folder}") from None
    except OSError as error:
        raise InputError(f"cannot use {folder} for a study: {error.strerror}") from None
    try:
        settings = _extended(folder, asked, recognised)
        _settings.write(folder, settings)
        yield settings
    finally:
        lock.release()


def _extended(
    folder: Path, asked: Settings, recognised: Callable[[Settings], Settings]
) -> Settings:
    if (folder / _settings.NAME).exists():
        return _settings.extended(folder, recognised(_settings.read(folder)), asked, _stems(folder))
    if folder.exists() and any(not item.name.startswith(".") for item in folder.iterdir()):
        raise InputError(f"{folder} holds files but no {_settings.NAME}; choose an empty folder")
    return asked


def _stems(folder: Path) -> dict[str, re.Match[str]]:
    paths = [*folder.glob("runs/*.npz"), *folder.glob("layouts/*.csv")]
    return {path.stem: match for path in paths if (match := _STEM.fullmatch(path.stem))}


def keep(folder: Path, key: Key, task: _run.Task, run: _run.Run) -> FinishedRun:
    """Save a finished run. The run goes first: a layout that can be seen is never lost."""
    times, release = (run.seconds, run.cpu_seconds), _identity.release(_identity.LIBRARY)
    figures = figures_of(run.score, None if task.goal == "energy" else run.value)
    kept = FinishedRun(figures, run.evaluations, *times, release, run.layout, run.history)
    _run.store(folder / key.run_path, run, release=release, **kept.figures)
    write_layout(folder / key.layout_path, run.layout)
    return kept


def finished(folder: Path, settings: Settings) -> dict[Key, FinishedRun]:
    """Return every finished run, with the score that was written down for it. Write nothing."""
    problems, methods = ({slug(x): x for x in settings[kind]} for kind in ("problems", "methods"))
    # The first release wrote its runs' scores only in the table, and its own name only here.
    rows, first_release = _rows(folder), _identity.release(settings["library"], "0.1.0")
    found = {}
    for match in _stems(folder).values():
        if match[1] not in problems or match[2] not in methods:
            continue
        key = Key(problems[match[1]], methods[match[2]], int(match[3]), int(match[4]))
        row = rows.get(key.layout_path, {})
        if saved := _run.load(folder / key.run_path):
            known = row | saved.extras
            release = str(saved.extras.get("release", first_release))
            how = (saved.evaluations, saved.seconds, saved.cpu_seconds, release)
            found[key] = FinishedRun(_numbers(known), *how, saved.layout, saved.history)
        elif figures := _numbers(row):
            spent = int(row["evaluations"]) if row.get("evaluations", "").isdecimal() else 0
            found[key] = FinishedRun(figures, spent, math.nan, math.nan, "")
        else:
            notes.note(f"{folder / key.run_path} is missing or damaged, so that run is left out")
    return found


def is_recorded(problem: Problem, label: str, settings: Settings) -> bool:
    """Say whether a problem is the one that the settings record under this label."""
    content, stored = content_of(problem), settings["problems"][label]
    if any(stored == fingerprints.fingerprint(content, rounded) for rounded in (True, False)):
        return True
    sums = settings.get("checksums", {}).get(label)
    return sums is not None and fingerprints.checksums_agree(sums, fingerprints.checksums(content))


def scored(runs: Mapping[Key, FinishedRun], settings: Settings) -> dict[Key, FinishedRun]:
    """Give a score to any run that has none, if its problem is a built-in one and so is at hand."""
    lacking = {key: run for key, run in runs.items() if not run.figures}
    for label in {key.problem for key in lacking} & PROBLEMS.keys():
        if is_recorded(problem := load_problem(label), label, settings):
            lacking |= {
                key: replace(run, figures=figures_of(evaluate(problem, run.layout)))
                for key, run in lacking.items()
                if key.problem == label and run.layout is not None
            }
    if count := sum(not run.figures for run in lacking.values()):
        notes.note(
            f"the study was stopped before it wrote down the score of {count} of its runs; "
            "repeat its command to fill those in"
        )
    return {**runs, **lacking}


def refreshed(folder: Path, key: Key, run: FinishedRun, task: _run.Task) -> FinishedRun:
    """Score a run afresh, so that all of a problem's scores are one release's. Mend its files."""
    if run.layout is None:
        return run
    score, value = task.judge(run.layout)
    fresh = replace(run, figures=figures_of(score, None if task.goal == "energy" else value))
    if run.figures and fresh.figures != run.figures:
        _run.amend(folder / key.run_path, **fresh.figures)
    if not (folder / key.layout_path).exists():
        write_layout(folder / key.layout_path, run.layout)
    return fresh


def figures_of(score: Score, value: float | None = None) -> dict[str, float]:
    """Return what a study writes down of a score."""
    figures = {name: getattr(score, name) for name in SCORES}
    details = {name: getattr(score, name) for name in DETAILS}
    figures |= {name: float(np.max(each)) for name, each in details.items() if each is not None}
    return figures if value is None else figures | {VALUE: value}


def _numbers(known: Mapping[str, object]) -> dict[str, float]:
    try:
        return {
            name: float(str(known[name]))
            for name in [*SCORES, *known.keys() & {VALUE, *DETAILS}]
            if known.get(name) != "" or name in SCORES
        }
    except (KeyError, ValueError):
        return {}


def _rows(folder: Path) -> dict[str, dict[str, str]]:
    """Return the rows of runs.csv by their layout's path, or none if it cannot be read."""
    try:
        with (folder / "runs.csv").open(encoding="utf-8-sig", errors="replace", newline="") as file:
            return {row["layout"]: row for row in csv.DictReader(file, restval="")}
    except (OSError, KeyError, csv.Error):
        return {}
