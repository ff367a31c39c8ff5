"""Put the pages in order behind a title page, and have Typst set them."""

from __future__ import annotations

import tempfile
from importlib.resources import files
from pathlib import Path

import matplotlib
import typst

from .. import BuildError
from ..output import PDF
from ..source import BookSource
from . import maths
from .article import read_article
from .markup import Page, anchors, quoted

_FRONT = "index.html"


def write_pdf(
    source: BookSource, html: Path, *, quick: bool, whole: bool, repository: str | None
) -> None:
    """Add a PDF to the site in `html`. Its title page says if it is `quick`, or not `whole`."""
    config, toc = source.settings("_config.yml"), source.settings("_toc.yml")
    parts = {f"{part['chapters'][0]['file']}.html": part["caption"] for part in toc["parts"]}
    names = [_FRONT, *(f"{page}.html" for page in source.pages[1:])]
    articles = {name: read_article(html / name) for name in names}
    # On the site the front page is headed by the book's title, which here has a page of its own.
    articles[_FRONT].find(".//h1").text = "Introduction"
    formulas = maths.translate(articles)
    labels = {label for name, article in articles.items() for label in anchors(name, article)}

    facts = {
        "title": quoted(config["title"]),
        "author": quoted(config["author"]),
        "licence": quoted(f"© {config['copyright']}. {config['html']['extra_footer']}"),
        "repository": quoted(repository) if repository else "none",
        "quick": str(quick).lower(),
        "whole": str(whole).lower(),
    }
    text = [
        files(__package__).joinpath("book.typ").read_text(encoding="utf-8"),
        f"#show: book.with({', '.join(f'{key}: {value}' for key, value in facts.items())})",
    ]
    pictures: dict[str, bytes] = {}
    for name, article in articles.items():
        title = quoted(" ".join(article.find(".//h1").text_content().split()))
        part = quoted(parts[name]) if name in parts else "none"
        body = Page(name, html, int(name != _FRONT), labels, formulas, pictures).inside(article)
        text.append(f"#chapter({quoted(name)}, {title}, {part}, {facts['quick']})[{body}]")
    (html / PDF).write_bytes(_typeset("\n".join(text), pictures))


def _typeset(text: str, pictures: dict[str, bytes]) -> bytes:
    # Typst's own fonts and Matplotlib's, so that the pages are the same on every machine.
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
    with tempfile.TemporaryDirectory() as folder:
        for name, content in (pictures | {"book.typ": text.encode()}).items():
            Path(folder, name).write_bytes(content)
        try:
            return typst.compile(
                str(Path(folder, "book.typ")), font_paths=[str(fonts)], ignore_system_fonts=True
            )
        except typst.TypstError as error:
            raise BuildError(f"Typst could not set the PDF:\n\n{error.message}") from None
