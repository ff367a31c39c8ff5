"""The paper's ant colony optimisation for wind farms (its section 4.2), step for step."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._kernel import moves
from .._kernel.moves import Farm, Judge, Tabled
from .._kernel.numba_internals.calls import hear_interrupt
from .._kernel.numba_internals.jit import entry, inner
from .._scoring.compiled import compiled
from .._util.checks import Array, InputError, one_of, whole
from ._support.history import History
from ._support.job import Job
from ._support.move_evaluator import REVIEWS, Referee
from ._support.start import first_layout, log_uniform_steps, step_range

_MOST_FRAMES = 1000
_MOST_ANTS = 1_000_000
_ANTS_A_CALL = 10_000  # between calls of the compiled loop, progress shows


class _Colony(NamedTuple):
    """How the compiled loop runs, and its arrays, which have a place for each turbine."""

    ants: int
    jump: bool
    own_power_rule: bool
    pheromone: bool
    tau: Array
    share: Array
    allocation: NDArray[np.int64]
    # Every `stride` iterations it keeps a frame (x, y and τ) and the farm's power.
    stride: int
    frames: Array
    power_kw: Array


def search(
    job: Job,
    *,
    ants: int = 200,
    iterations: int | None = None,
    pheromone: bool = True,
    own_power_rule: bool | None = None,
    steps: str = "log-uniform",
    min_step_m: float | None = None,
    max_step_m: float | None = None,
    start: ArrayLike | None = None,
) -> tuple[Array, History]:
    """Send ants to the turbines that lose most, and keep the moves that help.

    The paper's rules assume that the goal is energy. For another goal, half of the ants are spread
    at random, since a turbine that loses nothing may still be badly placed.

    Parameters
    ----------
    ants, iterations
        Each ant is one evaluation. There are 1,000 iterations, or as many as `evaluations` allows.
    pheromone
        If false, the ants are spread evenly over the turbines.
    own_power_rule
        If false, a move need only raise the farm's power, and not also its own turbine's.
        By default the rule holds for energy, and for no other goal.
    steps
        ``log-uniform``: Gaussian, with a scale between `min_step_m` and `max_step_m`.
        ``fixed``: Gaussian, with their geometric mean as its scale.
        ``uniform``: a jump to anywhere in the box around the site.
    start
        A layout to improve, in place of a random one.
    """
    problem, turbines, rng, evaluations = job.problem, job.turbines, job.rng, job.evaluations
    ants = whole("ants", ants)
    if ants > _MOST_ANTS:
        raise InputError(f"{ants:,} ants are more than the limit of {_MOST_ANTS:,}")
    if iterations is None:
        budget = evaluations or 1000 * ants
    else:
        budget = whole("iterations", iterations) * ants
        budget = min(budget, evaluations or budget)
    one_of("kind of steps", steps, ("log-uniform", "fixed", "uniform"))
    low, high = step_range(problem, min_step_m, max_step_m)
    if steps == "fixed":
        low = high = math.sqrt(low * high)
    corners = np.reshape(problem.site.bounds, (2, 2))

    # Step 1: a random feasible layout.
    ready = compiled(problem)
    model, farm = ready.tabled, ready.farm(first_layout(job, start))
    referee = Referee(job, farm, budget)
    job.best = referee.best if job.goal else lambda: moves.layout_of(farm)

    # The history holds the start and at most 1,000 later frames.
    stride = math.ceil(budget / ants / _MOST_FRAMES)
    frames = np.empty((math.ceil(budget / ants / stride) + 1, 3, turbines))
    own_rule = job.goal is None if own_power_rule is None else bool(own_power_rule)
    rules = ants, steps == "uniform", own_rule, bool(pheromone)
    scratch = np.empty(turbines), np.empty(turbines), np.empty(turbines, np.int64)
    colony = _Colony(*rules, *scratch, stride, frames, np.empty(len(frames)))

    batch = min(_ANTS_A_CALL, budget // REVIEWS) if job.goal else _ANTS_A_CALL
    batch = ants * max(batch // ants, 1)
    spent, optimal = 0, False
    value = referee.review(0, moves.layout_of(farm)) if job.goal else 0.0
    while spent < budget and not optimal:
        count = min(batch, budget - spent)
        if steps == "uniform":
            offers = rng.uniform(corners[0], corners[1], (count, 2))
        else:
            offers = log_uniform_steps(rng, count, low, high)
        # What each turbine's share has besides pheromone, in each iteration.
        besides = np.zeros((math.ceil(count / ants), turbines))
        if not pheromone:  # the shares are even, and chance says who gets the ants left over
            besides += 1 + 1e-9 * rng.random(besides.shape)
        elif job.goal:
            besides += rng.dirichlet(np.ones(turbines), len(besides))
        done = _iterate(model, farm, referee.judge, colony, offers, besides, spent // ants, value)
        spent, optimal = spent + done, done < count
        if job.goal:
            value = referee.review(spent, moves.layout_of(farm))
        job.progress(spent, budget)
    if job.goal:
        return referee.outcome()

    kept = frames[: math.ceil(spent / ants / stride) + 1]
    # One more call, with no ants, keeps the last frame.
    _iterate(model, farm, referee.judge, colony, offers[:0], besides, (len(kept) - 1) * stride, 0.0)
    counts = np.minimum(np.arange(len(kept)) * stride * ants, spent)
    layouts, power_kw = kept[:, :2].transpose(0, 2, 1).copy(), colony.power_kw[: len(kept)]
    return moves.layout_of(farm), History(counts, power_kw, layouts, kept[:, 2].copy())


@entry
def _iterate(
    model: Tabled,
    farm: Farm,
    judge: Judge,
    colony: _Colony,
    offers: Array,
    besides: Array,
    iteration: int,
    value: float,
) -> int:
    """Repeat steps 2 to 5 until the offers run out, and return how many ants have walked."""
    walked = 0
    while True:
        any_loss = _lay_pheromone(model, farm, colony.tau)
        if iteration % colony.stride == 0:
            _keep_frame(farm, colony, iteration // colony.stride)
        optimal = not (any_loss or judge.goal or judge.toll.address)
        if walked == len(offers) or optimal:
            return walked
        for i in range(len(farm.xs)):
            colony.share[i] = colony.pheromone * colony.tau[i] + besides[walked // colony.ants, i]
        ants = min(colony.ants, len(offers) - walked)
        _allocate(colony.share, ants, colony.allocation)
        value = _walk(model, farm, judge, colony, offers[walked : walked + ants], value)
        walked, iteration = walked + ants, iteration + 1


@inner
def _lay_pheromone(model: Tabled, farm: Farm, tau: Array) -> bool:
    """Steps 2 and 5: set τ_i = loss_i / Σ loss, and say whether there is any loss."""
    total = 0.0
    for i in range(len(tau)):
        loss = model.free_kw - farm.turbine_kw[i]
        tau[i] = loss if loss > 1e-9 * model.free_kw else 0.0  # less than this is rounding
        total += tau[i]
    for i in range(len(tau)):
        tau[i] = tau[i] / total if total > 0 else 0.0
    return total > 0


@inner
def _allocate(share: Array, ants: int, allocation: NDArray[np.int64]) -> None:
    """Round each turbine's part of the ants down, and give the rest to the largest remainders."""
    total, left = moves.total(share), ants
    for i in range(len(share)):
        allocation[i] = share[i] / total * ants
        share[i] = share[i] / total * ants - allocation[i]  # from here on, its remainder
        left -= allocation[i]
    for _ in range(left):
        most = 0
        for i in range(len(share)):
            most = i if share[i] > share[most] else most
        allocation[most] += 1
        share[most] = -1


@inner
def _walk(
    model: Tabled, farm: Farm, judge: Judge, colony: _Colony, offers: Array, value: float
) -> float:
    """Steps 3 and 4: each ant in turn moves its turbine, and is judged against the best layout."""
    farm_kw, ant = moves.total(farm.turbine_kw), -1
    if not judge.goal:
        value = farm_kw - moves.answer(judge.toll, farm, np.int64(0), farm.xs[0], farm.ys[0])
    noise_kw, noise = moves.NOISE * farm_kw, moves.NOISE * abs(value)
    for i in range(len(farm.xs)):
        lifted = False
        for _ in range(colony.allocation[i]):
            hear_interrupt()
            ant += 1
            x = offers[ant, 0] + (0.0 if colony.jump else farm.xs[i])
            y = offers[ant, 1] + (0.0 if colony.jump else farm.ys[i])
            x, y = moves.project(model, farm, i, x, y)
            if math.isnan(x):
                continue
            own_kw = moves.own_power(model, farm, i, x, y)
            if colony.own_power_rule and own_kw <= farm.turbine_kw[i] + noise_kw:
                continue
            if not lifted:
                moves.lift(model, farm, i)
                lifted = True
            trial = moves.verdict(model, farm, judge, i, x, y, own_kw)
            if trial > value + noise and not moves.answer(judge.veto, farm, i, x, y):
                value, farm.turbine_kw[i], farm.xs[i], farm.ys[i] = trial, own_kw, x, y
        if lifted:
            moves.put(model, farm, i)
    return value


@inner
def _keep_frame(farm: Farm, colony: _Colony, frame: int) -> None:
    """Keep the layout, its pheromone and its power for the history."""
    colony.power_kw[frame] = moves.total(farm.turbine_kw)
    for i in range(len(farm.xs)):
        colony.frames[frame, 0, i], colony.frames[frame, 1, i] = farm.xs[i], farm.ys[i]
        colony.frames[frame, 2, i] = colony.tau[i]
