"""The paper's ant colony optimisation for wind farms (its section 4.2), step for step.

1. Start from a random feasible layout.
2. Each turbine's pheromone is its share of the wake loss, and it gets that share of the ants.
3. Each ant moves its turbine at random, and the new place is projected onto the allowed ones.
4. The move is kept if that turbine's power rises, and the farm's too.
5. The pheromone is laid again from the best layout, and the steps repeat from 2.

A layout's `value` is its power, unless `callbacks` brings another goal. To step through this file
in a debugger, set ``NUMBA_DISABLE_JIT=1``.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernel import moves
from .._kernel.frames import Frames, keep_frame
from .._kernel.moves import FarmState, MoveCallbacks, MoveModel
from .._kernel.numba_internals.calls import check_interrupt
from .._kernel.numba_internals.jit import jit, jit_inline
from .._scoring.compiled import compiled
from .._util.checks import Array
from ._support.ant_batches import AntBatches, AntDraws, ant_budget
from ._support.history import History
from ._support.job import Job
from ._support.options import Start, StepLength, choice, count, switch
from ._support.start import first_layout

_MOST_ANTS = 1_000_000


class _Colony(NamedTuple):
    """The ants' settings, and three arrays with a place for each turbine."""

    ants: int
    pheromone: bool
    own_power_rule: bool
    jump: bool
    tau: Array
    share: Array
    allocation: NDArray[np.int64]


def search(
    job: Job,
    *,
    ants: Annotated[int, count(most=_MOST_ANTS)] = 200,
    iterations: Annotated[int | None, count()] = None,
    pheromone: Annotated[bool, switch] = True,
    own_power_rule: Annotated[bool | None, switch] = None,
    steps: Annotated[str, choice("log-uniform", "fixed", "uniform")] = "log-uniform",
    min_step_m: StepLength = None,
    max_step_m: StepLength = None,
    start: Start = None,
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
    budget = ant_budget(job, ants, iterations)
    draws = AntDraws(job, steps, min_step_m, max_step_m)
    own_rule = job.goal is None if own_power_rule is None else own_power_rule
    arrays = np.empty(job.turbines), np.empty(job.turbines), np.empty(job.turbines, np.int64)
    colony = _Colony(ants, pheromone, own_rule, draws.jump, *arrays)

    # Step 1: a random feasible layout.
    prepared = compiled(job.problem)
    model, farm = prepared.move_model, prepared.farm(first_layout(job, start))

    # Steps 2 to 5, for a batch of ants at a time.
    run = AntBatches(job, farm, colony.ants, budget)
    while size := run.next_size():
        drawn = draws.steps(size), draws.extra_shares(math.ceil(size / ants), pheromone)
        so_far = run.frames, run.iteration, run.value
        run.count(_iterate(model, farm, run.evaluator.callbacks, colony, *drawn, *so_far))
    return run.outcome()


@jit
def _iterate(
    model: MoveModel,
    farm: FarmState,
    callbacks: MoveCallbacks,
    colony: _Colony,
    steps: Array,
    extra_shares: Array,
    frames: Frames,
    iteration: int,
    value: float,
) -> int:
    """Repeat steps 2 to 5 until each of `steps` has been taken. Return how many ants walked."""
    walked = 0
    while True:
        # Step 2, and from the second iteration on, step 5.
        any_loss = _lay_pheromone(model, farm, colony.tau)
        keep_frame(frames, iteration, farm, colony.tau)
        optimal = not any_loss and moves.is_for_energy(callbacks)
        if walked == len(steps) or optimal:
            return walked
        ants = min(colony.ants, len(steps) - walked)
        _allocate_ants(colony, ants, extra_shares[walked // colony.ants])

        # Steps 3 and 4.
        value = _walk(model, farm, callbacks, colony, steps[walked : walked + ants], value)
        walked, iteration = walked + ants, iteration + 1


@jit_inline
def _lay_pheromone(model: MoveModel, farm: FarmState, tau: Array) -> bool:
    """Steps 2 and 5: set τ_i = loss_i / Σ loss, and say whether there is any loss."""
    total = 0.0
    for i in range(len(tau)):
        loss = model.free_kw - farm.turbine_kw[i]
        tau[i] = loss if loss > 1e-9 * model.free_kw else 0.0  # less than this is rounding
        total += tau[i]
    for i in range(len(tau)):
        tau[i] = tau[i] / total if total > 0 else 0.0
    return total > 0


@jit_inline
def _allocate_ants(colony: _Colony, ants: int, extra_share: Array) -> None:
    """Step 2: give turbine i τ_i × ants, rounded down. The largest remainders get the rest."""
    share, allocation = colony.share, colony.allocation
    for i in range(len(share)):
        share[i] = (colony.tau[i] if colony.pheromone else 0.0) + extra_share[i]
    total, left = moves.total(share), ants
    for i in range(len(share)):
        allocation[i] = int(share[i] / total * ants)
        share[i] = share[i] / total * ants - allocation[i]  # from here on, its remainder
        left -= allocation[i]
    for _ in range(left):
        most = 0
        for i in range(len(share)):
            most = i if share[i] > share[most] else most
        allocation[most] += 1
        share[most] = -1


@jit_inline
def _walk(
    model: MoveModel,
    farm: FarmState,
    callbacks: MoveCallbacks,
    colony: _Colony,
    steps: Array,
    value: float,
) -> float:
    """Steps 3 and 4, for each ant in turn. Return the value of the layout that they leave."""
    value, ant = moves.present_value(farm, callbacks, value), -1
    noise_kw, noise = moves.NOISE * moves.total(farm.turbine_kw), moves.NOISE * abs(value)
    for i in range(len(farm.xs)):
        lifted = False
        for _ in range(colony.allocation[i]):
            check_interrupt()
            ant += 1

            # Step 3: move the turbine, and project it onto the allowed places.
            x = steps[ant, 0] + (0.0 if colony.jump else farm.xs[i])
            y = steps[ant, 1] + (0.0 if colony.jump else farm.ys[i])
            x, y = moves.project(model, farm, i, x, y)
            if math.isnan(x):  # no allowed place was found
                continue

            # Step 4: keep the move if the turbine's own power rises ...
            own_kw = moves.own_power(model, farm, i, x, y)
            if colony.own_power_rule and own_kw <= farm.turbine_kw[i] + noise_kw:
                continue
            # ... and the farm's too. For that, its old wakes must first come off the others.
            if not lifted:
                moves.lift(model, farm, i)
                lifted = True
            trial = moves.trial_value(model, farm, callbacks, i, x, y, own_kw)
            if trial > value + noise and moves.is_allowed(farm, callbacks, i, x, y):
                value, farm.turbine_kw[i], farm.xs[i], farm.ys[i] = trial, own_kw, x, y
        if lifted:
            moves.put(model, farm, i)
    return value
