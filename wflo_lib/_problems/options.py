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
        What a problem file must give. A `Path` is text, relative to that file, a `tuple` is a
        point, and a `list` is a file with a distance.
    metavar, help
        How the flag is shown. An option with no help is for the problem file alone.
    part
        The file that it describes. It is forgotten when another file replaces that one.
    repeats
        Whether it takes a list, as a flag that may be given again.
    names
        The words that may stand in place of a file or a number.
    or_number
        For a `Path`, whether a number may stand in its place.
    """

    kind: type
    metavar: str = ""
    help: str = ""
    part: str = ""
    repeats: bool = False
    names: tuple[str, ...] = ()
    or_number: bool = False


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
    "wind": ProblemOption(
        Path, "FILE", "a wind rose, Weibull sectors, a time series, or a grid such as a .wrg"
    ),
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
    "air_density": ProblemOption(
        float,
        "KG_M3|measured",
        "the air's density, or measured for the wind file's (default: 1.225)",
        names=("measured",),
    ),
    "turbine": ProblemOption(Path, "FILE", "a turbine's power and thrust curves"),
    "diameter": ProblemOption(float, "METRES", "rotor diameter, for a CSV turbine", "turbine"),
    "hub_height": ProblemOption(float, "METRES", "hub height, for a CSV turbine", "turbine"),
    "boundary": ProblemOption(Path, "FILE", "the site's outline"),
    "exclude": ProblemOption(Path, "FILE", "zones to keep out of; repeatable", repeats=True),
    "setback": ProblemOption(
        list,
        "FILE METRES",
        "keep this far from the file's points, lines or polygons; cables may cross; repeatable",
        repeats=True,
    ),
    "crs": ProblemOption(str, "SYSTEM", "the boundary's coordinate system, such as EPSG:32632"),
    "spacing": ProblemOption(float, "METRES", "the least distance between turbines"),
    "dwellings": ProblemOption(Path, "FILE", "where noise is heard: x, y and perhaps limit_dba"),
    "sound_power": ProblemOption(
        Path,
        "FILE|DBA",
        "a turbine's sound power: a table of frequency_hz and level_dba, or one figure",
        or_number=True,
    ),
    "noise_limit": ProblemOption(float, "DBA", "the limit at dwellings with none of their own"),
    "neighbours": ProblemOption(
        Path, "FILE", "turbines that stand and are not ours; repeatable", repeats=True
    ),
    "neighbour_turbine": ProblemOption(Path, part="neighbours"),
    "neighbour_diameter": ProblemOption(float, part="neighbours"),
    "neighbour_hub_height": ProblemOption(float, part="neighbours"),
    "depth": ProblemOption(Path, "FILE", "the water's depth: a grid, or a table of x, y and depth"),
    "max_depth": ProblemOption(float, "M", "keep turbines out of deeper water"),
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
    """Return the names of the options that describe one file, such as the wind's."""
    return [name for name, option in OPTIONS.items() if option.part == part]
