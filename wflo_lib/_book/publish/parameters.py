"""A chapter's parameters: what its cell declares, and the values that one build gives them.

Each line of the cell tagged ``parameters`` reads ``name = literal  # meaning; quick: literal``.
"""

from __future__ import annotations

import ast
import difflib
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode

from wflo_lib._util.checks import InputError

from .source import tags


@dataclass(frozen=True)
class Parameter:
    """One line of a parameters cell. `quick` equals `default` unless the line says otherwise."""

    name: str
    default: Any
    quick: Any
    meaning: str


def declared(chapter: str, notebook: NotebookNode) -> list[Parameter]:
    """Read a chapter's parameters cell."""
    cells = [cell for cell in notebook.cells if "parameters" in tags(cell)]
    if len(cells) != 1:
        raise InputError(f"{chapter} needs one cell tagged 'parameters', and has {len(cells)}")
    text = cells[0].source
    try:
        return [_parameter(statement, text) for statement in ast.parse(text).body]
    except (SyntaxError, ValueError) as error:
        raise InputError(
            f"{chapter}: each parameter must read `name = literal  # meaning; quick: literal` "
            f"({error})"
        ) from None


def _parameter(statement: ast.stmt, text: str) -> Parameter:
    match statement:
        case ast.Assign(targets=[ast.Name(id=name)], value=value, end_lineno=int(last)):
            default = ast.literal_eval(value)
        case _:
            raise ValueError(f"line {statement.lineno} does not")
    # The parser counts columns in bytes.
    rest = text.splitlines()[last - 1].encode()[statement.end_col_offset :].decode()
    meaning, *quick = re.split(r";\s*quick:\s*", rest.strip().lstrip("# "), maxsplit=1)
    return Parameter(name, default, ast.literal_eval(quick[0]) if quick else default, meaning)


def resolve_values(
    parameters: Mapping[str, list[Parameter]], profile: str, given: Mapping[str, str]
) -> dict[str, dict[str, Any]]:
    """Return each chapter's values: those given as text, or else the profile's."""
    known = sorted({parameter.name for chapter in parameters.values() for parameter in chapter})
    for name in given:
        if name not in known:
            close = difflib.get_close_matches(name, known, n=1)
            hint = f" (did you mean {close[0]!r}?)" if close else ""
            raise InputError(
                f"unknown parameter {name!r}{hint}; "
                f"the chapters being run take: {', '.join(known) or 'none'}"
            )

    def value(parameter: Parameter) -> Any:
        if parameter.name in given:
            return _parsed(parameter, given[parameter.name])
        return parameter.quick if profile == "quick" else parameter.default

    return {chapter: {p.name: value(p) for p in own} for chapter, own in parameters.items()}


def _parsed(parameter: Parameter, text: str) -> Any:
    if isinstance(parameter.default, str):
        return text
    try:
        value = ast.literal_eval({"true": "True", "false": "False"}.get(text.lower(), text))
    except (SyntaxError, ValueError):
        value = text
    try:
        return _coerced(parameter.default, value)
    except ValueError as error:
        raise InputError(f"parameter {parameter.name!r} must be {error}, not {text!r}") from None


def _coerced(default: Any, value: Any) -> Any:
    """Return a value of the default's kind, or raise a ValueError that describes that kind."""
    number = type(value) in (int, float) and math.isfinite(value)
    if isinstance(default, bool):
        if not isinstance(value, bool):
            raise ValueError("true or false")
    elif isinstance(default, int):
        least = min(default, 1)  # a count starts at 1; a seed, whose default is 0, at 0
        if not number or value != int(value) or value < least:
            raise ValueError(f"a whole number, {least} or more")
        return int(value)
    elif isinstance(default, float):
        if not number or value < 0 <= default:
            raise ValueError("a number" if default < 0 else "a number, 0 or more")
        return float(value)
    elif isinstance(default, list | tuple) and default:
        items = value if isinstance(value, list | tuple) else [value]
        try:
            # An empty list is refused as a missing item would be.
            return type(default)(_coerced(default[0], item) for item in items or [None])
        except ValueError as error:
            raise ValueError(f"a list such as {list(default)}, each item {error}") from None
    elif isinstance(default, str) and not isinstance(value, str):
        raise ValueError("text")
    return value
