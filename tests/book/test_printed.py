"""The whole book's PDF, beside the pages from which it was made."""

import re

import lxml.html
import pytest

from wflo_lib._book.publish.source import BookSource
from wflo_lib._util.files import source_path

PAGES = BookSource(source_path()).pages[1:]


@pytest.fixture(scope="module")
def pdf(book, read_pdf):
    return read_pdf(book / "wflo.pdf")


@pytest.fixture(scope="module")
def articles(book):
    texts = ((book / "html" / f"{page}.html").read_text(encoding="utf-8") for page in PAGES)
    return [lxml.html.document_fromstring(text).find(".//article") for text in texts]


def test_each_page_has_its_bookmark_its_figures_and_its_equations(pdf, articles):
    chapters = [(title, page) for level, title, page in pdf.bookmarks if level == 1]
    chapters = chapters[-len(PAGES) :]  # after the introduction's sections
    ends = [page for _, page in chapters[1:]] + [len(pdf.pages)]
    for article, (title, start), end in zip(articles, chapters, ends, strict=True):
        assert title == article.find(".//h1").text_content().removesuffix("#")
        text = " ".join(pdf.pages[start:end])
        assert sum(start <= at < end for at in pdf.pictures) >= len(article.findall(".//img"))
        assert all(f"({n})" in text for n in re.findall(r"\\tag\{(\d+)", article.text_content()))
        assert text.count("Solution to exercise") == len(article.find_class("exercise")), title


def test_links_lead_to_what_they_name(pdf):
    named = {
        r"[Ee]quations? (\d+)": "({})",
        r"exercise (\d+\.\d+)": "Exercise {}",
        r"Solution on page (\d+)": "Solution to exercise",
        r"((?:Figure|Table) \d)": "{}.",
        r"(\w+) et al\. \(\d{4}\)": "{},",
    }
    for pattern, expected in named.items():
        found = [(re.fullmatch(pattern, words), to) for _, words, to in pdf.links]
        found = [(match[1], to) for match, to in found if match]
        assert len(found) >= 10, pattern
        assert [
            (name, to) for name, to in found if expected.format(name) not in pdf.pages[to]
        ] == []
    assert any(str(to).startswith("https://") for _, _, to in pdf.links)


def test_no_markup_is_left_and_nothing_runs_into_the_margin(book, pdf, articles):
    front = lxml.html.parse(book / "html" / "index.html").getroot()
    markup = re.compile(r"\\[a-z]{2}|\\[(\[]|</(div|span|p)>|:::|#(link|raw|box)\(|\]\(\.\.")
    code = [each.text_content() for page in [front, *articles] for each in page.iter("pre", "code")]
    words = {word.strip(",.;") for word in " ".join(pdf.pages).split()}
    words -= {word.strip(",.;") for word in " ".join(code).split()}
    assert list(filter(markup.search, words)) == []
    assert pdf.overhanging == []
