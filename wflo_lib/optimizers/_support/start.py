"""Where a search by single moves starts, and how far it steps."""

from numpy.typing import ArrayLike

from wflo_lib._util.checks import Array, InputError, as_layout
from wflo_lib.layouts import random_layout, spaced, within_limits
from wflo_lib.problem import Problem

from .job import Job

# On the paper's 2,000 m site, steps run from 3 m to 1,500 m.
_SHORTEST_STEP, _LONGEST_STEP = 3 / 2000, 1500 / 2000


def first_layout(job: Job, start: ArrayLike | None) -> Array:
    """Return a random feasible layout, or `start` made feasible."""
    problem, turbines = job.problem, job.turbines
    if start is None:
        return random_layout(problem, turbines, job.rng)
    layout = spaced(problem, check_start(start, turbines))
    if layout is None:
        raise InputError("the start is too crowded to be made feasible")
    return within_limits(problem, layout, job.rng)


def check_start(start: ArrayLike, turbines: int) -> Array:
    """Return a start that has so many turbines."""
    given = as_layout(start)
    if len(given) != turbines:
        raise InputError(f"the start has {len(given)} turbines, but {turbines} were asked for")
    return given


def step_range(
    problem: Problem, min_step_m: float | None = None, max_step_m: float | None = None
) -> tuple[float, float]:
    """Return the least and the greatest scale of a step, by default in proportion to the site."""
    x_min, y_min, x_max, y_max = problem.site.bounds
    width = max(x_max - x_min, y_max - y_min)
    low = _SHORTEST_STEP * width if min_step_m is None else min_step_m
    high = _LONGEST_STEP * width if max_step_m is None else max_step_m
    if low > high:
        raise InputError(f"min_step_m ({low:g}) is more than max_step_m ({high:g})")
    return low, high
