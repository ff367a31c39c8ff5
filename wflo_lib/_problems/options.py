"""The options of a problem. Each is a key of the problem file, a keyword and a flag."""

from dataclasses import dataclass
from pathlib import Path

from ..economics import NAMED_COSTS
from ..wakes._table import MODELS

_WAKES = "; ".join(f"{name} ({model.summary})" for name, model in MODELS.items())


@dataclass(frozen=True)
class ProblemOption:
    """One thing that can be said about a problem.

    Attributes
    ----------
    kind
        What a problem file must give. A `Path` is text, relative to that file, and a `tuple` is a
        point.
    metavar, help
        How the flag is shown. An option with no help is for the problem file alone.
    part
        The file that it describes. It is forgotten when another file replaces that one.
    repeats
        Whether it takes a list, as a flag that may be given again.
    names
        For a `Path`, the words that stand for something built in.
    """

    kind: type
    metavar: str = ""
    help: str = ""
    part: str = ""
    repeats: bool = False
    names: tuple[str, ...] = ()


# `load_problem` has a keyword of the same name for each that has help.
OPTIONS = {
    "name": ProblemOption(str),
    "turbines": ProblemOption(int),
    "layout": ProblemOption(Path, part="boundary"),
    "wake": ProblemOption(str, "NAME", f"the wake model: {_WAKES}; or your own, as in mine.py:f"),
    "wake_expansion": ProblemOption(float, "K", "a wake's growth per metre downwind"),
    "roughness": ProblemOption(
        float,
        "METRES",
        "the ground's roughness length, which sets a Jensen wake's growth (sea: 0.0002)",
    ),
    "turbulence": ProblemOption(float, "I", "the ambient turbulence intensity, such as 0.1"),
    "turbulence_sd": ProblemOption(float, "S", "its standard deviation, for --turbine-class"),
    "turbine_class": ProblemOption(
        str, "CLASS", "keep turbulence within an IEC class, such as IIB"
    ),
    "direction_step": ProblemOption(
        float, "DEG", "spread each wind sector over directions this far apart"
    ),
    "wind": ProblemOption(Path, "FILE", "a wind rose, Weibull sectors or a time series"),
    "wind_height": ProblemOption(float, "METRES", "where the wind was measured", "wind"),
    "shear": ProblemOption(float, "EXPONENT", "brings it to the hub (default: 1/7)", "wind"),
    "speed_column": ProblemOption(str, "HEADING", "the wind file's column of speeds", "wind"),
    "direction_column": ProblemOption(str, "HEADING", "its column of directions", "wind"),
    "speed_unit": ProblemOption(
        str, "UNIT", "m/s, km/h, knots or mph, if the file states none", "wind"
    ),
    "drop_frozen": ProblemOption(bool, "", "leave out a record's runs of one reading", "wind"),
    "balance_months": ProblemOption(bool, "", "weight a record's months by their lengths", "wind"),
    "remainder": ProblemOption(str, "calm|scale", "for frequencies that do not sum to 1", "wind"),
    "north": ProblemOption(
        str, "true|grid", "the north that directions are from (default: true)", "wind"
    ),
    "turbine": ProblemOption(Path, "FILE", "a turbine's power and thrust curves"),
    "diameter": ProblemOption(float, "METRES", "rotor diameter, for a CSV turbine", "turbine"),
    "hub_height": ProblemOption(float, "METRES", "hub height, for a CSV turbine", "turbine"),
    "boundary": ProblemOption(Path, "FILE", "the site's outline"),
    "exclude": ProblemOption(Path, "FILE", "zones to keep out of; repeatable", repeats=True),
    "crs": ProblemOption(str, "SYSTEM", "the boundary's coordinate system, such as EPSG:32632"),
    "spacing": ProblemOption(float, "METRES", "the least distance between turbines"),
    "substation": ProblemOption(
        tuple,
        "X Y",
        "where the cables go, in the site's metres (default: the layout's own)",
        "boundary",
    ),
    "cable_capacity": ProblemOption(int, "TURBINES", "the most turbines that one cable carries"),
    "cables": ProblemOption(Path, "FILE", "cable types, each with its capacity and price"),
    "costs": ProblemOption(
        Path, "land|offshore|FILE", "what things cost, for the LCOE", names=tuple(NAMED_COSTS)
    ),
}
FLAGS = {name: option for name, option in OPTIONS.items() if option.help}


def options_describing(part: str) -> list[str]:
    """Return the names of the options that describe the wind, turbine or boundary file."""
    return [name for name, option in OPTIONS.items() if option.part == part]
