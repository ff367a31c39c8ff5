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
    """One layout's turbulence, cables and costs.

    Attributes
    ----------
    costs, rated_kw
        What the problem says that things cost, and the farm's rated power.
    find_ratios, find_network
        How to get the turbulence ratios and the cables, if the problem has a class or a substation.
    estimate
        A search's quicker way to the cables' length and cost.
    """

    costs: Costs | None = None
    rated_kw: float = 0.0
    find_ratios: Callable[[], Array] | None = None
    find_network: Callable[[], Network] | None = None
    estimate: Callable[[], tuple[float, float]] | None = None

    @cached_property
    def ratios(self) -> Array | None:
        """Each turbine's effective turbulence over its limit."""
        if self.find_ratios is None:
            return None
        ratios = self.find_ratios()
        ratios.flags.writeable = False
        return ratios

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
