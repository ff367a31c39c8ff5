"""`wflo notebooks`: copy out the chapters."""

import argparse
from pathlib import Path

from .._util.files import source_path
from ._build import add_repository_argument


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    """Declare the command."""
    parser = subparsers.add_parser(
        "notebooks",
        help="copy out the chapters, ready for JupyterLab",
        description="Copy the chapters into a folder, ready for JupyterLab, with the pages of the "
        "manual that they link to. Each exercise has a starter cell, and most have a check. "
        "Nothing is overwritten: if one of the files is already there, none is written.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="where to put them")
    parser.add_argument("--student", action="store_true", help="leave out the exercises' solutions")
    add_repository_argument(parser, "adds a cell that installs the library from there in Colab")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Copy the chapters, and say where they are."""
    from .._book.publish.export import copy_notebooks
    from .._book.publish.repository import repository_url
    from .._book.publish.source import BookSource

    repository = repository_url(args.repository)
    written = copy_notebooks(BookSource(source_path()), args.folder, args.student, repository)
    print(f"Wrote {len(written)} notebooks to {args.folder}. Open that folder in JupyterLab.")
    return 0
