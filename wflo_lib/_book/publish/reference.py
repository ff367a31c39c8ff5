"""The parts of the reference pages that are written from the code, and so cannot go stale."""

from __future__ import annotations

import argparse
import importlib
import inspect
import pkgutil
from collections.abc import Mapping
from functools import partial
from types import ModuleType
from typing import Any

import wflo_lib

from .pages import literal
from .parameters import Parameter


def bibliography(references: Mapping[str, str]) -> str:
    """List the references, each under its key."""
    return "\n\n".join(f"({key})=\n{text}" for key, text in references.items())


def parameter_tables(chapters: Mapping[str, tuple[str, list[Parameter]]]) -> str:
    """Tabulate every parameter, given each chapter's title and parameters by its name."""
    sections = []
    for name, (title, parameters) in chapters.items():
        rows = [
            (f"`{p.name}`", literal(p.default), literal(p.quick) if p.quick != p.default else "")
            + (p.meaning,)
            for p in parameters
        ]
        lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows]
        table = "\n".join(["| Name | Default | Quick | Meaning |", "|:--|:--|:--|:--|", *lines])
        sections.append(
            f"### {title}\n\n`--only {name}` runs [this chapter](../notebooks/{name}.ipynb).\n\n"
            + (table if rows else "It has no parameters.")
        )
    return "\n\n".join(sections)


def commands(parsers: Mapping[str, argparse.ArgumentParser]) -> str:
    """Show each command's own help."""
    sections = []
    for name, command in parsers.items():
        # A fixed width, so that the page does not depend on the terminal that built it.
        style: Any = command.formatter_class
        vars(command).update(formatter_class=partial(style, width=80), color=False)
        sections.append(f"## wflo {name}\n\n```text\n{command.format_help()}```")
    return "\n\n".join(sections)


def api() -> str:
    """Document each public name once, under the first public module that offers it."""
    submodules = sorted(m.name for m in pkgutil.iter_modules(wflo_lib.__path__) if m.name[0] != "_")
    modules = [wflo_lib] + [importlib.import_module(f"wflo_lib.{name}") for name in submodules]
    seen: set[int] = set()
    sections = []
    for module in modules:
        directives = []
        # Functions first: they are what a reader calls, and the classes are what comes back.
        for name in sorted(_public_names(module), key=lambda name: name[0].isupper()):
            value = getattr(module, name)
            if inspect.ismodule(value) or id(value) in seen:
                continue
            seen.add(id(value))
            if inspect.isclass(value):
                directives.append(f".. autoclass:: {name}\n   :members:")
            elif callable(value):
                directives.append(f".. autofunction:: {name}")
            else:
                directives.append(f".. autodata:: {name}")
        if directives:
            body = "\n\n".join([f".. automodule:: {module.__name__}", *directives])
            sections.append(f"## {module.__name__}\n\n```{{eval-rst}}\n{body}\n```")
    return "\n\n".join(sections)


def _public_names(module: ModuleType) -> list[str]:
    if hasattr(module, "__all__"):
        return list(module.__all__)
    return [
        name
        for name, value in vars(module).items()
        if name[0] != "_" and getattr(value, "__module__", None) == module.__name__
    ]
