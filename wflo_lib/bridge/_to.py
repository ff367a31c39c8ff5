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
from py_wake.site import UniformSite
from py_wake.superposition_models import SquaredSum
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_turbines import WindTurbine
from py_wake.wind_turbines.power_ct_functions import PowerCtFunction

from .._scoring.wake_settings import wake_of
from .._util.checks import Array, InputError
from ..problem import Problem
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
        self, WS_ilk: Array, dw_ijlk: Array, hcw_ijlk: Array, ct_ilk: Array, **_: Any
    ) -> Array:
        model, setting = wake_of(self.problem)
        start = model.start(ct_ilk[:, None], setting.turbulence, setting)
        return WS_ilk[:, None] * downwind_only(model.deficit, dw_ijlk, hcw_ijlk, start, setting)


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
    (model, setting), turbine = wake_of(problem), problem.turbine
    site, diameter_m = _WindRoseSite(problem.wind, setting.turbulence), turbine.diameter_m
    counterpart = None if model.function else _COUNTERPARTS.get(model.name)
    if counterpart is None and not model.function:
        raise InputError(f"PyWake has no counterpart of the {model.name} wake")
    if counterpart and model.deficit is JENSEN.deficit:
        # PyWake starts a Jensen wake from the rotor, so it gets one as wide as our wake's start.
        widths = np.unique(model.start(turbine.thrust_table[1], 0, setting)[1])
        counterpart, diameter_m = (
            (counterpart, 2 * widths[0]) if len(widths) == 1 else (None, diameter_m)
        )
    if counterpart is None:
        return _squared_sum_model(site, _turbine(turbine, diameter_m), _WfloDeficit(problem))
    return counterpart(site, _turbine(turbine, diameter_m), problem.expansion)


def _turbine(turbine: Turbine, diameter_m: float) -> Any:
    def curves(ws: Array, run_only: int) -> Array:
        return (turbine.power_kw, turbine.ct)[run_only](ws)

    function = PowerCtFunction(["ws"], curves, "kW")
    return WindTurbine(turbine.name, diameter_m, turbine.hub_height_m, function)
