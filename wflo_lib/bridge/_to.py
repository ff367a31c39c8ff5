"""A problem, as PyWake states it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from py_wake.deficit_models.deficit_model import WakeDeficitModel
from py_wake.deficit_models.gaussian import BastankhahGaussianDeficit
from py_wake.deficit_models.noj import NOJDeficit
from py_wake.deficit_models.utils import ct2a_mom1d
from py_wake.literature.gaussian_models import Bastankhah_PorteAgel_2014, Niayifar_PorteAgel_2016
from py_wake.literature.turbopark import Nygaard_2022
from py_wake.rotor_avg_models import AreaOverlapAvgModel, RotorCenter
from py_wake.site import UniformSite, XRSite
from py_wake.superposition_models import SquaredSum
from py_wake.utils import weibull
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_turbines import WindTurbine, WindTurbines
from py_wake.wind_turbines.power_ct_functions import PowerCtFunction
from xarray import Dataset

from .._problems.north import compass_in
from .._scoring.wake_settings import wake_of, with_neighbours
from .._util.checks import Array, InputError
from ..problem import Problem
from ..surroundings import WindGrid
from ..surroundings._grid import filled
from ..surroundings._wind_grid import LocalRoses
from ..turbine import Turbine
from ..wakes._jensen import JENSEN
from ..wakes._model import downwind_only
from ..wind import WindRose


class _WindRoseSite(UniformSite):
    """A site with a rose's own directions, speeds and probabilities, however they are spaced."""

    def __init__(self, wind: WindRose, turbulence: float) -> None:
        super().__init__(ti=turbulence)
        self.wind, self.default_wd, self.default_ws = wind, wind.directions_deg, wind.speeds_ms

    def _local_wind(self, local: Any, ws_bins: Any = None) -> Any:
        """If PyWake is asked for other winds, give each of the rose's cells to the nearest."""
        local = super()._local_wind(local, ws_bins)
        if "time" not in local:
            turn = abs((self.default_wd[:, None] - local.wd + 180) % 360 - 180)
            column = abs(self.default_ws[:, None] - local.ws).argmin(axis=1)
            low, high = local["ws_lower"].min(), local["ws_upper"].max()
            covered = (self.default_ws >= low) & (self.default_ws <= high)
            local["P_ilk"] = np.zeros((1, len(local.wd), len(local.ws)))
            cells = np.ix_(turn.argmin(axis=1), column)
            np.add.at(local["P_ilk"][0], cells, self.wind.probability * covered)
        return local


class _WindGridSite(XRSite):
    """A wind grid with no Speedup, which by default is scored at a rose's directions and speeds."""

    def __init__(self, grid: WindGrid, wind: WindRose, turbulence: float) -> None:
        width = 360 / len(grid.directions_deg)
        if not np.allclose(np.diff(np.sort(grid.directions_deg % 360)), width):
            raise InputError("PyWake has no counterpart of a wind grid with unequal sectors")
        on_the_site = compass_in(wind).to_grid(grid.directions_deg)
        order = np.argsort(on_the_site)
        self._middles = on_the_site.min() + width * np.arange(len(order))
        names = "Sector_frequency", "Weibull_A", "Weibull_k"
        fields = [filled(each, grid.holes) for each in (grid.frequency, grid.a, grid.k)]
        table = Dataset(
            {name: (("x", "y", "wd"), each[..., order]) for name, each in zip(names, fields)},
            {"x": grid.x_m, "y": grid.y_m, "wd": self._middles},
        ).assign(TI=turbulence)
        methods = {"x": "linear", "y": "linear", "wd": "nearest"}
        super().__init__(table.squeeze(drop=True), interp_method=methods, bounds="limit")
        self.wind, self.default_wd, self.default_ws = wind, wind.directions_deg, wind.speeds_ms
        roses = LocalRoses(grid, wind)
        self._own_sector, self._own_width = np.argsort(order)[roses.sector], width * roses.share

    def _local_wind(self, local: Any, ws_bins: Any = None) -> Any:
        """Look each direction up at its sector's middle, since PyWake does not wrap at north."""
        asked, width = local.wd, local["wd_bin_size"]
        sector = abs((asked[:, None] - self._middles + 180) % 360 - 180).argmin(axis=1)
        if np.array_equal(asked, self.wind.directions_deg):
            sector, local["wd_bin_size"] = self._own_sector, self._own_width[None, :, None]
        if ws_bins is None and np.array_equal(local.ws, self.wind.speeds_ms):
            ws_bins = self.wind.speed_edges_ms
        local.coords["wd"] = self._middles[sector]
        local = super()._local_wind(local, None)
        if np.size(ws_bins) > 1 and "time" not in local:
            edges = np.reshape(ws_bins, (1, 1, -1))
            below = weibull.cdf(edges, A=local["Weibull_A_ilk"], k=local["Weibull_k_ilk"])
            local["P_ilk"] = local["Sector_frequency_ilk"] * (below[..., 1:] - below[..., :-1])
        local.coords["wd"], local["WD_ilk"] = asked, asked[None, :, None]
        local["wd_bin_size"] = width
        return local


class _BesideNeighbours:
    """A PyWake model in which the neighbours always stand, and only our turbines are counted."""

    def __init__(self, model: Any, problem: Problem) -> None:
        self.model, self.site, self.windTurbines = model, model.site, model.windTurbines
        self._problem = problem

    def together(self, x: Any, y: Any, **options: Any) -> Any:
        """Return PyWake's result for all the turbines, with ours first."""
        points, _, types = with_neighbours(self._problem, np.c_[x, y])
        return self.model(*points.T, type=types, **options)

    def __call__(self, x: Any, y: Any, **options: Any) -> Any:
        """Return PyWake's result for our turbines."""
        return self.together(x, y, **options).sel(wt=np.arange(len(x)))

    def aep(self, x: Any, y: Any, **options: Any) -> float:
        """Return our turbines' annual energy in GWh."""
        return float(self(x, y, **options).aep().sum())


class _Task37Deficit(BastankhahGaussianDeficit):
    """PyWake's IEA37SimpleBastankhahGaussianDeficit, which takes no other growth."""

    def epsilon_ilk(self, ct_ilk: Array, **_: Any) -> Array:
        return np.full(np.shape(ct_ilk), 8**-0.5)


class _WfloDeficit(WakeDeficitModel):
    """A deficit for which PyWake has no model."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(use_effective_ws=False)
        self.problem = problem

    def calc_deficit(
        self,
        WS_ilk: Array,
        D_src_il: Array,
        dw_ijlk: Array,
        hcw_ijlk: Array,
        dh_ijlk: Array,
        ct_ilk: Array,
        **_: Any,
    ) -> Array:
        model, setting = wake_of(self.problem)
        off_axis_m = np.copysign(np.hypot(hcw_ijlk, dh_ijlk), hcw_ijlk)
        deficit: Any = 0
        for diameter_m in np.unique(D_src_il):
            its = setting._replace(radius=diameter_m / 2)
            start = model.start(ct_ilk[:, None], setting.turbulence, its)
            downwind_m = dw_ijlk * (D_src_il == diameter_m)[:, None, :, None]
            deficit = deficit + downwind_only(model.deficit, downwind_m, off_axis_m, start, its)
        return WS_ilk[:, None] * deficit


def _squared_sum_model(site: Any, turbine: Any, deficit: Any) -> Any:
    return PropagateDownwind(site, turbine, deficit, superpositionModel=SquaredSum())


def _jensen(average: type) -> Callable[..., Any]:
    return lambda site, turbine, k: _squared_sum_model(
        site, turbine, NOJDeficit(k=k, ct2a=ct2a_mom1d, rotorAvgModel=average())
    )


# PyWake's own version of each model, given a site, a turbine and the growth.
_COUNTERPARTS: dict[str, Callable[..., Any]] = {
    "jensen": _jensen(RotorCenter),
    "jensen-rotor": _jensen(RotorCenter),
    "jensen-area": _jensen(AreaOverlapAvgModel),
    "gaussian": lambda site, turbine, k: _squared_sum_model(
        site, turbine, _Task37Deficit(ct2a_mom1d, k)
    ),
    "bastankhah": Bastankhah_PorteAgel_2014,
    "niayifar": lambda site, turbine, k: Niayifar_PorteAgel_2016(site, turbine),
    "turbopark": lambda site, turbine, k: Nygaard_2022(site, turbine),
}


def model_for(problem: Problem) -> Any:
    """Return PyWake's model of a problem."""
    (model, setting), types = wake_of(problem), with_neighbours(problem, np.empty((0, 2)))[1]
    counterpart = None if model.function else _COUNTERPARTS.get(model.name)
    if counterpart is None and not model.function:
        raise InputError(f"PyWake has no counterpart of the {model.name} wake")
    diameters_m = [turbine.diameter_m for turbine in types]
    if counterpart and model.deficit is JENSEN.deficit:
        # PyWake starts a Jensen wake from the rotor, so it gets one as wide as our wake's start.
        widths = [
            np.unique(model.start(each.thrust_table[1], 0, wake_of(problem, each)[1])[1])
            for each in types
        ]
        if all(len(width) == 1 for width in widths):
            diameters_m = [2 * width[0] for width in widths]
        else:
            counterpart = None
    each_type = list(map(_turbine, types, diameters_m))
    turbines = WindTurbines.from_WindTurbine_lst(each_type) if len(types) > 1 else each_type[0]
    site = (
        _WindGridSite(problem.wind_grid, problem.wind, setting.turbulence)
        if problem.wind_grid
        else _WindRoseSite(problem.wind, setting.turbulence)
    )
    theirs = (
        counterpart(site, turbines, problem.expansion)
        if counterpart
        else _squared_sum_model(site, turbines, _WfloDeficit(problem))
    )
    return _BesideNeighbours(theirs, problem) if problem.neighbours else theirs


def _turbine(turbine: Turbine, diameter_m: float) -> Any:
    def curves(ws: Array, run_only: int) -> Array:
        return (turbine.power_kw, turbine.ct)[run_only](ws)

    function = PowerCtFunction(["ws"], curves, "kW")
    return WindTurbine(turbine.name, diameter_m, turbine.hub_height_m, function)
