"""Calls out of compiled code: to other compiled code by its address, and to Python.

A loop that is given an address is compiled once, whichever wake or goal it is run with, and an
exception in the function called passes back through it as usual. numba's own first-class functions
swallow exceptions and cost microseconds to pass in, so they are not used.
"""

from importlib import import_module
from typing import Any

from .hooks import INTRINSICS

_calls: Any = import_module(".intrinsics" if INTRINSICS else ".plain_calls", __package__)

call_python = _calls.call_python
check_interrupt = _calls.check_interrupt
trailing_zeros = _calls.trailing_zeros


class CallbackType:
    """A signature. Compiled code writes ``call(address, (arguments))`` for any function of it.

    With `nan_on_error`, an exception in the function gives NaN, and goes no further.
    """

    def __init__(self, result: Any, *arguments: Any, nan_on_error: bool = False) -> None:
        self._signature = result(*arguments)
        self.call = _calls.make_call(result, arguments, nan_on_error)

    def address(self, function: Any) -> int:
        """Compile a numba function to this signature. The address lasts as long as the function."""
        return _calls.address_of(function, self._signature)
