"""The noise limit as a rule: which dwellings are too loud, and which moves it forbids."""

import numpy as np

from .._kernel import noise as kernel
from .._kernel.move_callback import Callbacks, MoveCallback, move_callback_address
from .._kernel.rules import Rules
from .._util.checks import Array, UnmetLimit
from ..problem import Problem
from ..surroundings._noise import dwelling_label
from .details import ScoreDetails
from .limits import MOST_BLOCKERS, MOST_LISTED, Mover

_ENTRIES = 8192


class NoiseRule:
    """One problem's limits at its dwellings. A ratio is of the sound's energy, not of decibels."""

    name, anneal_below = "the noise limit", np.inf

    def __init__(self, problem: Problem) -> None:
        assert problem.noise is not None
        self._noise, self._hub_height_m = problem.noise, problem.turbine.hub_height_m
        dwellings, corners = problem.noise.dwellings, problem.site.shape.convex_hull.exterior.coords
        # No place on the site is further from a dwelling than some corner of its convex hull.
        self._farthest_m = 1.001 * np.max([np.hypot(*(dwellings - at).T) for at in corners], axis=0)
        per_root = (_ENTRIES - 3) / np.sqrt(self._farthest_m.max())
        energy = 10 ** (self._one_turbine_dba((np.arange(_ENTRIES) / per_root) ** 2) / 10)
        self._table = np.r_[per_root, energy][None]
        self._terms = np.c_[dwellings, 10 ** (-problem.noise.limit_dba / 10)]

    def _one_turbine_dba(self, distance_m: Array) -> Array:
        return self._noise.of_one_turbine_dba(distance_m, self._hub_height_m)

    def _ratios(self, levels_dba: Array) -> Array:
        return 10 ** ((levels_dba - self._noise.limit_dba) / 10)

    def _dwelling(self, j: int) -> str:
        return f"dwelling {dwelling_label(self._noise, j)}"

    def _against_limit(self, j: int, ratio: float) -> str:
        limit, over = self._noise.limit_dba[j], 10 * np.log10(ratio)
        digits = next((n for n in range(1, 6) if round(over, n)), 6)
        return f"{limit + over:.{digits}f} dB(A), and its limit is {limit:g}"

    def ratios(self, layout: Array) -> Array:
        """Return each dwelling's sound over its limit."""
        return self._ratios(self._noise.levels_dba(layout, self._hub_height_m))

    def ratios_in(self, details: ScoreDetails) -> Array:
        """Return the ratios from a score's details."""
        assert details.noise_dba is not None
        return self._ratios(details.noise_dba)

    def faults(self, ratios: Array) -> list[str]:
        """Name the dwellings that are past their limits."""
        past = np.flatnonzero(ratios > 1).tolist()
        found = [
            f"{self._dwelling(j)} gets {self._against_limit(j, ratios[j])}"
            for j in past[:MOST_LISTED]
        ]
        if len(past) > MOST_LISTED:
            found.append(f"{len(past) - MOST_LISTED:,} more dwellings are past their noise limits")
        return found

    def check_possible(self, turbines: int) -> None:
        """Refuse a limit that would be broken with every turbine as far away as the site allows."""
        least = turbines * self._ratios(self._one_turbine_dba(self._farthest_m))
        if least.max() > 1:
            j = int(least.argmax())
            raise UnmetLimit(
                f"no layout of {turbines:,} turbines can meet the noise limit: even with all of "
                f"them in the farthest corner, {self._dwelling(j)} gets "
                f"{self._against_limit(j, least[j])}. Ask for fewer or quieter turbines"
            )

    def constraint(self, turbines: int) -> MoveCallback:
        """Return the callback that tells the kernel whether a move would break a limit."""
        scratch = np.full(len(self._terms) + 2 * turbines, np.nan)
        address = move_callback_address(kernel.is_broken)
        return MoveCallback(address, self._terms, self._table, scratch)

    def mover(self, xs: Array, ys: Array, allowed: Rules, others: Callbacks) -> Mover:
        """Return what moves these turbines towards the limits. No other limit comes before it."""
        callback, blockers = self.constraint(len(xs)), np.empty(MOST_BLOCKERS, np.int64)

        def move(proposals: Array) -> Array:
            kernel.move_within_limit(callback, allowed, xs, ys, proposals, blockers)
            return self.ratios(np.column_stack([xs, ys]))

        return move

    def refusal(self, turbines: int, ratios: Array) -> UnmetLimit:
        """Return the error for a search that got no lower than these ratios."""
        j = int(ratios.argmax())
        return UnmetLimit(
            f"found no layout of {turbines:,} turbines within the noise limit. In the last tried, "
            f"{self._dwelling(j)} gets {self._against_limit(j, ratios[j])}. Ask for fewer or "
            "quieter turbines, or --start from a layout that meets it"
        )
