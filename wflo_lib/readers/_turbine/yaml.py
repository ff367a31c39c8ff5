"""Read a turbine from YAML: windIO's, of version 1 or 2, or FLORIS's, of version 3 or 4."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.turbine import Turbine

from .._parsed import Parsed
from .._windio import document
from . import curves
from .curves import AIR_KG_M3, Curve, GivenSize


def read_windio(path: Path, size: GivenSize) -> Parsed[Turbine]:
    """Read the turbine of a windIO turbine, farm or system."""
    content = document.load(path)
    # Of a system, the farm that was taken is named once, with its layout.
    which = [] if "site" in content else document.default_farm(path)
    with document.schema_errors(path):
        part = document.part_with(content, "turbines", "turbine", "turbine_types", "performance")
        data: Any = (
            part if "performance" in part else document.only_turbine(part) or part["turbine"]
        )
        name = data.get("name", path.stem)
        own = size.keywords(name, data.get("rotor_diameter"), data.get("hub_height"))
        given = data["performance"]
        thrust = _curve(given, "Ct") if "Ct_curve" in given else None
        if "power_curve" in given:
            watts = _curve(given, "power")
        elif "Cp_curve" in given:
            speeds, shaft_w = curves.watts_from_cp(path, _curve(given, "Cp"), own["diameter_m"])
            power_w = shaft_w * float(given.get("generator_efficiency", 1))
            watts = speeds, np.minimum(power_w, float(given.get("rated_power", math.inf)))
        else:
            turbine = Turbine.cubic(
                rated_kw=float(given["rated_power"]) / 1000,
                cut_in_ms=given["cutin_wind_speed"],
                rated_ms=given["rated_wind_speed"],
                cut_out_ms=given["cutout_wind_speed"],
                ct=_curve(given, "Ct"),
                **own,
            )
            return Parsed(turbine, which)
        limits = given.get("cutin_wind_speed", 0), given.get("cutout_wind_speed", math.inf)
        return Parsed(curves.as_turbine(path, watts, thrust, own, limits), which)


def _curve(performance: dict[str, Any], name: str) -> Curve:
    curve = performance[f"{name}_curve"]
    speeds, values = np.array([curve[f"{name}_wind_speeds"], curve[f"{name}_values"]], dtype=float)
    return speeds, values


def is_floris(path: Path) -> bool:
    """Say whether a YAML file is FLORIS's: a turbine, or the main input that names one."""
    keys = {"power_thrust_table", "power_thrust_data_file", "floris_version"}
    return not keys.isdisjoint(document.load(path))


def read_floris(path: Path, size: GivenSize) -> Parsed[Turbine]:
    """Read a turbine as FLORIS's library has them."""
    data = document.load(path)
    table = data.get("power_thrust_table")
    if "floris_version" in data and table is None:
        raise InputError("this is FLORIS's main input: give the turbine's own YAML file")
    if not isinstance(table, dict) or "power_thrust_data_file" in table:
        raise InputError(
            "a FLORIS turbine whose curves depend on waves or turbulence is not supported: give "
            "the rows of one condition from its power_thrust_data_file as a table"
        )
    try:
        name = data.get("turbine_type", path.stem)
        own = size.keywords(name, data.get("rotor_diameter"), data.get("hub_height"))
        is_old = "thrust_coefficient" not in table and "thrust" in table
        keys = "wind_speed", "power", "thrust" if is_old else "thrust_coefficient"
        speeds, power, ct = np.array([table[key] for key in keys], dtype=float)
        if is_old:
            efficiency = float(data.get("generator_efficiency", 1))
            watts = power * efficiency * curves.wind_watts(speeds, own["diameter_m"])
            air = AIR_KG_M3
            interpreted = [f"its power as Cp, as FLORIS 3 does, in air of {AIR_KG_M3} kg/m³"]
        else:
            watts, air = 1000 * power, float(table.get("ref_air_density", AIR_KG_M3))
            interpreted = [f"its curves as they are, for air of {air:g} kg/m³"] * (air != AIR_KG_M3)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"FLORIS's power_thrust_table needs the key {error}; add it") from None
    except (OverflowError, TypeError, ValueError):
        raise InputError(
            "give FLORIS's rotor_diameter and hub_height as numbers, and the curves in its "
            "power_thrust_table as numbers in lists of one length"
        ) from None
    turbine = curves.as_turbine(path, (speeds, watts), (speeds, ct), own)
    return Parsed(curves.for_air(turbine, air), interpreted)
