"""The `wflo` command."""

import argparse
import importlib
import io
import logging
import sys
import textwrap
from collections.abc import Sequence
from importlib.metadata import version

from .._util import interrupts, notes
from .._util.checks import InputError

# Each is a module here with add_parser(subparsers). It imports anything heavy only when it runs.
COMMANDS = [
    "_build",
    "_verify",
    "_notebooks",
    "_examples",
    "_evaluate",
    "_optimize",
    "_tradeoff",
    "_study",
    "_report",
    "_mark",
]


class _Labelled(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return f"wflo: {notes.labelled(record)}"


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of the whole command line."""
    parser = argparse.ArgumentParser(
        prog="wflo",
        description="Wind farm layout optimisation: build the book, score a layout or find one.",
        epilog="Run `wflo COMMAND --help` for a command's options. Bad input exits with status 2.",
    )
    parser.add_argument("--version", action="version", version=f"wflo {version('wflo')}")
    commands = parser.add_subparsers(
        title="commands", dest="command", metavar="COMMAND", required=True
    )
    for name in COMMANDS:
        importlib.import_module(f"{__name__}.{name}").add_parser(commands)
    # An example stays on one line, so that it can be pasted.
    for command in commands.choices.values():
        command.description = textwrap.fill(command.description or "", 78, break_on_hyphens=False)
        command.formatter_class = argparse.RawDescriptionHelpFormatter
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    for stream in sys.stdout, sys.stderr:
        # What the console's encoding lacks is spelt out, as in \u0142.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    log, handler = notes.LOG, logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Labelled())
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    command, advice = "wflo", None
    try:
        with interrupts.plain_interrupts():
            args = make_parser().parse_args(argv)
            command, advice = f"wflo {args.command}", getattr(args, "if_interrupted", None)
            return args.run(args)
    except (InputError, OSError) as error:
        print(f"{command}: error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"{command}: interrupted" + (f"; {advice}" if advice else ""), file=sys.stderr)
        return 130
    finally:
        log.removeHandler(handler)
