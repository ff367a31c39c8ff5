"""Letting Ctrl-C through where compiled code would wrap it in another error, or drop it."""

import _thread
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# What an interrupt becomes as a compiled function returns, an extension loads or a class is made.
_WRAPPERS = (SystemError, ImportError, RuntimeError)


def raise_if_interrupt(error: BaseException) -> None:
    """Raise the interrupt behind an error, if there is one."""
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, KeyboardInterrupt):
            raise cause
        cause = (cause.__cause__ or cause.__context__) if isinstance(cause, _WRAPPERS) else None


@contextmanager
def plain_interrupts() -> Iterator[None]:
    """See that Ctrl-C leaves the block as a KeyboardInterrupt."""
    usual = sys.unraisablehook

    def repeat(unraisable: Any) -> None:
        # Python drops what is raised in a callback, and the compiler makes many of those.
        if isinstance(unraisable.exc_value, KeyboardInterrupt):
            threading.Timer(0.01, _thread.interrupt_main).start()
        else:
            usual(unraisable)

    sys.unraisablehook = repeat
    try:
        yield
    except Exception as error:
        raise_if_interrupt(error)
        raise
    finally:
        sys.unraisablehook = usual
