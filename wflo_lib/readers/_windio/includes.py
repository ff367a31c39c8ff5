"""Parse YAML with windIO's ``!include``, in a time that grows only with the files' sizes.

libyaml does the parsing. The values are built here, from its events, because the ready-made
loaders recurse on nesting, parse a file again each time that it is included, and put no bound on
what aliases stand for.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import yaml

from wflo_lib._util.checks import InputError

from .. import _limits, _messages, _netcdf, _text

SUFFIXES = (".yaml", ".yml")
DEPTH = 100
REPEATED_CHARACTERS = 10_000_000

_SMALL = 200  # a repeat of so few characters is always allowed
_NETCDF_VALUES = 20_000_000
# Parts of a windIO file that are large and seldom needed. Each is left as its include's path.
_UNREAD = ("bathymetry", "elevation", "roads", "outputs")
_TAG = "tag:yaml.org,2002:"
# YAML 1.2, as windIO reads it: 1e3 is a number, 010 is ten, and "no" is text.
_WORDS: dict[str, Any] = {
    spelling: value
    for word, value in [
        ("", None), ("~", None), ("null", None), ("true", True), ("false", False),
        (".inf", np.inf), ("+.inf", np.inf), ("-.inf", -np.inf), (".nan", np.nan),
    ]
    for spelling in (word, word.title(), word.upper())
} | {".NaN": np.nan}  # fmt: skip
_INTEGER = re.compile(r"[-+]?[0-9][0-9_]{0,30}|0x[0-9a-fA-F]{1,16}|0o[0-7]{1,22}")
_FLOAT = re.compile(r"[-+]?(?:[0-9][0-9_]*+(?:\.[0-9_]*+)?|\.[0-9][0-9_]*+)(?:[eE][-+]?[0-9]++)?")

Sized = tuple[Any, int]  # a value, and how many characters it would take if written out in full


def load(path: Path) -> Any:
    """Return a file's content, with whatever it includes."""
    return _IncludeTree().file(path, 0)[0]


class _TooLarge:
    """Stands for a repeat past the limit. The file is refused only if that part is used."""

    def _refuse(self, *_: Any) -> NoReturn:
        raise InputError(
            f"its aliases and includes repeat more than the limit of {REPEATED_CHARACTERS:,} "
            "characters: write out the values that are needed"
        )

    __getattr__ = __getitem__ = __iter__ = __len__ = __float__ = __repr__ = _refuse


@dataclass
class _IncludeTree:
    """One file and all that it includes."""

    done: dict[str, Sized] = field(default_factory=dict)
    begun: set[str] = field(default_factory=set)
    repeated: int = 0

    def file(self, path: Path, depth: int) -> Sized:
        key = os.path.realpath(path)
        if key in self.done:
            return self.repeat(self.done[key])
        if key in self.begun:
            raise InputError(f"{path.name} includes itself: remove that !include")
        self.begun.add(key)
        with _messages.about(path):
            is_netcdf = path.suffix.lower() == ".nc" and depth > 0
            self.done[key] = _dataset(path) if is_netcdf else _YamlFile(self, path).read(depth)
        return self.done[key]

    def repeat(self, sized: Sized) -> Sized:
        if sized[1] <= _SMALL:
            return sized
        if self.repeated + sized[1] > REPEATED_CHARACTERS:
            return _TooLarge(), 1
        self.repeated += sized[1]
        return sized


class _YamlFile:
    """One file's events, made into lists, dictionaries and scalars."""

    def __init__(self, reader: _IncludeTree, path: Path) -> None:
        self.reader, self.path = reader, path
        self.anchors: dict[str, Sized] = {}
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        self.events: Iterator[Any] = yaml.parse(_text.read_text(path), loader)

    def read(self, depth: int) -> Sized:
        documents = []
        try:
            for event in self.events:
                if isinstance(event, yaml.NodeEvent):
                    documents.append(self._node(event, depth))
        except (yaml.YAMLError, UnicodeError) as error:
            why = re.sub(r'in "<[a-z ]+>",', "at", " ".join(str(error).split()))
            advice = "mend that line, and put any text with signs in it in quotes"
            raise InputError(f"not valid windIO YAML ({why}): {advice}") from None
        filled = [document for document in documents if document[0] is not None]
        if len(filled) > 1:
            raise InputError("it holds several YAML documents, parted by ---: keep one")
        return filled[0] if filled else (None, 1)

    def _node(self, event: Any, depth: int, key: Any = None) -> Sized:
        if depth > DEPTH:
            _refuse(event, f"nested more than {DEPTH} deep, with its includes: flatten it")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                _refuse(event, f"define the alias *{event.anchor} in full before it is used")
            return self.reader.repeat(self.anchors[event.anchor])
        if isinstance(event, yaml.SequenceStartEvent):
            sized = self._list(depth + 1)
        elif isinstance(event, yaml.MappingStartEvent):
            sized = self._dictionary(depth + 1)
        elif event.tag == "!include":
            is_unread = str(key).lower() in _UNREAD
            sized = (self._beside(event), 1) if is_unread else self._include(event, depth + 1)
        else:
            sized = _scalar(event), len(event.value) + 1
        if event.anchor:
            self.anchors[event.anchor] = sized
        return sized

    def _list(self, depth: int) -> Sized:
        items, total = [], 1
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            item, size = self._node(event, depth)
            items.append(item)
            total += size
        return items, total

    def _dictionary(self, depth: int) -> Sized:
        own: dict[Any, Any] = {}
        total = 1
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key, key_size = self._node(event, depth)
            if not isinstance(key, str | int | float | None):
                _refuse(event, "a key must be a word or a number")
            if isinstance(key, int) and abs(key) > 2**60:  # such keys can be made to share a hash
                key = str(key)
            if key in own:
                _refuse(event, f"the key {str(key)[:40]!r} is given twice: keep one")
            own[key], size = self._node(next(self.events), depth, key)
            total += key_size + size
        merges, merged = own.pop("<<", []), {}
        for part in reversed(merges) if isinstance(merges, list) else [merges]:
            if not hasattr(part, "keys"):
                _refuse(event, "only keys and their values can be merged with <<")
            merged.update(part)
        return merged | own if merged else own, total

    def _beside(self, event: Any) -> Path | None:
        """Return the path that an include names, unless it is not on this computer."""
        name = event.value.replace("\\", "/")
        # On Windows, a name that starts with two slashes is another computer's.
        return None if "://" in name or name.startswith("//") else self.path.parent / name

    def _include(self, event: Any, depth: int) -> Sized:
        name, path = event.value.replace("\\", "/"), self._beside(event)
        if path is None:
            _refuse(event, f"nothing is fetched: save {name[:80]} beside this file, and name that")
        if path.suffix.lower() not in (*SUFFIXES, ".nc"):
            _refuse(event, f"cannot include {name[:80]!r}: name a .yaml or .nc file")
        if not os.path.isfile(path):
            _refuse(event, f"cannot read {name[:80]}: put it beside this file, or mend its name")
        return self.reader.file(path, depth)


def _refuse(event: Any, why: str) -> NoReturn:
    raise InputError(f"line {event.start_mark.line + 1}: {why}")


def _scalar(event: Any) -> Any:
    text = event.value
    if event.tag and not event.tag.startswith(_TAG):
        _refuse(event, f"the tag {event.tag[:40]} is not known: write out its value")
    if event.tag == f"{_TAG}str" or (event.style and not event.tag):
        return text
    if _INTEGER.fullmatch(text):
        return int(text.replace("_", ""), 0 if text[:2] in ("0x", "0o") else 10)
    if _FLOAT.fullmatch(text):
        return float(text.replace("_", ""))
    return _WORDS.get(text, text)


def _dataset(path: Path) -> Sized:
    """Return a NetCDF file as windIO lays it out: coordinates bare, and data with their dims."""
    with _netcdf.opened(path) as data:
        values = sum(variable.size for variable in data.variables.values())
        _limits.check_count(values, _NETCDF_VALUES, "values")
        # As lists, the values of a grid would take four times the memory.
        grids = {name: v for name, v in data.data_vars.items() if {"x", "y"} <= {*v.dims}}
        content = data.drop_vars(grids).to_dict()
        variables = content["data_vars"] | {
            name: {"dims": grid.dims, "data": grid.to_numpy()} for name, grid in grids.items()
        }
    bare = {name: coordinate["data"] for name, coordinate in content["coords"].items()}
    return bare | {
        name: {"dims": list(variable["dims"]), "data": variable["data"]}
        for name, variable in variables.items()
    }, values
