"""Digests of values and of functions, which change whenever a result that uses them could."""

import functools
import hashlib
import sys
import sysconfig
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_PACKAGE = Path(__file__).resolve().parents[1]
_INSTALLED = tuple(sysconfig.get_path(key) for key in ("stdlib", "purelib", "platlib"))


def digest(*parts: object) -> str:
    """Return a short digest of values whose `repr` says everything about them."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def describe(
    value: Any,
    within: frozenset[int] = frozenset(),
    met: set[Any] | None = None,
    versions: bool = True,
) -> Any:
    """Return plain data that changes when a value does: for a function, with all that it uses.

    An installed package is known by its name and, unless `versions` is false, its version.
    """
    met = set() if met is None else met
    if id(value) in within:
        return "itself"
    # Code is spelt out once, or modules that import one another would take for ever.
    if isinstance(value, ModuleType | FunctionType | type):
        if value in met:
            return value.__name__
        met.add(value)
    inner = functools.partial(describe, within=within | {id(value)}, met=met, versions=versions)
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | bytes | int | float):
        return value
    if isinstance(value, list | tuple):
        return [inner(item) for item in value]
    if isinstance(value, dict):
        return sorted(([inner(key), inner(item)] for key, item in value.items()), key=repr)
    if isinstance(value, set | frozenset):
        return sorted(map(inner, value), key=repr)
    if isinstance(value, np.ndarray):
        return inner(value.tolist())
    if isinstance(value, functools.partial):
        return inner([value.func, value.args, value.keywords])
    if isinstance(value, MethodType):
        return inner([value.__func__, value.__self__])
    if isinstance(value, property):
        return inner([value.fget, value.fset])
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, inner(value.co_consts)]
    if isinstance(value, ModuleType):
        if _is_installed(value):
            return [value.__name__, str(getattr(value, "__version__", "")) if versions else ""]
        return inner({k: v for k, v in vars(value).items() if not k.startswith("__")})
    if isinstance(value, FunctionType | type) and _is_installed(sys.modules.get(value.__module__)):
        return [value.__qualname__, inner(sys.modules.get(value.__module__.partition(".")[0]))]
    if isinstance(value, FunctionType):
        names = sorted(names_in(value.__code__) & value.__globals__.keys())
        used = {name: value.__globals__[name] for name in names}
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        return inner([value.__code__, value.__defaults__, value.__kwdefaults__, enclosed, used])
    if isinstance(value, type):
        members = {k: v for k, v in vars(value).items() if k[:2] != "__" or callable(v)}
        return inner([value.__bases__, members])
    if hasattr(value, "fingerprint"):
        return value.fingerprint()
    if hasattr(value, "__wrapped__"):
        return inner(value.__wrapped__)
    if not _is_installed(sys.modules.get(type(value).__module__)):
        return inner([type(value), getattr(value, "__dict__", None)])
    import joblib

    try:
        return joblib.hash(value)
    except Exception:  # an open file or a lock has no content to compare
        return type(value).__qualname__


def names_in(code: CodeType) -> set[str]:
    """Return the global and attribute names that some code uses, its inner functions' too."""
    nested = (names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*nested)


def _is_installed(module: ModuleType | None) -> bool:
    """Tell a package, known by its version, from a reader's own code, known by its content."""
    if module is None or module.__name__ == "__main__":
        return False
    file = getattr(module, "__file__", None)
    return file is None or file.startswith((*_INSTALLED, str(_PACKAGE)))
