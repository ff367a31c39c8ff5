"""``best`` for turbines and cables together: several annealings, of which the better go on.

A layout soon shapes itself to its network, and then no other network looks better. So the result
depends much on the start. The search anneals several candidates, in rounds of falling temperature,
and after each round puts copies of the better ones in place of the worse.
"""

import math
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from wflo_lib._scoring.goals import value_of
from wflo_lib._util.checks import Array, UnmetLimit
from wflo_lib.farm import evaluate
from wflo_lib.layouts import spaced, within_limits, without_limits

from .. import _annealing
from .._support.cable_estimates import HeldNetwork
from .._support.history import History
from .._support.job import Job
from .._support.start import first_layout
from .lattice import lattice_layout, random_shape

# For each round: its share of the budget; the candidates that it anneals, by their ranks after the
# round before (0 is the best); and its first and last temperatures.
_ROUNDS = [
    (0.24, [0, 1, 2, 3, 4, 5], 0.04, 0.01),
    (0.27, [0, 1, 0, 1], 0.025, 0.005),
    (0.27, [0, 0, 0], 0.02, 0.003),
    (0.20, [0, 0], 0.014, 0.0012),
]
# The rest of the budget refines the best candidate: it gets the network that `evaluate` gives it,
# which is what will be reported, and is annealed again at a very low temperature.
_REFINEMENTS, _REFINING_HOT, _REFINING_COLD = 2, 0.0005, 0.0001
_MOVES_PER_CANDIDATE = 4000  # for each turbine: a smaller budget has fewer of both
_LATTICES = 20
# The scale of a step, as shares of the distance between neighbours.
_SHORTEST_STEP, _LONGEST_STEP = 0.03, 0.5


@dataclass
class _Candidate:
    layout: Array
    network: HeldNetwork
    value: float = -math.inf
    power_kw: float = 0.0


def search(job: Job, budget: int, start: ArrayLike | None) -> tuple[Array, History]:
    """Anneal from `start`; or else from the problem's own layout, lattices and random layouts."""
    run = _Search(job, budget)
    most = max(budget // (_MOVES_PER_CANDIDATE * job.turbines), 1)
    first = first_layout(job, start)
    job.best = lambda: run.best.layout if run.best else first
    count = min(len(_ROUNDS[0][1]), most)
    starts = [first] * count if start is not None else _starts(job, first, count)
    candidates = [_Candidate(layout, HeldNetwork(job.problem, job.rng)) for layout in starts]
    for number, (share, ranks, hot, cold) in enumerate(_ROUNDS):
        candidates = [candidates[rank] for rank in ranks[:most]]
        moves = int(share * budget / len(candidates))
        candidates = [
            run.anneal(candidate, moves, hot, cold, far=number == 0) for candidate in candidates
        ]
        candidates.sort(key=lambda candidate: -candidate.value)

    renumber = start is None  # a start's turbines keep their places in the list
    chosen = run.rescored(candidates[0], renumber)
    for left in range(min(_REFINEMENTS, most), 0, -1):
        settled = run.anneal(chosen, (budget - run.spent) // left, _REFINING_HOT, _REFINING_COLD)
        chosen = max(chosen, run.rescored(settled, renumber), key=lambda candidate: candidate.value)
    if start is not None:
        chosen = max(
            chosen,
            run.rescored(replace(chosen, layout=first), False),
            key=lambda candidate: candidate.value,
        )
    # Earlier values rest on the search's own networks, so they may be higher than the exact one.
    last = run.spent, chosen.power_kw, chosen.value
    history_points = [
        step for step in run.history_points if step[0] < run.spent and step[2] <= chosen.value
    ]
    spent, power_kw, values = map(np.array, zip(*history_points, last))
    return chosen.layout, History(spent, power_kw, value=values)


def _starts(job: Job, first: Array, count: int) -> list[Array]:
    """Return feasible layouts of each kind in turn."""
    problem, rng = job.problem, job.rng
    loose = without_limits(problem)

    def example() -> Array | None:
        if problem.layout is None or len(problem.layout) != job.turbines:
            return lattice()
        return spaced(problem, problem.layout)

    def lattice() -> Array | None:
        drawn = (
            lattice_layout(loose, job.turbines, random_shape(rng), rng) for _ in range(_LATTICES)
        )
        found = [layout for layout in drawn if layout is not None]
        return max(found, key=lambda layout: evaluate(loose, layout).power_kw, default=None)

    starts = []
    for kind in (example, None, example, lattice, example, lattice)[:count]:
        layout = kind() if kind else None
        try:
            starts.append(first if layout is None else within_limits(problem, layout, rng))
        except UnmetLimit:
            starts.append(first)
    return starts


class _Search:
    """The evaluations spent, and the best candidate so far."""

    def __init__(self, job: Job, budget: int) -> None:
        self._job, self._budget = job, budget
        self.spent = 0
        self.best: _Candidate | None = None
        # The history, as the evaluations spent and the best one's power and value.
        self.history_points: list[tuple[int, float, float]] = []

    def anneal(
        self, candidate: _Candidate, moves: int, hot: float, cold: float, far: bool = False
    ) -> _Candidate:
        """Anneal a candidate, and return what it becomes. If `far`, a step may cross the site."""
        if moves < 1:
            return candidate
        before, network = self.spent, copy(candidate.network)

        def progress(spent: int, _: int) -> None:
            self._job.progress(before + spent, self._budget)

        job = replace(self._job, evaluations=moves, progress=progress, network=network)
        unit_m = math.sqrt(job.problem.site.area_m2 / job.turbines)
        low, high = _SHORTEST_STEP * unit_m, None if far else _LONGEST_STEP * unit_m
        try:
            layout, history = _annealing.search(
                job, hot=hot, cold=cold, min_step_m=low, max_step_m=high, start=candidate.layout
            )
        except KeyboardInterrupt:
            if self.best is None and (best := job.best()) is not None:
                self.best = _Candidate(best, network)
            raise
        assert history.value is not None
        self.spent += moves
        for spent, power_kw, value in zip(history.evaluations, history.power_kw, history.value):
            if not self.history_points or value > self.history_points[-1][2]:
                self.history_points.append((before + int(spent), power_kw, value))
        ran = _Candidate(layout, network, history.value[-1], history.power_kw[-1])
        if self.best is None or ran.value > self.best.value:
            self.best = ran
        return max(candidate, ran, key=lambda each: each.value)

    def rescored(self, candidate: _Candidate, renumber: bool) -> _Candidate:
        """Return a candidate with its exact value, and the network that gives it."""
        problem, layout = self._job.problem, candidate.layout
        if renumber and candidate.value > -math.inf:  # it has run, and so has a network
            layout = layout[candidate.network.order()]
        score = evaluate(problem, layout)
        network = HeldNetwork(problem, self._job.rng, score.cables)
        return _Candidate(layout, network, value_of(self._job.goal, layout, score), score.power_kw)
