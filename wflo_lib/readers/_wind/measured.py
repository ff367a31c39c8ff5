"""The wind as a file gives it, before it is brought to the hub and made into a rose."""

from dataclasses import dataclass

import numpy as np

from .._lattice import Box


@dataclass(frozen=True)
class WindOptions:
    """What the user has said about a wind file. `read_wind` describes each."""

    hub_height_m: float | None = None
    height_m: float | None = None
    shear: float | None = None
    speed_column: str | None = None
    direction_column: str | None = None
    speed_unit: str | None = None
    drop_frozen: bool = False
    balance_months: bool = False
    remainder: str | None = None
    roughness_m: float | None = None
    box: Box | None = None  # the part of a grid that is needed
    bins_per_ms: float = 1.0  # for a record's speeds


@dataclass(frozen=True)
class TimeSeries:
    """Readings in order, with NaN for a gap. `seconds` is from 1970, or None with no times."""

    directions: np.ndarray
    speeds: np.ndarray
    seconds: np.ndarray | None


@dataclass(frozen=True)
class RoseCells:
    """A direction, an exact speed and a frequency for each cell of a rose."""

    directions: np.ndarray
    speeds: np.ndarray
    frequency: np.ndarray


@dataclass(frozen=True)
class WeibullSectors:
    """A direction, a frequency and a Weibull distribution for each sector."""

    directions: np.ndarray
    frequency: np.ndarray
    a: np.ndarray
    k: np.ndarray


@dataclass(frozen=True)
class GriddedSectors:
    """Weibull sectors with the axes height, x, y and sector. A height of 0 is one not stated."""

    x: np.ndarray
    y: np.ndarray
    heights: np.ndarray
    directions: np.ndarray
    frequency: np.ndarray
    a: np.ndarray
    k: np.ndarray


@dataclass(frozen=True)
class MeasuredAir:
    """The air's mean density and what it is from; or None, and why it is not known."""

    kg_m3: float | None = None
    source: str = "it gives no pressure and temperature"


@dataclass(frozen=True)
class Histogram:
    """Equal sectors, each with a row of probabilities for the bins between the speeds `edges`."""

    directions: np.ndarray
    edges: np.ndarray
    probability: np.ndarray


@dataclass(frozen=True)
class MeasuredWind:
    """A file's wind, in degrees and m/s.

    Attributes
    ----------
    height_m, exponent
        The height and the shear that the file states, if any.
    unit_assumed
        Whether nothing said that the speeds were in m/s.
    expected_sums
        What the frequencies may sum to.
    calm
        The frequency of calms that the file gives apart from its sectors.
    """

    data: TimeSeries | RoseCells | WeibullSectors | Histogram | GriddedSectors
    height_m: float | None = None
    exponent: float | None = None
    unit_assumed: bool = False
    expected_sums: tuple[float, ...] = (1, 100)
    calm: float = 0.0
    air: MeasuredAir = MeasuredAir()
