"""What a search by single moves asks about each one: how good is it, and is it allowed?"""

import numpy as np

from wflo_lib._kernel import moves
from wflo_lib._kernel.numba_internals.calls import NO_PLUG
from wflo_lib._scoring.compiled import compiled
from wflo_lib._scoring.goals import Trade, value_of
from wflo_lib._scoring.score import score_of
from wflo_lib._util.checks import Array

from .cable_estimates import Wiring
from .history import History
from .job import Job

REVIEWS = 100
# Cables are routed again at most so many times, and not before so many moves for each turbine.
_REROUTINGS, _MOVES_A_ROUTING = 40, 350


class Referee:
    """Answers the kernel's questions about the moves of one farm, for any goal and rules.

    A move's powers may be rough (see `MovingFarm`), and so may its cables (see `Wiring`), and a
    goal may turn on their last digits. So a search with a goal hands in its best layout now and
    then for `review`. That is scored afresh, later moves are corrected by the difference, and the
    best reviewed is the result.

    Attributes
    ----------
    judge
        What to hand to the kernel. A review may renew it.
    in_kw
        Whether the kernel's values are in kW: the farm's power, less any toll for its cables.
    """

    def __init__(self, job: Job, farm: moves.Farm, budget: int) -> None:
        self._job, self._farm, self._compiled = job, farm, compiled(job.problem)
        self._call = self._value  # the kernel holds only its address
        self._correction_kw = np.zeros(job.turbines)
        self._reviewed: list[tuple[int, Array, Array, float]] = []
        self._last: tuple[Array, float] | None = None
        job.wiring = self._wiring = job.wiring or Wiring(job.problem, job.rng)
        self._budget = budget
        self._routing_due = 0
        # The values of the moves since the list was last emptied, if anyone wants them.
        self.seen: list[float] | None = None
        self.in_kw = job.goal is None or isinstance(job.goal, Trade)
        rule = self._compiled.class_rule
        self.judge = moves.Judge(
            0 if self.in_kw else id(self._call),
            NO_PLUG,
            rule.veto() if rule else NO_PLUG,
            np.empty(job.turbines),
        )

    def standing(self) -> float:
        """Return the value of the farm as it stands. The kernel takes off any toll itself."""
        if self.in_kw:
            return float(self._farm.turbine_kw.sum())
        self.judge.trial_kw[:] = self._farm.turbine_kw
        return self._value(0, self._farm.xs[0], self._farm.ys[0])

    def review(self, spent: int, layout: Array) -> float:
        """Score a layout afresh, keep it if it is the best, and return its value.

        Where moves pay a toll, it is the farm as it stands that is scored, whose cables they hold.
        """
        reroute = spent >= min(self._routing_due, self._budget)
        if reroute:
            least = _MOVES_A_ROUTING * self._job.turbines
            self._routing_due = spent + max(self._budget // _REROUTINGS, least)
        if isinstance(self._job.goal, Trade):
            layout, due = moves.layout_of(self._farm), reroute
        else:
            due = self._last is None or bool((layout != self._last[0]).any())
        if due or self._last is None:
            self._last = layout.copy(), self._rescore(spent, layout.copy(), reroute)
        if self._reviewed[-1][0] < spent:
            self._reviewed.append((spent, *self._reviewed[-1][1:]))
        return self._last[1]

    def best(self) -> Array | None:
        """Return the best layout reviewed."""
        return self._reviewed[-1][1] if self._reviewed else None

    def outcome(self) -> tuple[Array, History]:
        """Return that, and the reviews that led to it."""
        spent, layouts, turbine_kw, values = map(np.array, zip(*self._reviewed))
        loss = np.maximum(self._compiled.free_kw - turbine_kw, 0)
        shares = loss / np.maximum(loss.sum(axis=1, keepdims=True), 1e-9)
        return layouts[-1], History(spent, turbine_kw.sum(axis=1), layouts, shares, values)

    def _rescore(self, spent: int, layout: Array, reroute: bool) -> float:
        goal, score = self._job.goal, self._wiring.score(layout, reroute)
        value = value_of(goal, layout, score)
        if isinstance(goal, Trade):
            self.judge = self.judge._replace(toll=self._wiring.toll(goal.kw_per_metre(score)))
        elif not self._compiled.pairwise:
            self._correction_kw = score.turbine_power_kw - self._compiled.farm(layout).turbine_kw
        if not self._reviewed or value > self._reviewed[-1][3]:
            self._reviewed.append((spent, layout, score.turbine_power_kw, value))
        return value

    def _value(self, i: float, x: float, y: float) -> float:
        layout = moves.layout_of(self._farm)
        layout[int(i)] = x, y
        turbine_kw, details = (
            self.judge.trial_kw + self._correction_kw,
            self._wiring.details(layout),
        )
        score = score_of(turbine_kw, self._compiled.free_kw, (), details)
        value = value_of(self._job.goal, layout, score)
        if self.seen is not None:
            self.seen.append(value)
        return value
