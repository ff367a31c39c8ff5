"""Our strongest search for turbines and cables together: a race of annealings.

A layout soon shapes itself to its network, and then no other network looks better. So much turns
on the start, and the search tries several, and as it cools puts copies of the better ones in
place of the worse.
"""

import math
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from wflo_lib._scoring.goals import value_of
from wflo_lib._util.checks import Array, UnmetClass
from wflo_lib.farm import evaluate
from wflo_lib.layouts import spaced, within_class

from .. import _annealing
from .._support.cable_estimates import Wiring
from .._support.history import History
from .._support.job import Job
from .._support.start import first_layout
from .lattice import lattice_layout, random_shape

# Each heat: its share of the budget; who runs in it, by their places in the heat before; and its
# first and last temperatures.
_HEATS = [
    (0.24, [0, 1, 2, 3, 4, 5], 0.04, 0.01),
    (0.27, [0, 1, 0, 1], 0.025, 0.005),
    (0.27, [0, 0, 0], 0.02, 0.003),
    (0.20, [0, 0], 0.014, 0.0012),
]
# The rest goes on finals, in which the winner settles on the network that `evaluate` gives it.
_FINALS, _FINAL_HOT, _FINAL_COLD = 2, 0.0005, 0.0001
_MOVES_A_RUNNER = 4000  # for each turbine: a smaller budget has fewer runners and finals
_LATTICES = 20
# The scale of a step, as shares of the distance between neighbours.
_SHORTEST_STEP, _LONGEST_STEP = 0.03, 0.5


@dataclass
class _Runner:
    layout: Array
    wiring: Wiring
    value: float = -math.inf
    power_kw: float = 0.0


def search(job: Job, budget: int, start: ArrayLike | None) -> tuple[Array, History]:
    """Anneal from `start`; or else from the problem's own layout, lattices and random layouts."""
    race = _Race(job, budget)
    most = max(budget // (_MOVES_A_RUNNER * job.turbines), 1)
    first = first_layout(job, start)
    job.best = lambda: race.leader.layout if race.leader else first
    count = min(len(_HEATS[0][1]), most)
    starts = [first] * count if start is not None else _starts(job, first, count)
    runners = [_Runner(layout, Wiring(job.problem, job.rng)) for layout in starts]
    for heat, (share, places, hot, cold) in enumerate(_HEATS):
        runners = [runners[place] for place in places[:most]]
        moves = int(share * budget / len(runners))
        runners = [race.run(runner, moves, hot, cold, far=heat == 0) for runner in runners]
        runners.sort(key=lambda runner: -runner.value)

    renumber = start is None  # a start's turbines keep their places in the list
    winner = race.judged(runners[0], renumber)
    for left in range(min(_FINALS, most), 0, -1):
        settled = race.run(winner, (budget - race.spent) // left, _FINAL_HOT, _FINAL_COLD)
        winner = max(winner, race.judged(settled, renumber), key=lambda runner: runner.value)
    if start is not None:
        winner = max(
            winner,
            race.judged(replace(winner, layout=first), False),
            key=lambda runner: runner.value,
        )
    # Earlier values rest on the search's own networks, which may flatter them.
    last = race.spent, winner.power_kw, winner.value
    trail = [step for step in race.trail if step[0] < race.spent and step[2] <= winner.value]
    spent, power_kw, values = map(np.array, zip(*trail, last))
    return winner.layout, History(spent, power_kw, value=values)


def _starts(job: Job, first: Array, count: int) -> list[Array]:
    """Return feasible layouts of each kind in turn."""
    problem, rng = job.problem, job.rng
    loose = replace(problem, turbine_class=None)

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
            starts.append(first if layout is None else within_class(problem, layout, rng))
        except UnmetClass:
            starts.append(first)
    return starts


class _Race:
    """The evaluations spent, and the best runner so far."""

    def __init__(self, job: Job, budget: int) -> None:
        self._job, self._budget = job, budget
        self.spent = 0
        self.leader: _Runner | None = None
        # The history, as the evaluations spent and the leader's power and value.
        self.trail: list[tuple[int, float, float]] = []

    def run(
        self, runner: _Runner, moves: int, hot: float, cold: float, far: bool = False
    ) -> _Runner:
        """Anneal a runner, and return what it becomes. If `far`, a step may cross the site."""
        if moves < 1:
            return runner
        before, wiring = self.spent, copy(runner.wiring)

        def progress(spent: int, _: int) -> None:
            self._job.progress(before + spent, self._budget)

        job = replace(self._job, evaluations=moves, progress=progress, wiring=wiring)
        unit_m = math.sqrt(job.problem.site.area_m2 / job.turbines)
        low, high = _SHORTEST_STEP * unit_m, None if far else _LONGEST_STEP * unit_m
        try:
            layout, history = _annealing.search(
                job, hot=hot, cold=cold, min_step_m=low, max_step_m=high, start=runner.layout
            )
        except KeyboardInterrupt:
            if self.leader is None and (best := job.best()) is not None:
                self.leader = _Runner(best, wiring)
            raise
        assert history.value is not None
        self.spent += moves
        for spent, power_kw, value in zip(history.evaluations, history.power_kw, history.value):
            if not self.trail or value > self.trail[-1][2]:
                self.trail.append((before + int(spent), power_kw, value))
        ran = _Runner(layout, wiring, history.value[-1], history.power_kw[-1])
        if self.leader is None or ran.value > self.leader.value:
            self.leader = ran
        return max(runner, ran, key=lambda each: each.value)

    def judged(self, runner: _Runner, renumber: bool) -> _Runner:
        """Return a runner with its exact value, and the network that gives it."""
        problem, layout = self._job.problem, runner.layout
        if renumber and runner.value > -math.inf:  # it has run, and so has a network
            layout = layout[runner.wiring.order()]
        score = evaluate(problem, layout)
        wiring = Wiring(problem, self._job.rng, score.cables)
        return _Runner(layout, wiring, value_of(self._job.goal, layout, score), score.power_kw)
