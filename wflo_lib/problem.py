"""A layout problem: everything but the turbines' positions."""

from dataclasses import dataclass, fields
from typing import Any

from ._util.checks import (
    Array,
    InputError,
    as_layout,
    fraction,
    frozen,
    not_negative,
    positive,
    turbine_count,
)
from ._util.fingerprints import fingerprint, plain
from .cables import CableType, as_types, check_substation
from .economics import Costs
from .site import Site
from .surroundings import Neighbour, Noise, Seabed, WindGrid
from .surroundings._checks import checked_surroundings
from .turbine import Turbine
from .turbulence import TurbineClass, intensities_by_speed
from .wakes._model import DEFAULT_TURBULENCE
from .wakes._table import Wake, model_of
from .wind import WindRose

__all__ = ["Problem"]

# Stored studies know a problem by its fingerprint. So that it stays the same, a field that is not
# among these first ones counts only where it is set.
_FIRST_FIELDS = 11
_FINE_STEP_DEG, _COARSE_DEG = 1.0, 9.9


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Problem:
    """A site, its wind, a turbine and a wake model. Vary one with `dataclasses.replace`.

    Parameters
    ----------
    name
        A label for pages and tables.
    site, wind, turbine
        The land, the wind at hub height, and the one type of turbine.
    spacing_m
        The least distance allowed between two turbines.
    wake
        One of `wflo_lib.wakes.WAKES`, or your own function: see `load_problem`.
    turbines
        How many turbines a search places unless it is told otherwise.
    wake_expansion
        The wake's growth per metre. If it is None, see `expansion`.
    roughness_m
        The ground's roughness length z0.
    layout
        An example layout, if the problem comes with one.
    search_step_deg
        If given, a search sees each sector spread over directions this far apart, so that
        turbines cannot hide between them. Scores are still those of `wind`. By default, binned
        sectors of 10° or more, such as Weibull sectors, are searched at 1°.
    turbulence
        The ambient turbulence intensity, as a fraction. Where one is needed, 0.1 is assumed.
    turbulence_sd
        Its standard deviation. The class is checked at the mean plus 1.28 of these.
    turbine_class
        A class such as ``"IIB"``, whose limit on effective turbulence is then a rule.
    substation, cables
        Where the power goes, and a cable's capacity in turbines or some `CableType` values.
    costs
        What things cost, which gives a score its `lcoe`.
    turbulence_by_speed
        Rows of a wind speed and its ambient intensity. The class is then checked with these, and
        the wakes still use `turbulence`.
    wind_grid
        Wind that differs over the site. `wind` is then its `mean_rose`, which gives the directions
        and speeds that are scored.
    neighbours
        Other farms, each a `Neighbour`. Our turbines keep the spacing from theirs too.
    noise
        Dwellings and their limits, which are then a rule.
    seabed
        The depth of the water, which gives a score its `depth_m` and the foundations their cost.

    Examples
    --------
    >>> from dataclasses import replace
    >>> from wflo_lib import load_problem
    >>> offshore = replace(load_problem("mosetti-b"), roughness_m=0.0002)
    >>> round(offshore.expansion, 4)
    0.0396
    """

    name: str
    site: Site
    wind: WindRose
    turbine: Turbine
    spacing_m: float
    wake: Wake = "jensen"
    turbines: int | None = None
    wake_expansion: float | None = None
    roughness_m: float = 0.3
    layout: Array | None = None
    search_step_deg: float | None = None
    turbulence: float | None = None
    turbulence_sd: float | None = None
    turbine_class: str | None = None
    substation: tuple[float, float] | None = None
    cables: tuple[CableType, ...] | None = None
    costs: Costs | None = None
    turbulence_by_speed: Array | None = None
    wind_grid: WindGrid | None = None
    neighbours: tuple[Neighbour, ...] | None = None
    noise: Noise | None = None
    seabed: Seabed | None = None

    def __post_init__(self) -> None:
        model_of(self.wake)
        for name, kind in ("site", Site), ("wind", WindRose), ("turbine", Turbine):
            if not isinstance(getattr(self, name), kind):
                raise InputError(f"a problem's {name} must be a {kind.__name__}")
        checked: dict[str, Any] = {
            "spacing_m": positive("the spacing", self.spacing_m),
            "roughness_m": positive("the roughness length", self.roughness_m),
            # A bin that straddles cut-in or cut-out makes power for only a part of its time.
            "wind": self.wind.split_at(self.turbine.cut_in_ms, self.turbine.cut_out_ms),
        }
        if self.roughness_m >= self.turbine.hub_height_m:
            raise InputError("the roughness length must be less than the hub height")
        if self.turbines is not None:
            checked["turbines"] = turbine_count(self.turbines)
        if self.wake_expansion is not None:
            checked["wake_expansion"] = positive("the wake expansion", self.wake_expansion)
        if self.search_step_deg is not None:
            checked["search_step_deg"] = positive("the search's step", self.search_step_deg)
        if self.turbulence is not None:
            checked["turbulence"] = fraction("the turbulence intensity", self.turbulence)
        if self.layout is not None:
            checked["layout"] = frozen("the layout", as_layout(self.layout), 2)
        if self.turbulence_sd is not None:
            name = "the turbulence's standard deviation"
            spread = not_negative(name, self.turbulence_sd)
            checked["turbulence_sd"] = fraction(name, spread) if spread else None
        if self.turbine_class is not None:
            checked["turbine_class"] = TurbineClass(self.turbine_class).name
        if self.turbulence_by_speed is not None:
            checked["turbulence_by_speed"] = intensities_by_speed(self.turbulence_by_speed)
        for name, value in (checked | self._checked_cables()).items():
            object.__setattr__(self, name, value)
        for name, value in checked_surroundings(self).items():
            object.__setattr__(self, name, value)

    def _checked_cables(self) -> dict[str, Any]:
        """Check the substation, the cables and the costs, which depend on one another."""
        if self.costs is not None and not isinstance(self.costs, Costs):
            raise InputError("a problem's costs must be a Costs")
        if self.substation is None and self.cables is None:
            return {}
        if self.cables is None:
            raise InputError("a substation needs cables: give --cable-capacity N or --cables FILE")
        types = as_types(self.cables)
        if self.substation is None:
            raise InputError("cables need somewhere to go: give --substation X Y")
        if self.costs and self.costs.cable_per_m is None and types[0].price_per_m is None:
            raise InputError(
                "the cables have no price: add cable_per_m to the costs, or give --cables FILE"
            )
        return {"cables": types, "substation": check_substation(self.substation, self.site)}

    def __repr__(self) -> str:
        directions, speeds = self.wind.probability.shape
        return (
            f"<Problem {self.name!r}: {self.turbines} turbines of {self.turbine.diameter_m:g} m, "
            f"{self.spacing_m:g} m apart, {model_of(self.wake).name} wake, "
            f"{directions} x {speeds} wind rose>"
        )

    @property
    def expansion(self) -> float:
        """The wake's growth per metre: `wake_expansion` if the model takes one, or else its own.

        Where turbulence sets the growth, this is its value in the ambient turbulence. For a
        function of your own it is NaN.
        """
        model = model_of(self.wake)
        if self.wake_expansion is not None and "wake_expansion" in model.uses:
            return self.wake_expansion
        turbulence = self.turbulence or DEFAULT_TURBULENCE
        return model.expansion(self.turbine.hub_height_m, self.roughness_m, turbulence)

    @property
    def searched_wind(self) -> WindRose:
        """The wind as a search sees it: see `search_step_deg`."""
        step = _search_step(self)
        return self.wind.refined(step) if step else self.wind

    def fingerprint(self) -> str:
        """Return a digest of the whole content, the same for equal problems on any machine.

        Places count to the millimetre, and the wind's probabilities to ten decimals.
        """
        return fingerprint(content_of(self))


def content_of(problem: Problem) -> list[Any]:
    """Return all that makes a problem what it is, in the order in which it is digested."""
    values = {field.name: getattr(problem, field.name) for field in fields(problem)}
    step = _search_step(problem)
    idle = step and step > _FINE_STEP_DEG and problem.searched_wind is problem.wind
    values["search_step_deg"] = None if idle else step
    named = [(name, plain(value, name)) for name, value in values.items()]
    content = [value for _, value in named[:_FIRST_FIELDS]]
    content += [pair for pair in named[_FIRST_FIELDS:] if pair[1] is not None]
    if problem.substation:  # zones that take no land from the turbines may still bar cables
        content += [plain(zone, "zones") for zone in problem.site.zones]
        if problem.site.setbacks:  # and setbacks take land from the turbines alone
            content.append(plain(problem.site.before_setbacks, "site"))
    return content


def _search_step(problem: Problem) -> float | None:
    wind = problem.wind
    if problem.search_step_deg or wind.speed_edges_ms is None:
        return problem.search_step_deg
    return None if wind.refined(_COARSE_DEG) is wind else _FINE_STEP_DEG
