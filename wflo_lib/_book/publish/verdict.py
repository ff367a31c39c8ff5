"""The computed parts of the verdict page, and the front page's one sentence of it."""

from __future__ import annotations

import contextlib
import json
import posixpath
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from importlib import metadata
from typing import Any

from nbformat import NotebookNode

from wflo_lib._util.checks import InputError

from ..verify.expected import Expected, text_of
from . import pages
from .links import relinked
from .source import BookSource, title

_FINDING = re.compile(r'(?<![\w.])(?:chapter\.)?finding\(\s*"([a-z0-9-]+)"\s*,')
_PAPERS_OWN = {"table": 4, "figure": 9}  # how many of each the paper has


@dataclass(frozen=True)
class VerdictPage:
    """Writes from what a build's chapters showed. Its links are for a page in ``book/``."""

    source: BookSource
    chapters: Mapping[str, tuple[NotebookNode, Mapping[str, Any]]]  # executed, with its record
    rerun: Collection[str]  # the chapters that this build ran; the others are kept from the last
    results: Collection[str]  # the files' names
    expected: Expected
    repository: str | None

    def headline(self) -> str:
        """Return the verdict in one sentence, with a warning if it is not the default book's."""
        link = "[See the evidence.](verdict.md)"
        for chapter, _, texts, is_computed in self._findings():
            if "headline" in texts:
                caveat = "" if is_computed else "Not rerun: quoted from the release's own results."
                if is_computed and self._changes(chapter):
                    caveat = "From other parameters than the book's own, so not to be quoted."
                sentence = _from_book(texts["headline"], chapter)
                text = f"**The verdict on the paper.** {sentence} {caveat and f'*{caveat}*'} {link}"
                return _div("wflo-finding", text)
        return "This build did not run the chapter that gives [the verdict](verdict.md)."

    def notice(self) -> str:
        """Return a warning, if anything on the page comes from other parameters."""
        behind = [name for name in self.chapters if any(map(_is_shown, self._outputs(name)))]
        changed = {name: changes for name in behind if (changes := self._changes(name))}
        if not changed:
            return ""
        quick = any(self.chapters[name][1]["shortened"] for name in changed)
        settings = dict.fromkeys(setting for changes in changed.values() for setting in changes)
        return _div(
            "wflo-quick",
            f"**{'Quick profile' if quick else 'Other parameters'}.** This page was made with "
            f"{', '.join(settings)}, so it is not the book's verdict. "
            "[Build the default book](rerunning.md) before you quote it.",
        )

    def findings(self) -> str:
        """Return every finding with a link to its evidence, and say which were not rerun."""
        blocks, not_rerun = [], []
        for chapter, name, texts, is_computed in self._findings():
            subject, heading = name.replace("-", " ").capitalize(), self._title(chapter)
            evidence = f"Evidence: [{heading}](../notebooks/{chapter}.ipynb#finding-{name})"
            if chapter not in self.rerun:
                not_rerun.append(chapter)
            if not texts:
                text = f"**{subject}.** *Not rerun.* {evidence}"
            else:
                wording, figures = (_from_book(texts[k], chapter) for k in ("wording", "figures"))
                origin = "kept from an earlier build" if is_computed else "quoted from the release"
                status = "" if chapter in self.rerun else f"*Not rerun: {origin}.* "
                text = f"**{subject}.** {status}{wording}\n\n{figures} {evidence}"
            blocks.append(_div("wflo-finding", text))
        if not_rerun:
            only = " ".join(f"--only {name.partition('-')[0]}" for name in dict.fromkeys(not_rerun))
            blocks.insert(
                0,
                f"This build reran {len(blocks) - len(not_rerun)} of the {len(blocks)} findings. "
                f"`wflo build {only}` reruns those that are marked.",
            )
        return "\n\n".join(blocks)

    def papers_own(self, kind: str) -> str:
        """Return the paper's tables, or its figures, as their chapters show them."""
        shown = {
            details["name"]: (chapter, details)
            for chapter in self.chapters
            for details in self._outputs(chapter)
            if details["kind"] == kind
        }
        blocks = []
        for number in range(1, _PAPERS_OWN[kind] + 1):
            name = f"{kind}-{number}"
            if name not in shown:
                blocks.append(f"**{kind.title()} {number}** was left out of this build.")
                continue
            chapter, details = shown[name]
            place = f"From [{self._title(chapter)}](../notebooks/{chapter}.ipynb#{name})."
            copy = {
                **details,
                "caption": f"{_from_book(details['caption'], chapter)} {place}",
                # Tables 2 to 4 are saved apart from what is shown, with more rows.
                "saved": f"{name}.{'csv' if kind == 'table' else 'png'}" in self.results,
            }
            write = pages.table if kind == "table" else pages.figure
            blocks.append(write(copy, label=f"verdict-{name}"))
        return "\n\n".join(blocks)

    def downloads(self) -> str:
        """Return links to the files behind the tables and the findings."""
        offered = {
            "runs.csv": "every run behind the tables",
            "claims.csv": "the paper's claims, each with our figure and a verdict",
            "claim-runs.csv": "every run behind those verdicts",
            "grids.csv": "the best layout on each grid that we tried, beside the best free one",
            "manifest.json": "the parameters, package versions and checksums of this build",
        }
        return "\n".join(
            f"- {pages.download(name, name)}: {words}."
            for name, words in offered.items()
            if name in self.results
        )

    def citation(self) -> str:
        """Return the reference to this release of the book."""
        config = self.source.settings("_config.yml")
        author = config["author"][0].upper() + config["author"][1:]
        return (
            f"> {author} ({config['copyright']}). *wflo: the executable book on wind farm layout "
            f"optimisation*, release {metadata.version('wflo')}."
            + (f" <{self.repository}>" if self.repository else "")
        )

    def _findings(self) -> Iterator[tuple[str, str, Mapping[str, Any], bool]]:
        """Yield each finding's chapter, name and texts, and whether the reader's build made it."""
        for chapter in self.source.chapters:
            computed = [each for each in self._outputs(chapter) if each["kind"] == "finding"]
            for details in computed:
                yield chapter, details["name"].removeprefix("finding-"), details["texts"], True
            if not computed and chapter not in self.rerun:
                stored = self.expected.get(chapter, {}).get("files", {})
                for name in self._declared_findings(chapter):
                    entry = stored.get(f"findings/{name}.json")
                    yield chapter, name, json.loads(text_of(entry)) if entry else {}, False

    def _declared_findings(self, chapter: str) -> list[str]:
        with contextlib.suppress(InputError):  # a broken chapter stops no build of others
            cells = self.source.notebook(chapter).cells
            code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
            return list(dict.fromkeys(_FINDING.findall(code)))
        return []

    def _outputs(self, chapter: str) -> list[Mapping[str, Any]]:
        return pages.named_outputs(self.chapters[chapter][0]) if chapter in self.chapters else []

    def _title(self, chapter: str) -> str:
        is_built = chapter in self.chapters
        return title(self.chapters[chapter][0] if is_built else self.source.notebook(chapter))

    def _changes(self, chapter: str) -> list[str]:
        """Return a chapter's settings that are not its defaults, in Markdown."""
        record = self.chapters[chapter][1]
        values = record["parameters"].items()
        return [pages.setting(k, value) for k, value in values if value != record["defaults"][k]]


def _is_shown(details: Mapping[str, Any]) -> bool:
    return bool(re.fullmatch(r"finding-.*|(table|figure)-\d", details["name"]))


def _from_book(markdown: str, chapter: str) -> str:
    """Return a chapter's text with its links mended for a page in ``book/``."""

    def change(text: str, path: str, anchor: str) -> str:
        target = posixpath.normpath(posixpath.join("notebooks", path or f"{chapter}.ipynb"))
        return f"[{text}](../{target}{anchor and f'#{anchor}'})"

    return relinked(markdown, change, own_page=True)


def _div(style: str, markdown: str) -> str:
    return f":::{{div}} {style}\n{markdown}\n:::"
