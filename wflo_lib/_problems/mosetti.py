"""The paper's three cases, which go back to Mosetti et al. (1994)."""

import numpy as np

from .._util.checks import frozen
from .._util.files import stored_rose
from ..problem import Problem
from ..site import Site
from ..turbine import Turbine
from ..wind import WindRose


def case(letter: str, turbines: int) -> Problem:
    """Return a square site in a wind from one direction (a), all alike (b) or a rose (c)."""
    if letter == "c":
        wind = WindRose(*stored_rose("mosetti-c"))
    else:
        directions = np.arange(0.0, 360 if letter == "b" else 10, 10)
        equal = np.full((len(directions), 1), 1 / len(directions))
        wind = WindRose(directions, np.array([12.0]), equal, sector_deg=10)
    return Problem(
        name=f"mosetti-{letter}",
        site=Site.rectangle(0, 0, 2000, 2000),
        wind=wind,
        turbine=_turbine(),
        spacing_m=200,
        turbines=turbines,
    )


def _turbine() -> Turbine:
    """Return the paper's turbine: 0.3 v³ kW from 4 to 26 m/s, with no rated cap."""
    pieces = 0.3 * np.array([[4**3, 3 * 4**2, 3 * 4, 1]])  # 0.3 (4 + u)³, multiplied out
    power = frozen("speeds", [4, 26]), frozen("power", pieces, 2)
    return Turbine("Mosetti", 40, 60, *power, frozen("speed", [0]), frozen("thrust", [0.88]))
