"""study.json: what a folder's runs were made with, and which further runs may join them."""

import ast
import json
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

from .._util import notes
from .._util.checks import InputError
from .._util.files import write_atomically
from ..optimizers._support.options import OFF_WORDS
from ._design import slug

NAME = "study.json"
_FORMAT = 1
_KINDS = {
    "problems": dict,
    "methods": dict,
    "turbines": dict,
    "runs": int,
    "seed": int,
    "evaluations": int,
    "library": str,
}

# The first two releases took any word for these as true, "no" included, and stored the word.
_SWITCHES = ("pheromone", "own_power_rule", "diagonal")

Settings = dict[str, Any]


def read(folder: Path) -> Settings:
    """Return a folder's settings."""
    path = folder / NAME
    try:
        content = json.loads(path.read_bytes())
        if (found := content["format"]) != _FORMAT:
            raise InputError(
                f"{path} has format {found!r}; this version reads format {_FORMAT}. Upgrade wflo"
            )
        settings = content["settings"]
        sound = all(isinstance(settings[key], kind) for key, kind in _KINDS.items())
        records = [*settings["methods"].values(), settings.get("goal", {})] if sound else []
        records += settings.get("checksums", {}).values()
        if sound and all(isinstance(record, dict) for record in records):
            return settings
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{folder} is no study: cannot read {NAME}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError):
        pass
    raise InputError(f"{path} is damaged, or is not a study's settings")


def write(folder: Path, settings: Settings) -> None:
    """Replace a folder's settings."""
    content = {"format": _FORMAT, "settings": settings}
    write_atomically(folder / NAME, json.dumps(content, indent=2) + "\n")


def extended(folder: Path, before: Settings, now: Settings, stems: Collection[str]) -> Settings:
    """Return the settings of a folder that is to hold the runs asked for beside its own.

    `stems` names its finished runs. What has no finished run has nothing to be mixed with, and so
    may be mended or dropped.
    """
    if not stems:
        return now
    held = {}
    for place, key in enumerate(["problems", "methods"]):
        slugs = {stem.split("_")[place] for stem in stems}
        held[key] = {label: value for label, value in before[key].items() if slug(label) in slugs}
    if conflicts := _conflicts(before | held, now):
        raise InputError(
            f"{folder} holds runs that these cannot be mixed with: {'; '.join(conflicts)}. "
            "Repeat its settings to resume or extend it, or choose another folder"
        )
    problems = _joined(held["problems"], now["problems"])
    sums = before.get("checksums", {}) | now["checksums"]
    first = min(before["seed"], now["seed"])
    return before | {
        "problems": problems,
        "checksums": {label: sums[label] for label in problems if label in sums},
        "methods": _joined(held["methods"], now["methods"]),
        "turbines": {
            label: sorted({*before["turbines"].get(label, []), *now["turbines"].get(label, [])})
            for label in problems
        },
        "runs": max(settings["seed"] + settings["runs"] for settings in (before, now)) - first,
        "seed": first,
    }


def _joined(held: dict[str, Any], asked: dict[str, Any]) -> dict[str, Any]:
    """Return both, in the order asked for if that names them all, as a new study would."""
    return asked if held.keys() <= asked.keys() else held | asked


def _conflicts(held: Settings, now: Settings) -> list[str]:
    found = []
    if held["evaluations"] != now["evaluations"]:
        found.append(f"evaluations: {held['evaluations']} then, {now['evaluations']} now")
    then, goal = (settings.get("goal", {"name": "energy"}) for settings in (held, now))
    if then.get("code", then) != goal.get("code", goal):
        names = f"{then.get('name')} then, {goal['name']} now"
        same_name = then.get("name") == goal["name"]
        found.append(f"the goal {goal['name']} has changed" if same_name else f"the goal: {names}")
    theirs, ours = held["problems"], now["problems"]
    # A list that neither holds the other is more likely the wrong folder than an extension.
    if not (theirs.keys() <= ours.keys() or ours.keys() <= theirs.keys()):
        found.append(f"problems: {', '.join(theirs)} then, {', '.join(ours)} now")
    found += [
        f"the problem {label} has changed"
        for label in ours
        if theirs.get(label) not in (None, ours[label])
    ]
    found += [
        _misreading(label, held["methods"][label])
        or f"the method {label} has changed (under a new name, it can join them)"
        for label, method in now["methods"].items()
        if label in held["methods"] and not _same(held["methods"][label], method)
    ]
    return found


def _same(then: dict[str, Any], now: dict[str, Any]) -> bool:
    """Compare two methods. A function is the same if only the packages under it have changed."""
    if "code" in then:
        return then["code"] == now.get("code")
    return then.get("method") == now["method"] and _options_as_run(then) == _options_as_run(now)


def _options(record: dict[str, Any]) -> dict[str, Any]:
    """Return the values of a method's options, which are stored as Python writes them."""
    values = dict(record.get("options", {}))
    for name, text in values.items():
        with suppress(ValueError, SyntaxError):
            values[name] = ast.literal_eval(text)
    return values


def _options_as_run(record: dict[str, Any]) -> dict[str, Any]:
    return {
        name: bool(value) if name in _SWITCHES and value is not None else value
        for name, value in _options(record).items()
    }


def _misreading(label: str, record: dict[str, Any]) -> str | None:
    """Say so if a method's runs were made with an option on that was given as off."""
    for name, value in _options(record).items():
        if name in _SWITCHES and isinstance(value, str) and value.lower() in OFF_WORDS:
            return (
                f"the runs of {label} had {name} on, as the release that made them took "
                f"{value!r} for true (runs with {name}=false can join them under a new name)"
            )
    return None


def warn_of_misread_options(settings: Settings) -> None:
    """Warn of each method whose runs are not what its options say."""
    for label, record in settings["methods"].items():
        if misreading := _misreading(label, record):
            notes.warn(misreading)
