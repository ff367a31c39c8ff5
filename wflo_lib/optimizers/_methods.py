"""The table of searches."""

import importlib
import inspect
from collections.abc import Callable, Mapping
from typing import Any, get_args

from .._util.checks import InputError, function_name, one_of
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
# These describe the run, whatever its method.
_RUN_SETTINGS = ("goal", "turbines", "seed", "evaluations")


def search_for(method: str | Callable[..., Any]) -> Callable[..., Any]:
    """Return a method's search function."""
    if callable(method):
        return plug_in(method)
    module, function = METHODS[one_of("method", method, METHODS)].split(":")
    return getattr(importlib.import_module(f"{__package__}.{module}"), function)


def options_of(method: str | Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """Return the options that a method has, by name."""
    parameters = inspect.signature(search_for(method)).parameters.values()
    return {p.name: p for p in parameters if p.kind is p.KEYWORD_ONLY}


def checked_options(method: str | Callable[..., Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Return a method's options, each as its declared type. Refuse any that does not fit."""
    known, checked = options_of(method), {}
    label = method if isinstance(method, str) else function_name(method)
    for name, value in given.items():
        if name not in known:
            advice = f". Give it apart from the method, as --{name}" * (name in _RUN_SETTINGS)
            listed = ", ".join(known) or "none"
            raise InputError(f"method {label} has no option {name!r}; it has {listed}{advice}")
        _, check = get_args(known[name].annotation)
        unset = value is None and known[name].default is None
        checked[name] = None if unset else check(f"{label}'s option {name}", value)
    return checked
