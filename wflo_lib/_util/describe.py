"""Knowing a user's value or function by all that it depends on.

One walk through those things serves twice. `describe` returns what it finds as plain data, for a
digest that is stored. `Snapshot` notes where it found them, to tell at once if any has changed.
"""

import functools
import hashlib
import operator
import sys
import sysconfig
from collections.abc import Callable, Iterable
from pathlib import Path
from types import CodeType, FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any

import numpy as np

_PACKAGE = Path(__file__).resolve().parents[1]
_INSTALLED = tuple(sysconfig.get_path(key) for key in ("stdlib", "purelib", "platlib"))
_MUTABLE = (np.ndarray, list, dict, set)

# How to read a place, what it held, and how to compare the two.
_Watched = tuple[Callable[[], Any], Any, Callable[[Any, Any], bool]]


def digest(*parts: object) -> str:
    """Return a short digest of values whose `repr` says everything about them."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def describe(value: Any, versions: bool = True, slots: bool = True) -> Any:
    """Return plain data that changes when a value does: for a function, with all that it uses.

    An installed package is known by its name and, unless `versions` is false, its version. Study
    folders hold digests of this data, so its form must not change. Some were written before an
    object's slots were read, and `slots=False` gives their form.
    """
    return _Walk(versions, slots).describe(value)


class Snapshot:
    """All that a function depends on, as it is now."""

    def __init__(self, function: Any) -> None:
        self._seen: list[_Watched] = []
        _Walk(False, True, self._seen).describe(function)

    def is_stale(self) -> bool:
        """Say whether any of it has been replaced, or changed in place."""
        return not all(same(get(), then) for get, then, same in self._seen)

    def ignore_changes_so_far(self) -> None:
        """Stop watching whatever has changed, such as a count that the function keeps itself."""
        self._seen = [(get, then, same) for get, then, same in self._seen if same(get(), then)]


class _Walk:
    """One walk. If there is a list `seen`, each place that is read goes into it, with its value."""

    def __init__(self, versions: bool, slots: bool, seen: list[_Watched] | None = None) -> None:
        self._versions, self._slots, self._seen = versions, slots, seen
        self._described: set[Any] = set()
        self._under_way: set[int] = set()

    def describe(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or isinstance(value, str | bytes | int | float):
            return value
        if id(value) in self._under_way:
            return "itself"
        # Code is spelt out once, or modules that import one another would take for ever.
        if isinstance(value, ModuleType | FunctionType | type):
            if value in self._described:
                return value.__name__
            self._described.add(value)
        self._under_way.add(id(value))
        try:
            return (
                self._data(value)
                if isinstance(value, (*_MUTABLE, tuple, frozenset))
                else self._code_or_object(value)
            )
        finally:
            self._under_way.remove(id(value))

    def _data(self, value: Any) -> Any:
        if isinstance(value, _MUTABLE):
            self._read(lambda: value, copy=True)
        if isinstance(value, np.ndarray):
            items = value.tolist()
            return items if value.dtype.kind in "biuf" else self.describe(items)
        if isinstance(value, dict):
            return self._mapping(value)
        return (
            self._each(value)
            if isinstance(value, list | tuple)
            else sorted(self._each(value), key=repr)
        )

    def _code_or_object(self, value: Any) -> Any:
        if isinstance(value, functools.partial):
            return self._each([value.func, value.args, value.keywords])
        if isinstance(value, MethodType):
            return self._each([value.__func__, value.__self__])
        if isinstance(value, property):
            return self._each([value.fget, value.fset])
        if isinstance(value, CodeType):
            return [value.co_code, value.co_names, self.describe(value.co_consts)]
        if isinstance(value, ModuleType):
            if _is_installed(value):
                version = str(getattr(value, "__version__", "")) if self._versions else ""
                return [value.__name__, version]
            return self._members(value, [name for name in vars(value) if name[:2] != "__"])
        if isinstance(value, FunctionType | type) and _is_installed(
            sys.modules.get(value.__module__)
        ):
            package = sys.modules.get(value.__module__.partition(".")[0])
            return [value.__qualname__, self.describe(package)]
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type):
            names = [
                name for name, each in vars(value).items() if name[:2] != "__" or callable(each)
            ]
            return [self.describe(value.__bases__), self._members(value, names)]
        return self._object(value)

    def _function(self, function: FunctionType) -> Any:
        parts = ("__code__", "__defaults__", "__kwdefaults__")
        own = self._each(self._read(functools.partial(getattr, function, name)) for name in parts)
        cells = function.__closure__ or ()
        enclosed = self._each(self._read(functools.partial(_contents, cell)) for cell in cells)
        scope = function.__globals__
        names = sorted(names_in(function.__code__) & scope.keys())
        used = {name: self._read(functools.partial(scope.get, name)) for name in names}
        return [*own, enclosed, self._mapping(used)]

    def _object(self, value: Any) -> Any:
        if hasattr(value, "fingerprint"):
            return value.fingerprint()
        if hasattr(value, "__wrapped__"):
            return self.describe(value.__wrapped__)
        kind, attributes = type(value), getattr(value, "__dict__", None)
        if not _is_installed(sys.modules.get(kind.__module__)):
            found = [
                self.describe(kind),
                None if attributes is None else self._members(value, attributes),
            ]
            slots = self._slots and {
                name: self._read(functools.partial(getattr, value, name, None))
                for base in kind.__mro__
                for name, each in vars(base).items()
                if isinstance(each, MemberDescriptorType)
            }
            return [*found, self._mapping(slots)] if slots else found
        if self._seen is not None:  # a package's object may lead anywhere, so go no deeper
            for name in list(attributes or ()):
                self._read(functools.partial(getattr, value, name, None), copy=True)
            return None
        import joblib

        try:
            return joblib.hash(value)
        except Exception:  # an open file or a lock has no content to compare
            return kind.__qualname__

    def _members(self, owner: Any, names: Iterable[str]) -> Any:
        members = vars(owner)
        if not isinstance(owner, ModuleType):  # a new attribute may hide one of its class's
            self._read(functools.partial(_names_of, owner), copy=True)
        return self._mapping(
            {name: self._read(functools.partial(members.get, name)) for name in names}
        )

    def _each(self, values: Iterable[Any]) -> list[Any]:
        return [self.describe(value) for value in values]

    def _mapping(self, mapping: dict[Any, Any]) -> list[Any]:
        return sorted((self._each(pair) for pair in mapping.items()), key=repr)

    def _read(self, get: Callable[[], Any], copy: bool = False) -> Any:
        value = get()
        if self._seen is not None:
            by_content = copy and isinstance(value, _MUTABLE)
            self._seen.append(
                (get, value.copy(), _same) if by_content else (get, value, operator.is_)
            )
        return value


def _names_of(owner: Any) -> list[str]:
    return list(vars(owner))


def _contents(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # the enclosing function has not set it yet
        return None


def _same(now: Any, then: Any) -> bool:
    """Compare an array or a container with a shallow copy of it as it was."""
    if type(now) is not type(then):
        return False
    if isinstance(then, np.ndarray):
        return now.shape == then.shape and now.tobytes() == then.tobytes()
    if isinstance(then, dict):
        now, then = [*now, *now.values()], [*then, *then.values()]
    if isinstance(then, list):
        return len(now) == len(then) and all(a is b for a, b in zip(now, then))
    return bool(now == then)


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
