"""The rules that have no projection, such as a turbine class or a noise limit, taken together.

Each gives ratios that must not pass 1. A search starts from a layout that has been eased within
them all, and makes no move that would leave them.
"""

import math
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from .._kernel.move_callback import Callbacks, MoveCallback, padded
from .._kernel.rules import Rules, random_walk
from .._kernel.steps import log_uniform_steps
from .._util.checks import Array, UnmetLimit
from .details import ScoreDetails

MOST_LISTED = 1000
MOST_BLOCKERS = 24
# To bring a layout within a limit, moves are proposed in rounds, of this many for each turbine.
# The rounds go on while each removes at least this share of the excess.
_ROUND, _LEAST_PROGRESS = 20, 0.1
_ANNEALING_ROUNDS, _MOST_PROPOSALS = 100, 400_000
# The annealing's first and last temperatures. Like the penalty, each is the square of a ratio.
_HOT, _COLD = 0.02**2, 0.002**2
_WALK_STEPS = 8  # of a random walk, for each turbine

# Given proposals, it moves some turbines in place, and returns the ratios that they then have.
Mover = Callable[[Array], Array]


class Limit(Protocol):
    """One rule. If plain rounds leave its worst ratio below `anneal_below`, annealing goes on."""

    name: str
    anneal_below: float

    def ratios(self, layout: Array) -> Array:
        """Return the exact ratios."""

    def ratios_in(self, details: ScoreDetails) -> Array:
        """Return the ratios from a score's details, which keep them."""

    def faults(self, ratios: Array) -> list[str]:
        """Name what is past the limit."""

    def check_possible(self, turbines: int) -> None:
        """Refuse a limit that plainly no layout can meet."""

    def constraint(self, turbines: int) -> MoveCallback:
        """Return the callback that tells the kernel whether a move would break the limit."""

    def mover(self, xs: Array, ys: Array, allowed: Rules, others: Callbacks) -> Mover:
        """Return what moves these turbines towards the limit, without breaking the `others`."""

    def refusal(self, turbines: int, ratios: Array) -> UnmetLimit:
        """Return the error for a search that got no lower than these ratios."""


class Limits:
    """A problem's limits, in the order in which a layout is brought within them."""

    def __init__(self, limits: Sequence[Limit], diameter_m: float) -> None:
        self._limits, self._diameter_m = limits, diameter_m
        self.name = " and ".join(limit.name for limit in limits)

    def worst_ratio(self, layout: Array) -> float:
        """Return a layout's greatest ratio to any limit."""
        return max(float(limit.ratios(layout).max()) for limit in self._limits)

    def excess(self, details: ScoreDetails) -> float:
        """Return the sum of all that the ratios are above 1."""
        return sum(_excess(limit.ratios_in(details)) for limit in self._limits)

    def faults(self, details: ScoreDetails) -> list[str]:
        """Name all that is past a limit."""
        return [fault for limit in self._limits for fault in limit.faults(limit.ratios_in(details))]

    def check_possible(self, turbines: int) -> None:
        """Refuse a limit that plainly no layout can meet."""
        for limit in self._limits:
            limit.check_possible(turbines)

    def constraints(self, turbines: int, first: int | None = None) -> Callbacks:
        """Return the kernel's callbacks for all the limits, or for the first few."""
        return padded(*(limit.constraint(turbines) for limit in self._limits[:first]))

    def eased(
        self, layout: Array, allowed: Rules, rng: np.random.Generator, rounds: int | None = None
    ) -> tuple[Array, float]:
        """Move turbines towards the limits. Return the best layout reached, and its worst ratio.

        With a number of `rounds`, it tries no longer than that for each limit.
        """
        worst = 0.0
        for place in range(len(self._limits)):
            layout, ratio = self._within(place, layout, allowed, rng, rounds)
            if (worst := max(worst, ratio)) > 1:
                break
        return layout, worst

    def _within(
        self,
        place: int,
        layout: Array,
        allowed: Rules,
        rng: np.random.Generator,
        rounds: int | None,
    ) -> tuple[Array, float]:
        limit, (xs, ys), n = self._limits[place], layout.T.copy(), len(layout)
        best = layout, float(limit.ratios(layout).max())
        if best[1] <= 1:
            return best
        move = limit.mover(xs, ys, allowed, self.constraints(n, place))

        def excess_after(temperature: float) -> float:
            nonlocal best
            ratios = move(self._proposals(rng, n, _ROUND * n, temperature))
            if ratios.max() < best[1]:
                best = np.column_stack([xs, ys]), float(ratios.max())
            return _excess(ratios)

        excess, done = math.inf, 0
        while best[1] > 1 and done != rounds:
            before, excess, done = excess, excess_after(0), done + 1
            if excess > (1 - _LEAST_PROGRESS) * before:
                break
        if rounds is None and best[1] < limit.anneal_below:
            stages = min(_ANNEALING_ROUNDS, max(_MOST_PROPOSALS // (_ROUND * n), 10))
            for temperature in np.geomspace(_HOT, _COLD, stages):
                if best[1] > 1:
                    excess_after(temperature)
        return best

    def shuffled(self, layout: Array, allowed: Rules, rng: np.random.Generator) -> Array:
        """Return where a short random walk within the limits takes a layout."""
        (xs, ys), n = layout.T.copy(), len(layout)
        proposals = self._proposals(rng, n, _WALK_STEPS * n, 0)
        blockers = np.empty(MOST_BLOCKERS, np.int64)
        random_walk(self.constraints(n), allowed, xs, ys, proposals, blockers)
        return np.column_stack([xs, ys])

    def refusal(self, layout: Array) -> UnmetLimit:
        """Return the error for a search that got no further than this layout."""
        found = ((limit, limit.ratios(layout)) for limit in self._limits)
        return next(limit.refusal(len(layout), its) for limit, its in found if its.max() > 1)

    def _proposals(self, rng: np.random.Generator, n: int, count: int, temperature: float) -> Array:
        """Draw moves: a turbine, its step, and the rise in penalty up to which it is accepted.

        The steps' scales run from a tenth of a diameter to twenty diameters.
        """
        steps = log_uniform_steps(rng, count, 0.1 * self._diameter_m, 20 * self._diameter_m)
        allowed_rise = temperature * rng.standard_exponential(count)
        return np.column_stack([rng.integers(n, size=count), steps, allowed_rise])


def _excess(ratios: Array) -> float:
    return float(np.maximum(ratios - 1, 0).sum())
