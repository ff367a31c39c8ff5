"""Read the settings of a problem from a TOML problem file or a windIO system."""

import difflib
import tomllib
from pathlib import Path
from typing import Any

from .._problems.options import OPTIONS
from .._util.checks import InputError
from . import _limits, _messages, _text
from ._windio import document, system, wake

_VERSION = 1
_IN_WORDS = {int: "a whole number", float: "a number", bool: "true or false", str: "text in quotes"}


def read_settings(path: Path, own_wake: bool, turbulence: float | None = None) -> dict[str, Any]:
    """Return a file's settings under the names of `load_problem`'s keywords.

    With `own_wake`, the user has chosen a wake model, so a windIO system's is not read. What
    such a system says of the air is under ``air``, for the wakes that need it.
    """
    with _messages.about(path):
        if path.suffix.lower() == ".toml":
            return {"name": path.stem} | _from_toml(path)
        if document.is_windio(path):
            settings = system.read_settings(path)
            with document.schema_errors(path):
                air = settings["air"] = wake.read_air(path)
                if not own_wake:
                    settings |= wake.read_wake(path, turbulence or air.get("turbulence"))
            return settings
        raise InputError(
            "a problem file is a .toml or a windIO system (.yaml); other files go after --wind, "
            "--turbine or --boundary"
        )


def read_toml(path: Path) -> dict[str, Any]:
    """Return a TOML file's values, under keys in lower case and with underscores."""
    text = _text.read_text(path)
    # tomllib's time grows with the square of a dotted key's length, and we have no such keys.
    _limits.check_count(text.count("."), _limits.PROBLEM_DOTS, "full stops")
    try:
        given = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = "; write paths with /" if "\\" in str(error) or "hex" in str(error) else ""
        raise InputError(f"not valid TOML: {error}{hint}") from None
    settings = {key.lower().replace("-", "_"): value for key, value in given.items()}
    if len(settings) < len(given):
        raise InputError("a key is given twice, in two spellings; keep one")
    return settings


def _from_toml(path: Path) -> dict[str, Any]:
    settings = read_toml(path)
    if str(version := settings.pop("version", _VERSION)) != str(_VERSION):
        raise InputError(
            f"the format's version is {version!r}, and this wflo reads {_VERSION}: upgrade it"
        )
    return {key: _checked(key, value, path.parent) for key, value in settings.items()}


def _checked(key: str, value: Any, folder: Path) -> Any:
    """Return a problem file's value, if it is of the right kind, with any path in full."""
    if key not in OPTIONS:
        near = difflib.get_close_matches(key, OPTIONS, 1)
        hint = f"did you mean {near[0]!r}?" if near else f"the keys are {', '.join(OPTIONS)}"
        raise InputError(f"unknown key {key[:40]!r}; {hint}")
    option = OPTIONS[key]
    if option.kind is tuple:
        if not isinstance(value, list) or [type(v) in (int, float) for v in value] != [True] * 2:
            raise InputError(f"{key} must be two numbers, as [x, y], not {value!r}")
        return tuple(value)
    if isinstance(value, str) and value.lower() in option.names:
        return value
    if option.kind is list:
        return _files_with_distances(key, value, folder)
    if option.or_number and type(value) in (int, float):
        return value
    kind = str if option.kind is Path else option.kind
    values = value if option.repeats and isinstance(value, list) else [value]
    if any(type(v) is not kind and (type(v), kind) != (int, float) for v in values):
        words = "".join(f' or "{name}"' for name in option.names if kind is float)
        raise InputError(f"{key} must be {_IN_WORDS[kind]}{words}, not {value!r}")
    if option.kind is Path:
        values = [folder / name.replace("\\", "/") for name in values]
    return values if option.repeats else values[0]


def _files_with_distances(key: str, value: Any, folder: Path) -> list[tuple[Path, float]]:
    """Return the pairs in ``["road.csv", 150]``, or in a list of such."""
    is_several = isinstance(value, list) and all(isinstance(each, list) for each in value)
    pairs = value if is_several else [value]
    for pair in pairs:
        if not isinstance(pair, list) or [*map(type, pair)] not in ([str, int], [str, float]):
            raise InputError(
                f'{key} must be files with metres, as [["road.csv", 150], ["houses.csv", 500]], '
                f"not {pair!r}"
            )
    return [(folder / name.replace("\\", "/"), metres) for name, metres in pairs]
