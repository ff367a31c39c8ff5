"""A study's tables and curves, made from its runs."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._util.files import write_atomically
from ..optimizers import History
from ..readers._write import as_csv
from ._design import Key, slug
from ._folder import DETAILS, SCORES, TIMES, VALUE, FinishedRun
from ._settings import Settings
from ._statistics import compare, mean_interval
from ._workers import Failure

Outcomes = Mapping[Key, FinishedRun | Failure]

_KEYS = list(Key._fields)
# What may differ when the same study is run again.
_CIRCUMSTANCES = [*TIMES, "release"]
_CURVE_POINTS = 200
_MOST_FIGURES = 100


def in_order(outcomes: Outcomes, settings: Settings) -> Outcomes:
    """Sort runs as a study lists them, whenever each was made."""
    problems, methods = list(settings["problems"]), list(settings["methods"])

    def place(key: Key) -> tuple[int, ...]:
        return problems.index(key.problem), key.turbines, methods.index(key.method), key.seed

    return {key: outcomes[key] for key in sorted(outcomes, key=place)}


def run_table(outcomes: Outcomes, settings: Settings) -> pd.DataFrame:
    """Return a row for each run that has ended, well or badly."""
    rows: list[dict[str, Any]] = []
    for key, run in outcomes.items():
        if isinstance(run, FinishedRun):
            how = {name: getattr(run, name) for name in ["evaluations", *_CIRCUMSTANCES]}
            ending = {**run.figures, **how, "layout": key.layout_path, "error": ""}
        else:
            ending = {"evaluations": 0, "layout": "", "error": run.reason, "release": ""}
        rows.append(dict(zip(_KEYS, key)) | ending)
    figures = SCORES + [name for name in DETAILS if any(name in row for row in rows)]
    figures += [VALUE] if "goal" in settings else []
    columns = [*_KEYS, "evaluations", *figures, "layout", "error", *_CIRCUMSTANCES]
    return pd.DataFrame(rows, columns=columns)


def write_runs(folder: Path, table: pd.DataFrame) -> None:
    """Write the times apart from the results, which are then the same bytes on every rerun."""
    _write(folder / "runs.csv", table.drop(columns=_CIRCUMSTANCES))
    _write(folder / "timings.csv", table[_KEYS + _CIRCUMSTANCES])


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each problem, method and number of turbines."""
    rows = []
    for keys, group in table.groupby(_KEYS[:3], sort=False):
        power = group["power_kw"].dropna()
        rows.append(
            dict(zip(_KEYS, keys))
            | {"runs": len(power), "failed": int((group["error"] != "").sum())}
            | _spread(power, "kw")
            | {"mean_coe": group["coe"].mean(), "least_coe": group["coe"].min()}
            | {f"mean_{name}": group[name].mean() for name in DETAILS if name in group}
            | (_spread(group[VALUE].dropna(), VALUE) if VALUE in group else {})
        )
    return pd.DataFrame(rows)


def _spread(sample: pd.Series, suffix: str) -> dict[str, float]:
    mean, low, high = mean_interval(sample) if len(sample) else [np.nan] * 3
    found = {"mean": mean, "low": low, "high": high, "sd": sample.std()}
    found |= {"worst": sample.min(), "best": sample.max()}
    return {f"{name}_{suffix}": value for name, value in found.items()}


def write_findings(folder: Path, table: pd.DataFrame, outcomes: Outcomes) -> None:
    """Write the summary, and the comparisons and convergence curves by the study's goal."""
    _write(folder / "summary.csv", summary(table))
    groups: dict[tuple[str, int], dict[str, list[FinishedRun]]] = {}
    for key, run in outcomes.items():
        if isinstance(run, FinishedRun) and run.figures:
            group = groups.setdefault((key.problem, key.turbines), {})
            group.setdefault(key.method, []).append(run)
    measure = VALUE if VALUE in table else "power_kw"
    comparisons, curves, pictures = [], [], {}
    for (problem, turbines), methods in groups.items():
        where = {"problem": problem, "turbines": turbines}
        samples = {name: [run.figures[measure] for run in runs] for name, runs in methods.items()}
        if len(samples) > 1:
            comparisons.append(pd.DataFrame(where | dict(compare(samples))))
        courses = {name: [r.history for r in runs if r.history] for name, runs in methods.items()}
        if courses := {name: histories for name, histories in courses.items() if histories}:
            curves += [pd.DataFrame(where | {"method": m} | _curve(h)) for m, h in courses.items()]
            pictures[problem, turbines] = courses
    for name, parts in ("comparisons.csv", comparisons), ("convergence.csv", curves):
        if parts:
            _write(folder / name, pd.concat(parts))
    for (problem, turbines), courses in itertools.islice(pictures.items(), _MOST_FIGURES):
        picture = _picture(f"{problem}, {turbines} turbines", courses)
        write_atomically(folder / f"convergence_{slug(problem)}_n{turbines}.png", picture)


def _curve(runs: list[History]) -> dict[str, Any]:
    """Return the best power or value so far, from the point at which every run has one."""
    first = max(1, *(run.evaluations[0] for run in runs))
    last = max(first, *(run.evaluations[-1] for run in runs))
    grid = np.unique(np.geomspace(first, last, _CURVE_POINTS).round().astype(int))
    steps = [np.searchsorted(run.evaluations, grid, side="right") - 1 for run in runs]
    courses = [run.power_kw if run.value is None else run.value for run in runs]
    best = np.array([course[step] for course, step in zip(courses, steps)])
    suffix = "kw" if runs[0].value is None else VALUE
    return {
        "evaluations": grid,
        f"mean_{suffix}": best.mean(axis=0),
        f"worst_{suffix}": best.min(axis=0),
        f"best_{suffix}": best.max(axis=0),
    }


def _picture(title: str, methods: dict[str, list[History]]) -> bytes:
    from matplotlib.figure import Figure

    from .. import plots
    from ..plots._saving import book_style, image_bytes

    with book_style():
        figure = Figure(figsize=(7, 4.2))
        ax = figure.subplots()
        for name, runs in methods.items():
            plots.convergence(runs, ax, _printable(name))
        ax.set_title(_printable(title), parse_math=False)
        return image_bytes(figure, "png")


def _printable(label: str) -> str:
    """A label that comes from a file's name may hold bytes that are no characters."""
    return label.encode("utf-8", "replace").decode()


def _write(path: Path, table: pd.DataFrame) -> None:
    cells = table.astype(object).where(table.notna(), "").to_numpy().tolist()
    write_atomically(path, as_csv([list(table.columns), *cells]))
