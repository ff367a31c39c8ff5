"""The mixed-integer linear programme of Turner et al. (2014), on the grid."""

import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from typing import Annotated, Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from .._scoring.wake_settings import wake_of
from .._util.checks import Array, InputError
from ..problem import Problem
from ..wakes import wind_frame
from ..wakes._model import downwind_only
from ._support.grid import cell_centres
from ._support.history import History
from ._support.job import Job
from ._support.objective import objective_for
from ._support.options import count

# The paper's case a has 450 pairs and is solved in seconds. Its case b has 4,950: there one node
# takes a second, and the lower bound stays near zero.
_MAX_PAIRS = 1_000
_MAX_CELLS = 500
_MAX_NODES = 2**31 - 1  # the solver counts in 32 bits


def search(
    job: Job,
    *,
    nodes: Annotated[int, count()] = 1_000,
) -> tuple[Array, History]:
    """Choose the cells with the least sum of squared deficits between pairs of turbines.

    With u_i = 1 where cell i is taken, minimise Σ w_ij z_ij subject to Σ u_i = N and
    z_ij ≥ u_i + u_j - 1. Nothing is random, and one evaluation is spent: on the answer.

    Parameters
    ----------
    nodes
        The most branch-and-bound nodes to visit. If they do not prove a layout optimal, the best
        one found is returned with a warning.
    """
    nodes = min(nodes, _MAX_NODES)
    if job.goal is not None:
        raise InputError(
            "milp minimises the wakes between pairs of cells, and can follow no other goal. For "
            "the same grid, use lshade"
        )
    problem = job.problem
    unseen = {
        "a wind grid": problem.wind_grid,
        "neighbours": problem.neighbours,
        "noise": problem.noise and problem.noise.limit_dba is not None,
    }
    if named := [name for name, part in unseen.items() if part]:
        raise InputError(
            f"milp minimises the wakes between pairs of cells, and cannot allow for {named[0]}. "
            "For the same grid, use lshade"
        )
    objective = objective_for(job)
    cells = cell_centres(job.problem, job.turbines)
    _refuse_above(_MAX_CELLS, len(cells), "cells")
    pairs, weights = _waking_pairs(job.problem, cells)
    _refuse_above(_MAX_PAIRS, len(pairs), "pairs of cells that can wake each other")

    # The variables are each cell's u, then each pair's z.
    n, m = len(cells), len(pairs)
    is_cell = np.r_[np.ones(n), np.zeros(m)]
    both_taken = sparse.coo_array(
        (
            np.tile([1.0, 1.0, -1.0], m),
            (np.repeat(np.arange(m), 3), np.c_[pairs, n + np.arange(m)].ravel()),
        ),
        shape=(m, n + m),
    )
    solution = _interruptibly(
        milp,
        # Squared deficits are small, and the solver's tolerances are absolute.
        np.r_[np.zeros(n), 1e3 * weights / weights.max(initial=0.0)],
        constraints=[
            LinearConstraint(both_taken, ub=1),
            LinearConstraint(is_cell, job.turbines, job.turbines),
        ],
        integrality=is_cell,
        bounds=Bounds(0, 1),
        options={"node_limit": nodes},
    )
    if solution.x is None:
        raise InputError(f"the MILP found no layout within {nodes:,} nodes; allow it more nodes")
    if not solution.success:
        warnings.warn(
            f"the MILP stopped at its limit of {nodes:,} nodes: the layout is the best that it "
            f"found, and is not proved optimal",
            stacklevel=3,
        )
    objective(cells[solution.x[:n] > 0.5])
    return objective.outcome()


def _interruptibly(solver: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """Run a solver that ignores Ctrl-C in another thread, so that this one can be interrupted."""
    answer: Future[Any] = Future()

    def solve() -> None:
        try:
            answer.set_result(solver(*arguments, **keywords))
        except Exception as error:
            answer.set_exception(error)

    thread = threading.Thread(target=solve, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.2)
    return answer.result()


def _waking_pairs(problem: Problem, cells: Array) -> tuple[np.ndarray, Array]:
    """Return the pairs of cells that wake each other, and each one's mean squared deficit."""
    pairs = np.transpose(np.triu_indices(len(cells), 1))
    # A grid repeats a few offsets many times.
    steps = np.round((cells[pairs[:, 1]] - cells[pairs[:, 0]]) / problem.spacing_m)
    steps, which = np.unique(steps, axis=0, return_inverse=True)
    offsets = steps[:, None] * problem.spacing_m
    wind, (model, setting) = problem.wind, wake_of(problem)
    start = model.start(problem.turbine.ct(wind.speeds_ms), setting.turbulence, setting)
    weights = np.zeros(len(steps))
    for direction_deg, probability in zip(wind.directions_deg, wind.probability):
        downwind, across = wind_frame(offsets, direction_deg)
        # Whichever of the two is upwind wakes the other.
        loss = downwind_only(model.deficit, abs(downwind), across, start, setting)
        weights += loss**2 @ probability
    weights = weights[which.ravel()]
    # A Gaussian wake never quite reaches zero.
    waking = weights > 1e-9 * weights.max(initial=0.0)
    return pairs[waking], weights[waking]


def _refuse_above(limit: int, count: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"this problem's grid has {count:,} {what}, and the MILP is limited to {limit:,}: it "
            f"suits a small site with few wind directions, such as mosetti-a. For the same grid, "
            f"use lshade"
        )
