"""Which cells are presentation, and how JupyterLab and Colab are told to fold them."""

import ast
import re

from nbformat import NotebookNode

from .source import tags

# A folded cell shows only its first line. The first function here that it calls chooses that line.
_LABELS = {
    "embed": "Shows the figure below",
    "figure": "Draws the figure below",
    "table": "Makes the table below",
    "say": "Writes the text below",
    "save": "Saves results",
}


def only_shows(cell: NotebookNode) -> bool:
    """Whether all that a cell does is to show things, so that its text would appear twice."""
    try:
        statements = ast.parse(cell.source).body
    except SyntaxError:  # IPython's magics
        return False
    calls = [ast.unparse(statement).partition("(")[0] for statement in statements]
    return bool(calls) and set(calls) <= set(_LABELS)


def is_presentation(cell: NotebookNode) -> bool:
    """Whether a cell is code that the book's page folds or leaves out."""
    hidden = any(tag.endswith(("-input", "-cell")) for tag in tags(cell))
    return cell.cell_type == "code" and (hidden or only_shows(cell))


def fold(cell: NotebookNode, label: str | None = None) -> None:
    """Fold a cell, under a first line that says what it does."""
    labels = _LABELS | {"play": _LABELS["embed"], r"paper\.show_\w+": "Shows the results below"}
    called = (text for name, text in labels.items() if re.search(rf"\b{name}\(", cell.source))
    label = label or next(called, "Prepares what follows")
    cell.metadata["jupyter"] = {"source_hidden": True}
    if cell.cell_type == "markdown":
        cell.source = f"**{label}**\n\n{cell.source}"
    elif not cell.source.startswith("%%"):  # a cell magic must stay on the first line
        cell.source = f"# @title {label}\n{cell.source}"
        cell.metadata["cellView"] = "form"  # Colab's way, for which the line has "@title"
