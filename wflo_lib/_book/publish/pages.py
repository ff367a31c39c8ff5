"""Turn an executed plain notebook into the MyST notebook that Sphinx renders."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from . import BuildError
from .exercises import UNPUBLISHED_TAGS, parts
from .folding import only_shows
from .source import tags

COURSE = "course"  # the folder, and the zip file, of the notebooks that the pages offer
_PARAMETERS = {"parameters", "injected-parameters"}


def page(name: str, executed: NotebookNode, record: Mapping[str, Any]) -> NotebookNode:
    """Return a chapter's page. `record` is its entry in the manifest."""
    cells: list[NotebookNode] = []
    exercises = 0
    shown = [cell for cell in executed.cells if not UNPUBLISHED_TAGS & set(tags(cell))]
    for is_solution, group in itertools.groupby(shown, lambda c: "solution" in tags(c)):
        if is_solution:
            if not cells or "{exercise}" not in cells[-1].source:
                raise BuildError(f"{name}: a solution does not come straight after its exercise")
            start = f"```{{solution-start}} {name}-exercise-{exercises}\n:class: dropdown\n```"
            cells.append(new_markdown_cell(start))
        for cell in group:
            if "exercise" in tags(cell):
                exercises += 1
                if exercises == 1:
                    cells.append(new_markdown_cell(_student_notebook_links(name)))
                cells.append(new_markdown_cell(_exercise(cell, f"{name}-exercise-{exercises}")))
            elif cell.cell_type == "markdown":
                cells.append(new_markdown_cell(cell.source, metadata={"tags": tags(cell)}))
                if "attachments" in cell:
                    cells[-1].attachments = cell.attachments
            elif cell.cell_type == "code" and not _PARAMETERS & set(tags(cell)):
                cells.extend(_code(cell))
        if is_solution:
            cells.append(new_markdown_cell("```{solution-end}\n```"))
    cells.append(new_markdown_cell(_parameters(record)))
    if record["shortened"]:
        heading, _, rest = cells[0].source.strip().partition("\n")
        cells[0].source = f"{heading}\n\n{_quick_notice(record['shortened'])}\n{rest}"
    metadata = {key: executed.metadata[key] for key in ("kernelspec", "language_info")}
    return new_notebook(cells=cells, metadata=metadata)


def named_outputs(executed: NotebookNode) -> list[Mapping[str, Any]]:
    """Return the details of a chapter's figures, tables and findings."""
    outputs = (output for cell in executed.cells for output in cell.get("outputs", []))
    return [details for details in map(_details, outputs) if "name" in details]


def anchors(executed: NotebookNode) -> list[str]:
    """Return the names of a chapter's figures, tables and findings."""
    return [details["name"] for details in named_outputs(executed)]


def figure(details: Mapping[str, Any], label: str, png: str = "") -> str:
    """Return a figure as MyST. One that is not saved needs its `png`, in base 64."""
    name, caption, image = details["name"], details["caption"], f"data:image/png;base64,{png}"
    if details["saved"]:
        image = f"/results/{name}.png"
        caption += f" {download('PNG', f'{name}.png')} {download('SVG', f'{name}.svg')}"
    return (
        f":::{{figure}} {image}\n:name: {label}\n:width: {details['width']}px\n"
        f":alt: {_quoted(details['alt'])}\n\n{caption}\n:::"
    )


def table(details: Mapping[str, Any], label: str) -> str:
    """Return a table as MyST."""
    name, caption = details["name"], details["caption"]
    if details["saved"]:
        caption += f" {download('CSV', f'{name}.csv')}"
    return f"({label})=\n:::{{div}} wflo-table\n{caption}\n\n{details['body']}\n:::"


def download(label: str, path: str) -> str:
    """Return a link that offers one of the results."""
    return f"[{label}](<path:/results/{path}>)"


def setting(name: str, value: Any) -> str:
    """Return Markdown that shows ``name = value`` as code."""
    return literal(value).replace(" ", f" {name} = ", 1)


def literal(value: Any) -> str:
    """Return Markdown that shows a value as code, whatever characters it holds."""
    text = repr(value)
    ticks = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    return f"{ticks} {text} {ticks}"


def _quick_notice(names: Sequence[str]) -> str:
    listed = ", ".join(f"`{name}`" for name in names)
    return (
        f":::{{div}} wflo-quick\n**Quick profile**, which cuts down {listed}. "
        "[Build the full book](../book/rerunning.md) before you quote this page.\n:::\n"
    )


def _student_notebook_links(name: str) -> str:
    return (
        f"Work these in [the student's notebook](<path:/{COURSE}/{name}.ipynb>), which has a "
        "starter cell for each, and checks those that have a right answer. "
        f"You can also take [all the chapters at once](<path:/{COURSE}.zip>)."
    )


def _parameters(record: Mapping[str, Any]) -> str:
    lines = []
    for name, value in record["parameters"].items():
        default = record["defaults"][name]
        changed = f" (default {literal(default)})" if value != default else ""
        line = f"- {setting(name, value)}{changed}: {record['meanings'][name]}"
        lines.append(line.removesuffix(": "))
    return (
        ":::{admonition} The parameters that made this page\n"
        ":class: note dropdown wflo-parameters\n"
        + ("\n".join(lines) or "This chapter has none.")
        + "\n\n[Rerun it with your own.](../book/rerunning.md)\n:::"
    )


def _exercise(cell: NotebookNode, label: str) -> str:
    title, body = parts(cell)
    return f"::::::{{exercise}} {title}\n:label: {label}\n\n{body}\n::::::"


def _details(output: NotebookNode) -> Mapping[str, Any]:
    """Return what `wflo_lib.chapter` attached to an output, if it made it."""
    return output.get("metadata", {}).get("wflo", {})


def _code(cell: NotebookNode) -> Iterator[NotebookNode]:
    """Yield the code with its ordinary outputs, and prose, figures and tables as Markdown."""
    shown = [output for output in cell.outputs if output.get("name") != "stderr"]
    if "remove-cell" in tags(cell) or "remove-output" in tags(cell):
        shown = []
    code = new_code_cell(cell.source, metadata={"tags": tags(cell)})
    if not any(tag.endswith(("-input", "-cell")) for tag in tags(cell)) and only_shows(cell):
        code.metadata.tags = [*tags(cell), "hide-input"]
    parts = [code]
    for previous, output in itertools.pairwise([None, *shown]):
        details = _details(output)
        if not details:
            if parts[-1].cell_type == "markdown":
                parts.append(new_code_cell(cell.source, metadata={"tags": ["remove-input"]}))
            parts[-1].outputs.append(output)
        elif details["kind"] != "preview":
            parts.append(new_markdown_cell(_myst(details, output, previous)))
    if "remove-input" in tags(cell) and not code.outputs:
        parts.remove(code)
    yield from parts


def _myst(details: Mapping[str, Any], output: NotebookNode, preview: Any) -> str:
    name, caption = details.get("name", ""), details.get("caption", "")
    match details["kind"]:
        case "figure":
            return figure(details, name, preview.data["image/png"].strip())
        case "table":
            return table(details, name)
        case "finding":
            return f"({name})=\n:::{{div}} wflo-finding\n{output.data['text/plain']}\n:::"
        case "embed":
            markup = preview.data["text/html"]
            fence = "~" * max(3, 1 + max(map(len, re.findall("~+", markup)), default=0))
            return (
                f"{fence}{{raw}} html\n{markup}\n{fence}\n\n:::{{div}} wflo-caption\n{caption}\n:::"
            )
        case "file":
            return f":::{{div}} wflo-file\n{download(details['label'], details['path'])}\n:::"
        case _:
            return output.data["text/markdown"]


def _quoted(text: str) -> str:
    """Return text as the value of a directive's option, which is read as YAML."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
