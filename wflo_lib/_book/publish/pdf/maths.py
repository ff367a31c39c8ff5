"""The pages' TeX formulas as Typst's, by one call to pandoc."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import NamedTuple

import pypandoc
from lxml.html import HtmlElement

from .. import BuildError

_TAG = re.compile(r"\\tag\*?\{([^{}]*)\}")
_BETWEEN = "\ue000"  # a private-use character, which no formula holds


class Formula(NamedTuple):
    """TeX without its delimiters or its number, and whether it stands on a line of its own."""

    tex: str
    displayed: bool


def formula(element: HtmlElement) -> Formula:
    """Return the formula in an element of the class ``math``."""
    delimited = "".join(element.xpath("text()")).strip()
    tex = re.sub(r"(?s)^\\[(\[](.*)\\[)\]]$", r"\1", delimited)
    return Formula(_TAG.sub("", tex).strip(), element.tag == "div")


def number(element: HtmlElement) -> str:
    """Return the number that a formula has in its chapter, or nothing."""
    return ", ".join(_TAG.findall(element.text_content()))


def translate(articles: Mapping[str, HtmlElement]) -> dict[Formula, str]:
    """Return Typst for every formula of these pages."""
    pages = {formula(e): page for page, each in articles.items() for e in each.find_class("math")}
    document = json.loads(_pandoc("", "html", "json"))
    for tex, displayed in pages:
        kind = {"t": "DisplayMath" if displayed else "InlineMath"}
        document["blocks"] += [
            {"t": "Plain", "c": [{"t": "Math", "c": [kind, tex]}]},
            {"t": "RawBlock", "c": ["typst", _BETWEEN]},
        ]
    written = _pandoc(json.dumps(document), "json", "typst").split(_BETWEEN)
    # Pandoc puts spaces round a bar, which Typst would keep: | c | for |c|.
    translated = {
        each: re.sub(r" ?\\\| ?", r"\\|", text.strip()) for each, text in zip(pages, written)
    }
    for each, text in translated.items():
        if not text.startswith("$"):  # pandoc hands back as plain text what it cannot read
            raise BuildError(f"{pages[each]}: the PDF cannot show the formula {each.tex}")
    return translated


def _pandoc(text: str, source: str, target: str) -> str:
    options = ["--wrap=none", "--quiet"]
    return pypandoc.convert_text(text, target, source, extra_args=options, verify_format=False)
