"""From a problem's settings to its setbacks, neighbours, noise, seabed and air."""

import os
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any, TypeGuard

import numpy as np

from .. import readers
from .._util import notes
from .._util.checks import InputError, frozen, not_negative, positive
from ..readers._depth.read import read_depth
from ..readers._neighbours import StatedType, read_neighbours
from ..readers._noise import Dwellings, read_dwellings, read_sound_power
from ..readers._setback import read_setback
from ..readers._wind.measured import MeasuredAir
from ..readers._windio import document
from ..site import Site
from ..surroundings import Neighbour, Noise, Seabed
from ..turbine import Turbine
from .options import options_describing

_USUAL_SOUND_DBA = 85, 120
_USUAL_LIMIT_DBA = 25, 70
_OTHER_AIR = 0.03  # which changes the energy by about 2%


def setbacks_in(given: Any) -> list[tuple[Any, float]]:
    """Return pairs of a file or a shape and a distance, from one pair, several or a dictionary."""
    pairs = list(given.items()) if isinstance(given, Mapping) else given or []
    if not isinstance(pairs, list | tuple) or (pairs and not isinstance(pairs[0], list | tuple)):
        pairs = [pairs]
    checked = []
    for pair in pairs:
        try:
            source, metres = pair
            metres = float(metres)
        except (TypeError, ValueError):
            raise InputError(
                f"a setback is a file and then a distance in metres, not {pair!r:.80}"
            ) from None
        checked.append((source, not_negative("a setback", metres)))
    return checked


def with_setbacks(settings: dict[str, Any], site: Site) -> Site:
    """Return the site less its setbacks."""
    for source, metres in settings["setback"]:
        is_file = _is_file(source)
        site = read_setback(source, metres, site) if is_file else site.set_back(source, metres)
    return site


def with_seabed(settings: dict[str, Any], site: Site) -> tuple[Site, Seabed | None]:
    """Return the site less any water that is too deep, and the seabed."""
    seabed, deepest_m = settings.get("depth"), settings.get("max_depth")
    if seabed is None:
        if deepest_m is not None:
            raise InputError("--max-depth needs the depths: give --depth FILE")
        return site, None
    if _is_file(seabed):
        seabed = read_depth(Path(seabed), site)
    elif not isinstance(seabed, Seabed):
        raise InputError("the depth must be a file or a Seabed")
    return site if deepest_m is None else seabed.no_deeper_than(site, deepest_m), seabed


def neighbours_of(
    settings: dict[str, Any], site: Site, turbine: Turbine, layout_file: Any
) -> list[Neighbour]:
    """Return the farms that were given, and the others of a windIO system."""
    given = settings.get("neighbours", [])
    is_list = isinstance(given, list | tuple) and all(
        _is_file(each) or isinstance(each, Neighbour) or np.ndim(each) == 2 for each in given
    )
    sources = list(given) if is_list else [given]
    described = [key for key in options_describing("neighbours") if key in settings]
    if described and not any(map(_is_file, sources)):
        raise InputError(f"{described[0]} goes with a file of neighbours: give neighbours too")
    sizes = [settings.get(key) for key in ("neighbour_diameter", "neighbour_hub_height")]
    theirs = settings.get("neighbour_turbine")
    if theirs and not all(sizes) and Path(theirs).suffix.lower() in (".csv", ".xlsx"):
        raise InputError(
            "a table for neighbour_turbine needs neighbour_diameter and neighbour_hub_height"
        )
    stated = StatedType(theirs and readers.read_turbine(theirs, *sizes), *sizes)
    farms, system = [], settings.get("farm_list")
    ours = [Path(each) for each in (system, settings.get("layout"), layout_file) if _is_file(each)]
    if system:
        farms += read_neighbours(document.split(system)[0], site, turbine, StatedType(), [system])
    for source in sources:
        if _is_file(source):
            farms += read_neighbours(source, site, turbine, stated, ours)
        else:
            farms.append(source if isinstance(source, Neighbour) else Neighbour(source))
    return _each_once(farms)


def _each_once(farms: list[Neighbour]) -> list[Neighbour]:
    """Return the farms without any turbine that is listed again, whose wake would count twice."""
    seen: set[tuple[float, float]] = set()
    kept = []
    for farm in farms:
        rows = []
        for row, (x, y) in enumerate(farm.layout.round().tolist()):
            if (x, y) not in seen:
                seen.add((x, y))
                rows.append(row)
        if again := len(farm.layout) - len(rows):
            notes.note(f"{farm.name}: left out {again} of the turbines, which are listed twice")
        if rows:
            kept.append(replace(farm, layout=farm.layout[rows]) if again else farm)
    return kept


def noise_of(settings: dict[str, Any], site: Site) -> Noise | None:
    """Return the dwellings, with the turbine's sound and their limits."""
    given, sound, limit = map(settings.get, ("dwellings", "sound_power", "noise_limit"))
    if given is None:
        if limit is not None:
            raise InputError("--noise-limit needs places to hold at: give --dwellings FILE")
        if sound is not None:
            raise InputError("--sound-power needs places to be heard at: give --dwellings FILE")
        return None
    if isinstance(given, Noise):
        changes = {} if sound is None else _sound_power(sound)
        return replace(given, **changes | ({} if limit is None else {"limit_dba": limit}))
    if sound is None:
        raise InputError(
            "--dwellings needs the turbine's sound power: give --sound-power with a figure in "
            "dB(A), such as 105, or with a table of frequency_hz and level_dba"
        )
    if _is_file(given):
        houses = read_dwellings(given, site)
    else:
        positions = frozen("the dwellings", given, 2)
        houses = Dwellings(positions, (), np.full(len(positions), np.nan))
    names = houses.names if any(houses.names) else ()
    limits = _limits(houses.limits_dba, limit)
    return Noise(houses.positions, limit_dba=limits, names=names, **_sound_power(sound))


def _sound_power(given: Any) -> dict[str, Any]:
    """Return `Noise`'s keywords for a file, a figure, or the levels of the octaves."""
    bands, levels = read_sound_power(Path(given)) if _is_file(given) else (None, given)
    total = 10 * np.log10((10 ** (frozen("the sound power", levels).clip(max=300) / 10)).sum())
    if not _USUAL_SOUND_DBA[0] <= total <= _USUAL_SOUND_DBA[1]:
        notes.warn(
            f"a sound power of {total:.1f} dB(A) is implausible, as 100 to 110 is usual: give the "
            "level at the source, not that at a distance (--sound-power)"
        )
    return {"sound_power_dba": levels, "frequencies_hz": bands}


def _limits(own: np.ndarray, limit: Any) -> np.ndarray | None:
    """Return each dwelling's own limit, or else the common one."""
    has_own = ~np.isnan(own)
    if limit is None and not has_own.any():
        notes.note("the noise has no limit, and is only reported: give --noise-limit to keep one")
        return None
    if limit is None and not has_own.all():
        raise InputError(
            f"dwelling {has_own.argmin() + 1} has no limit_dba, though others have: fill it in, or "
            "give --noise-limit for those with none"
        )
    if limit is not None:
        if len(common := frozen("the noise limit", limit)) not in (1, len(own)):
            raise InputError("give one noise limit, or one for each dwelling")
        if has_own.any():
            notes.note(
                f"{has_own.sum()} of {len(own)} dwellings keep their own limit_dba, in place of "
                "--noise-limit"
            )
        own = np.where(has_own, own, common)
    if (odd := (own < _USUAL_LIMIT_DBA[0]) | (own > _USUAL_LIMIT_DBA[1])).any():
        notes.warn(f"a noise limit of {own[odd][0]:g} dB(A) is unusual: most are from 35 to 50")
    return own


def air_density(settings: dict[str, Any], air: MeasuredAir, turbine: Turbine) -> float | None:
    """Return the density to score at, if one was asked for. Else warn of air that is unusual."""
    given, curves = settings.get("air_density"), turbine.air_density_kg_m3
    if isinstance(given, Real):
        return positive("the air's density", given)
    name = Path(settings["wind"]).name if _is_file(settings["wind"]) else "the wind"
    if given is None:
        if air.kg_m3 and abs(change := air.kg_m3 / curves - 1) > _OTHER_AIR:
            notes.warn(
                f"{name}: the air's density is {air.kg_m3:.3f} kg/m³, {abs(change):.0%} "
                f"{'thinner' if change < 0 else 'denser'} than the {curves:g} that the power curve "
                f"is taken to be for, so the energy is too {'high' if change < 0 else 'low'}. Give "
                f"--air-density measured, or {curves:g} if the curve is the site's own"
            )
        return None
    if str(given).lower() != "measured":
        raise InputError(f"--air-density takes a figure in kg/m³, or measured, not {given!r:.40}")
    if air.kg_m3 is None:
        raise InputError(
            f"--air-density measured cannot be taken from {name}: {air.source}. Give a record "
            "with columns such as 'pressure (hPa)' and 'temperature (C)', or a figure in kg/m³"
        )
    notes.note(f"{name}: the air's mean density is {air.kg_m3:.3f} kg/m³, from {air.source}")
    return round(air.kg_m3, 6)  # so that a problem is the same on every processor


def _is_file(value: Any) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(value, str | os.PathLike)
