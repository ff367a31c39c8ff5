"""What a search maximises."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._util.checks import (
    Array,
    InputError,
    check_arguments,
    function_name,
    is_number,
    one_of,
    where_raised,
)
from ..problem import Problem
from .details import prices_per_m
from .score import Score

# function(layout, score), of which larger is better.
GoalFunction = Callable[[Array, Score], float]
Goal = str | GoalFunction


class PricedGoal(ABC):
    """A goal that puts a price on cable or depth, which the kernel can score by itself."""

    @abstractmethod
    def __call__(self, layout: Array, score: Score) -> float:
        """Return the layout's value."""

    @abstractmethod
    def kw_per_metre(self, score: Score) -> Array:
        """Return the power that a metre of each turbine's cable is worth, near this score."""

    @abstractmethod
    def check(self, problem: Problem) -> None:
        """Refuse a problem that lacks what this goal needs."""

    def kw_per_metre_of_depth(self, score: Score) -> float:
        """Return the power that a metre of depth under one turbine is worth, near this score."""
        return 0.0

    def is_energy_in(self, problem: Problem) -> bool:
        """Say whether nothing that it prices depends on the layout, so that energy is all."""
        return problem.substation is None


@dataclass(frozen=True)
class LeastCost(PricedGoal):
    """The least LCOE. Its value is minus the LCOE, so that larger is better."""

    def __call__(self, layout: Array, score: Score) -> float:
        return -(score.lcoe or math.inf)

    def kw_per_metre(self, score: Score) -> Array:
        """The LCOE stays as it is if the power and the yearly cost change by the same share."""
        details, costs = score.details, score.details.costs
        assert costs and score.cables
        yearly = costs.yearly(details.rated_kw, details.layout_cost)
        return score.power_kw * costs.fixed_charge_rate * prices_per_m(score.cables, costs) / yearly

    def kw_per_metre_of_depth(self, score: Score) -> float:
        details, costs = score.details, score.details.costs
        assert costs
        yearly = costs.yearly(details.rated_kw, details.layout_cost)
        return score.power_kw * costs.fixed_charge_rate * costs.foundation_per_m / yearly

    def is_energy_in(self, problem: Problem) -> bool:
        foundations = problem.seabed and problem.costs and problem.costs.foundation_per_m
        return problem.substation is None and not foundations

    def check(self, problem: Problem) -> None:
        if problem.costs is None:
            raise InputError("--goal lcoe needs costs: give --costs land, offshore or a TOML file")


@dataclass(frozen=True)
class CablePrice(PricedGoal):
    """The mean power in kW, less so many kW for each metre of cable."""

    kw_per_m: float

    def __call__(self, layout: Array, score: Score) -> float:
        return score.power_kw - self.kw_per_m * (score.cable_m or 0.0)

    def kw_per_metre(self, score: Score) -> Array:
        return np.full(score.turbines, float(self.kw_per_m))

    def check(self, problem: Problem) -> None:
        if problem.substation is None:
            raise InputError("there is no cable to charge for: give --substation X Y")


# The kernel maximises energy by default, so that goal needs no function.
GOALS: dict[str, GoalFunction | None] = {"energy": None, "lcoe": LeastCost()}


def goal_function(goal: Goal, problem: Problem | None = None) -> GoalFunction | None:
    """Return the function that a goal stands for, or None for energy, if it suits the problem."""
    function = goal if callable(goal) else GOALS[one_of("goal", goal, GOALS)]
    if isinstance(function, PricedGoal):
        if problem is not None:
            function.check(problem)
    elif function is not None:
        check_arguments("goal", function, ("layout", "score"))
    return function


def value_of(goal: GoalFunction | None, layout: Array, score: Score) -> float:
    """Return a layout's value by a goal. For energy, that is its mean power in kW."""
    if goal is None:
        return score.power_kw
    if isinstance(goal, PricedGoal):
        return goal(layout, score)
    turbine_kw = score.turbine_power_kw.copy()
    copy = Score(score.power_kw, score.efficiency, turbine_kw, score.violations, score.details)
    try:
        value = goal(layout.copy(), copy)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the goal {function_name(goal)} raised {where_raised(error)}") from error
    if not (is_number(value) and math.isfinite(value)):
        shown = str(float(value)).replace("nan", "NaN") if is_number(value) else repr(value)[:80]
        raise InputError(
            f"the goal {function_name(goal)} returned {shown}; it must return one finite number, "
            "larger for a better layout. To rule a layout out, subtract a large penalty"
        )
    return float(value)
