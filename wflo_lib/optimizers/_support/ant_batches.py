"""The bookkeeping of the ants: their budget, their random draws and their history.

The compiled loop takes the ants in batches. Between batches, Python draws the random numbers for
the next, shows progress, and scores afresh for a goal other than energy.
"""

import math

import numpy as np

from wflo_lib._kernel import moves
from wflo_lib._kernel.frames import make_frames
from wflo_lib._kernel.steps import log_uniform_steps
from wflo_lib._util.checks import Array

from .history import History
from .job import Job
from .move_evaluator import RESCORINGS, MoveEvaluator
from .start import step_range

_ANTS_PER_BATCH = 10_000
_DEFAULT_ITERATIONS = 1000


def ant_budget(job: Job, ants: int, iterations: int | None) -> int:
    """Return how many ants walk in all."""
    if iterations is None:
        return job.evaluations or _DEFAULT_ITERATIONS * ants
    budget = iterations * ants
    return min(budget, job.evaluations or budget)


class AntDraws:
    """The random numbers that the ants use."""

    def __init__(
        self, job: Job, kind: str, min_step_m: float | None, max_step_m: float | None
    ) -> None:
        self._job = job
        # If so, a draw is the place itself, and not a step from where the turbine stands.
        self.jump = kind == "uniform"
        low, high = step_range(job.problem, min_step_m, max_step_m)
        self._scales = (math.sqrt(low * high),) * 2 if kind == "fixed" else (low, high)

    def steps(self, count: int) -> Array:
        """Return a step east and north for each of so many ants."""
        if self.jump:
            low, high = np.reshape(self._job.problem.site.bounds, (2, 2))
            return self._job.rng.uniform(low, high, (count, 2))
        return log_uniform_steps(self._job.rng, count, *self._scales)

    def extra_shares(self, iterations: int, pheromone: bool) -> Array:
        """Return what each turbine's share of the ants has besides pheromone, in each iteration.

        For the paper's ants that is nothing.
        """
        rng, shape = self._job.rng, (iterations, self._job.turbines)
        if not pheromone:  # the shares are even, and chance says who gets the ants left over
            return 1 + 1e-9 * rng.random(shape)
        return rng.dirichlet(np.ones(shape[1]), iterations) if self._job.goal else np.zeros(shape)


class AntBatches:
    """One run's progress through its budget.

    Attributes
    ----------
    evaluator, frames
        How moves are valued, and where the history is kept.
    iteration, value
        The iterations done so far, and the best layout's value by a goal other than energy.
    """

    def __init__(self, job: Job, farm: moves.FarmState, ants: int, budget: int) -> None:
        self._job, self._farm, self._ants, self._budget = job, farm, ants, budget
        self.evaluator = MoveEvaluator(job, farm, budget)
        self.frames = make_frames(math.ceil(budget / ants), job.turbines)
        job.best = self.evaluator.best if job.goal else lambda: moves.layout_of(farm)
        size = min(_ANTS_PER_BATCH, budget // RESCORINGS) if job.goal else _ANTS_PER_BATCH
        self._size, self._spent, self._optimal = ants * max(size // ants, 1), 0, False
        self.iteration, self.value = 0, self._rescored()

    def next_size(self) -> int:
        """Return the number of ants in the next batch, which is 0 once the run is over."""
        return 0 if self._optimal else min(self._size, self._budget - self._spent)

    def count(self, walked: int) -> None:
        """Count a batch. If some of its ants did not walk, there was no loss left to remove."""
        self._optimal = walked < self.next_size()
        self._spent += walked
        self.iteration, self.value = math.ceil(self._spent / self._ants), self._rescored()
        self._job.progress(self._spent, self._budget)

    def outcome(self) -> tuple[Array, History]:
        """Return the best layout, and the way there."""
        if self._job.goal:
            return self.evaluator.outcome()
        stride, *arrays = self.frames
        kept = math.ceil(self.iteration / stride) + 1
        layouts, pheromone, power_kw = (array[:kept].copy() for array in arrays)
        spent = np.minimum(np.arange(kept) * stride * self._ants, self._spent)
        return moves.layout_of(self._farm), History(spent, power_kw, layouts, pheromone)

    def _rescored(self) -> float:
        if not self._job.goal:
            return 0.0
        return self.evaluator.rescore(self._spent, moves.layout_of(self._farm))
