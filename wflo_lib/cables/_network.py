"""Types of cable, and a network of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._util.checks import Array, InputError, positive, whole

Indices = NDArray[np.int64]


@dataclass(frozen=True)
class CableType:
    """A cable that can be bought.

    Attributes
    ----------
    capacity
        How many turbines' power it can carry.
    price_per_m
        What a metre of it costs, laid, or None if only length counts.
    name
        What to call it in tables and files.
    """

    capacity: int
    price_per_m: float | None = None
    name: str = ""

    def __post_init__(self) -> None:
        capacity = whole("a cable's capacity, in turbines,", self.capacity)
        object.__setattr__(self, "capacity", capacity)
        if self.price_per_m is not None:
            object.__setattr__(self, "price_per_m", positive("a cable's price", self.price_per_m))
        object.__setattr__(self, "name", str(self.name) or f"up to {capacity}")


def as_types(types: int | Iterable[CableType]) -> tuple[CableType, ...]:
    """Return a capacity, or some types of cable, as types from the smallest to the largest.

    Examples
    --------
    >>> as_types(8)
    (CableType(capacity=8, price_per_m=None, name='up to 8'),)
    """
    if isinstance(types, CableType):
        return (types,)
    if isinstance(types, str) or not isinstance(types, Iterable):
        return (CableType(types),)
    given = list(types)
    if not given or not all(isinstance(each, CableType) for each in given):
        raise InputError("give the cables as a capacity in turbines, or as one or more CableType")
    if len({each.price_per_m is None for each in given}) > 1:
        raise InputError("give a price for every type of cable, or for none")
    return tuple(sorted(given, key=lambda each: (each.capacity, each.price_per_m, each.name)))


def kinds_for(types: tuple[CableType, ...], loads: Indices) -> Indices:
    """Return the cheapest type that carries each load, or the smallest if there are no prices."""
    prices = np.array([each.price_per_m or 1.0 for each in types])
    carries = np.array([each.capacity for each in types]) >= loads[:, None]
    return np.where(carries, prices, np.inf).argmin(axis=1)


def loads_of(parents: Indices) -> Indices:
    """Count the turbines whose power each turbine's cable carries, its own included."""
    loads, on_the_way = np.zeros(len(parents), dtype=np.int64), np.arange(len(parents))
    while len(on_the_way):
        np.add.at(loads, on_the_way, 1)
        on_the_way = parents[on_the_way]
        on_the_way = on_the_way[on_the_way >= 0]
    return loads


def length_of(path: Array) -> float:
    """Return the length of a line through some points."""
    return float(np.hypot(*(path[1:] - path[:-1]).T).sum())


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A tree of cables, one from each turbine, as `route` returns it.

    Attributes
    ----------
    parents
        The turbine that each turbine's cable leads to, or -1 for the substation.
    paths
        Each cable's course, as rows of x and y from its turbine to its parent.
    types
        The types of cable that were on offer.
    substation
        Its x and y.
    """

    parents: Indices
    paths: tuple[Array, ...]
    types: tuple[CableType, ...]
    substation: tuple[float, float]

    @cached_property
    def loads(self) -> Indices:
        """How many turbines' power each cable carries."""
        return loads_of(self.parents)

    @cached_property
    def kinds(self) -> Indices:
        """Each cable's type, as an index into `types`: the cheapest that carries its load."""
        return kinds_for(self.types, self.loads)

    @cached_property
    def lengths_m(self) -> Array:
        """Each cable's length."""
        return np.array([length_of(path) for path in self.paths])

    @property
    def length_m(self) -> float:
        """The length of all the cables."""
        return float(self.lengths_m.sum())

    @property
    def prices_per_m(self) -> Array | None:
        """What a metre of each cable costs, if the types have prices."""
        if self.types[0].price_per_m is None:
            return None
        return np.array([each.price_per_m for each in self.types])[self.kinds]

    @property
    def cost(self) -> float | None:
        """What all the cables cost, if the types have prices."""
        prices = self.prices_per_m
        return None if prices is None else float((prices * self.lengths_m).sum())

    def to_json(self) -> list[dict[str, Any]]:
        """Return each cable's ``from``, ``to``, ``load``, ``path`` and, if priced, ``type``."""
        priced = self.cost is not None
        return [
            {
                "from": i,
                "to": int(self.parents[i]),
                "load": int(self.loads[i]),
                "path": path.tolist(),
            }
            | ({"type": self.types[self.kinds[i]].name} if priced else {})
            for i, path in enumerate(self.paths)
        ]

    def __repr__(self) -> str:
        return f"Network(turbines={len(self.parents)}, length_m={self.length_m:.0f})"
