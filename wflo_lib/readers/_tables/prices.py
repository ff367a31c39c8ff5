"""The unit of a price for each length of cable, as in €/m, k€/km, $M per mile or cost_usd_ft."""

import re
import unicodedata

_LENGTHS = {  # each one's metres, and its spellings
    "km": (1e3, r"km|kilomet(?:re|er)s?|1000 ?m"),
    "100 m": (100.0, r"100 ?m"),
    "mile": (1609.344, r"miles?|mi"),
    "1000 ft": (304.8, r"kft|1000 ?f(?:ee)?t"),
    "ft": (0.3048, r"ft|foot|feet"),
    "m": (1.0, r"met(?:re|er)s?|m"),
}
_MULTIPLES = {
    "": (1.0, ""),
    "thousands ": (1e3, r"k|t|tsd|thousands?|x?1?000s?|1e3|10\^?3"),
    "millions ": (1e6, r"m|mm|mn|mio|mln|mill?|millions?|x?1000000|1e6|10\^?6"),
}
UNITS = {
    f"{multiple}per {length}": money / metres
    for multiple, (money, _) in _MULTIPLES.items()
    for length, (metres, _) in _LENGTHS.items()
}

_CURRENCY = (
    r"¤|euros?|eur|dollars?|pounds?|usd|gbp|dkk|nok|sek|chf|pln|cad|aud|nzd|cny|rmb|jpy|krw|inr"
    r"|twd|brl|mxn|zar|try|kr"
)
_ANY_LENGTH = "|".join(spellings for _, spellings in _LENGTHS.values())
_PER_LENGTH = re.compile(rf"(?:/|per) ?(?:lin(?:ear|eal)? )?({_ANY_LENGTH})\b")
_BARE_LENGTH = re.compile(rf"(?:^| |{_CURRENCY[2:]})({_ANY_LENGTH})(?: ?-1)?$")
_CABLE_SIZE = re.compile(r"\b\d+ ?(kv|mm2)\b")
_YEAR = re.compile(r"(19|20)\d\d")
# Words that may change the amount in a way that is not known here.
_UNKNOWN_SCALE = re.compile(r".*[\d/].*|per|[km]\w{1,3}|bn?|billions?|c|ct|cents?|lakhs?|crores?")


def unit_in(text: str) -> str:
    """Return a key of `UNITS`, "" for no unit, or the text itself for an unknown one."""
    plain = unicodedata.normalize("NFKC", text).lower().replace("−", "-")
    plain = "".join("¤" if unicodedata.category(sign) == "Sc" else sign for sign in plain)
    plain = re.sub(r"(?<=\d)[,.' ](?=000)", "", re.sub(r"price|costs?", " ", plain))
    plain = " ".join(re.findall(r"(?:[^\W_]|[¤/^]|-(?=1\b))+", plain))
    plain = _CABLE_SIZE.sub("", plain).strip()
    per = _PER_LENGTH.search(plain) or _BARE_LENGTH.search(plain)
    rest = f"{plain[: per.start()]} {plain[per.end() :]}" if per else plain
    multiples = set()
    for word in rest.replace("¤", " ").split():
        word = re.sub(rf"^({_CURRENCY})(?=[km]?$)|({_CURRENCY})$", "", word)
        if found := [key for key, (_, it) in _MULTIPLES.items() if word and re.fullmatch(it, word)]:
            multiples.add(found[0])
        elif _UNKNOWN_SCALE.fullmatch(word) and not _YEAR.fullmatch(word):
            return text
    if per is None:  # thousands or millions are seldom for a metre, so the length must be given
        return text if multiples else ""
    length = next(key for key, (_, it) in _LENGTHS.items() if re.fullmatch(it, per[1]))
    return text if len(multiples) > 1 else f"{''.join(multiples)}per {length}"
