"""`wflo examples`: copy out the example site."""

import argparse
import shlex
from pathlib import Path

from .._util.files import source_path, write_new


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    """Declare the command."""
    parser = subparsers.add_parser(
        "examples",
        help="copy out the example site",
        description="Copy the book's synthetic example site into a folder: the problem file "
        "site.toml, with a wind record, a turbine, a boundary and a layout. Nothing is "
        "overwritten: if one of the files is already there, none is written.",
        epilog="Example: wflo examples example && wflo report example/site.toml --out my-site",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="where to put the files")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Copy the files, and say what to try."""
    paths = sorted(source_path("data", "examples").glob("[!.]*.*"))
    files = {path.name: path.read_bytes() for path in paths if path.suffix != ".py"}
    write_new(args.folder, files)
    print(f"Wrote {', '.join(files)} to {args.folder}")
    print(f"Try: wflo report {shlex.quote((args.folder / 'site.toml').as_posix())} --out my-site")
    return 0
