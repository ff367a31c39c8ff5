"""`wflo examples`: copy out the example sites."""

import argparse
import os
import re
from pathlib import Path

from .._util.files import source_path, write_new


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    """Declare the command."""
    parser = subparsers.add_parser(
        "examples",
        help="copy out the example sites",
        description="Copy the book's invented example sites into a folder. The problem file "
        "site.toml has a wind record, a turbine, a boundary and a layout. onshore/site.toml has a "
        "hill, houses, a road, cables and costs. Nothing is overwritten: if one of the files is "
        "already there, none is written.",
        epilog="Example: wflo examples example && wflo report example/site.toml --out my-site",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="where to put the files")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Copy the files, and say what to try."""
    source = source_path("data", "examples")
    paths = [*sorted(source.glob("[!.]*.*")), *sorted(source.glob("onshore/[!.]*.*"))]
    files = {p.relative_to(source).as_posix(): p.read_bytes() for p in paths if p.suffix != ".py"}
    write_new(args.folder, files)
    print(f"Wrote {', '.join(files)} to {args.folder}")
    print(f"Try: wflo report {_quoted(args.folder / 'site.toml')} --out my-site")
    print(f"Or:  wflo report {_quoted(args.folder / 'onshore/site.toml')} --out my-hill")
    return 0


def _quoted(path: Path) -> str:
    """Return a path as one word of a command. cmd.exe knows only double quotes."""
    text = f"./{path.as_posix()}" if str(path).startswith(("-", "~")) else path.as_posix()
    if re.fullmatch(r"[\w./:+-]+", text):
        return text
    if os.name != "nt":  # a POSIX shell acts on these even between double quotes
        text = re.sub(r'([$`"\\])', r"\\\1", text).replace("!", '"\\!"')
    return f'"{text}"'
