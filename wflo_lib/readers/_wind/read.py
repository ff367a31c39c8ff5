"""Read the wind: take it from its file, bring it to the hub, make a rose, and check the rose."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from wflo_lib._util.checks import InputError, one_of, positive
from wflo_lib.site import Site
from wflo_lib.surroundings import WindGrid
from wflo_lib.wind import WindRose

from .. import _formats, _messages
from . import plausibility
from .grid import at_one_height
from .measured import GriddedSectors, MeasuredWind, TimeSeries, WindOptions
from .rose import rose_from_frequencies
from .time_series import rose_from_time_series

_SPEED_UNITS = ("m/s", "km/h", "knots", "mph")
_DEFAULT_EXPONENT = 1 / 7


def read_wind(
    path: str | os.PathLike[str],
    hub_height_m: float | None = None,
    *,
    height_m: float | None = None,
    shear: float | None = None,
    speed_column: str | None = None,
    direction_column: str | None = None,
    speed_unit: str | None = None,
    drop_frozen: bool = False,
    balance_months: bool = False,
    remainder: str | None = None,
    roughness_m: float | None = None,
) -> WindRose:
    """Read a rose, Weibull sectors or a time series: CSV, xlsx, .srw, .tab, .lib or windIO.

    Parameters
    ----------
    path
        The file. Its suffix and header say what it holds.
    hub_height_m
        The height to bring the speeds to. If it is None they are left as they are.
    height_m
        The height of the measurements. By default the one that the file states, if any, or else
        the hub's.
    shear
        The exponent of the power law between the two heights. By default the file's, or else 1/7.
    speed_column, direction_column
        The headings to read, where a table's are unusual or there are several.
    speed_unit
        ``m/s``, ``km/h``, ``knots`` or ``mph``, for a file that states none.
    drop_frozen
        Leave out the runs in which a record's sensor was stuck.
    balance_months
        Weight a record so that each month of the year counts by its length.
    remainder
        For frequencies that do not sum to 1: ``calm`` takes the rest as calm, and ``scale``
        scales them.
    roughness_m
        The ground's roughness length, for a .lib file, which has a wind for each of several.

    Examples
    --------
    >>> from wflo_lib.readers import example_path
    >>> read_wind(example_path("weibull.csv")).directions_deg[:4]
    array([ 0., 30., 60., 90.])
    """
    given = {key: value for key, value in locals().items() if key != "path"}
    options = wind_options(**given)
    wind = at_hub(Path(path), read_measured(Path(path), options), options)
    assert isinstance(wind, WindRose)  # with no box, a grid is refused
    return wind


def wind_options(**given: Any) -> WindOptions:
    """Return `read_wind`'s keywords, checked."""
    lengths = {"hub_height_m": "hub height", "height_m": "wind height", "roughness_m": "roughness"}
    for key, name in lengths.items():
        if given.get(key) is not None:
            given[key] = positive(f"the {name}", given[key])
    if unit := given.get("speed_unit"):
        given["speed_unit"] = one_of("speed unit", str(unit).lower(), _SPEED_UNITS)
    if remainder := given.get("remainder"):
        one_of("remainder", remainder, ("calm", "scale"))
    return WindOptions(**given)


def read_measured(path: Path, options: WindOptions) -> MeasuredWind:
    """Return the wind and the air as a file gives them."""
    return _formats.read(path, "wind", options)


def at_hub(path: Path, measured: MeasuredWind, options: WindOptions) -> WindRose | WindGrid:
    """Return a file's wind at the hub, as a rose or a grid."""
    with _messages.about(path):
        data, grid = measured.data, None
        if not isinstance(data, TimeSeries) and (options.drop_frozen or options.balance_months):
            flag = "--drop-frozen" if options.drop_frozen else "--balance-months"
            raise InputError(f"this is not a time series: leave out {flag}")
        if isinstance(data, GriddedSectors):
            grid, measured = at_one_height(path, measured, data, options)
        factor = _shear_factor(path, measured, options)
        if grid:
            # Rounded, so that a problem is the same on every processor.
            grid = grid if factor == 1 else replace(grid, a=grid.a * round(factor, 9))
            rose = grid.mean_rose(
                Site.rectangle(grid.x_m[0], grid.y_m[0], grid.x_m[-1], grid.y_m[-1])
            )
        elif not isinstance(data, TimeSeries):
            rose = rose_from_frequencies(path, measured, factor, options.remainder)
        elif options.remainder:
            raise InputError("this is a time series, with no frequencies: leave out --remainder")
        else:
            rose = rose_from_time_series(path, data, factor, options)
        plausibility.check_mean_speed(path, rose, measured)
        plausibility.check_spread(path, rose, measured)
    return grid or rose


def _shear_factor(path: Path, measured: MeasuredWind, options: WindOptions) -> float:
    """Return hub speed over measured speed, (z / z_ref)^exponent. The user's values win."""
    height_m = options.height_m or measured.height_m
    exponent = measured.exponent if options.shear is None else options.shear
    if height_m is None:
        if options.shear is not None:
            raise InputError("a shear exponent needs the wind's height: give --wind-height")
        if isinstance(measured.data, TimeSeries):
            _messages.note(
                path, "the speeds are taken as at hub height; if not, give --wind-height"
            )
        return 1.0
    if options.hub_height_m is None:
        if options.height_m is not None:
            raise InputError("shearing the wind needs a hub height: give --hub-height")
        return 1.0
    if measured.height_m not in (None, height_m):
        _messages.warn(
            path,
            f"the file puts the wind at {measured.height_m:g} m, but it is taken as at "
            f"{height_m:g} m; if the file is right, leave out --wind-height",
        )
    ratio = options.hub_height_m / height_m
    if ratio == 1:
        return 1.0
    if not 1 / 50 < ratio < 500:
        raise InputError(f"wind at a height of {height_m:g} m is implausible: give --wind-height")
    assumed = " (assumed: give your own with --shear)" if exponent is None else ""
    exponent = _DEFAULT_EXPONENT if exponent is None else exponent
    if not -0.2 <= exponent <= 1:
        raise InputError(
            f"a shear exponent of {exponent:g} is implausible; give --shear, usually 0.1 to 0.3"
        )
    _messages.note(
        path,
        f"speeds at {height_m:g} m were multiplied by {ratio**exponent:.4f} for a hub at "
        f"{options.hub_height_m:g} m, with a shear exponent of {exponent:.3g}{assumed}",
    )
    return ratio**exponent
