"""Convert a problem to a PyWake model, or back. PyWake comes with the extra ``pywake``."""

import importlib.util
import warnings
from typing import Any

from .._util.checks import InputError
from ..problem import Problem

__all__ = ["from_pywake", "to_pywake"]


def to_pywake(problem: Problem) -> Any:
    """Return a PyWake wind farm model whose ``aep(x, y)`` is this problem's, in GWh.

    The wake is PyWake's own version of the model. Where it has none (your own function, or
    ``jensen`` with a thrust curve), PyWake calls our formula for each pair and does the rest.
    A wind grid becomes an ``XRSite`` with no ``Speedup``, and the curves are those in the
    problem's air. The rules, the depths and the costs are left out, since they change no energy.

    With neighbours, the result wraps PyWake's ``model``. Calling it, or its ``aep``, adds their
    turbines and counts only ours; ``together(x, y)`` gives the result for all, with ours first.

    Examples
    --------
    >>> import wflo_lib as wflo
    >>> problem = wflo.load_problem("iea37-16")
    >>> print(f"{1000 * to_pywake(problem).aep(*problem.layout.T):,.1f} MWh")
    366,941.6 MWh
    """
    _require()
    from ._to import model_for

    return model_for(problem)


def from_pywake(
    site: Any, turbine: Any, *, boundary: Any = None, wake: Any = "jensen-area", **changes: Any
) -> Problem:
    """Make a problem of a PyWake site and turbine, in the site's default directions and speeds.

    Weibull sectors on a grid of x and y become a `wind_grid`, with a sector for each of those
    directions, and a note says what our rule for a grid leaves out. An `InputError` names whatever
    else we do not model: any other wind that varies, several types of turbine, a turbine with
    further inputs, and any other wake model.

    Parameters
    ----------
    site, turbine
        PyWake's. The site's initial positions, if it has any, become the problem's layout.
    boundary
        A `Site`, a shapely polygon, an (n, 2) array of corners, or a file. By default, the outline
        of the initial positions, widened by a metre.
    wake
        As for `load_problem`; or a PyWake wind farm model that gives the speeds of one of ours.
    **changes
        Other keywords of `load_problem`, such as `spacing` and `wake_expansion`. The turbulence is
        by default the site's.

    Examples
    --------
    >>> from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site
    >>> problem = from_pywake(Hornsrev1Site(), V80(), wake="niayifar", spacing=400)
    >>> problem.turbines, problem.turbulence
    (80, 0.1)
    """
    _require()
    from ._from import problem_for

    return problem_for(site, turbine, boundary, wake, changes)


def _require() -> None:
    if not all(map(importlib.util.find_spec, ("py_wake", "h5py"))):
        raise InputError(
            'the bridge needs PyWake and h5py; in a clone of wflo, run: pip install ".[pywake]"'
        )
    with warnings.catch_warnings():  # in a notebook, PyWake asks for a progress bar's widget
        warnings.filterwarnings("ignore", "IProgress not found")
        importlib.import_module("tqdm.auto")
