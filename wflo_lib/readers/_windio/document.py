"""Open a windIO file and find its parts: site, wind resource, farm and turbine."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._util.checks import InputError

from .. import _messages
from . import schema

SUFFIXES = (".yaml", ".yml")
# A part may be a file of its own, or lie within a larger one.
_PARENTS = ("site", "energy_resource", "wind_farm")
_WRONG_SHAPE = (AttributeError, IndexError, OverflowError, RecursionError, TypeError, ValueError)
_cache: ContextVar[dict[Path, dict[str, Any]]] = ContextVar("parsed")


@contextmanager
def parsing_once() -> Iterator[None]:
    """Parse each file only once meanwhile: one system gives wind, turbine, site and layout."""
    token = _cache.set(_cache.get({}))
    try:
        yield
    finally:
        _cache.reset(token)


def load(path: Path) -> dict[str, Any]:
    """Return a file's content, with whatever it includes."""
    parsed = _cache.get({})
    if path not in parsed:
        parsed[path] = _parse(path)
    return parsed[path]


def _parse(path: Path) -> dict[str, Any]:
    from . import includes

    content = includes.load(path)
    if isinstance(content, list) and content and all(_is_farm(item) for item in content):
        content = content[0] if len(content) == 1 else {"wind_farm": content}
    if not isinstance(content, dict):
        raise InputError(
            "not a windIO file, as it holds no keys: give a table or GeoJSON its own suffix"
        )
    if "definitions" in content:
        raise InputError(
            "the IEA Task 37 case studies' own YAML format is not supported: use the problems "
            "iea37-16, iea37-36, iea37-64 and iea37-cs4, or windIO's versions of these files"
        )
    if "components" in content:
        raise InputError("windIO's structural turbine model is not supported: give a plant turbine")
    if isinstance(farms := content.get("wind_farm"), list) and len(farms) == 1:
        return content | {"wind_farm": farms[0]}
    return content


def _is_farm(item: Any) -> bool:
    return isinstance(item, dict) and "layouts" in item


def refuse_several_farms(content: dict[str, Any]) -> None:
    """Refuse a list of farms, where one farm is needed."""
    if isinstance(farms := content.get("wind_farm"), list) and len(farms) > 1:
        names = [str(farm.get("name", "")) if isinstance(farm, dict) else "" for farm in farms]
        called = f" ({_messages.listed(names)})" if all(names) else ""
        raise InputError(
            f"it lists {len(farms)} wind farms{called}, and a problem has one. Keep one in the "
            "list, which leaves out the others' wakes; or join their coordinates in one layout, "
            "to score them as one farm"
        )


def part_with(content: dict[str, Any], *keys: str) -> dict[str, Any]:
    """Return the part of a document that has one of these keys."""
    parts = [content]
    for _ in _PARENTS:
        for part in parts:
            if any(key in part for key in keys):
                return part
        parts = [part[key] for part in parts for key in _PARENTS if hasattr(part.get(key), "keys")]
    refuse_several_farms(content)
    raise InputError(f"this windIO file has no {keys[0]!r}: add it, or give the file that has")


@contextmanager
def schema_errors(path: Path) -> Iterator[None]:
    """Turn a missing key or a wrongly shaped value into a message."""
    with _messages.about(path):
        try:
            yield
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"the windIO key {error} is missing: add it") from None
        except _WRONG_SHAPE:
            fault = schema.first_fault(load(path)) or (
                "check that lists which go together are of one length, and that each value is "
                "under the right key"
            )
            raise InputError(f"it does not follow windIO's schema: {fault}") from None


def points(coordinates: dict[str, Any]) -> np.ndarray:
    """Return windIO's lists of x and y as pairs."""
    x, y = (np.array(coordinates[axis], dtype=float, ndmin=1) for axis in "xy")
    if x.shape != y.shape or x.ndim != 1 or not np.isfinite([x, y]).all():
        raise InputError("x and y must be lists of finite numbers, of the same length: mend them")
    return np.column_stack([x, y])


def constraints(content: dict[str, Any]) -> dict[str, Any]:
    """Return the constraints that a system puts on an optimisation."""
    optimisation = content.get("optimisation") or content.get("optimization") or {}
    return optimisation.get("constraints") or {}


def layouts(farm: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Return a farm's layouts, each under what to call it. The one to use comes first."""
    given = farm["layouts"]
    if isinstance(given, list):
        return {f"layout {i}": layout for i, layout in enumerate(given, 1)}
    if "coordinates" in given:
        return {"layout 1": given}
    # windIO 1 names its layouts, and asks for this one.
    names = sorted(given, key=lambda name: name != "initial_layout")
    return {repr(name): given[name] for name in names}


def only_turbine(farm: dict[str, Any]) -> dict[str, Any] | None:
    """Return a farm's turbine, if it names one, and refuse a mixture."""
    first = next(iter(layouts(farm).values()), {}) if farm.get("layouts") else {}
    used, types = set(first.get("turbine_types", ())), farm.get("turbine_types") or {}
    if len(used or types) > 1:
        raise InputError(
            "mixed turbine types are not supported: to score all as one, keep one in turbine_types"
        )
    if not types:
        return farm.get("turbines") or farm.get("turbine")
    if not isinstance(types, dict):
        raise InputError("a farm's turbine_types must be a block with a turbine under each number")
    by_name, name = (
        {str(key): value for key, value in types.items()},
        str(next(iter(used or types))),
    )
    if name not in by_name:
        raise InputError(f"its layout uses the turbine type {name[:40]!r}: add it to turbine_types")
    return by_name[name]
