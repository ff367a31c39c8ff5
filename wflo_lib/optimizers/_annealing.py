"""Simulated annealing on the moves of single turbines."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wflo_lib._kernel.steps import log_uniform_steps

from .._kernel import moves
from .._kernel.moves import FarmState, MoveCallbacks, MoveModel
from .._kernel.numba_internals.calls import check_interrupt
from .._kernel.numba_internals.jit import jit
from .._scoring.compiled import compiled
from .._util.checks import Array
from ._support.history import History
from ._support.job import Job
from ._support.move_evaluator import MoveEvaluator
from ._support.options import Positive, Start, StepLength
from ._support.start import first_layout, step_range

_TRIES = 16  # places tried for a turbine each time that it is lifted
_STAGES = 200  # temperatures
_QUENCH = 0.95  # after this share of the budget, hardly any loss is accepted
_MOST_MOVES_PER_CALL = 20_000
# For energy, a turbine's mean wake loss is about this many times a move's median change.
_LOSS_PER_CHANGE = 8


def search(
    job: Job,
    *,
    hot: Positive = 0.04,
    cold: Positive = 0.006,
    min_step_m: StepLength = None,
    max_step_m: StepLength = None,
    start: Start = None,
) -> tuple[Array, History]:
    """Keep every gain, and a loss with probability exp(-loss / T), while T falls.

    Parameters
    ----------
    hot, cold
        The first and last temperature, as shares of a turbine's mean wake loss at the start.
        For a goal of your own, that scale is judged from how much the first moves change its value.
    min_step_m, max_step_m
        The least and the greatest scale of a step, by default in proportion to the site.
    start
        A layout to improve, in place of a random one.
    """
    budget, rng, turbines = job.evaluations or 200_000, job.rng, job.turbines
    prepared = compiled(job.problem)
    model, farm = prepared.move_model, prepared.farm(first_layout(job, start))
    evaluator, best = MoveEvaluator(job, farm, budget), moves.layout_of(farm)
    job.best = evaluator.best if job.goal else best.copy
    low, high = step_range(job.problem, min_step_m, max_step_m)
    batch = min(_TRIES * math.ceil(budget / _STAGES / _TRIES), _MOST_MOVES_PER_CALL)
    unbeatable = math.inf if job.goal else turbines * model.free_kw * (1 - 1e-10)
    if evaluator.in_kw:
        scale = abs(model.free_kw - farm.turbine_kw.mean())
    else:
        scale, evaluator.seen = 0.0, []

    spent, values = [0], [evaluator.rescore(0, best) if job.goal else evaluator.present_value()]
    while spent[-1] < budget and values[-1] < unbeatable:
        time, count = spent[-1] / budget, min(batch, budget - spent[-1])
        if time < _QUENCH:
            temperature = scale * hot * (cold / hot) ** (time / _QUENCH)
            steps = log_uniform_steps(rng, count, low, high)
        else:
            temperature = scale * cold * 0.01 ** ((time - _QUENCH) / (1 - _QUENCH))
            steps = log_uniform_steps(rng, count, low / 20, high / 20)
        # A loss is accepted with probability exp(-loss / T) if it is below T × an Exp(1) draw.
        allowed_loss = temperature * rng.standard_exponential(count)
        picks = rng.integers(turbines, size=math.ceil(count / _TRIES))
        now, arrays = evaluator.present_value(), (picks, steps, allowed_loss, best)
        value = _try_moves(model, farm, evaluator.callbacks, *arrays, now, values[-1])
        spent.append(spent[-1] + count)
        values.append(evaluator.rescore(spent[-1], best) if job.goal else value)
        if evaluator.seen is not None and (scale := _scale(evaluator.seen)):
            evaluator.seen = None
        job.progress(spent[-1], budget)
    if job.goal:
        layout, history = evaluator.outcome()
        return layout, replace(history, layouts=None, pheromone=None)
    return best, History(np.array(spent), np.array(values))


def _scale(values: list[float]) -> float:
    """Return the scale of the temperatures from a greedy walk's values, or 0 if too few differ."""
    changes = np.maximum.accumulate(values) - values
    changes = changes[changes > moves.NOISE * np.abs(values)]
    return _LOSS_PER_CHANGE * float(np.median(changes)) if len(changes) >= 2 * _TRIES else 0.0


@jit
def _try_moves(
    model: MoveModel,
    farm: FarmState,
    callbacks: MoveCallbacks,
    picks: NDArray[np.int64],
    steps: Array,
    allowed_loss: Array,
    best: Array,
    value: float,
    best_value: float,
) -> float:
    """Try the steps on the picked turbines. Copy any new best layout out, and return its value."""
    for turn in range(len(picks)):
        check_interrupt()
        i = picks[turn]
        value = moves.present_value(farm, callbacks, value)
        moves.lift(model, farm, i)
        undisturbed_kw = moves.total(farm.turbine_kw) - farm.turbine_kw[i]
        for k in range(turn * _TRIES, min((turn + 1) * _TRIES, len(steps))):
            x, y = moves.project(model, farm, i, farm.xs[i] + steps[k, 0], farm.ys[i] + steps[k, 1])
            if math.isnan(x) or not moves.is_allowed(farm, callbacks, i, x, y):
                continue
            own_kw, needed = moves.own_power(model, farm, i, x, y), value - allowed_loss[k]
            cost_kw = moves.cost_kw(farm, callbacks, i, x, y)
            if not callbacks.goal and own_kw + undisturbed_kw - cost_kw < needed:
                continue  # too poor even before its wakes are counted
            trial = moves.trial_value(model, farm, callbacks, i, x, y, own_kw)
            if trial < needed:
                continue
            value, farm.xs[i], farm.ys[i] = trial, x, y
            if value > best_value + moves.NOISE * abs(best_value):
                best_value = value
                for j in range(len(best)):
                    best[j, 0], best[j, 1] = farm.xs[j], farm.ys[j]
        moves.put(model, farm, i)
    return best_value
