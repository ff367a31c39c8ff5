"""Say whether a header cell names a column, and what it gives of the unit and the height."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from . import columns
from .columns import Column

LONGEST = 80  # anything longer is a sentence

_UNITS = {u for c in vars(columns).values() if isinstance(c, Column) for u in c.units if u}
_UNIT_WORDS = 4  # as in "in m / s"
# 80m, 80 m and 80mS (the south boom), but not 10min or 80 m/s.
_HEIGHT = re.compile(r"(\d++(?:\.\d++)?)(?:m(?!/|in|p[sh])|[ _]m(?![a-z/]|_s))")
_BARE_HEIGHT = re.compile(r"(?!ff|dd)\D*+(\d{2,3}+)(?!min)\D*+")  # in FF_10 the 10 is minutes
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*+)[)\]}]")
# What may stand in a unit's place and says nothing of scale.
_REMARKS = re.compile(
    rf"({columns.CRS_NAME}|mean|avg|wvc|smp|from|true|north|dimensionless|none|1|at|\d++m(in)?){{0,6}}"
)
# Numbers that tell of a coordinate system, a height, an averaging time or a range.
_MEASURES = re.compile(
    rf"{columns.CRS_NAME}|\b(zone|epsg|wgs|etrs|nad|utm|osgb)( ?\d++[ns]?\b){{1,2}}"
    r"|\b\d++(\.\d++)? ?(m|min|minutes?|h|hours?)\b(?!/| s\b)|\b0 (to )?360\b"
)
# Beside a known unit, these make it another: a multiple, a statistic, a reversal.
_ALTERS = re.compile(
    r"x?(10++s?|0\.0*+1|0++s?|1e\d++)x?|(ten|tenth|hundred|hundredth|thousand|million)s?"
    r"|max(imum)?|min(imum)?|std?|sd|stdev|gusts?|towards?|to|magnetic|squared|/.*"
)


@dataclass(frozen=True)
class Heading:
    """A header cell that names a column. The unit is "" if none is given, and may be unknown."""

    text: str
    unit: str = ""
    height_m: float | None = None
    name: str = ""  # as the column's pattern saw it


def match(column: Column, text: str) -> Heading | None:
    """Return the heading if this header cell names the column."""
    if len(text) >= LONGEST:
        return None
    for name, unit in _name_unit_splits(text):
        if (not unit or unit in column.units) and column.regex.fullmatch(name):
            return _heading(column, text, name, unit)
    return None


def chosen(column: Column, text: str) -> Heading:
    """Return the heading of a cell that the user has said is this column."""
    if heading := match(column, text):
        return heading
    splits = _name_unit_splits(text[:LONGEST])
    with_unit = (split for split in splits if split[1] in column.units)
    return _heading(column, text, *next(with_unit, ("", "")))


def same(given: str, text: str) -> bool:
    """Say whether the user's word for a heading is this cell, with or without its brackets."""
    spellings = text, _BRACKETS.sub("", text[:LONGEST])
    return given.casefold().split() in (spelling.casefold().split() for spelling in spellings)


def unit_in(column: Column, text: str) -> str:
    """Return the unit that some text gives a column: known, unknown, or "" if there is none."""
    words = re.findall(r"(?:[^\W_]|[%°/‰]|(?<=\d)\.(?=\d))+", _plain(text[:LONGEST]))
    joined = "".join(words)
    if column.parse_unit:
        return column.parse_unit(text[:LONGEST])
    if joined in column.units:
        return joined
    if _REMARKS.fullmatch(joined) or not column.units:
        return ""
    words = _MEASURES.sub(" ", " ".join(words)).split()
    for length in range(min(len(words), _UNIT_WORDS), 0, -1):
        for start in range(len(words) - length + 1):
            if (unit := "".join(words[start : start + length])) in column.units:
                altered = _is_altered(column, unit, words[:start], words[start + length :])
                return joined if altered else unit
    return joined


def _is_altered(column: Column, unit: str, before: list[str], after: list[str]) -> bool:
    """Say whether the words around a unit change it, as in 0.5 m/s, km h-1 or m/s x10."""
    scale = column.units[unit]
    return (
        bool(before and before[-1][0].isdigit())
        or after[:1] in (["s"], ["h"])
        or any(_ALTERS.fullmatch(w) or column.units.get(w, scale) != scale for w in before + after)
    )


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().replace(" per ", "/")[: 2 * LONGEST]


@lru_cache(maxsize=4096)
def _name_unit_splits(text: str) -> list[tuple[str, str]]:
    """Return each way to split what is outside a heading's brackets into a name and a unit."""
    words = re.findall(r"[^\W_]++|[%°/‰]", _BRACKETS.sub(" ", _plain(text)))

    def split_at(start: int, end: int) -> list[tuple[str, str]]:
        unit = re.sub(r"^(in|/)", "", "".join(words[start:end]))
        if unit not in _UNITS and start < end:
            return []
        return [(re.sub(r"[%°/‰]", "", "".join(words[:start] + words[end:])), unit)]

    count, found = len(words), []
    for start in range(max(1, count - _UNIT_WORDS), count + 1):  # power_kw, x in km, or no unit
        found += split_at(start, count)
    for start in range(1, min(count - 1, 6)):  # WS_ms_Avg
        for end in range(start + 1, min(start + _UNIT_WORDS, count)):
            found += split_at(start, end)
    joined = "".join(words)
    for cut in range(max(1, len(joined) - 12), len(joined)):  # PowerKW
        if joined[cut:] in _UNITS and (cut > 3 or len(joined) - cut > 2):
            found.append((joined[:cut], joined[cut:]))
    return found


def _heading(column: Column, text: str, name: str, unit: str) -> Heading:
    lower = _plain(text[:LONGEST])
    if column.parse_unit:
        return Heading(text.strip(), unit_in(column, text), name=re.sub("per.*", "", name))
    unit = unit or unit_in(column, " ".join(_BRACKETS.findall(lower)))
    height_m = None
    if column.has_height and (height := _HEIGHT.search(lower)):
        height_m = float(height[1]) or None
    elif (
        column.has_height
        and column.regex.fullmatch(name)
        and (bare := _BARE_HEIGHT.fullmatch(name))
    ):
        # u100 and ws80 are at heights, but speed12 is more likely a logger's twelfth channel.
        number = int(bare[1])
        height_m = float(number) if number in (10, 15, 20) or 25 <= number <= 300 else None
    return Heading(text.strip(), unit, height_m, name)
