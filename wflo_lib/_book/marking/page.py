"""Fill the leaderboard's template. The page needs no other file, and runs no script."""

from collections.abc import Sequence
from importlib.metadata import version

from wflo_lib._report.templates import environment
from wflo_lib._scoring.wake_settings import wake_of
from wflo_lib._util.notes import Said

from . import copies, maps
from .contest import Contest
from .entry import Entry

# This page's style sheet builds on the report's.
_TEMPLATES = environment("_book/marking", "_report")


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
