"""Find what a chapter asks for by name, in a package that has a module for each chapter."""

import importlib
import inspect
import re
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from .._util.checks import InputError


def chapter_function(package: str, name: str) -> Callable[..., Any]:
    """Return the function ``far_enough`` of the module ``one_wake``, for "one-wake/far-enough"."""
    if match := re.fullmatch(r"([a-z][a-z0-9-]*)/([a-z][a-z0-9-]*)", str(name)):
        chapter, function = (part.replace("-", "_") for part in match.groups())
        module = f"{package}.{chapter}"
        found = find_spec(module) and getattr(importlib.import_module(module), function, None)
        if inspect.isfunction(found) and found.__module__ == module:
            return found
    raise InputError(f"this version of wflo has nothing called {name!r}")
