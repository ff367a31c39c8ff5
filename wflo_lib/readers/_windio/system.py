"""Read a windIO system as a problem: its parts, its name and its spacing."""

from pathlib import Path
from typing import Any

from wflo_lib._util.checks import InputError

from .. import _messages
from . import document


def read_settings(path: Path) -> dict[str, Any]:
    """Return all but the wake model, under the names of `load_problem`'s keywords."""
    system = document.load(path)
    if "site" not in system or "wind_farm" not in system:
        raise InputError(
            "not a windIO system, which has a site and a wind_farm; give a part of one with "
            "--wind, --turbine or --boundary"
        )
    settings: dict[str, Any] = dict.fromkeys(("wind", "turbine", "boundary"), path)
    if document.lists_farms(path):
        settings["farm_list"] = path
        _messages.note(path, "the other farms in its list are our neighbours")
    with document.schema_errors(path):
        settings["name"] = str(system.get("name", path.stem))
        if system["wind_farm"].get("layouts"):
            settings["layout"] = path
        spacing = document.constraints(system).get("minimum_spacing")
        if spacing and "radius" not in spacing:
            raise InputError("an elliptical minimum spacing is not supported: give a radius")
        # IEA Task 37's rule, for which windIO's examples were made.
        return settings | ({"spacing": spacing["radius"]} if spacing else {"spacing_diameters": 2})
