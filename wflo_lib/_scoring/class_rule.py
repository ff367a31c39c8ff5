"""The turbine class as a rule: who breaks it, which moves it forbids, and how to get within it."""

import math
from collections.abc import Sequence

import numpy as np

from .._kernel import effective_turbulence
from .._kernel.move_callback import MoveCallback, move_callback_address
from .._kernel.rules import Rules
from .._util.checks import Array, UnmetClass
from ..problem import Problem
from ..turbulence import NINTH_DECILE, TurbineClass, direction_shares
from ..wakes._model import DEFAULT_TURBULENCE
from ..wind import WindRose

_MOST_LISTED = 1000
_MOST_NEIGHBOURS = 24
# To bring a layout within the class, moves are proposed in rounds, of this many for each turbine.
# The rounds go on while each removes at least this share of the excess turbulence.
_ROUND, _LEAST_PROGRESS = 20, 0.1
# If the worst ratio is then still above 1 but below this, simulated annealing takes over.
_ANNEAL_BELOW = 1.15
_ANNEALING_ROUNDS, _MOST_PROPOSALS = 100, 400_000
_WALK_STEPS = 8  # of a random walk, for each turbine
# The annealing's first and last temperatures. Like the penalty, each is the square of a ratio.
_HOT, _COLD = 0.02**2, 0.002**2


class ClassRule:
    """One problem's limit on effective turbulence, which must hold in each of some roses."""

    def __init__(self, problem: Problem, roses: Sequence[WindRose]) -> None:
        self.kind = TurbineClass(str(problem.turbine_class))
        self._diameter_m = problem.turbine.diameter_m
        mean, sd = problem.turbulence or DEFAULT_TURBULENCE, problem.turbulence_sd or 0.0
        self.ambient = mean + NINTH_DECILE * sd
        speeds = np.tile(self.kind.speeds_ms, len(roses))
        directions = np.unique(np.concatenate([rose.directions_deg for rose in roses]))
        table = np.zeros((len(directions) + 1, len(speeds) + 1))
        for column, speed in enumerate(speeds):
            rose = roses[column * len(roses) // len(speeds)]
            rows = np.searchsorted(directions, rose.directions_deg) + 1
            table[rows, column] = direction_shares(rose, speed)
        table = table.cumsum(axis=0)
        table[:-1, -1] = directions
        root_ct, limit = np.sqrt(problem.turbine.ct(speeds)), self.kind.limit(speeds)
        terms = np.array(np.broadcast_arrays(root_ct, self.ambient**2, limit**2, self._diameter_m))
        self._arrays = terms, table

    def _callback(self) -> MoveCallback:
        terms, table = self._arrays
        return MoveCallback(0, terms, table, np.empty(sum(table.shape)))

    def constraint(self) -> MoveCallback:
        """Return the callback that tells the kernel whether a move would break the class."""
        return self._callback()._replace(
            address=move_callback_address(effective_turbulence.is_broken)
        )

    def ratios(self, layout: Array) -> Array:
        """Return each turbine's effective turbulence over its limit, at the worst speed."""
        ratios = np.empty(len(layout))
        effective_turbulence.fill_ratios(self._callback(), *layout.T.copy(), ratios)
        return ratios

    def faults(self, ratios: Array) -> list[str]:
        """Name the turbines that are past the limit."""
        past = np.flatnonzero(ratios > 1)
        found = [
            f"turbine {i + 1} has {_shown(ratios[i])} times the turbulence that class "
            f"{self.kind.name} allows"
            for i in past[:_MOST_LISTED]
        ]
        if len(past) > _MOST_LISTED:
            found.append(f"{len(past) - _MOST_LISTED:,} more turbines have too much turbulence")
        return found

    def check_ambient(self) -> None:
        """Refuse a class that even a lone turbine would break."""
        speed = self.kind.speeds_ms[-1]
        if (
            ratio := float(self.ambient / self.kind.limit(speed))
        ) > effective_turbulence.MOST_RATIO:
            raise UnmetClass(
                f"no layout can meet class {self.kind.name}: even a lone turbine has a turbulence "
                f"ratio of {_shown(ratio)}, as the ambient {self.ambient:.4g} is past the limit of "
                f"{self.kind.limit(speed):.4g} at {speed:g} m/s. Choose a sturdier --turbine-class"
            )

    def eased(
        self, layout: Array, allowed: Rules, rng: np.random.Generator, rounds: int | None = None
    ) -> tuple[Array, float]:
        """Move turbines towards the limit. Return the best layout reached, and its worst ratio.

        With a number of `rounds`, it tries no longer than that.
        """
        ratios, (xs, ys), callback, n = (
            self.ratios(layout),
            layout.T.copy(),
            self._callback(),
            len(layout),
        )
        best, scratch = (layout, ratios.max()), (np.empty(n), np.empty(_MOST_NEIGHBOURS, np.int64))

        def excess_after(temperature: float) -> float:
            nonlocal best
            proposals = self._proposals(rng, n, _ROUND * n, temperature)
            effective_turbulence.move_within_limit(
                callback, allowed, xs, ys, ratios, proposals, *scratch
            )
            if ratios.max() < best[1]:
                best = np.column_stack([xs, ys]), ratios.max()
            return float(np.maximum(ratios - 1, 0).sum())

        excess, done = math.inf, 0
        while best[1] > 1 and done != rounds:
            before, excess, done = excess, excess_after(0), done + 1
            if excess > (1 - _LEAST_PROGRESS) * before:
                break
        if rounds is None and best[1] < _ANNEAL_BELOW:
            stages = min(_ANNEALING_ROUNDS, max(_MOST_PROPOSALS // (_ROUND * n), 10))
            for temperature in np.geomspace(_HOT, _COLD, stages):
                if best[1] > 1:
                    excess_after(temperature)
        return best[0], float(best[1])

    def shuffled(self, layout: Array, allowed: Rules, rng: np.random.Generator) -> Array:
        """Return where a short random walk within the class takes a layout."""
        (xs, ys), blockers = layout.T.copy(), np.empty(_MOST_NEIGHBOURS, np.int64)
        proposals = self._proposals(rng, len(layout), _WALK_STEPS * len(layout), 0)
        effective_turbulence.random_walk(self.constraint(), allowed, xs, ys, proposals, blockers)
        return np.column_stack([xs, ys])

    def _proposals(self, rng: np.random.Generator, n: int, count: int, temperature: float) -> Array:
        """Draw moves: a turbine, its step, and the rise in penalty up to which it is accepted.

        The steps' scales run from a tenth of a diameter to twenty diameters.
        """
        scale = self._diameter_m * 0.1 * 200 ** rng.random((count, 1))
        steps = scale * rng.standard_normal((count, 2))
        allowed_rise = temperature * rng.standard_exponential(count)
        return np.column_stack([rng.integers(n, size=count), steps, allowed_rise])

    def refusal(self, turbines: int, ratio: float) -> UnmetClass:
        """Return the error for a search that got no lower than this ratio."""
        return UnmetClass(
            f"found no layout of {turbines:,} turbines within class {self.kind.name}: the lowest "
            f"turbulence ratio reached is {_shown(ratio)}, and 1 is the limit. Ask for fewer "
            "turbines or a sturdier --turbine-class, or --start from a layout that meets it"
        )


def _shown(ratio: float) -> str:
    """Return a ratio with enough digits to tell it from 1."""
    digits = next((n for n in range(3, 9) if round(ratio, n) != 1), 9)
    return f"{ratio:.{digits}f}"
