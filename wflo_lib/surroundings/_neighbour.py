"""A farm that stands already, and is not ours."""

from dataclasses import dataclass, field

from .._util.checks import Array, InputError, as_layout, frozen
from ..turbine import Turbine


@dataclass(frozen=True, eq=False)
class Neighbour:
    """Standing turbines of one type. Their wakes reach ours, and ours reach them.

    Parameters
    ----------
    layout
        Their positions, of shape (n, 2), in the site's metres.
    turbine
        Their type, with its hub height. By default it is the problem's own.
    name
        A label for maps and messages.
    """

    layout: Array
    turbine: Turbine | None = None
    name: str = field(default="the neighbours", compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.turbine, Turbine | None):
            raise InputError("a neighbour's turbine must be a Turbine")
        object.__setattr__(self, "layout", frozen("a neighbour", as_layout(self.layout), 2))
