"""The parts of a score that not every problem has. Each is worked out when it is first needed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._util.checks import Array
from ..cables import Network
from ..economics import Costs


def prices_per_m(network: Network, costs: Costs | None) -> Array:
    """Return the price of each turbine's cable: its type's, or else the costs' one price."""
    if network.prices_per_m is not None:
        return network.prices_per_m
    return np.full(len(network.parents), (costs.cable_per_m if costs else None) or 0.0)


@dataclass
class ScoreDetails:
    """One layout's turbulence, cables, costs and surroundings.

    Attributes
    ----------
    costs, rated_kw
        What the problem says that things cost, and the farm's rated power.
    find_ratios, find_network
        How to get the turbulence ratios and the cables, if the problem has a class or a substation.
    estimate
        A search's quicker way to the cables' length and cost.
    find_noise_dba, find_depth_m, find_neighbour_losses_kw
        How to get those of the surroundings that the problem has.
    """

    costs: Costs | None = None
    rated_kw: float = 0.0
    find_ratios: Callable[[], Array] | None = None
    find_network: Callable[[], Network] | None = None
    estimate: Callable[[], tuple[float, float]] | None = None
    find_noise_dba: Callable[[], Array] | None = None
    find_depth_m: Callable[[], Array] | None = None
    find_neighbour_losses_kw: Callable[[], tuple[float, float]] | None = None

    @cached_property
    def ratios(self) -> Array | None:
        """Each turbine's effective turbulence over its limit."""
        return _read_only(self.find_ratios)

    @cached_property
    def noise_dba(self) -> Array | None:
        """The level at each dwelling."""
        return _read_only(self.find_noise_dba)

    @cached_property
    def depth_m(self) -> Array | None:
        """The depth at each turbine."""
        return _read_only(self.find_depth_m)

    @cached_property
    def neighbour_losses_kw(self) -> tuple[float, float] | None:
        """The mean power that we lose to the neighbours, and that they lose to us."""
        return self.find_neighbour_losses_kw() if self.find_neighbour_losses_kw else None

    @property
    def foundation_cost(self) -> float:
        """What the depth of the water adds to the turbines' cost."""
        if not (self.costs and self.costs.foundation_per_m) or self.depth_m is None:
            return 0.0
        return self.costs.foundation_per_m * float(self.depth_m.sum())

    @property
    def layout_cost(self) -> float:
        """All the capital that depends on the layout."""
        return self.cable_m_and_cost[1] + self.foundation_cost

    @cached_property
    def network(self) -> Network | None:
        """The cables."""
        return self.find_network() if self.find_network else None

    @cached_property
    def cable_m_and_cost(self) -> tuple[float | None, float]:
        """The length of all the cables, if there are any, and what they cost."""
        if self.estimate:
            return self.estimate()
        if (network := self.network) is None:
            return None, 0.0
        return network.length_m, float(network.lengths_m @ prices_per_m(network, self.costs))


def _read_only(find: Callable[[], Array] | None) -> Array | None:
    if find is None:
        return None
    values = find()
    values.flags.writeable = False
    return values
