"""A competition's rules: how many turbines, and what is ranked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from wflo_lib._scoring.goals import Goal
from wflo_lib._util.checks import function_name
from wflo_lib.layouts import without_limits
from wflo_lib.problem import Problem


class Measure(NamedTuple):
    """What entries are ranked by. `key` is its column in the table, and `scale` is for display."""

    key: str
    name: str
    unit: str
    least_wins: bool
    spec: str
    scale: float = 1

    def shown(self, figures: dict[str, float]) -> str:
        """Return an entry's value, for a person to read."""
        return format(figures[self.key] * self.scale, self.spec)


_ENERGY = Measure("aep_mwh", "annual energy", "MWh", False, ",.1f")
_COE = Measure("coe", "cost of energy", "per MW", True, ".5f", 1000)
_LCOE = Measure("lcoe", "LCOE", "per MWh", True, ",.3f")


@dataclass(frozen=True, eq=False)
class Contest:
    """A problem, and how its layouts are to be compared.

    Attributes
    ----------
    counts
        The numbers of turbines that are allowed, evenly spaced, or None for any.
    goal
        What was asked for, if anything.
    by_folder
        Whether each sub-folder is one student, whose best file alone is ranked.
    hub_height_m
        The height that replaces any in a file.
    """

    problem: Problem
    counts: Sequence[int] | None
    goal: Goal | None = None
    by_folder: bool = False
    hub_height_m: float | None = None

    @cached_property
    def measure(self) -> Measure:
        """The goal, if given. Else energy for a fixed number of turbines, or its cost if not."""
        if callable(self.goal):
            return Measure("goal", f"goal {function_name(self.goal)}", "", False, ",.8g")
        if self.goal is not None:
            return {"energy": _ENERGY, "lcoe": _LCOE}[self.goal]
        if self.counts and len(self.counts) == 1:
            return _ENERGY
        return _LCOE if self.problem.costs else _COE

    @cached_property
    def fine(self) -> Problem | None:
        """The problem with its sectors spread over 1°, unless they are that fine already."""
        wind = self.problem.wind.refined(1)
        # Only its energy is wanted: the rules are judged in the problem's own wind.
        fine = replace(without_limits(self.problem), wind=wind)
        return None if wind is self.problem.wind else fine

    @property
    def allowed(self) -> str:
        """The numbers of turbines that are allowed, in words."""
        if not self.counts:
            return "any number"
        first, *more = self.counts
        if not more:
            return str(first)
        step = more[0] - first
        return f"{first} to {more[-1]}" + (f" in steps of {step}" if step > 1 else "")

    @property
    def rule(self) -> str:
        """The ranking, in a sentence or two."""
        measure = self.measure
        return (
            f"Ranked by {measure.name}, {'lowest' if measure.least_wins else 'highest'} first. "
            f"Turbines: {self.allowed}."
            + (" Each folder's best file counts." if self.by_folder else "")
        )
