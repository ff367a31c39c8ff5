"""Wind farm layout optimisation: the library under the wflo book.

>>> import wflo_lib as wflo
>>> problem = wflo.load_problem("mosetti-b")
>>> round(wflo.evaluate(problem, wflo.published_layout("biswas-b40")).power_kw)
17907
"""

from ._problems.catalogue import load_problem
from ._util.checks import InputError
from .farm import Score, evaluate
from .layouts import published_layout, random_layout, record_layout
from .optimizers import History, Interrupted, Result, optimize
from .optimizers._support.objective import Objective
from .problem import Problem
from .site import Site
from .turbine import Turbine
from .wind import WindRose

__all__ = [
    "History",
    "InputError",
    "Interrupted",
    "Objective",
    "Problem",
    "Result",
    "Score",
    "Site",
    "Turbine",
    "WindRose",
    "evaluate",
    "load_problem",
    "optimize",
    "published_layout",
    "random_layout",
    "record_layout",
]
