"""The record of a search's progress."""

from collections.abc import Callable
from dataclasses import dataclass

from numpy.typing import NDArray

from wflo_lib._util.checks import Array

# Called with the evaluations spent so far and the whole budget.
Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False)
class History:
    """A search's course. The first axis of each array is time.

    Attributes
    ----------
    evaluations
        How many evaluations had been spent.
    power_kw
        The power of the best layout so far, as the search itself scored it.
    layouts, pheromone
        For the ants: the best layout, and each turbine's pheromone.
    value
        For any goal but energy: the best value so far. A search's cables are estimates, so with
        cables it is capped at the result's exact value, where it ends.
    """

    evaluations: NDArray
    power_kw: Array
    layouts: Array | None = None
    pheromone: Array | None = None
    value: Array | None = None
