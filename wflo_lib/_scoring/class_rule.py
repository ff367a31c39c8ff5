"""The turbine class as a rule: who breaks it, which moves it forbids, and how to get within it."""

from collections.abc import Sequence

import numpy as np

from .._kernel import effective_turbulence
from .._kernel.move_callback import Callbacks, MoveCallback, move_callback_address
from .._kernel.rules import Rules
from .._util.checks import Array, UnmetLimit
from ..problem import Problem
from ..turbulence import NINTH_DECILE, TurbineClass, direction_shares
from ..wakes._model import DEFAULT_TURBULENCE
from ..wind import WindRose
from .details import ScoreDetails
from .limits import MOST_BLOCKERS, MOST_LISTED, Mover


class ClassRule:
    """One problem's limit on effective turbulence, which must hold in each of some roses."""

    def __init__(self, problem: Problem, roses: Sequence[WindRose]) -> None:
        self.kind = TurbineClass(str(problem.turbine_class))
        self.name, self.anneal_below = f"class {self.kind.name}", 1.15
        self._mean, self._sd = (
            problem.turbulence or DEFAULT_TURBULENCE,
            problem.turbulence_sd or 0.0,
        )
        self.by_speed = problem.turbulence_by_speed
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
        columns = root_ct, self.ambient_at(speeds) ** 2, limit**2, problem.turbine.diameter_m
        terms = np.array(np.broadcast_arrays(*columns))
        self._arrays = terms, table

    def ambient_at(self, speeds_ms: Array) -> Array:
        """Return the ambient intensity that the class is checked with, at each speed."""
        rows = np.array([[0, self._mean]]) if self.by_speed is None else self.by_speed
        return np.interp(speeds_ms, rows[:, 0], rows[:, 1]) + NINTH_DECILE * self._sd

    def _callback(self) -> MoveCallback:
        terms, table = self._arrays
        return MoveCallback(0, terms, table, np.empty(sum(table.shape)))

    def constraint(self, turbines: int) -> MoveCallback:
        """Return the callback that tells the kernel whether a move would break the class."""
        return self._callback()._replace(
            address=move_callback_address(effective_turbulence.is_broken)
        )

    def ratios(self, layout: Array) -> Array:
        """Return each turbine's effective turbulence over its limit, at the worst speed."""
        ratios = np.empty(len(layout))
        effective_turbulence.fill_ratios(self._callback(), *layout.T.copy(), ratios)
        return ratios

    def ratios_in(self, details: ScoreDetails) -> Array:
        """Return the ratios from a score's details."""
        assert details.ratios is not None
        return details.ratios

    def faults(self, ratios: Array) -> list[str]:
        """Name the turbines that are past the limit."""
        past = np.flatnonzero(ratios > 1)
        found = [
            f"turbine {i + 1} has {_shown(ratios[i])} times the turbulence that class "
            f"{self.kind.name} allows"
            for i in past[:MOST_LISTED]
        ]
        if len(past) > MOST_LISTED:
            found.append(f"{len(past) - MOST_LISTED:,} more turbines have too much turbulence")
        return found

    def check_possible(self, turbines: int) -> None:
        """Refuse a class that even a lone turbine would break."""
        speeds = self.kind.speeds_ms
        ambient, limits = self.ambient_at(speeds), self.kind.limit(speeds)
        k = int(np.argmax(ambient / limits))
        if (ratio := float(ambient[k] / limits[k])) > effective_turbulence.MOST_RATIO:
            raise UnmetLimit(
                f"no layout can meet class {self.kind.name}: even a lone turbine has a turbulence "
                f"ratio of {_shown(ratio)}, as the ambient {ambient[k]:.4g} is past the limit of "
                f"{limits[k]:.4g} at {speeds[k]:g} m/s. Choose a sturdier --turbine-class"
            )

    def mover(self, xs: Array, ys: Array, allowed: Rules, others: Callbacks) -> Mover:
        """Return what moves these turbines towards the class, without breaking the `others`."""
        callback, ratios = self._callback(), self.ratios(np.column_stack([xs, ys]))
        scratch = np.empty(len(xs)), np.empty(MOST_BLOCKERS, np.int64)

        def move(proposals: Array) -> Array:
            arrays = xs, ys, ratios, proposals, *scratch
            effective_turbulence.move_within_limit(callback, others, allowed, *arrays)
            return ratios

        return move

    def refusal(self, turbines: int, ratios: Array) -> UnmetLimit:
        """Return the error for a search that got no lower than these ratios."""
        return UnmetLimit(
            f"found no layout of {turbines:,} turbines within class {self.kind.name}: the lowest "
            f"turbulence ratio reached is {_shown(ratios.max())}, and 1 is the limit. Ask for "
            "fewer turbines or a sturdier --turbine-class, or --start from a layout that meets it"
        )


def _shown(ratio: float) -> str:
    """Return a ratio with enough digits to tell it from 1."""
    digits = next((n for n in range(3, 9) if round(ratio, n) != 1), 9)
    return f"{ratio:.{digits}f}"
