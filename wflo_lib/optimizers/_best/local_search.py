"""Climbing to the nearest peak, where the wake is smooth: `climb` goes far, and `polish` finishes.

`climb` treats the boundary and the spacing as a penalty. That leaves turbines a little outside, and
repairing them leaves the layout a little off its peak. `polish` treats them as true constraints,
and ends on the peak, but each of its steps costs the cube of the number of turbines.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.optimize import minimize

from wflo_lib._kernel.gradient import power_and_gradient
from wflo_lib._kernel.land import TOLERANCE_M
from wflo_lib._kernel.moves import MoveModel
from wflo_lib._util.checks import Array

from .constraints import Slack, nearby_constraints

# A turbine's power changes by about its wake loss over a rotor diameter. The first penalty is as
# stiff as that, so that turbines slide freely along the boundary; the later one pulls them in.
_STIFFNESSES = (1.0, 100.0)

# The limits of a polish. It moves no coordinate by more than `_STRIDE` rotor diameters.
_MOST_TURBINES, _MOST_EDGES, _MOST_CONSTRAINTS = 70, 2000, 400
_MOST_STEPS, _TOLERANCE, _STRIDE = 200, 1e-10, 0.5


class _OutOfBudget(Exception):
    pass


class _WakeLoss:
    """What both methods minimise. It counts its calls, and keeps the best layout met.

    Its argument is each turbine's shift in rotor diameters, and its value the farm's wake loss in
    units of `loss_kw`, so that both are near 1. A layout is kept only if it meets `constraints`.
    """

    def __init__(
        self,
        model: MoveModel,
        layout: Array,
        loss_kw: float,
        budget: int,
        constraints: Sequence[Slack] = (),
    ) -> None:
        self._model, self._start, self._loss_kw, self._budget = model, layout, loss_kw, budget
        self._constraints, self.diameter = constraints, 2 * model.wake.radius
        self.best, self.best_kw, self.spent = layout, -math.inf, 0

    def __call__(self, z: Array, stiffness: float = 0.0) -> tuple[float, Array]:
        if self.spent >= self._budget:
            raise _OutOfBudget
        self.spent += 1
        shift, weight = self.metres(z), stiffness * self._loss_kw / self.diameter**2
        trial = self._start + shift
        power_kw, gradient = power_and_gradient(self._model, trial, weight)
        slacks = (slack(shift)[0] for slack in self._constraints)
        if power_kw > self.best_kw and all((metres > -TOLERANCE_M).all() for metres in slacks):
            self.best, self.best_kw = trial, power_kw
        lost = (len(trial) * self._model.free_kw - power_kw) / self._loss_kw
        return lost, gradient.ravel() * (-self.diameter / self._loss_kw)

    def metres(self, z: Array) -> Array:
        """Return the turbines' shifts in metres."""
        return self.diameter * z.reshape(-1, 2)


def climb(
    model: MoveModel, layout: Array, loss_kw: float, budget: int, tolerance: float
) -> tuple[Array, int]:
    """Climb to the nearest peak by L-BFGS, with a penalty on breaking the boundary or spacing.

    `loss_kw` is a turbine's typical wake loss. The climb ends when a step gains less than
    `tolerance` of the farm's loss. Return the layout, which may be centimetres from feasible, and
    the evaluations spent.
    """
    loss = _WakeLoss(model, layout, loss_kw, budget)
    options = {"ftol": tolerance, "gtol": 0, "maxcor": 8}
    with suppress(_OutOfBudget):
        for stiffness in _STIFFNESSES:
            loss.best_kw = -math.inf  # powers under two penalties cannot be compared
            z = ((loss.best - layout) / loss.diameter).ravel()
            minimize(loss, z, (stiffness,), "L-BFGS-B", jac=True, options=options)
    return loss.best, loss.spent


def polish(model: MoveModel, layout: Array, loss_kw: float, budget: int) -> tuple[Array, int]:
    """Move a feasible layout that is near a peak onto it by SLSQP, unless that would be slow.

    `loss_kw` is a turbine's typical wake loss. Return the best layout met, which is feasible to a
    micrometre, and the evaluations spent.
    """
    diameter = 2 * model.wake.radius
    if len(layout) > _MOST_TURBINES or len(model.rules.land.edges) > _MOST_EDGES:
        return layout, 0
    constraints = nearby_constraints(model.rules, layout, math.sqrt(2) * _STRIDE * diameter)
    if sum(len(slack(np.zeros(layout.shape))[0]) for slack in constraints) > _MOST_CONSTRAINTS:
        return layout, 0
    loss = _WakeLoss(model, layout, loss_kw, budget, constraints)

    def for_scipy(slack: Slack) -> dict[str, Any]:
        return {
            "type": "ineq",
            "fun": lambda z: slack(loss.metres(z))[0] / diameter,
            "jac": lambda z: slack(loss.metres(z))[1].reshape(-1, layout.size),
        }

    with suppress(_OutOfBudget):
        minimize(
            loss,
            np.zeros(layout.size),
            method="SLSQP",
            jac=True,
            bounds=[(-_STRIDE, _STRIDE)] * layout.size,
            constraints=[for_scipy(slack) for slack in constraints],
            options={"ftol": _TOLERANCE, "maxiter": _MOST_STEPS},
        )
    return loss.best, loss.spent
