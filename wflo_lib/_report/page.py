"""Fill the template. The page needs no other file, and runs no script."""

from __future__ import annotations

from collections.abc import Mapping
from importlib.metadata import version
from typing import TYPE_CHECKING

import jinja2

from .findings import Findings

if TYPE_CHECKING:
    from .pictures import Picture

# A later run replaces a folder's files only if its page has this tag.
GENERATOR_TAG = '<meta name="generator" content="wflo report, format 1">'

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("wflo_lib", "_report"),
    autoescape=True,  # names, notes and warnings hold the user's own text
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters["as"] = format


def render(
    findings: Findings,
    files: Mapping[str, str],
    pictures: Mapping[str, Picture] | None = None,
    *,
    files_only: bool = False,
) -> str:
    """Return the page. With `files_only` it scores nothing, and only lists the files."""
    return _TEMPLATES.get_template(
        "frame.html.jinja" if files_only else "report.html.jinja"
    ).render(
        generator_tag=GENERATOR_TAG,
        findings=findings,
        problem=findings.problem,
        files=files,
        pictures=pictures or {},
        version=version("wflo"),
    )
