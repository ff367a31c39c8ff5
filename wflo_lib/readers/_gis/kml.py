"""Read the placemarks of KML and KMZ, as Google Earth saves them.

GDAL reads the shapes, from a bare copy that holds nothing else. So no link can be followed, and a
file of many folders, each of which would be a layer, is parsed once and not once for each.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, SubElement, TreeBuilder, tostring
from xml.parsers import expat

from wflo_lib._problems.geodesy import LONLAT
from wflo_lib._util.checks import InputError

from .. import _limits, _messages, _text
from .._parsed import Parsed
from . import layer_choice, ogr
from .features import Feature, single_parts
from .reprojection import FileCrs

_DEPTH = 100
_SHAPES = ("Point", "LineString", "LinearRing", "Polygon")
_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_CORNER = re.compile(rf"{_NUMBER},{_NUMBER}(?:,(?:{_NUMBER})?)?", re.ASCII)

Placemark = tuple[Element, tuple[str, ...]]  # with the names of the folders around it


def read_kml(path: Path, choice: str = "") -> Parsed[list[Feature]]:
    """Return the features of a KML file. `choice` names folders or placemarks."""
    return _read(path, [_xml_tree(_text.read_text(path).lstrip())], choice)


def read_kmz(path: Path, choice: str = "") -> Parsed[list[Feature]]:
    """Return the features of the KML files in a KMZ file."""
    with ogr.unzipped(path) as (names, read):
        contents = [read(name) for name in names if name.lower().endswith(".kml")]
    return _read(path, [_xml_tree(content.lstrip()) for content in contents], choice)


def _read(path: Path, roots: list[Element], choice: str) -> Parsed[list[Feature]]:
    found = [placemark for root in roots for placemark in _placemarks(root, ())]
    links = sum(1 for root in roots for _ in root.iter("NetworkLink"))
    advice = "in Google Earth, copy the linked places into a folder, and save that"
    if not found:
        why = f"only links, which are not followed: {advice}" if links else "no placemark: add one"
        raise InputError(f"it holds {why}")
    if links >= len(roots):  # in a KMZ, one link leads to each further file, and those are read
        _messages.warn(
            path, f"links to other files are not followed; if they matter, then {advice}"
        )
    names = [(*folders, _name(element)) for element, folders in found]
    distinct = dict.fromkeys(name for each in names for name in each if name)
    taken = {name for name in distinct if layer_choice.is_chosen(name, choice)}
    chosen = [p for p, each in zip(found, names) if choice in ("", "*") or taken & set(each)]
    if not chosen:
        raise layer_choice.no_such_layer(choice, list(distinct))
    features = [
        Feature(shape, FileCrs(LONLAT), properties, "/".join(folders))
        for (element, folders), shapes in zip(chosen, _shapes([element for element, _ in chosen]))
        for properties in [_properties(element)]
        for shape in shapes or [None]
    ]
    return Parsed(single_parts(path, features))


def _xml_tree(content: str | bytes) -> Element:
    """Return the tree, with no prefixes: Google Earth's files use some that they never declare."""
    builder, parser, depth = TreeBuilder(), expat.ParserCreate(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > _DEPTH:
            raise InputError(f"nested more than {_DEPTH} deep: save the site's folder alone")
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_entity(*_: Any) -> NoReturn:
        raise InputError("it defines XML entities, which are not read: remove its DOCTYPE")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse_entity
    try:
        parser.Parse(content, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"not valid KML ({error}): save it again") from None
    return builder.close()


def _placemarks(element: Element, folders: tuple[str, ...]) -> Iterator[Placemark]:
    if element.tag == "Placemark":
        yield element, folders
        return
    if element.tag == "Folder" and (name := _name(element)):
        folders = (*folders[-4:], name[:100])
    for child in element:
        yield from _placemarks(child, folders)


def _name(element: Element) -> str:
    return (element.findtext("name") or "").strip()


def _properties(placemark: Element) -> dict[str, str]:
    data = {item.get("name", ""): item.findtext("value") for item in placemark.iter("Data")}
    data |= {item.get("name", ""): item.text for item in placemark.iter("SimpleData")}
    data = {"description": placemark.findtext("description")} | data
    data |= {"name": name} if (name := _name(placemark)) else {}
    return {key.lower(): (value or "").strip() for key, value in data.items()}


def _shapes(placemarks: list[Element]) -> list[list[Any]]:
    """Return the shapes of each placemark."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document, owners, vertices = SubElement(root, "Document"), [], 0
    for i, placemark in enumerate(placemarks):
        for kind, lines in _geometries(placemark):
            corners = [_corners(line, placemark) for line in lines]
            _limits.check_vertices(vertices := vertices + sum(map(len, corners)))
            if corners and corners[0]:
                SubElement(document, "Placemark").append(_shape_element(kind, corners))
                owners.append(i)
    read = ogr.read_layer(tostring(root, xml_declaration=True), "") if owners else []
    if len(read) != len(owners):
        raise InputError("a placemark's shape is not valid: draw it again")
    shapes: list[list[Any]] = [[] for _ in placemarks]
    for owner, feature in zip(owners, read):
        shapes[owner].append(feature.shape)
    return shapes


def _geometries(element: Element) -> Iterator[tuple[str, list[Element]]]:
    """Yield each shape's kind, and its lists of coordinates, the outermost first."""
    for child in element:
        if child.tag == "MultiGeometry":
            yield from _geometries(child)
        elif child.tag == "Polygon":
            outer = child.findall("outerBoundaryIs//coordinates")[:1]
            yield child.tag, outer and outer + child.findall("innerBoundaryIs//coordinates")
        elif child.tag in _SHAPES:
            yield child.tag, child.findall("coordinates")[:1]


def _corners(line: Element, placemark: Element) -> list[str]:
    """Return a list of coordinates, checked, since GDAL takes what it cannot read as zero."""
    text = ",".join(part.strip() for part in (line.text or "").split(","))
    corners = text.split(maxsplit=_limits.VERTICES)[: _limits.VERTICES + 1]
    for corner in corners[: _limits.VERTICES]:
        if not _CORNER.fullmatch(corner):
            raise InputError(
                f"the placemark {_name(placemark)[:60]!r} has the coordinates {corner[:60]!r}: "
                "write each as longitude,latitude, with spaces between them"
            )
    return [",".join(corner.split(",")[:2]) for corner in corners]


def _shape_element(kind: str, lines: list[list[str]]) -> Element:
    shape = Element("LineString" if kind == "LinearRing" else kind)
    for i, corners in enumerate(filter(None, lines)):
        holder = shape
        if kind == "Polygon":
            side = SubElement(shape, "innerBoundaryIs" if i else "outerBoundaryIs")
            holder = SubElement(side, "LinearRing")
        closing = corners[:1] if kind in ("Polygon", "LinearRing") else []
        SubElement(holder, "coordinates").text = " ".join(
            corners if corners[-1:] == closing else corners + closing
        )
    return shape
