"""A shorter pipeline for functions that only compiled code calls. It nearly halves the first wait.

numba optimises each function and makes machine code of it, and then does both again inside every
caller. `InlineOnlyCompiler` leaves out the first time.
"""

import functools
from typing import Any

from numba.core.compiler import Compiler


class InlineOnlyCompiler(Compiler):
    """numba's own pipeline, for a function that is never called but from compiled code."""

    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        codegen = target.codegen()
        super().__init__(typing, target, _unfinished_library(codegen)(codegen, "inline"), *rest)


@functools.cache
def _unfinished_library(codegen: Any) -> Any:
    class NoEngine:
        def __getattr__(self, name: str) -> Any:
            return getattr(codegen, name)

        def set_env(self, *_: Any) -> None:
            pass

    library: Any = type(codegen.create_library(""))

    class UnfinishedLibrary(library):
        codegen = NoEngine()

        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            return 0

    return UnfinishedLibrary
