"""Find the layouts that are alike. Likeness is reported as measured, and accuses nobody."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from wflo_lib._kernel.land import TOLERANCE_M
from wflo_lib._util.checks import Array
from wflo_lib._util.files import source_path
from wflo_lib.layouts import published_layout, record_layout
from wflo_lib.problem import Problem
from wflo_lib.readers import example_path, read_layout

from .contest import Contest
from .entry import Entry

# Two turbines are in one place if they are within this share of the spacing: 10 m on the paper's
# site, which allows for positions rounded to 10 m.
MATCH_DISTANCE = 0.05
# Two layouts are alike if this share of the turbines of each are in the other's places.
MATCH_SHARE = 0.9

_NAMES_LISTED = 5
# The turns and mirrorings of a square, which leave a score as it is in an even wind.
_TURNS = [
    np.array(axes) * [x, y]
    for axes in ([[1, 0], [0, 1]], [[0, 1], [1, 0]])
    for x in (1, -1)
    for y in (1, -1)
]


class _Likeness(NamedTuple):
    """How two layouts differ. The tuple that sorts first is the most alike."""

    unmatched: int
    turned: bool
    gap_m: float


def flag(contest: Contest, entries: Sequence[Entry]) -> None:
    """Give each entry its sentences about the entries and the book's layouts that it is like."""
    problem = contest.problem
    read = [(entry, entry.layout) for entry in entries if entry.layout is not None]
    # The book's come first, so that a long list of classmates does not crowd them out.
    known = [(name, "", layout) for name, layout in _book_layouts(problem)]
    first_entry = len(known)
    known += [(entry.name, entry.folder, layout) for entry, layout in read]
    centre = np.reshape(problem.site.bounds, (2, 2)).mean(axis=0)
    sizes = np.array([len(layout) for _, _, layout in known])
    all_turbines = KDTree(np.concatenate([layout for _, _, layout in known]) - centre)
    for own, (entry, layout) in enumerate(read, first_entry):
        groups: dict[tuple[int, bool, int], dict[str, float]] = {}
        found = _alike(layout - centre, all_turbines, sizes, MATCH_DISTANCE * problem.spacing_m)
        for other, (unmatched, turned, gap_m) in sorted(found.items()):
            name, folder, _ = known[other]
            if other != own and not (contest.by_folder and folder and folder == entry.folder):
                nearness = (gap_m > TOLERANCE_M) + (gap_m > 1)  # the same, to a metre, or less so
                groups.setdefault((unmatched, turned, nearness), {})[name] = gap_m
        entry.copies = [
            _sentence(len(layout), unmatched, turned, gaps)
            for (unmatched, turned, _), gaps in sorted(groups.items())
        ]


def _book_layouts(problem: Problem) -> Iterator[tuple[str, Array]]:
    if problem.layout is not None:
        yield "the problem's own layout", problem.layout
    yield "the book's example rows.csv", read_layout(example_path("rows.csv")).positions
    stores = {"layouts": published_layout, "records": record_layout, "designs": record_layout}
    for folder, load in stores.items():
        for path in sorted(source_path("data", folder).glob("*-*.csv")):
            yield f"the book's {path.stem}", load(path.stem)


def _alike(
    layout: Array, all_turbines: KDTree, sizes: Array, reach_m: float
) -> dict[int, _Likeness]:
    """Return a layout's likeness to each that it matches. The tree lists them, `sizes` long."""
    owners, count = np.repeat(np.arange(len(sizes)), sizes.astype(int)), len(layout)
    found: dict[int, _Likeness] = {}
    for turned, turn in enumerate(_TURNS):
        near = KDTree(layout @ turn).sparse_distance_matrix(
            all_turbines, reach_m, output_type="ndarray"
        )
        gaps = np.full((len(sizes), count), np.inf)
        np.minimum.at(gaps, (owners[near["j"]], near["i"]), near["v"])
        # Counted from both sides, so that a heap of turbines in one place matches only once.
        theirs = np.bincount(owners[np.unique(near["j"])], minlength=len(sizes))
        matched = np.minimum(np.isfinite(gaps).sum(axis=1), theirs)
        widest = gaps.max(axis=1, where=np.isfinite(gaps), initial=0)
        for other in np.flatnonzero(matched >= MATCH_SHARE * np.maximum(sizes, count)).tolist():
            likeness = _Likeness(count - int(matched[other]), turned > 0, float(widest[other]))
            found[other] = min(likeness, found.get(other, likeness))
    return found


def _sentence(count: int, unmatched: int, turned: bool, gaps_m: dict[str, float]) -> str:
    names, gap_m = list(gaps_m), max(gaps_m.values())
    if len(names) > _NAMES_LISTED + 1:
        names[_NAMES_LISTED:] = [f"{len(names) - _NAMES_LISTED} more"]
    listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    which = f"{count - unmatched} of its {count} turbines" if unmatched else "Its turbines"
    where = "in the same places as"
    if gap_m > TOLERANCE_M:
        unit = 10.0 ** math.floor(math.log10(gap_m))
        rounded_up = np.format_float_positional(math.ceil(gap_m / unit) * unit, 6, trim="-")
        where = f"within {rounded_up} m of"
    return (
        f"{which} stand {where} those of {listed}{', once turned or mirrored' if turned else ''}."
    )
