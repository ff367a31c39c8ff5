"""PROBLEM on the command line, and the flags that change it."""

import argparse
from typing import Any

from .._problems.catalogue import PROBLEMS, load_for_layout
from .._problems.options import FLAGS, ProblemOption
from ..problem import Problem
from ..readers import NamedLayout, read_layout
from ._functions import name_or_function


def add_problem_arguments(parser: argparse.ArgumentParser, nargs: str | None = None) -> None:
    """Add PROBLEM and the flags that change it."""
    parser.add_argument(
        "problem",
        metavar="PROBLEM",
        help=f"{', '.join(PROBLEMS)}, or a TOML or windIO file"
        + ("; or none, with --wind, --turbine and --boundary" if nargs == "?" else ""),
        **({"nargs": nargs} if nargs else {}),  # type: ignore[arg-type]
    )
    group = parser.add_argument_group("changes to the problem")
    for name, option in FLAGS.items():
        group.add_argument(
            f"--{name.replace('_', '-')}", help=option.help.replace("%", "%%"), **_parsing(option)
        )


def _parsing(option: ProblemOption) -> dict[str, Any]:
    """Return how argparse is to take a flag. One that is not given is None."""
    if option.kind is bool:
        return {"action": argparse.BooleanOptionalAction}
    if option.kind is tuple:
        return {"nargs": 2, "type": float, "metavar": tuple(option.metavar.split())}
    if option.kind is list:
        return {"action": "append", "nargs": 2, "metavar": tuple(option.metavar.split())}
    if option.or_number or (option.kind is float and option.names):
        return {"type": _number_or_text, "metavar": option.metavar}
    return {
        "action": "append" if option.repeats else "store",
        "type": option.kind if option.kind in (int, float) else str,
        "metavar": option.metavar,
    }


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def problem_from(args: argparse.Namespace, name: str | None = None) -> Problem:
    """Load the problem that the arguments describe, or the named one with their overrides.

    Cables with no substation run to that of the command's layout, or of its start.
    """
    wake = {} if args.wake is None else {"wake": name_or_function(args.wake)}
    layout_file = getattr(args, "layout", None) or getattr(args, "start", None)
    return load_for_layout(name or args.problem, overrides(args) | wake, layout_file)


def layout_from(args: argparse.Namespace, path: str, problem: Problem) -> NamedLayout:
    """Read a layout for that problem."""
    return read_layout(path, problem, hub_height_m=args.hub_height)


def overrides(args: argparse.Namespace) -> dict[str, Any]:
    """Return the changes to the problem that were asked for, as keywords of `load_problem`."""
    return {key: getattr(args, key) for key in FLAGS if getattr(args, key) is not None}
