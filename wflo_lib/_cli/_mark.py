"""`wflo mark`: score a class's layouts, and rank them."""

import argparse
from collections import Counter
from pathlib import Path
from typing import Any

from .._problems.catalogue import input_files
from .._util import notes
from ..problem import Problem
from . import _common, _problem

# The paper seeks the least cost of energy with any number of turbines. Its cases name a number
# only as a search's default.
_ANY_NUMBER = ("mosetti-a", "mosetti-b", "mosetti-c")


def add_parser(commands: Any) -> None:
    """Describe the command."""
    parser = commands.add_parser(
        "mark",
        help="score and rank a class's layouts",
        description="Score every layout in a folder and its sub-folders, and write marks.csv and "
        "one self-contained page, leaderboard.html. A broken or infeasible entry is listed with "
        "its reason, layouts that are alike are noted, and no student's code is run. A fixed "
        "number of turbines is ranked by energy, and a free number by the cost of energy (the "
        "LCOE, if there are costs), unless --goal says otherwise.",
        epilog="Example: wflo mark iea37-16 submissions --out marked",
    )
    _problem.add_problem_arguments(parser)
    parser.add_argument("folder", metavar="FOLDER", help="the files that were handed in")
    parser.add_argument(
        "--out",
        required=True,
        metavar="DIR",
        help="the folder to write to; earlier marks are replaced, unless they have been edited",
    )
    parser.add_argument(
        "--turbines",
        metavar="N",
        help="how many a layout must have: a number, a range such as 30:60, or any (default: any "
        "in the mosetti cases, and otherwise the problem's number)",
    )
    parser.add_argument(
        "--goal",
        metavar="NAME",
        help="what to rank by: energy, lcoe, or your own function of the layout and its score, as "
        "in mine.py:f",
    )
    parser.add_argument(
        "--by-folder",
        action="store_true",
        help="take each sub-folder as one student, and rank only its best file",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Check the problem and both folders, mark the entries, and write the two files."""
    from .._book.marking import folder, marks, submissions
    from .._book.marking.contest import Contest

    with notes.collected() as said:
        problem = _problem.problem_from(args)
    goal = None if args.goal is None else _common.goal_from(args, problem)
    contest = Contest(problem, _counts(args, problem), goal, args.by_folder, args.hub_height)
    root, out = Path(args.folder), Path(args.out)
    folder.check(out)
    inputs = input_files(args.problem, _problem.overrides(args))
    found, ignored = submissions.find(root, [out, *inputs])
    entries = marks.mark(contest, root, found)
    folder.write(out, contest, entries, ignored, said)

    folders = Counter(entry.folder for entry in entries if entry.rank and entry.folder)
    if several := [name for name, files in folders.items() if files > 1]:
        notes.note(
            f"{several[0]} has {folders[several[0]]} ranked files; if each sub-folder is one "
            "student, --by-folder ranks only its best"
        )
    tally = [f"{count:,} {status}" for status, count in Counter(e.status for e in entries).items()]
    alike = sum(bool(entry.copies) for entry in entries)
    print(f"{problem.name}. {contest.rule}")
    print(f"Entries: {', '.join(tally)}. Like another layout: {alike:,}.")
    print(out / folder.TABLE, out / folder.PAGE, sep="\n")
    return 0


def _counts(args: argparse.Namespace, problem: Problem) -> list[int] | None:
    if args.turbines is not None:
        return None if args.turbines.lower() == "any" else _common.turbine_counts(args.turbines)
    return None if args.problem in _ANY_NUMBER or not problem.turbines else [problem.turbines]
