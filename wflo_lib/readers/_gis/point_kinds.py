"""Tell a layout's turbines from its substations, masts and other equipment.

A property such as ``kind`` settles it, and so does being another row's substation. A name or a
layer is only a hint: it is followed where it sets a few points apart from the rest. The user is
told of every point that is left out, and warned where there is doubt.
"""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from .. import _messages
from .features import Feature

TURBINE, SUBSTATION = "turbine", "substation"
# A property's spellings. A shapefile cuts them to ten letters.
NAME_KEYS = ("name", "label", "title", "turbine_id", "turbine", "id", "case_id")
MODEL_KEYS = ("model", "turbine_type", "turbine_ty", "t_model")
_KIND_KEYS = ("kind", "role", "type")
_OTHER_KIND_KEYS = (
    *("category", "class", "layer", "typ", "asset", "asset_type", "structure", "structure_type"),
    *("feature", "feature_type", "feature_ty", "point_type", "object_type", "object_typ"),
    *("power", "man_made"),  # OpenStreetMap's
)

# For each kind: the words that can mean nothing else, and those that a place may be called too.
_WORDS = {
    SUBSTATION: (
        r"sub ?stations?|(transformer|converter|collector|switching) (station|platform)s?"
        r"|switchyards?|umspannwerke?|umspannstation|trafostation|onderstation"
        r"|transformerstation|subestaci[oó]n|subesta[cç][aã]o|sous station|sottostazione"
        r"|poste de livraison",
        r"oss|osp|ohvs|transformer|trafo",
    ),
    "mast": (
        r"(met|meteo|meteorological|measurement|measuring|anemometer|anemometry) ?"
        r"(masts?|towers?|stations?)|(wind)?messmast|li ?dars?|sodars?|anemometers?"
        r"|weather station",
        r"masts?|met|buoys?",
    ),
    "other equipment": (
        r"electroly[sz]ers?|(control|operations|o m) (building|room|base|centre|center)"
        r"|battery storage|grid connection|point of (inter)?connection",
        r"bess|battery|landfall",
    ),
}
# Too short to act on in a name, but plain enough as a kind.
_ABBREVIATIONS = {SUBSTATION: r"sub|ss|uw|esp|platform", "mast": r"mm|pmm"}
_OTHER_THINGS = re.compile(r"house|dwelling|residence|receptor|building|port|compound|junction")
_TURBINE_WORD = re.compile(r"\b((wind ?)?turbines?|wtgs?|wt|wea|weas|wka|generator)\b")
_TURBINE_NUMBER = re.compile(r"\b(turbine|wtg|wt|wea|wka|t)( no)?( [a-z])? \d")
_RELATION = re.compile(r"\b(near|by|of|to|at|from|beside|next|behind|opposite|was|former|ex|no)\b")
# What may follow a word without changing what it names: "OSS 2", "Met mast north (80 m)".
_QUALIFIERS = re.compile(
    r"( (\d+|[a-z]|[ivx]+|kv|hv|mv|ac|dc|(north|south)?(east|west)?|alpha|beta|gamma|main|new|old"
    r"|proposed|planned|existing|permanent|temporary|offshore|onshore|location|platform|option))*"
)


@dataclass(frozen=True)
class _Mention:
    """The kind of equipment that some text speaks of.

    Attributes
    ----------
    is_plain
        Whether its word can mean nothing else, as "substation" cannot and "mast" can.
    is_subject
        Whether the text names that thing, as "Heath mast 2" does and "Mast Hill 2" does not.
    """

    kind: str
    is_plain: bool
    is_subject: bool


def kinds_of(path: Path, points: list[Feature], all_layers: bool) -> list[str]:
    """Return each point's kind: `TURBINE`, `SUBSTATION`, or words for something else.

    With `all_layers`, the user has asked for every layer, so a layer's name only draws a warning.
    """
    declared = [_declared(point) for point in points]
    if not {"", TURBINE} & {kind for kind, point in zip(declared, points) if not point.role}:
        # Where every point is a "platform" or a "lattice mast", that is what carries the turbine.
        declared = [_declared(point, plain_only=True) for point in points]
    for i in _listed_as_substations(path, points):
        declared[i] = declared[i] or SUBSTATION
    _check_unknown_kinds(path, points, declared)
    by_name = _by_name(path, points, declared, all_layers)
    kinds = [kind or by_name.get(i, TURBINE) for i, kind in enumerate(declared)]
    left_out: dict[str, list[str]] = {}
    for number, (point, kind) in enumerate(zip(points, kinds), 1):
        if kind != TURBINE and not point.role:
            left_out.setdefault(kind, []).append(point.text(*NAME_KEYS) or f"point {number}")
    if left_out:
        count = _messages.counted(sum(map(len, left_out.values())), "point")
        what = "; ".join(f"{_messages.listed(names)} ({kind})" for kind, names in left_out.items())
        way = '. To keep one, give it the kind "turbine"' if by_name else ""
        _messages.note(path, f"left out {count} other than turbines: {what}{way}")
    return kinds


def is_just_turbine(text: str) -> bool:
    """Say whether a type says only that a point is a turbine, and so names no model."""
    return bool(_TURBINE_WORD.fullmatch(_words(text)))


def suggests_equipment(name: str) -> bool:
    """Say whether a turbine with this name, and no kind, might be taken for something else."""
    return _mention(name) is not None


def _declared(point: Feature, plain_only: bool = False) -> str:
    """Return the kind that a point's format or its properties give it, or ""."""
    is_flagged = point.text("is_substation") == "1" or (
        point.text("is_substation", "substation_id", "substation").lower() in ("true", "yes")
    )
    if point.role == SUBSTATION or is_flagged:
        return SUBSTATION
    for key in (*_KIND_KEYS, *MODEL_KEYS, *_OTHER_KIND_KEYS):
        if not (text := point.text(key)):
            continue
        words, mention = _words(text), _mention(text)
        # With a number, it may be the substation that a turbine feeds, and so is only a hint.
        is_bare = key in _KIND_KEYS or not re.search(r"\d", words)
        if mention and mention.is_subject and is_bare and (mention.is_plain or not plain_only):
            return mention.kind
        if _TURBINE_WORD.search(words) and key != "layer":  # a layer of turbines may hold more
            return TURBINE
        if plain_only:
            continue
        if kind := next((k for k, it in _ABBREVIATIONS.items() if re.fullmatch(it, words)), ""):
            return kind
        if _OTHER_THINGS.fullmatch(words):
            return words
    return ""


def _listed_as_substations(path: Path, points: list[Feature]) -> list[int]:
    """Return the points whose id is some row's ``substation_id``, which is how ORBIT marks one."""
    targets = {p.text("substation_id", "substation").casefold() for p in points} - {""}
    ids = [point.text("id", "name") for point in points]
    found = [i for i, name in enumerate(ids) if name.casefold() in targets]
    if len(found) == len(points):
        return []
    # Turbine 1 may well be on substation 1. A substation is on no string, and turbines are.
    has_strings = any(point.text("string") for point in points)
    sure = [
        i
        for i in found
        if _mention(ids[i])
        or (not points[i].text("string") and (has_strings or not re.fullmatch(r"\d+|.", ids[i])))
    ]
    if kept := [ids[i] for i in found if i not in sure and not _declared(points[i])]:
        _messages.note(
            path,
            f"took {_messages.listed(kept)} as a turbine, though a substation has the same id. "
            'If it is that substation, give it the kind "substation"',
        )
    return sure


def _check_unknown_kinds(path: Path, points: list[Feature], declared: list[str]) -> None:
    """Tell of kinds that are not understood, with a warning if other points are called turbines."""
    for key in (*_KIND_KEYS, "model"):
        texts = [point.text(key) for point, kind in zip(points, declared) if not kind]
        unknown = list(dict.fromkeys(filter(None, texts)))
        beside_turbines = any(is_just_turbine(point.text(key)) for point in points)
        if (unknown and beside_turbines) or (len(unknown) > 1 and key in _KIND_KEYS):
            say = _messages.warn if beside_turbines else _messages.note
            say(
                path,
                f"took the points of kind {_messages.listed(unknown)} as turbines. If some are "
                'not, delete them, or give them the kind "substation" or "mast"',
            )


def _by_name(
    path: Path, points: list[Feature], declared: list[str], all_layers: bool
) -> dict[int, str]:
    """Return the kinds of the undeclared points that a name or a layer shows to be no turbines."""
    has_layers = len({point.layer for point in points}) > 1
    hints = {
        i: hint
        for i, point in enumerate(points)
        if not declared[i] and (hint := _hint(point, has_layers, all_layers))
    }
    unmarked = sum(kind in ("", TURBINE) for kind in declared) - len(hints)
    # "Mast 1" to "Mast 40" are the turbines, and so are "OSS1-A01" to "OSS1-F09".
    alike = Counter(_pattern(text) for text, _ in hints.values())
    kinds, guessed = {}, []
    doubtful: list[str] = []
    numerous: list[str] = []
    for i, (text, mention) in hints.items():
        count = alike[_pattern(text)]
        is_few = count < unmarked or count == 1 < len(points)
        if mention.is_subject and (mention.is_plain or is_few):
            kinds[i] = mention.kind
        elif mention.is_plain and count == 1 < len(points):
            kinds[i] = mention.kind
            guessed.append(text)
        else:
            is_odd = is_few or (mention.is_subject and unmarked)
            (doubtful if is_odd else numerous).append(text)
    if guessed:
        _messages.warn(
            path,
            f"left out {_messages.listed(guessed)} because of the name. If it is a turbine, "
            'rename it, or give it the kind "turbine"',
        )
    for say, names in (_messages.warn, doubtful), (_messages.note, numerous):
        if names:
            say(
                path,
                f"took {_messages.listed(names)} as turbines, despite the name. To leave one out, "
                'call it "substation" or "met mast", or give it that kind',
            )
    return kinds


def _hint(point: Feature, has_layers: bool, all_layers: bool) -> tuple[str, _Mention] | None:
    """Return the text that suggests that a point is no turbine, and what it suggests."""
    names = [text for key in NAME_KEYS if (text := point.text(key))]
    for name in names:
        if mention := _mention(name):
            return name, mention
    if any(_TURBINE_NUMBER.search(_words(name)) for name in names):
        return None
    # Many turbines may share a description or a folder that names their substation.
    texts = [point.text(key) for key in (*MODEL_KEYS, *_OTHER_KIND_KEYS, "description")]
    layer = point.layer.rpartition("/")[2] if has_layers else ""
    for text in filter(None, [*texts, layer]):
        if (mention := _mention(text)) and mention.is_subject:
            return text, _Mention(
                mention.kind, is_plain=False, is_subject=text in texts or not all_layers
            )
    for name in names:
        for kind, short in _ABBREVIATIONS.items():
            if re.fullmatch(rf"({short})( 0?\d| [a-z])?", _words(name)):
                return name, _Mention(kind, is_plain=False, is_subject=False)
    return None


@lru_cache(maxsize=1024)
def _mention(text: str) -> _Mention | None:
    words = _words(text)
    if _TURBINE_NUMBER.match(words):  # "T3, by the substation"
        return None
    for is_plain in True, False:
        for kind, (plain, vague) in _WORDS.items():
            if found := re.search(rf"\b({plain if is_plain else vague})\b", words):
                before, after = words[: found.start()], words[found.end() :]
                if _TURBINE_WORD.search(before) or _RELATION.search(before):
                    return _Mention(kind, is_plain=False, is_subject=False)
                is_numbered = bool(_TURBINE_NUMBER.search(after))  # "OSS1-T4"
                is_subject = bool(_QUALIFIERS.fullmatch(after)) and not is_numbered
                return _Mention(kind, is_plain and not is_numbered, is_subject)
    return None


def _words(text: str) -> str:
    """Return the words and numbers in some text, in lower case and parted by single spaces."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{3})", " ", text[:100])
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def _pattern(text: str) -> str:
    """Return a name with its numbers and lone letters masked, so that a series has one pattern."""
    return re.sub(r"\b(\d+|[a-z])\b", "#", _words(text))
