"""Take from a built page what belongs on paper."""

from __future__ import annotations

from pathlib import Path

import lxml.etree
import lxml.html
from lxml.html import HtmlElement
from lxml.html.builder import CLASS, H2, SPAN, A, P

_FOR_THE_SCREEN = {"headerlink", "toctree-wrapper", "above-input", "sd-hide-link-text"}


def read_article(path: Path) -> HtmlElement:
    """Return a page's text, less its controls and folded code, with the solutions at its end."""
    article = lxml.html.document_fromstring(path.read_text(encoding="utf-8")).find(".//article")
    for code in list(article.iter("pre", "code")):
        lxml.etree.strip_tags(code, "span")  # the colouring, which Typst does afresh
    for element in list(article.iter("*")):
        if element.tag in ("script", "style") or _FOR_THE_SCREEN & classes(element):
            element.drop_tree()
    for link in article.xpath(
        ".//figcaption//a[@download] | .//*[contains(@class, 'wflo-table')]/p/a[@download]"
    ):
        link.drop_tree()
    _gather_solutions(article)
    return article


def classes(element: HtmlElement) -> set[str]:
    """Return an element's classes."""
    return set(element.get("class", "").split())


def _gather_solutions(article: HtmlElement) -> None:
    """Paper cannot fold a solution away, so it follows all the exercises, linked to its own."""
    solutions = [box for box in article.find_class("solution") if "admonition" in classes(box)]
    if solutions:
        article.append(H2("Solutions"))
    for solution in solutions:
        exercise = solution.xpath("preceding::div[contains(@class, 'exercise ')][1]")[0]
        number = exercise.find_class("caption-number")[0].text_content().strip().lower()
        exercise.append(P(CLASS("wflo-to-solution"), A("Solution", href=f"#{solution.get('id')}")))
        title = SPAN("Solution to ", A(number, href=f"#{exercise.get('id')}"))
        solution.replace(solution[0], P(CLASS("admonition-title"), title))
        article.append(solution)
    article.extend(article.find_class("wflo-parameters"))
