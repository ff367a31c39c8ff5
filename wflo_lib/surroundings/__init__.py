"""What differs from place to place on a site: its wind, its seabed, houses and other farms.

Each is one value, in plain numpy, and one field of a `Problem`. Two simpler things belong to the
parts that they change: a setback is `Site.set_back`, and the air's density `Turbine.at_density`.
"""

from ._neighbour import Neighbour
from ._noise import Noise
from ._seabed import Seabed
from ._wind_grid import WindGrid

__all__ = ["Neighbour", "Noise", "Seabed", "WindGrid"]
