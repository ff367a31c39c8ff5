"""The cables that join a farm's turbines to its substation.

>>> network = route([[0, 500], [0, 1000], [500, 0]], substation=(0, 0), types=2)
>>> network.parents.tolist(), network.length_m
([-1, 0, -1], 1500.0)
"""

from ._area import check_substation
from ._network import CableType, Network, as_types
from ._route import MAX_TURBINES, route

__all__ = ["MAX_TURBINES", "CableType", "Network", "as_types", "check_substation", "route"]
