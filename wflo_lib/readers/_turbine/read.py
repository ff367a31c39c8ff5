"""Read a turbine: take its curves from its file, and check them against its rotor."""

import os
from pathlib import Path

from wflo_lib._util.checks import positive
from wflo_lib.turbine import Turbine

from .. import _formats, _messages
from . import plausibility
from .curves import GivenSize


def read_turbine(
    path: str | os.PathLike[str], diameter_m: float | None = None, hub_height_m: float | None = None
) -> Turbine:
    """Read a table of speed, power and thrust (CSV or xlsx), a WAsP .wtg, windIO or FLORIS.

    Parameters
    ----------
    path
        The file. Power is in the unit that a table's header gives, or else in kW.
    diameter_m
        The rotor's diameter. A table needs it: none is ever assumed.
    hub_height_m
        The hub's height. A table needs it, and it replaces the one in any other file.

    Examples
    --------
    >>> from wflo_lib.readers import example_path
    >>> read_turbine(example_path("turbine.csv"), diameter_m=120, hub_height_m=100).power_kw(15)
    np.float64(3600.0)
    """
    path = Path(path)
    size = GivenSize(
        None if diameter_m is None else positive("the rotor diameter", diameter_m),
        None if hub_height_m is None else positive("the hub height", hub_height_m),
    )
    with _messages.about(path):
        turbine: Turbine = _formats.read(path, "turbine", size)
        plausibility.check_turbine(path, turbine)
    return turbine
