"""Write a page's HTML as Typst, in the functions that ``book.typ`` defines.

Every word of the page goes inside a quoted string, so none can be taken for Typst's own markup.
"""

from __future__ import annotations

import base64
import posixpath
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit

from lxml.html import HtmlElement

from . import maths
from .article import classes

_STYLES = {"em": "emph", "i": "emph", "strong": "strong", "b": "strong"}
_STYLES |= {"sub": "sub", "sup": "super", "blockquote": "quotation", "dd": "definition"}
_BLOCKS = {"p", "div", "section", "dl", "details", "summary", "figcaption"}
_LANGUAGES = {"ipython3": "python", "python": "python", "default": "python", "toml": "toml"}
_PLAIN = ".//text()[not(ancestor::code or ancestor::*[starts-with(@class, 'math')])]"
# The book numbers equations within a chapter, so "the paper's equation 3" is somebody else's.
_MENTION = re.compile(
    r"(?<![’']s )(?<![Tt]heir )\b([Ee]quations? \d+(?:(?:, | and | to )\d+)*)"
    r"(?![\d.]*\d|(?:(?:, | and | to )\d+)* (?:of\b|(?:in|from) (?:[Cc]hapter|the paper|$)))"
)


def quoted(text: str) -> str:
    """Return text as a Typst string."""
    return '"' + re.sub(r'[\\"\x00-\x1f]', lambda match: f"\\u{{{ord(match[0]):x}}}", text) + '"'


def anchors(page: str, article: HtmlElement) -> set[str]:
    """Return the labels that `Page` will give to places in a page."""
    ids = article.xpath(".//*[@id][not(ancestor::*[@class='wflo-embed'])]/@id")
    numbers = filter(None, map(maths.number, article.find_class("math")))
    return {page, *(f"{page}#{name}" for name in ids), *(f"{page}#({n})" for n in numbers)}


@dataclass
class Page:
    """Writes one page. Its pictures go into `pictures`, by the names under which it shows them."""

    path: str  # within `html`, such as notebooks/01-one-wake.html
    html: Path
    depth: int  # how many headings stand above its own: 1 within a part
    labels: Collection[str]
    formulas: Mapping[maths.Formula, str]
    pictures: dict[str, bytes]
    _placed: set[str] = field(default_factory=set)

    def inside(self, element: HtmlElement) -> str:
        """Return Typst for all that an element holds."""
        parts = [self._text(element.text, element)]
        for child in element:
            if isinstance(child.tag, str):  # and so not a comment
                parts += [self._anchor(child.get("id")), self._element(child)]
            parts.append(self._text(child.tail, element))
        return "".join(parts)

    def _content(self, element: HtmlElement) -> str:
        return f"[{self.inside(element).strip()}]"

    def _anchor(self, name: str | None) -> str:
        if not name or name in self._placed:
            return ""
        self._placed.add(name)
        return f"#anchor({quoted(f'{self.path}#{name}')})"

    def _text(self, text: str | None, parent: HtmlElement) -> str:
        """Return words, in which each mention of one of the page's equations is a link."""
        pieces = _MENTION.split(re.sub(r"[ \t\r\n]+", " ", text or ""))
        if len(pieces) == 1 or parent.xpath("ancestor-or-self::a"):
            return _words("".join(pieces))
        written = []
        for at, piece in enumerate(pieces):
            for word in re.split(r"(^\w+ \d+|\d+)", piece) if at % 2 else [piece]:
                label = f"{self.path}#({word.rpartition(' ')[2]})"
                is_link = at % 2 and label in self.labels
                written.append(_link(label, f"[{_words(word)}]") if is_link else _words(word))
        return "".join(written)

    def _element(self, element: HtmlElement) -> str:
        tag, kinds = element.tag, classes(element)
        if "math" in kinds:
            return self._formula(element)
        if "wflo-embed" in kinds:
            return self._embed(element)
        if "admonition" in kinds:
            return self._box(element)
        if "sig" in kinds:
            return f"#signature({quoted(' '.join(element.text_content().split()))})\n"
        if "wflo-to-solution" in kinds:
            return f"#to-solution({quoted(self.path + element[0].get('href'))})\n"
        if "wflo-quick" in kinds:
            return f'#panel("warning", none){self._content(element)}\n'
        if "wflo-finding" in kinds:
            return f'#panel("finding", none){self._content(element)}\n'
        if "wflo-file" in kinds:
            return f"#download{self._content(element)}\n"
        if "wflo-caption" in kinds or tag == "figcaption":
            return f"#caption{self._content(element)}\n"
        if tag == "p" and "wflo-table" in classes(element.getparent()):
            return f"#caption(above: true){self._content(element)}\n"
        if tag == "dt" or kinds & {"rubric", "sd-card-title"}:
            return f"#term{self._content(element)}\n"
        if tag in _STYLES:
            return f"#{_STYLES[tag]}[{self.inside(element)}]"
        match tag:
            case "h1" | "h2" | "h3" | "h4" | "h5" | "h6":
                return f"#title-of({tag[1]}, {self.depth}){self._content(element)}\n"
            case "a":
                return self._reference(element)
            case "code" | "kbd":
                words = element.text_content().split()  # in boxes, so that --out is never broken
                return " ".join(f"#box(raw({quoted(word)}))" for word in words)
            case "pre":
                return _listing(element)
            case "ul" | "ol":
                start = f"enum(start: {int(element.get('start', 1))}, " if tag == "ol" else "list("
                return f"#{start}{', '.join(map(self._content, element.iterchildren('li')))})\n"
            case "table":
                return self._table(element)
            case "img":
                return self._image(element)
            case "br":
                return "#linebreak()"
        return f"\n\n{self.inside(element)}\n\n" if tag in _BLOCKS else self.inside(element)

    def _formula(self, element: HtmlElement) -> str:
        formula, number = maths.formula(element), maths.number(element)
        if not formula.displayed:
            return self.formulas[formula]
        anchor = self._anchor(number and f"({number})")
        return f"{anchor}#displayed({quoted(number)}, {self.formulas[formula]})\n"

    def _reference(self, link: HtmlElement) -> str:
        url, text = urlsplit(link.get("href", "")), self.inside(link)
        if "image-reference" in classes(link):
            return text
        if url.scheme:
            return f"#link({quoted(url.geturl())})[{text}]"
        if link.get("download") is not None:
            name = quoted(posixpath.basename(unquote(url.path)))
            return f'{text} #"("#raw({name})#")"'
        page = self._resolved(url.path) if url.path else self.path
        for label in (f"{page}#{unquote(url.fragment)}", page):
            if label in self.labels:
                return _link(label, f"[{text}]")
        return text

    def _resolved(self, relative: str) -> str:
        return posixpath.normpath(posixpath.join(posixpath.dirname(self.path), unquote(relative)))

    def _box(self, box: HtmlElement) -> str:
        kind = min(classes(box) & {"exercise", "solution", "warning"}, default="note")
        title = "none"
        for first in box.xpath("*[1][contains(@class, 'admonition-title')]"):
            title = self._content(first)
            first.drop_tree()
        return f'#panel("{kind}", {title}){self._content(box)}\n'

    def _table(self, table: HtmlElement) -> str:
        rows = [row.xpath("th | td") for row in table.iter("tr")]
        width = max(map(len, rows))
        columns = []
        for at in range(width):
            cells = [row[at] for row in rows if at < len(row)]
            side = "right" if "text-right" in classes(cells[-1]) else "left"
            columns.append(f"(side: {side}, words: {_array(self._longest_words(cells))})")
        written = (_array([*map(self._content, row)] + ["[]"] * (width - len(row))) for row in rows)
        return f"#fitted({_array(columns)}, {_array(written)})\n"

    def _longest_words(self, cells: list[HtmlElement]) -> list[str]:
        """Return a column's longest pieces that cannot be broken, for Typst to measure."""
        words, pieces = set(), set()
        for cell in cells:
            words |= {(w, cell.tag == "th") for w in " ".join(cell.xpath(_PLAIN)).split()}
            pieces |= {self.formulas[maths.formula(e)] for e in _formulas(cell)}
            code = (word for e in cell.iter("code") for word in e.text_content().split())
            pieces |= {f"raw({quoted(word)})" for word in code}
        longest = sorted(words, key=lambda word: (-len(word[0]), word))[:6]
        return [f"{'strong' if bold else 'text'}({quoted(w)})" for w, bold in longest] + [*pieces]

    def _image(self, image: HtmlElement) -> str:
        width = re.search(r"width: *(\d+)px", image.get("style", ""))
        alt = image.get("alt", "")
        name = self._stored(image.get("src", ""))
        if name is None:
            return f"#emph({quoted(alt)})"
        return f"#picture({name}, {quoted(alt)}, {width[1] if width else 'none'})\n"

    def _stored(self, address: str) -> str | None:
        """Keep a picture, and return its quoted name. One that is on the network is not fetched."""
        url = urlsplit(address)
        if url.scheme == "data" and ";base64," in address:
            content = base64.b64decode(unquote(address.partition(",")[2]))
        elif url.scheme or url.netloc or not (self.html / self._resolved(url.path)).is_file():
            return None
        else:
            content = (self.html / self._resolved(url.path)).read_bytes()
        name = f"picture-{len(self.pictures)}"
        self.pictures[name] = content
        return quoted(name)

    def _embed(self, embed: HtmlElement) -> str:
        """Return an animation's first and last frames, or else a note of what the page shows."""
        description = quoted(embed.get("aria-label", ""))
        frames = " ".join(embed.xpath(".//@data-frames")).split()
        if not frames:
            return f"#live({description})\n"
        stills = filter(None, map(self._stored, dict.fromkeys([frames[0], frames[-1]])))
        return f"#animation({_array(stills)}, {description})\n"


def _formulas(cell: HtmlElement) -> list[HtmlElement]:
    return [span for span in cell.iter("span") if "math" in classes(span)]


def _words(text: str) -> str:
    """Return text with its outer spaces left to Typst, which drops those that it does not need."""
    core = text.strip(" ")
    if not core:
        return text[:1]
    return f"{' ' * text.startswith(' ')}#{quoted(core)}{' ' * text.endswith(' ')}"


def _link(label: str, content: str) -> str:
    return f"#link(label({quoted(label)})){content}"


def _array(items: Iterable[str]) -> str:
    return f"({''.join(f'{item}, ' for item in items)})"


def _listing(pre: HtmlElement) -> str:
    kinds = {kind for parent in pre.iterancestors("div") for kind in classes(parent)}
    language = next((name for key, name in _LANGUAGES.items() if f"highlight-{key}" in kinds), "")
    text = quoted(pre.text_content().strip("\n"))
    return f"#listing({text}, {quoted(language)}, {str('cell_output' in kinds).lower()})\n"
