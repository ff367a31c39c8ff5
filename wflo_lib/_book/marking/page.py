"""Fill the leaderboard's template. The page needs no other file, and runs no script."""

from collections.abc import Sequence
from importlib.metadata import version

import jinja2

from wflo_lib._scoring.compiled import wake_of
from wflo_lib._util.notes import Said

from . import copies, maps
from .contest import Contest
from .entry import Entry

_TEMPLATES = jinja2.Environment(
    # The report's style sheet is the ground for this page's.
    loader=jinja2.ChoiceLoader(
        [jinja2.PackageLoader("wflo_lib", folder) for folder in ("_book/marking", "_report")]
    ),
    autoescape=True,  # names, reasons and notes hold the students' own text
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters["as"] = format


def render(
    contest: Contest, entries: Sequence[Entry], ignored: Sequence[str], said: Said, digest: str
) -> str:
    """Return the page. `said` is about the problem, and `digest` is that of the table."""
    return _TEMPLATES.get_template("leaderboard.html.jinja").render(
        contest=contest,
        problem=contest.problem,
        measure=contest.measure,
        wake=wake_of(contest.problem)[0].name,
        entries=entries,
        ignored=ignored,
        said=said,
        digest=digest,
        maps=maps,
        copies=copies,
        version=version("wflo"),
    )
