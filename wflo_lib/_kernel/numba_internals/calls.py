"""Calls out of compiled code: to other compiled code by its address, and to Python.

A loop that is handed an address is compiled once, whichever wake or goal it is run with, and an
exception on the far side passes back through it as usual. numba's own first-class functions
swallow exceptions and cost microseconds to pass in, so these use its extension interface.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import extending, typeof, types
from numba.core import cgutils

from wflo_lib._util.checks import Array

# To its callers an intrinsic has no first argument, which numba's own annotation does not say.
intrinsic: Any = extending.intrinsic


class CallbackType:
    """A signature. Compiled code writes ``call(address, (arguments))`` for any function of it.

    With `nan_on_error`, an exception in the function gives NaN, and goes no further.
    """

    def __init__(self, result: Any, *arguments: Any, nan_on_error: bool = False) -> None:
        self._signature = result(*arguments)

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            kind = context.call_conv.get_function_type(result, arguments)
            function = builder.inttoptr(values[0], kind.as_pointer())
            given = cgutils.unpack_tuple(builder, values[1])
            status, value = context.call_conv.call_function(
                builder, function, result, arguments, given
            )
            if nan_on_error:
                return builder.select(status.is_error, value.type(math.nan), value)
            with cgutils.if_unlikely(builder, status.is_error):
                context.call_conv.return_status_propagate(builder, status)
            return value

        @intrinsic
        def call(typing: Any, address: Any, given: Any) -> Any:
            return result(types.intp, types.Tuple(arguments)), generate

        self.call = call

    def address(self, function: Any) -> int:
        """Compile a numba function to this signature. The address lasts as long as the function."""
        function.compile(self._signature)
        made = function.overloads[self._signature.args]
        return made.library.get_pointer_to_function(made.fndesc.llvm_func_name)


class MoveCallback(NamedTuple):
    """A compiled question about a move: a function's address, or 0, and the arrays that it needs.

    The function takes (plug, xs, ys, i, x, y), for the move of turbine i to (x, y), and returns a
    float. It is compiled only for a problem that asks that question.
    """

    address: int
    terms: Array
    table: Array
    scratch: Array


NO_CALLBACK = MoveCallback(0, np.empty((0, 0)), np.empty((0, 0)), np.empty(0))
_FLOAT, _ROW = types.float64, types.float64[::1]
_MOVE_CALLBACK = CallbackType(_FLOAT, typeof(NO_CALLBACK), _ROW, _ROW, types.int64, _FLOAT, _FLOAT)
call_move_callback = _MOVE_CALLBACK.call
move_callback_address = functools.cache(_MOVE_CALLBACK.address)


@intrinsic
def call_python(typing: Any, address: Any, given: Any) -> Any:
    """Call the Python function whose `id` is `address` with a tuple of floats, for a float."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        api = context.get_python_api(builder)
        floats = [api.float_from_double(x) for x in cgutils.unpack_tuple(builder, values[1])]
        answer = api.call_function_objargs(builder.inttoptr(values[0], api.pyobj), floats)
        for number in floats:
            api.decref(number)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, answer)):
            context.call_conv.return_exc(builder)
        value = api.float_as_double(answer)
        api.decref(answer)
        return value

    return types.float64(types.intp, types.UniTuple(types.float64, len(given))), generate


@intrinsic
def check_interrupt(typing: Any) -> Any:
    """Let Python raise KeyboardInterrupt here, if Ctrl-C has been pressed."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(32), [])
        check = cgutils.get_or_insert_function(builder.module, kind, "PyErr_CheckSignals")
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, builder.call(check, []))):
            context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return types.none(), generate
