"""Read what a farm costs from a TOML file."""

import difflib
from dataclasses import MISSING, fields
from pathlib import Path

from .._util.checks import InputError
from ..economics import NAMED_COSTS, Costs
from . import _messages
from ._problem_file import read_toml


def read_costs(path: Path) -> Costs:
    """Return the costs in a file whose keys are the fields of `Costs`."""
    keys = [field.name for field in fields(Costs)]
    if not path.is_file():
        raise InputError(
            f"unknown costs {str(path)!r}: give {', '.join(NAMED_COSTS)}, or a TOML file with "
            f"{', '.join(keys)}"
        )
    with _messages.about(path):
        given = read_toml(path)
        if len(given) == 1 and isinstance(table := next(iter(given.values())), dict):
            given = {key.lower().replace("-", "_"): value for key, value in table.items()}
        for key in sorted(given.keys() - set(keys)):
            near = difflib.get_close_matches(key, keys, 1)
            hint = f"did you mean {near[0]!r}?" if near else f"the keys are {', '.join(keys)}"
            raise InputError(f"unknown key {key[:40]!r}; {hint}")
        needed = [field.name for field in fields(Costs) if field.default is MISSING]
        if missing := [key for key in needed if key not in given]:
            raise InputError(f"it gives no {' or '.join(missing)}; add a line for each")
        return Costs(**given)
