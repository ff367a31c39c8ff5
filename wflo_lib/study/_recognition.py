"""Is this the problem, the goal or the method that a study's folder was made with?

Equal digests settle it. But the first two releases digested a problem's numbers unrounded, so
their digest of a Weibull wind cannot be computed again on another processor. The folder's own runs
are then the evidence: their layouts must score as they did, and their searches must go as they did.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._kernel.land import MARGIN_M, TOLERANCE_M
from .._scoring.compiled import as_in_early_releases
from .._util import fingerprints, notes
from .._util.checks import InputError
from .._util.describe import describe, digest
from ..farm import evaluate
from ..optimizers import optimize
from ..problem import Problem, content_of
from . import _folder
from ._design import Key, function_digests
from ._folder import FinishedRun
from ._run import Task
from ._settings import Settings

_MOST_RESCORED, _MOST_REPEATED = 5, 3
# These gave the same layout for a seed in both of those releases, and do so on any processor.
_REPEATABLE = ("aco", "annealing")
_SAME_PLACE_M = 1e-3
# Another class or ambient turbulence moves the ratio by far more, or else shows in the searches.
_TOLERANCES = {"turbulence_ratio": 0.02}


class Recognition:
    """Brings a folder's digests up to date, for whatever is the same as what is asked for now."""

    def __init__(self, folder: Path, tasks: Mapping[Key, Task], asked: Settings) -> None:
        self._folder, self._tasks, self._asked = folder, tasks, asked
        self._verdicts: dict[tuple[str, str], bool] = {}

    def __call__(self, held: Settings) -> Settings:
        asked, problems, methods = self._asked, dict(held["problems"]), dict(held["methods"])
        for label, task in {key.problem: task for key, task in self._tasks.items()}.items():
            if label in problems and self._is_same_problem(held, label, task):
                problems[label] = asked["problems"][label]
        for label, task in {key.method: task for key, task in self._tasks.items()}.items():
            if callable(task.method) and label in methods:
                before_slots = function_digests(task.method, task.options, slots=False)
                if before_slots.items() & methods[label].items():
                    methods[label] = asked["methods"][label]
        same_goal = {"goal": asked["goal"]} if self._is_goal_with_slots(held) else {}
        return held | {"problems": problems, "methods": methods} | same_goal

    def _is_same_problem(self, held: Settings, label: str, task: Task) -> bool:
        if _folder.is_recorded(task.problem, label, held):
            return True
        if label in held.get("checksums", {}):
            return False
        if not fingerprints.has_computed_numbers(content_of(task.problem)):
            return False
        if (key := (label, held["problems"][label])) not in self._verdicts:
            self._verdicts[key] = self._runs_agree(held, label, task)
        return self._verdicts[key]

    def _runs_agree(self, held: Settings, label: str, task: Task) -> bool:
        runs = self._runs(held, label)
        task = _as_then(task)
        scored = [run for run in runs.values() if run.figures][:_MOST_RESCORED]
        repeatable = [
            (key, run)
            for key, run in runs.items()
            if (method := held["methods"][key.method]).get("method") in _REPEATABLE
            and not method.get("options")
        ][:_MOST_REPEATED]
        if not (scored or repeatable):
            return False
        if not all(_keeps_the_rules(task.problem, run) for run in runs.values()):
            return False
        if scored and not _mostly([_scores_alike(task, run) for run in scored]):
            return False
        # Under another goal or budget the folder is refused anyway, and a repeat shows nothing.
        comparable = all(held.get(key) == self._asked.get(key) for key in ("goal", "evaluations"))
        if not (repeatable and comparable):
            if comparable:
                notes.note(
                    f"{label} was taken for the folder's own problem, as the stored layouts keep "
                    "its rules and score as they did. A larger site would pass that test too"
                )
            return True
        return _mostly([_repeats(task, held, key, run) for key, run in repeatable])

    def _is_goal_with_slots(self, held: Settings) -> bool:
        """Say whether the goal is the folder's, which was digested without its slots."""
        then, now = held.get("goal", {}), self._asked.get("goal", {})
        goal = next(iter(self._tasks.values())).goal
        if not callable(goal) or then.get("code") == now["code"]:
            return False
        if then.get("code") != digest(describe(goal, versions=False, slots=False)):
            return False
        tasks = {key.problem: task for key, task in self._tasks.items()}
        tasks = {label: _as_then(task) for label, task in tasks.items()}
        return all(
            math.isclose(task.judge(run.layout)[1], run.figures[_folder.VALUE], rel_tol=1e-9)
            for label, task in tasks.items()
            for run in self._runs(held, label).values()
            if run.layout is not None and _folder.VALUE in run.figures
        )

    def _runs(self, held: Settings, label: str) -> dict[Key, FinishedRun]:
        """Return a problem's runs that have a layout, those of the least seeds first."""
        runs = _folder.finished(self._folder, held)
        keys = sorted(runs, key=lambda key: (key.seed, key))
        return {k: runs[k] for k in keys if k.problem == label and runs[k].layout is not None}


def _as_then(task: Task) -> Task:
    """Return a task that is searched and cabled as the folder's own runs were."""
    return replace(task, problem=as_in_early_releases(task.problem))


def _mostly(agreements: list[bool]) -> bool:
    """Allow a minority to differ: rounding can tip the cable router to another network."""
    return 2 * sum(agreements) > len(agreements)


def _keeps_the_rules(problem: Problem, run: FinishedRun) -> bool:
    """Say whether a layout keeps the boundary and the spacing, and was not made for a wider one.

    A turbine that was pushed clear of another stands `MARGIN_M` more than the spacing from it. So
    a closest pair at a whole number of millimetres plus that margin shows what the spacing was.
    """
    from scipy.spatial.distance import pdist

    assert run.layout is not None
    if (problem.site.distance_outside(run.layout) > TOLERANCE_M).any():
        return False
    if len(run.layout) < 2:
        return True
    closest_m = float(pdist(run.layout).min()) - MARGIN_M
    if abs(closest_m - round(closest_m, 3)) < MARGIN_M / 20:
        return abs(closest_m - problem.spacing_m) < TOLERANCE_M
    return closest_m > problem.spacing_m - TOLERANCE_M


def _scores_alike(task: Task, run: FinishedRun) -> bool:
    assert run.layout is not None
    fresh = _folder.figures_of(evaluate(task.problem, run.layout))
    return fresh.keys() == run.figures.keys() - {_folder.VALUE} and all(
        math.isclose(value, run.figures[name], rel_tol=_TOLERANCES.get(name, 1e-9))
        for name, value in fresh.items()
    )


def _repeats(task: Task, held: Settings, key: Key, run: FinishedRun) -> bool:
    assert run.layout is not None
    method, budget = held["methods"][key.method]["method"], held["evaluations"]
    try:
        again = optimize(task.problem, key.turbines, method, key.seed, budget, goal=task.goal)
    except InputError:
        return False
    return bool(np.abs(again.layout - run.layout).max() < _SAME_PLACE_M)
