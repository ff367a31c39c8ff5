"""Read WAsP's turbine generator files (.wtg)."""

import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.turbine import Turbine

from .. import _messages, _text
from .._parsed import Parsed
from .._tables import numerals
from . import curves
from .curves import AIR_KG_M3, GivenSize


def read_wtg(path: Path, size: GivenSize) -> Parsed[Turbine]:
    """Read a turbine generator file. windkit's parser would need a newer pandas than Colab has."""
    text = _text.read_text(path)
    try:
        root = ElementTree.fromstring(text.lstrip())
        tables = _elements(root, "PerformanceTable")
        table = min(tables, key=lambda table: abs(_number(table, "AirDensity") - AIR_KG_M3))
        heights = [float(height.text or "") for height in _elements(root, "Height")]
        diameter_m, density = _number(root, "RotorDiameter"), _number(table, "AirDensity")
        strategy = _elements(table, "StartStopStrategy")[0]
        limits = _number(strategy, "LowSpeedCutIn"), _number(strategy, "HighSpeedCutOut")
        speeds, power, thrust = (
            np.array([_number(point, name) for point in _elements(table, "DataPoint")])
            for name in ("WindSpeed", "PowerOutput", "ThrustCoEfficient")
        )
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"not a valid WAsP .wtg file: {error}. Export it again") from None
    own = size.keywords(root.get("Description", path.stem), diameter_m, heights[0])
    interpreted = []
    if len(tables) > 1 or density != AIR_KG_M3:
        among = _messages.counted(len(tables), "performance table")
        interpreted.append(f"the first for air of {density:g} kg/m³, of {among}")
    if size.hub_height_m is None and len(heights) > 1:
        interpreted.append(f"the first of its hub heights, {heights[0]:g} m (--hub-height)")
    turbine = curves.as_turbine(path, (speeds, power), (speeds, thrust), own, limits)
    return Parsed(curves.for_air(turbine, density), interpreted)


def _elements(parent: ElementTree.Element, tag: str) -> list[ElementTree.Element]:
    if found := list(parent.iter(tag)):
        return found
    raise ValueError(f"{parent.tag} has no {tag}")


def _number(element: ElementTree.Element, name: str) -> float:
    if math.isfinite(value := numerals.parse(element.get(name, "").strip(), ".")):
        return value
    raise ValueError(f"{element.tag} has no number for {name}")
