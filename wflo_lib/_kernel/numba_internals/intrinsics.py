"""`calls`, in LLVM's own instructions. `plain_calls` has the same functions in plain numba."""

import math
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

# To its callers an intrinsic has no first argument, which numba's own annotation does not say.
intrinsic: Any = extending.intrinsic


def make_call(result: Any, arguments: tuple[Any, ...], nan_on_error: bool) -> Any:
    """Return ``call(address, (arguments))`` for compiled functions with this signature."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(result, arguments)
        function = builder.inttoptr(values[0], kind.as_pointer())
        given = cgutils.unpack_tuple(builder, values[1])
        status, value = context.call_conv.call_function(builder, function, result, arguments, given)
        if nan_on_error:
            return builder.select(status.is_error, value.type(math.nan), value)
        with cgutils.if_unlikely(builder, status.is_error):
            context.call_conv.return_status_propagate(builder, status)
        return value

    @intrinsic
    def call(typing: Any, address: Any, given: Any) -> Any:
        return result(types.intp, types.Tuple(arguments)), generate

    return call


def address_of(function: Any, signature: Any) -> int:
    """Compile a numba function to a signature, and return where its machine code starts."""
    function.compile(signature)
    made = function.overloads[signature.args]
    return made.library.get_pointer_to_function(made.fndesc.llvm_func_name)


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


@intrinsic
def trailing_zeros(typing: Any, bits: Any) -> Any:
    """Count the zeros below the lowest bit that is set."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], context.get_constant(types.boolean, False))

    return bits(bits), generate
