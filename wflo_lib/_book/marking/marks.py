"""Score each entry, and rank those that keep the rules."""

import logging
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from wflo_lib._scoring import violations
from wflo_lib._scoring.compiled import compiled
from wflo_lib._scoring.goals import value_of
from wflo_lib._util import notes
from wflo_lib._util.checks import Array, InputError
from wflo_lib._util.interrupts import raise_if_interrupt
from wflo_lib.cables._route import Unroutable
from wflo_lib.farm import Score, evaluate

from . import copies, safe_reading
from .contest import Contest
from .entry import Entry, Status, visible

# Scores this close are equal. A shift or a mirror image of a layout changes the last digits.
_TIE = 1e-9
# A layout that cannot be ranked is still scored, drawn and compared, up to this size.
_MOST_UNRANKED_TURBINES = 1000
_FAULTS_LISTED = 2
_LONGEST_MESSAGE = 500


class _FunctionFailed(InputError):
    """The lecturer's own goal or wake failed on a layout."""


def mark(contest: Contest, root: Path, entries: Sequence[Entry]) -> list[Entry]:
    """Fill in the entries of a folder, and return them with the best first."""
    root = Path(os.path.realpath(root))
    compiled(contest.problem)  # a wake that cannot even be prepared is no entry's fault
    failed = [entry for entry in _ranked(entries) if not _mark_one(contest, root, entry)]
    if failed:
        first = f"on {failed[0].name}, {failed[0].reason}"
        if not _ranked(entries):
            raise InputError(f"your function failed, and no entry could be ranked: {first}")
        notes.warn(
            f"your function failed on {len(failed)} of the entries, which are listed as broken "
            f"though the fault may not be theirs: {first}"
        )
    key, sign = contest.measure.key, -1 if contest.measure.least_wins else 1
    if contest.by_folder:
        _keep_best(_ranked(entries), key, sign)
    ranked = _ranked(entries)
    own = _ranks([sign * entry.figures[key] for entry in ranked])
    fine = _ranks([sign * entry.fine_figures[key] for entry in ranked])
    for entry, rank, fine_rank in zip(ranked, own, fine):
        entry.rank, entry.fine_rank = rank, fine_rank
    with _silenced_notes():
        copies.flag(contest, entries)
    return sorted(entries, key=lambda entry: (list(Status).index(entry.status), entry.rank or 0))


def _mark_one(contest: Contest, root: Path, entry: Entry) -> bool:
    """Read and score one file. A failure is recorded in its entry, and stops no other.

    Return false if what failed was the lecturer's own function.
    """
    path, function_worked = root / entry.path, True
    if kind := safe_reading.other_kind(path):
        entry.set_aside(Status.NOT_A_LAYOUT, f"it is {kind}")
        return True

    def plain(message: str) -> str:
        """Leave out the file's name, and where the lecturer keeps it."""
        for start in f"{path}: ", f"{path}, ", f"{path.name}: ":
            message = message.removeprefix(start)
        message = message.replace(f"{root}{os.sep}", "")
        return visible(message[:_LONGEST_MESSAGE] + "…" * (len(message) > _LONGEST_MESSAGE))

    with notes.collected() as said, _silenced_notes():
        try:
            _score(
                contest, entry, safe_reading.read(path, root, contest.problem, contest.hub_height_m)
            )
        except InputError as error:
            entry.set_aside(Status.BROKEN, plain(str(error)))
            function_worked = not isinstance(error, _FunctionFailed)
        except Exception as error:
            raise_if_interrupt(error)
            entry.set_aside(Status.BROKEN, plain(f"{type(error).__name__}: {error}"))
    entry.said = notes.Said([*map(plain, said.warnings)], [*map(plain, said.notes)])
    return function_worked


@contextmanager
def _calling(function: object) -> Iterator[None]:
    """Put a failure down to a goal or a wake, if it is the lecturer's own function."""
    try:
        yield
    except Exception as error:
        raise_if_interrupt(error)
        if not callable(function) or isinstance(error, Unroutable):
            raise
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        raise _FunctionFailed(f"{kind}{error}") from error


@contextmanager
def _silenced_notes() -> Iterator[None]:
    """Keep a class's worth of notes off the terminal: each goes into its entry's row."""

    def drop(record: logging.LogRecord) -> bool:
        return False

    notes.LOG.addFilter(drop)
    try:
        yield
    finally:
        notes.LOG.removeFilter(drop)


def _score(contest: Contest, entry: Entry, layout: Array) -> None:
    problem, count, faults = contest.problem, len(layout), []
    entry.figures = {"turbines": count}
    if contest.counts and count not in contest.counts:
        faults.append(f"the number of turbines is {count:,}, and must be {contest.allowed}")
    if count > _MOST_UNRANKED_TURBINES and (
        found := faults
        or violations.off_site(problem, layout)
        or violations.too_close(problem, layout)
    ):
        entry.set_aside(Status.INFEASIBLE, _listed(found))
        return
    for each in filter(None, [problem, contest.fine]):
        compiled(each).check_size(count)
    # The router, and perhaps the goal, would give another order of the rows another score.
    entry.layout, layout = layout, layout[np.lexsort(layout.T[::-1])]
    with _calling(problem.wake):
        fine = score = evaluate(problem, layout)
        if not score.feasible:  # the reason numbers the turbines as the file does
            faults += evaluate(problem, entry.layout).violations or score.violations
        if contest.fine:  # the cables are the same, and need not be routed twice
            fine = replace(
                evaluate(contest.fine, layout), violations=score.violations, details=score.details
            )
    if faults:
        entry.set_aside(Status.INFEASIBLE, _listed(faults))
    entry.figures |= _figures(contest, layout, score, in_full=not faults)
    entry.fine_figures = _figures(contest, layout, fine, in_full=not faults)


def _figures(contest: Contest, layout: Array, score: Score, in_full: bool) -> dict[str, float]:
    figures = {key: getattr(score, key) for key in ("power_kw", "aep_mwh", "efficiency", "coe")}
    if in_full and (lcoe := score.lcoe) is not None:
        figures["lcoe"] = lcoe
    if in_full and callable(contest.goal):
        with _calling(contest.goal):
            figures["goal"] = value_of(contest.goal, layout, score)
    return figures


def _listed(faults: Sequence[str]) -> str:
    return "; ".join(faults[:_FAULTS_LISTED]) + "; and more" * (len(faults) > _FAULTS_LISTED)


def _ranked(entries: Sequence[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.status is Status.RANKED]


def _keep_best(entries: Sequence[Entry], key: str, sign: int) -> None:
    best: dict[str, Entry] = {}
    ranks = _ranks([sign * entry.figures[key] for entry in entries])
    for _, entry in sorted(zip(ranks, entries), key=lambda pair: pair[0]):
        if entry.folder and (first := best.setdefault(entry.folder, entry)) is not entry:
            entry.set_aside(Status.SUPERSEDED, f"{first.name} scores at least as well")


def _ranks(values: Sequence[float]) -> list[int]:
    """Rank the largest first. Equals share a rank, and the next is skipped.

    Examples
    --------
    >>> _ranks([5, 7, 5 + 1e-12, 3])
    [2, 1, 2, 4]
    """
    ranks, rank, above = [0] * len(values), 0, math.nan
    for place, i in enumerate(sorted(range(len(values)), key=lambda i: -values[i]), 1):
        rank = rank if math.isclose(values[i], above, rel_tol=_TIE) else place
        ranks[i], above = rank, values[i]
    return ranks
