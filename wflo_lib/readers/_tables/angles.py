"""Latitudes and longitudes as charts write them: 55°00.6'N, N 55 00 36, 55:00:36 or 55.01 N."""

import re
import unicodedata

# Replaced before NFKC, which would make º a letter and ´ a space.
_MARKS = str.maketrans(
    dict.fromkeys("º˚", "°")
    | dict.fromkeys("′’‘´`ʹ", "'")
    | dict.fromkeys("″”“ʺ", '"')
    | dict.fromkeys("−–", "-")
    | {",": "."}
)
_FRACTION = r"(?:\.\d{1,15})?"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEW])?\ ?(?P<sign>[-+])?(?P<degrees>\d{{1,3}}{_FRACTION})
    (?:
        (?:\ ?(?:°|deg|d|o|:)\ ?|[-\ ])(?P<minutes>\d\d?{_FRACTION})
        (?:(?:\ ?['m:]\ ?|[-\ ])(?P<seconds>\d\d?{_FRACTION})(?:\ ?")?|\ ?['m])?
        |\ ?(?:°|deg)
    )?
    \ ?(?P<after>[NSEW])?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
# In 55d00m36s the s is the seconds, and not south.
_LETTERED_SECONDS = re.compile(r"(m ?[\d.]{1,18} ?)s|(M ?[\d.]{1,18})S")
_LONGEST = 40


def is_angle(cell: str) -> bool:
    """Say whether a cell is written like an angle, even if it is not a valid one."""
    return _match(cell) is not None


def degrees(cell: str, hemispheres: str) -> float:
    """Return an angle in degrees, or raise a ValueError that says what is wrong with it.

    `hemispheres` is "NS" or "EW": the letters for a positive and a negative angle.
    """
    if (match := _match(cell)) is None:
        raise ValueError("is not a number or an angle; write it as 55.01 or 55°00'36\"")
    parts = [float(text) for text in match.group("degrees", "minutes", "seconds") if text]
    if any(part % 1 for part in parts[:-1]) or any(part >= 60 for part in parts[1:]):
        raise ValueError("has minutes or seconds of 60 or more, or after a fraction; correct it")
    letter = ((match["before"] or "") + (match["after"] or "")).upper()
    if letter and (match["sign"] or len(letter) > 1):
        raise ValueError("gives its hemisphere twice; keep one sign or letter")
    if letter not in hemispheres:
        raise ValueError(f"is not {' or '.join(hemispheres)}; check the order of the headings")
    size = sum(part / 60**i for i, part in enumerate(parts))
    return -size if match["sign"] == "-" or letter == hemispheres[1] else size


def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > _LONGEST:
        return None
    text = unicodedata.normalize("NFKC", cell.translate(_MARKS)).replace("''", '"')
    text = _LETTERED_SECONDS.sub(r'\1\2"', " ".join(text.split()).lstrip("'"))
    return _ANGLE.fullmatch(text)
