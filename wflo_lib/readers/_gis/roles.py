"""Tell which of a file's polygons are land, and which are zones to keep out of.

A property such as ``kind`` settles it. A name is only a hint: it is followed if its own wording
does not contradict it, and the user is always told.
"""

import re
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import lru_cache
from pathlib import Path
from typing import Any

from wflo_lib._util.checks import InputError

from .. import _messages
from . import layer_choice, polygons
from .features import Feature

_WORD = r"(?:exclu(?:sions?|ded?)|no ?go|keep ?out)(?:zones?|areas?)?"
_MENTION = re.compile(rf"\b{_WORD}\b")
_LABEL = re.compile(rf"(?:is )?(?:{_WORD}|holes?)(?: zones?| areas?)?(?: [a-z])?")
# "Area after exclusions", "Lease (exclusions removed)" and "Lease, ponds excluded" are all land.
_BEFORE = re.compile(
    r"\b(after|with|without|less|minus|net|outside|excluding|except|non|not|no|free|clear|and|plus"
    r"|by|near|beside|from|around|post|buildable|developable|available|usable)\b"
)
_AFTER = re.compile(r"\b(removed|applied|cut|deducted|subtracted|free|taken)\b")
_PLACE = re.compile(r"\b(lease|site|boundary|parcel|plot|field|land)\b")
# Such a name may be a zone's, or that of the land that the zones leave.
_CONSTRAINT = re.compile(
    r"set[ _-]?back|buffer|constraint|restrict|stand[ _-]?off|protected|dwelling|avoid",
    re.IGNORECASE,
)
_FLAGS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_HOW_TO_KEEP = 'If that is land, rename it, or give it the property "kind": "land"'
_HOW_TO_CUT = 'To cut it out, name it just "exclusion", or give it in an --exclude file'


class _Hint(Enum):
    """What some text says about exclusion."""

    NOTHING = auto()
    LAND = auto()  # it has the word, but contradicts it
    PERHAPS = auto()  # it has the word among others
    ZONE = auto()  # it says nothing else


@dataclass
class SitePolygons:
    """A boundary file's polygons. If there are parcels, only the land within them counts."""

    land: list[Feature] = field(default_factory=list)
    zones: list[Feature] = field(default_factory=list)
    parcels: list[Feature] = field(default_factory=list)


def sort_boundary(path: Path, features: list[Feature], layers_chosen: bool) -> SitePolygons:
    """Sort the features of a boundary file."""
    roles = SitePolygons()
    undeclared: list[Feature] = []
    by_role = {"land": roles.land, "zone": roles.zones, "parcel": roles.parcels}
    areas = _areas(path, features)
    for feature, declared in zip(areas, _declared(areas)):
        by_role.get(declared, undeclared).append(feature)
    if marked := [feature for feature in roles.zones if feature.role != "zone"]:
        _messages.note(
            path, f"cut out {_messages.counted(len(marked), 'polygon')} marked as an exclusion"
        )
    _sort_by_name(path, undeclared, roles)
    if not roles.land:
        raise InputError(
            "there is no polygon of land, only exclusion zones: give it with --exclude. "
            f"{_HOW_TO_KEEP}"
        )
    layers = [feature.layer for feature in roles.land]
    if len(set(layers)) > 1 and not layers_chosen:
        _messages.warn(
            path,
            f"took the polygons of {_messages.listed(layers)} all as land. To take one layer or "
            f"folder, give {layer_choice.example(path, layers)}; to take them all, {path.name}#*",
        )
    return roles


def check_land(path: Path, land: list[tuple[Feature, Any]]) -> None:
    """Warn of polygons that add to the land, though they may well be zones to keep out of.

    Each feature comes with its shape in metres.
    """
    features, shapes = [feature for feature, _ in land], [shape for _, shape in land]
    unsure = {i for i, role in enumerate(_declared(features)) if role != "land"}
    if len(land) < 2 or not unsure:
        return
    advice = (
        'To keep out of one, name it "exclusion" or give it the property (or column) "kind": '
        '"exclusion". If all are land, give them "kind": "land"'
    )
    names = [f.text("name", "label", "title") or f.layer.rpartition("/")[2] for f in features]
    overlaps = [pair for pair in polygons.partial_overlaps(shapes) if pair[1] in unsure]
    if overlaps:
        larger, smaller, area_m2 = overlaps[0]
        one, other = (
            repr(names[i][:60]) if names[i] else f"polygon {i + 1}" for i in (smaller, larger)
        )
        more = f" (and {_messages.counted(len(overlaps) - 1, 'more pair')})" * (len(overlaps) > 1)
        _messages.warn(
            path,
            f"{one} overlaps {other} by {area_m2 / 1e4:,.4g} hectares{more}, and both were taken "
            f"as land. {advice}",
        )
    suspects = [
        (i, text)
        for i in sorted(unsure)
        for text in (names[i], features[i].text("kind", "role", "type"))
        if _CONSTRAINT.search(text) and _hint_in(text) is _Hint.NOTHING
    ]
    told = {smaller for _, smaller, _ in overlaps[:1]}
    if len(dict(suspects)) < len(land) and (named := [t for i, t in suspects if i not in told]):
        _messages.warn(path, f"took {_messages.listed(named)} as land, despite the name. {advice}")


def exclusion_polygons(path: Path, features: list[Feature]) -> list[Feature]:
    """Return the polygons of a file of exclusion zones."""
    # A windIO site's boundary is land, whatever the file is used for.
    features = [feature for feature in features if feature.role == "zone"] or features
    zones = [_closed(feature) for feature in features]
    for feature in zones:
        if not _is_area(feature):
            raise _no_area_error(feature, path, [zone.layer for zone in zones if _is_area(zone)])
    return zones


def _areas(path: Path, features: list[Feature]) -> list[Feature]:
    """Return the polygons and closed lines, and account for the rest."""
    closed = [_closed(feature) for feature in features]
    areas, others = ([f for f in closed if _is_area(f) is wanted] for wanted in (True, False))
    for feature, declared in zip(others, _declared(others)):
        if declared == "zone":
            raise _no_area_error(feature, path, [])
    if not areas:
        raise InputError(
            "a boundary needs a polygon, and there are only points or open lines: draw a polygon, "
            "or end the line at its start"
        )
    if named := [name for f in others if _hint_in(name := f.text("name")) is not _Hint.NOTHING]:
        listed = _messages.listed(named)
        _messages.warn(path, f"{listed} has no area, so excludes nothing: buffer it to a polygon")
    if others:
        _messages.note(path, f"skipped {_messages.counted(len(others), 'feature')} with no area")
    return areas


def _sort_by_name(path: Path, features: list[Feature], roles: SitePolygons) -> None:
    """Add features to the land or the zones as their names, or those of their layers, suggest."""
    # A folder around everything, such as "Site exclusions study", tells nothing apart.
    layers = [set(feature.layer.split("/")) for feature in [*features, *roles.land]]
    common = set.intersection(*layers) if layers else set()
    groups: dict[_Hint, list[tuple[str, Feature]]] = {hint: [] for hint in _Hint}
    for feature in features:
        folders = [name for name in reversed(feature.layer.split("/")) if name not in common]
        names = [feature.text("name"), feature.text("label"), feature.text("title"), *folders]
        name = next((name for name in names if _hint_in(name) is not _Hint.NOTHING), "")
        groups[_hint_in(name)].append((name, feature))
    if not (roles.land or groups[_Hint.NOTHING] or groups[_Hint.LAND]):
        groups[_Hint.LAND], groups[_Hint.PERHAPS] = groups[_Hint.PERHAPS], []
    has_other_land = len(roles.land) + len(groups[_Hint.NOTHING]) + len(groups[_Hint.LAND]) > 1
    for hint, group in groups.items():
        is_land = hint in (_Hint.NOTHING, _Hint.LAND)
        (roles.land if is_land else roles.zones).extend(feature for _, feature in group)
        if not group or hint is _Hint.NOTHING:
            continue
        listed = _messages.listed([name for name, _ in group])
        if is_land:
            say = _messages.warn if has_other_land else _messages.note
            say(path, f"took {listed} as land, though the name speaks of exclusion. {_HOW_TO_CUT}")
        else:
            say = _messages.warn if hint is _Hint.PERHAPS else _messages.note
            say(path, f"left {listed} out of the site, because of the name. {_HOW_TO_KEEP}")


def _declared(features: list[Feature]) -> list[str]:
    """Return the role that each feature's format or its properties give it, or ""."""
    # The parts of one feature share its properties, and both may be many.
    owners = {id(feature.properties): feature for feature in features}
    roles = {key: _role_in_properties(feature) for key, feature in owners.items()}
    return [roles[id(f.properties)] if f.role in ("", "ring") else f.role for f in features]


def _role_in_properties(feature: Feature) -> str:
    for key, value in feature.properties.items():
        is_flag = _hint_in(key) is _Hint.ZONE and not key.endswith("s")  # "exclusions" is a count
        if is_flag and (flag := _FLAGS.get(str(value).lower())) is not None:
            return "zone" if flag else "land"
    kinds = [feature.text(key) for key in ("kind", "role", "type")]
    if any(_hint_in(kind) in (_Hint.ZONE, _Hint.PERHAPS) for kind in kinds):
        return "zone"
    return "land" if kinds[0].lower() == "land" else ""


@lru_cache(maxsize=1024)
def _hint_in(text: str) -> _Hint:
    words = " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()))
    if _LABEL.fullmatch(words):
        return _Hint.ZONE
    if not (mention := _MENTION.search(words)):
        return _Hint.NOTHING
    before, after = words[: mention.start()], words[mention.end() :]
    is_net = mention[0] == "excluded" and _PLACE.search(before)
    return _Hint.LAND if _BEFORE.search(before) or _AFTER.search(after) or is_net else _Hint.PERHAPS


def _closed(feature: Feature) -> Feature:
    """Return a closed line as a polygon, and anything else as it is."""
    import shapely

    if feature.shape.geom_type in ("LineString", "LinearRing") and feature.shape.is_closed:
        return replace(feature, shape=polygons.from_corners(shapely.get_coordinates(feature.shape)))
    return feature


def _is_area(feature: Feature) -> bool:
    return bool(feature.shape.geom_type == "Polygon")


def _no_area_error(feature: Feature, path: Path, layers: list[str]) -> InputError:
    name = feature.text("name")
    choose = (
        f", or choose a layer, as in {layer_choice.example(path, layers)}" if any(layers) else ""
    )
    return InputError(
        f"a {feature.shape.geom_type}{f' ({name[:60]!r})' if name else ''} has no area to exclude: "
        f"buffer it to a polygon, give it with --setback FILE METRES, or remove it{choose}"
    )
