"""A method, a wake or a goal as it is typed: a name, or a function in a file."""

import json
import re
import sys
import traceback
import types
from contextlib import suppress
from pathlib import Path
from typing import Any

from .._util.checks import InputError
from ..optimizers._methods import checked_options


def name_or_function(text: str) -> Any:
    """Return the function that ``mine.py:f`` names, or any other text as it is."""
    if match := re.fullmatch(r"(.+\.py):(.*)", text):
        return _function(Path(match[1]), match[2])
    if text.endswith(".py"):
        raise InputError(f"name the function too, as in {text}:my_function")
    return text


def method_from(text: str) -> tuple[str, Any, dict[str, Any]]:
    """Return the label, the method and the options of ``aco,ants=80`` or ``mine.py:climb``."""
    if callable(function := name_or_function(text)):
        return text.rpartition(":")[2], function, {}
    name, *settings = text.split(",")
    options = {}
    for setting in settings:
        key, equals, value = map(str.strip, setting.partition("="))
        if not equals:
            raise InputError(f"{setting!r} in {text!r} is not of the form option=value")
        if key in options:
            raise InputError(f"{text!r} gives {key} twice")
        options[key] = _value(value)
    return text, name, checked_options(name, options)


def _value(text: str) -> Any:
    """Return the number, truth value or null that a text spells, or else the text."""
    for read in json.loads, float:
        with suppress(ValueError):
            return read(text.lower())
    return text


def _function(path: Path, name: str) -> Any:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    module = types.ModuleType("_wflo_plug_in")
    module.__file__ = str(path.resolve())
    sys.path.append(str(path.resolve().parent))  # as for a script, its neighbours can be imported
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, module.__file__, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == module.__file__]
        line = lines[-1] if lines else getattr(error, "lineno", 1)
        raise InputError(f"{path}, line {line}: {type(error).__name__}: {error}") from None
    finally:
        # A function of no importable module is pickled whole, so workers need no copy of the file.
        del sys.modules[module.__name__]
    if not callable(function := getattr(module, name, None)):
        raise InputError(f"{path} has no function called {name!r}")
    return function
