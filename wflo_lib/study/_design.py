"""A study's design: the runs that it asks for, checked and named before any is made."""

import itertools
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from .._problems.catalogue import load_problem
from .._scoring.compiled import compiled, with_room_for_cables
from .._scoring.goals import Goal, goal_function
from .._util.checks import InputError, function_name, turbine_count, whole
from .._util.describe import describe, digest
from .._util.fingerprints import checksums
from ..optimizers._methods import checked_options
from ..optimizers._support.options import check_fit
from ..problem import Problem, content_of
from . import _identity
from ._run import Task

_MAX_RUNS = 1_000_000


class Key(NamedTuple):
    """The names under which a study files a run."""

    problem: str
    method: str
    turbines: int
    seed: int

    @property
    def run_path(self) -> str:
        """Where the run is, relative to the folder."""
        return f"runs/{self._stem}.npz"

    @property
    def layout_path(self) -> str:
        """Where its layout is."""
        return f"layouts/{self._stem}.csv"

    @property
    def _stem(self) -> str:
        return f"{slug(self.problem)}_{slug(self.method)}_n{self.turbines}_seed{self.seed}"


def slug(label: str) -> str:
    """Return a form of a label that is safe in a file's name on any system."""
    plain = "-".join(re.findall("[a-z0-9]+", label.lower()))[:60]
    return label if plain == label else f"{plain or 'x'}-{digest(label)[:6]}"


def design(
    problems: Any, methods: Any, turbines: Any, runs: int, seed: int, evaluations: int, goal: Goal
) -> tuple[dict[Key, Task], dict[str, Any]]:
    """Return a study's runs, and its settings in a form that JSON keeps exactly."""
    runs, seed = whole("the number of runs", runs), whole("the seed", seed, least=0)
    evaluations = whole("the budget", evaluations)
    problems = _labelled("problem", problems, _problem)
    for problem in problems.values():
        goal_function(goal, problem)
    methods = _labelled("method", methods, _method)
    counts = {label: _counts(label, problem, turbines) for label, problem in problems.items()}
    for label, problem in problems.items():
        if limits := compiled(problem).limits:
            limits.check_possible(counts[label][0])
        land = with_room_for_cables(problem)
        for (_, options), count in itertools.product(methods.values(), counts[label]):
            check_fit(options, land, count)
    total = sum(map(len, counts.values())) * len(methods) * runs
    if total > _MAX_RUNS:
        raise InputError(f"{total:,} runs are more than the limit of {_MAX_RUNS:,}")
    tasks = {
        Key(label, name, count, s): Task(problem, method, count, s, evaluations, options, goal)
        for label, problem in problems.items()
        for count, (name, (method, options)), s in itertools.product(
            counts[label], methods.items(), range(seed, seed + runs)
        )
    }
    settings = {
        "problems": {label: problem.fingerprint() for label, problem in problems.items()},
        "checksums": {label: checksums(content_of(each)) for label, each in problems.items()},
        "methods": {label: _record(*method) for label, method in methods.items()},
        "turbines": counts,
        "runs": runs,
        "seed": seed,
        "evaluations": evaluations,
        "library": _identity.LIBRARY,
    }
    if callable(goal):
        code = digest(describe(goal, versions=False))
        settings["goal"] = {"name": function_name(goal), "code": code}
    elif goal != "energy":
        settings["goal"] = {"name": goal}
    return tasks, settings


def _labelled(kind: str, given: Any, read: Any) -> dict[str, Any]:
    """Read one item, several, or a mapping from labels to items."""
    if isinstance(given, Mapping):
        pairs = [(str(label), read(item)[1]) for label, item in given.items()]
    elif isinstance(given, Iterable) and not isinstance(given, str) and not _has_options(given):
        pairs = [read(item) for item in given]
    else:
        pairs = [read(given)]
    if not pairs:
        raise InputError(f"a study needs at least one {kind}")
    labels = [label for label, _ in pairs]
    for label in labels:
        if labels.count(label) > 1:
            raise InputError(f"two {kind}s are called {label!r}; each needs a name of its own")
    return dict(pairs)


def _has_options(item: Any) -> bool:
    return isinstance(item, tuple) and len(item) == 2 and isinstance(item[1], Mapping)


def _problem(item: Any) -> tuple[str, Problem]:
    problem = item if isinstance(item, Problem) else load_problem(item)
    return problem.name, problem


def _method(item: Any) -> tuple[str, tuple[Any, dict[str, Any]]]:
    method, options = item if _has_options(item) else (item, {})
    options = checked_options(method, options)
    label = method if isinstance(method, str) else function_name(method)
    return label, (method, options)


def _counts(label: str, problem: Problem, turbines: Any) -> list[int]:
    if turbines is None and problem.turbines is None:
        raise InputError(f"{label} has no number of turbines of its own, so give one")
    given = problem.turbines if turbines is None else turbines
    counts = sorted(set(map(turbine_count, given if isinstance(given, Iterable) else [given])))
    if not counts:
        raise InputError("a study needs at least one number of turbines")
    return counts


def _record(method: Any, options: dict[str, Any]) -> dict[str, Any]:
    record: dict[str, Any] = {
        "method": method,
        "options": {name: repr(describe(value)) for name, value in options.items()},
    }
    return record if isinstance(method, str) else record | function_digests(method, options)


def function_digests(method: Any, options: Mapping[str, Any], slots: bool = True) -> dict[str, str]:
    """Return the digests by which a study knows a user's optimiser."""
    # The first release knew a function by the first digest, which changes with any package it uses.
    return {
        "method": f"a function with digest {digest(describe(method, slots=slots))}",
        "code": digest(describe([method, options], versions=False, slots=slots)),
    }
