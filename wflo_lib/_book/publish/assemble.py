"""Write the folder that Sphinx reads: chapters as MyST, the other pages, and the settings."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat import NotebookNode

from wflo_lib._util.checks import InputError
from wflo_lib._util.files import write_atomically

from . import bibliography, pages
from .links import relinked
from .output import PDF, files
from .repository import LAUNCH_BRANCH
from .source import BookSource

_LEFT_OUT = "This build was made with `--only`, and left this page out. `wflo build` makes it.\n"


@dataclass(frozen=True)
class _PageLinks:
    """Where the links of the plain sources must point in the book."""

    front_page: str  # becomes index.md, so that the book opens at html/index.html
    labels: dict[str, list[str]]  # by page: figures, tables and references
    placeholders: set[str]

    def staged(self, path: str) -> str:
        return "index.md" if path == self.front_page else path

    def rewrite(self, markdown: str, page: str) -> str:
        def change(text: str, path: str, anchor: str) -> str:
            target = posixpath.normpath(posixpath.join(posixpath.dirname(page), path))
            if anchor in self.labels.get(target, []):
                return f"[{text}](#{anchor})"
            if target in self.placeholders:
                target, anchor = f"{posixpath.splitext(target)[0]}.md", ""
            here = posixpath.dirname(self.staged(page))
            relative = posixpath.relpath(f"/{self.staged(target)}", f"/{here}")
            return f"[{text}]({relative}#{anchor.lower()})" if anchor else f"[{text}]({relative})"

        return relinked(markdown, change)


def assemble(
    source: BookSource,
    folder: Path,
    chapters: Mapping[str, tuple[NotebookNode, Mapping[str, Any]]],
    generated: Mapping[str, Callable[[], str]],
    repository: str | None,
    pdf: bool,
) -> None:
    """Fill `folder`, given each chapter's executed notebook and record.

    A line ``<!-- generated: NAME -->`` in a page is replaced by ``generated[NAME]()``. A book that
    lacks some chapters has a placeholder for each of them, and for any other missing page.
    With `pdf`, every page links to the PDF that will be made of them.
    """
    # Copy bytes, not permissions: read-only files from an install could not be deleted later.
    static = Path("book", "_static")
    (folder / static).mkdir(parents=True)
    for name in files(source.root / static):
        write_atomically(folder / static / name, (source.root / static / name).read_bytes())
    (folder / "notebooks").mkdir()
    texts = [f"{page}.md" for page in source.pages if not page.startswith("notebooks/")]
    placeholders = {f"notebooks/{name}.ipynb" for name in source.chapters if name not in chapters}
    missing = {path for path in texts if not (source.root / path).is_file()}
    if missing and not placeholders:
        raise InputError(f"_toc.yml lists {min(missing)}, which does not exist")
    labels = {f"notebooks/{name}.ipynb": pages.anchors(run) for name, (run, _) in chapters.items()}
    labels[bibliography.PAGE] = list(bibliography.references(source.root))
    links = _PageLinks(texts[0], labels, placeholders | missing)

    for name, (executed, record) in chapters.items():
        page = pages.page(name, executed, record)
        for cell in page.cells:
            if cell.cell_type == "markdown" and not cell.source.startswith("~~~"):
                cell.source = links.rewrite(cell.source, f"notebooks/{name}.ipynb")
        nbformat.write(page, folder / "notebooks" / f"{name}.ipynb")
    for path in set(texts) - missing:
        text = (source.root / path).read_text(encoding="utf-8")
        text = re.sub(r"(?m)^<!-- generated: (\w+) -->$", lambda match: generated[match[1]](), text)
        (folder / links.staged(path)).write_text(links.rewrite(text, path), encoding="utf-8")
    for path in links.placeholders:
        heading = Path(path).stem.lstrip("0123456789-").replace("-", " ").capitalize()
        (folder / path).with_suffix(".md").write_text(f"# {heading}\n\n{_LEFT_OUT}", "utf-8")

    config = source.settings("_config.yml")
    config["sphinx"]["config"]["wflo_pdf"] = PDF if pdf else ""
    settings = {
        "_toc.yml": source.settings("_toc.yml") | {"root": "index"},
        "_config.yml": _with_buttons(config, repository),
    }
    for name, content in settings.items():
        (folder / name).write_text(yaml.safe_dump(content), encoding="utf-8")


def _with_buttons(config: dict[str, Any], repository: str | None) -> dict[str, Any]:
    if repository is None:
        return config
    return config | {
        "repository": {"url": repository, "branch": LAUNCH_BRANCH},
        "html": config["html"] | {"use_repository_button": True},
        "launch_buttons": {
            "notebook_interface": "jupyterlab",
            "binderhub_url": "https://mybinder.org",
            "colab_url": "https://colab.research.google.com",
        },
    }
