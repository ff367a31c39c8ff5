"""An exercise's cells, and the copies of its check that a build runs to test the check itself.

A committed exercise is these cells, by tag: ``exercise``, ``answer`` (the starter), then, if it has
a right answer, ``check`` and any ``mistake`` (a typical wrong answer), and last its ``solution``.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_raw_cell

from .source import tags

RECHECK = "recheck"  # a copy of a check, after a mistake or a solution
UNPUBLISHED_TAGS = frozenset(["answer", "check", "mistake", RECHECK])  # cells that no page shows


def parts(cell: NotebookNode) -> tuple[str, str]:
    """Return an exercise's title and its text."""
    heading, _, body = cell.source.strip().partition("\n")
    return re.sub(r"^#+\s*(Exercise[\s\d.]*:?\s*)?", "", heading), body.strip()


def lesson(notebook: NotebookNode) -> NotebookNode:
    """Return a chapter without its exercises."""
    notebook = nbformat.from_dict(notebook)
    left_out = UNPUBLISHED_TAGS | {"exercise", "solution"}
    notebook.cells = [cell for cell in notebook.cells if not left_out & set(tags(cell))]
    return notebook


def with_rechecks(notebook: NotebookNode, mistakes: bool) -> NotebookNode:
    """Return a chapter in which each check runs again after its solution.

    With `mistakes`, the typical wrong answers are run too, each followed by the check.
    """
    notebook = nbformat.from_dict(notebook)
    notebook.cells = [cell for cell in notebook.cells if RECHECK not in tags(cell)]
    cells, check = [], None
    for cell, following in zip(notebook.cells, [*map(tags, notebook.cells[1:]), []]):
        if "exercise" in tags(cell) or "check" in tags(cell):
            check = cell.source if "check" in tags(cell) else None
        if "mistake" in tags(cell) and not mistakes:
            # It keeps its place, so that an error names the cell by its committed number.
            cells.append(new_raw_cell(cell.source, id=cell.id, metadata=cell.metadata))
            continue
        cells.append(cell)
        ends_solution = "solution" in tags(cell) and "solution" not in following
        if check and (ends_solution or "mistake" in tags(cell)):
            cells.append(new_code_cell(check, id=f"{cell.id}-check", metadata={"tags": [RECHECK]}))
    notebook.cells = cells
    return notebook


def verdicts(executed: NotebookNode) -> Iterator[tuple[int, str, str]]:
    """Yield each check's exercise, what it judged (answer, mistake or solution), and its words."""
    number = 0
    for before, cell in zip(executed.cells, executed.cells[1:]):
        number += "exercise" in tags(cell)
        if {"check", RECHECK} & set(tags(cell)):
            (judged,) = {"answer", "mistake", "solution"} & set(tags(before)) or ["nothing"]
            printed = "".join(o.text for o in cell.outputs if o.get("name") == "stdout")
            yield number, judged, printed.strip().rpartition("\n")[2]
