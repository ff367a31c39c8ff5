"""Which of numba's insides are there to be used."""

from functools import reduce
from importlib import import_module

import numba

JIT_DISABLED = bool(getattr(numba.config, "DISABLE_JIT", False))


def present(owner: str, *names: str) -> bool:
    """Say whether ``module`` or ``module:attribute.attribute`` exists, and has all these names."""
    module, _, path = owner.partition(":")
    try:
        found = reduce(getattr, path.split(".") if path else [], import_module(module))
    except (ImportError, AttributeError):
        return False
    return all(hasattr(found, name) for name in names)


def has_option(name: str) -> bool:
    """Say whether `numba.njit` takes an option that it does not document."""
    return present("numba.core.cpu:CPUTargetOptions", name)


_CONTEXT = "numba.core.registry:cpu_target.target_context"
_CALL_CONVENTION = ("get_function_type", "call_function", "return_status_propagate", "return_exc")
_CGUTILS = ("unpack_tuple", "if_unlikely", "is_null", "is_not_null", "get_or_insert_function")
_PYTHON_API = ("float_from_double", "float_as_double", "call_function_objargs", "decref")

INTRINSICS = (
    not JIT_DISABLED
    and present(_CONTEXT, "get_python_api", "get_dummy_value", "get_constant")
    and present(f"{_CONTEXT}.call_conv", *_CALL_CONVENTION)
    and present("numba.core.cgutils", *_CGUTILS)
    and present("numba.core.pythonapi:PythonAPI", *_PYTHON_API)
    and present("numba.core.compiler:CompileResult", "library", "fndesc")
    and present("numba.core.funcdesc:FunctionDescriptor", "llvm_func_name")
    and present("numba.core.codegen:JITCodeLibrary", "get_pointer_to_function")
)
# A function that is never made into machine code of its own can have no wrappers either.
INLINING = (
    INTRINSICS
    and has_option("no_cpython_wrapper")
    and has_option("no_cfunc_wrapper")
    and present("numba.core.compiler", "Compiler")
    and present(_CONTEXT, "codegen")
    and present("numba.core.codegen:JITCPUCodegen", "create_library", "set_env")
    and present(
        "numba.core.codegen:JITCodeLibrary", "_optimize_final_module", "_finalize_final_module"
    )
)
COMPILE_EVENTS = present("numba.core.event", "Listener", "register")
