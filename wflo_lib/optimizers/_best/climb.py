"""Climbing to the nearest peak, where the wake is smooth."""

import math

from scipy.optimize import minimize

from wflo_lib._kernel.gradient import power_and_gradient
from wflo_lib._kernel.moves import Tabled
from wflo_lib._util.checks import Array

# A turbine's power changes by about its wake loss over a rotor diameter. The first penalty is as
# stiff as that, so that turbines slide freely along the boundary; the later ones pull them in.
_STIFFNESSES = (1.0, 100.0)


class _OutOfBudget(Exception):
    pass


def climb(
    model: Tabled, layout: Array, loss_kw: float, budget: int, tolerance: float
) -> tuple[Array, int]:
    """Climb to the nearest peak by L-BFGS, with a penalty on breaking the boundary or spacing.

    `loss_kw` is a turbine's typical wake loss. The climb ends when a step gains less than
    `tolerance` of the farm's loss. Return the layout, which may be centimetres from feasible, and
    the evaluations spent.
    """
    diameter = 2 * model.wake.radius
    best, best_kw, spent = layout, -math.inf, 0

    def downhill(z: Array, stiffness: float) -> tuple[float, Array]:
        nonlocal spent, best, best_kw
        if spent == budget:
            raise _OutOfBudget
        spent += 1
        trial = layout + diameter * z.reshape(-1, 2)
        power_kw, gradient = power_and_gradient(model, trial, stiffness * loss_kw / diameter**2)
        if power_kw > best_kw:
            best, best_kw = trial, power_kw
        lost = (len(layout) * model.free_kw - power_kw) / loss_kw
        return lost, gradient.ravel() * (-diameter / loss_kw)

    options = {"ftol": tolerance, "gtol": 0, "maxcor": 8}
    try:
        for stiffness in _STIFFNESSES:
            best_kw = -math.inf
            z = ((best - layout) / diameter).ravel()
            minimize(downhill, z, (stiffness,), "L-BFGS-B", jac=True, options=options)
    except _OutOfBudget:
        pass
    return best, spent
