"""How the library's loops are compiled."""

import functools
import gc
import hashlib
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core import event

from wflo_lib._util import notes

from .inlining import PartCompiler

_PACKAGE = Path(__file__).parents[2]
# Compiled code may call into these files, and into its own.
_SHARED = ["turbulence.py", "_kernel/**/*.py", "wakes/*.py"]
_SOURCES = [path for pattern in _SHARED for path in sorted(_PACKAGE.glob(pattern))]
_VERSION = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:8]


# Counting references is for code that makes arrays, and none of ours does. Without Python's check
# for division by zero, LLVM can vectorise the loops.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def jit(function: Callable[..., Any], **options: Any) -> Any:
    """Compile on first use, and keep the machine code on disk if there is anywhere to keep it."""
    # numba notices an edit to a function's own file, but not to the files that it calls into.
    # Its cache is filed by name, so a name that carries their digest is never stale.
    function.__qualname__ += f"_{_VERSION}"
    try:
        return numba.njit(cache=True, **_OPTIONS, **options)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return numba.njit(**_OPTIONS, **options)(function)


def jit_callback(function: Callable[..., Any], **options: Any) -> Any:
    """Do the same for a function that is called only by its address, and never from Python."""
    return jit(function, no_cpython_wrapper=True, **options)


def jit_inline(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function that only compiled code calls, as a part of each of its callers."""
    part = {"no_cpython_wrapper": True, "forceinline": True, "pipeline_class": PartCompiler}
    return numba.njit(**_OPTIONS | part | options)(function)


def jit_internal(function: Callable[..., Any]) -> Any:
    """Do the same for a long one, of which a caller should keep one copy for all its calls."""
    return jit_inline(function, forceinline=False)


def with_globals(function: Any, label: str, names: dict[str, Any]) -> Any:
    """Return a labelled copy of a function, in which some global names mean something else."""
    scope = function.__globals__ | names
    copy = FunctionType(function.__code__, scope, None, function.__defaults__, function.__closure__)
    copy.__qualname__ = f"{function.__qualname__}_{label}"
    return copy


@functools.cache
def _say_once() -> None:
    notes.LOG.info("compiling for this machine, which takes some seconds and is done only once")


class _Watcher(event.Listener):
    """Says why a command pauses, and rests the garbage collector, which only slows numba down."""

    def __init__(self) -> None:
        self._collecting: list[bool] = []

    def on_start(self, happening: event.Event) -> None:
        self._collecting.append(gc.isenabled())
        if happening.data["dispatcher"].py_func.__qualname__.endswith(_VERSION):
            _say_once()
            gc.disable()

    def on_end(self, happening: event.Event) -> None:
        if self._collecting and self._collecting.pop():
            gc.enable()


event.register("numba:compile", _Watcher())
