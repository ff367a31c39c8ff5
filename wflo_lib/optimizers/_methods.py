"""The table of searches."""

import importlib
import inspect
from collections.abc import Callable
from typing import Any

from .._util.checks import InputError, one_of
from ._support.objective import plug_in

# Imported on first use, since some need scipy or cma.
METHODS = {
    "aco": "_aco:search",
    "annealing": "_annealing:search",
    "best": "_best.search:search",
    "random": "_random:search",
    "ga": "_ga:search",
    "cmaes": "_cmaes:search",
    "acor": "_acor:search",
    "milp": "_milp:search",
    "rows": "_rows:search",
    "lshade": "_swarms:lshade",
    "wca": "_swarms:wca",
    "mrfo": "_swarms:mrfo",
    "cmrfo": "_swarms:cmrfo",
}


def search_for(method: str | Callable[..., Any], options: dict[str, Any]) -> Callable[..., Any]:
    """Return a method's search function, if it takes these options."""
    if callable(method):
        search = plug_in(method)
    else:
        module, function = METHODS[one_of("method", method, METHODS)].split(":")
        search = getattr(importlib.import_module(f"{__package__}.{module}"), function)
    parameters = inspect.signature(search).parameters.values()
    known = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]
    unknown = [option for option in options if option not in known]
    if unknown and not any(p.kind is p.VAR_KEYWORD for p in parameters):
        raise InputError(
            f"method {method} has no option {unknown[0]!r}; it has {', '.join(known) or 'none'}"
        )
    return search
