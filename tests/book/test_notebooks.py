"""The chapters as they are committed. These tests need no build."""

import ast
import re

import nbformat
import pytest

from wflo_lib._book.publish import bibliography
from wflo_lib._book.publish.export import standalone
from wflo_lib._book.publish.notebook_links import NotebookLinks
from wflo_lib._book.publish.parameters import declared
from wflo_lib._book.publish.source import BookSource, tags
from wflo_lib._util.files import source_path

SOURCE = BookSource(source_path())
each_chapter = pytest.mark.parametrize("name", SOURCE.chapters)


def test_the_contents_list_every_notebook():
    assert sorted(path.stem for path in source_path("notebooks").glob("*.ipynb")) == SOURCE.chapters


@each_chapter
def test_a_notebook_is_valid_and_has_no_outputs(name):
    notebook = SOURCE.notebook(name)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


@each_chapter
def test_a_notebook_has_no_myst_that_jupyterlab_would_show_raw(name):
    text = "\n".join(c.source for c in SOURCE.notebook(name).cells if c.cell_type == "markdown")
    assert not re.findall(r"(?m)^(?:```|:::)+\{.*|\{[a-z:]+\}`.*|^\(.*\)=$", text)


@each_chapter
def test_a_chapter_has_aims_a_summary_and_three_exercises(name):
    cells = SOURCE.notebook(name).cells
    assert cells[0].source.startswith("# ")
    assert any("After this chapter you can" in cell.source for cell in cells[:8])
    assert any(re.search("(?m)^## Summary$", cell.source) for cell in cells)
    assert sum("exercise" in tags(cell) for cell in cells) >= 3


def test_the_book_has_forty_exercises():
    cells = (cell for name in SOURCE.chapters for cell in SOURCE.notebook(name).cells)
    assert sum("exercise" in tags(cell) for cell in cells) >= 40


@each_chapter
def test_every_parameter_is_explained_and_used(name):
    notebook = SOURCE.notebook(name)
    code = [
        c.source for c in notebook.cells if c.cell_type == "code" and "parameters" not in tags(c)
    ]
    for parameter in declared(name, notebook):
        assert parameter.meaning, parameter.name
        assert re.search(rf"\b{parameter.name}\b", "\n".join(code)), parameter.name


def test_the_bibliography_holds_what_is_cited_and_no_more():
    files = [*source_path("notebooks").glob("*.ipynb"), *source_path("book").glob("*.md")]
    text = "".join(path.read_text(encoding="utf-8") for path in files)
    cited = set(re.findall(r"bibliography\.md#(\w+)", text))
    assert cited == set(bibliography.references(SOURCE.root))


@each_chapter
def test_a_student_s_copy_states_its_time_and_keeps_each_link_s_target(name):
    links = NotebookLinks(SOURCE, None, with_pages=True)
    notebook = SOURCE.notebook(name)
    assert "This notebook runs in about" in standalone(name, notebook, links, True).cells[0].source
    text = "\n".join(cell.source for cell in notebook.cells)
    for link in re.findall(r"\]\([\w-]*(?:\.ipynb)?#[^)]+\)", text):
        assert re.search("#[^)]", links.rewrite(f"[a{link}", f"notebooks/{name}.ipynb", set())), (
            link
        )


@each_chapter
def test_a_lesson_leaves_no_drawing_or_computed_prose_open(name):
    links = NotebookLinks(SOURCE, None, with_pages=False)
    cells = standalone(name, SOURCE.notebook(name), links, student=True).cells
    code = [c.source for c in cells if c.cell_type == "code" and "jupyter" not in c.metadata]
    ast.parse("\n".join(c.source for c in cells if c.cell_type == "code"))  # with links mended
    shows = re.compile(r"\b(say|figure|table|embed)\((?!f...Skipped)")
    assert list(filter(shows.search, code)) == []
