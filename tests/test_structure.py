"""The library's shape: which way imports point, and what modules may know of one another."""

import ast
import importlib.util
import re
from pathlib import Path

import pytest

import wflo_lib
from wflo_lib.wakes import WAKES

ROOT = Path(wflo_lib.__file__).parent
# From the bottom up. A module imports only from its own layer and those before it. A file that is
# named goes by its own entry, and not by its folder's.
LAYERS = [
    "_util _kernel/numba_internals _kernel/land _problems/geodesy",
    "wakes wind turbine site cost turbulence economics surroundings _problems/north",
    "_kernel cables",
    "problem _scoring",
    "farm layouts",
    "optimizers tours",
    "tradeoff",
    "readers _problems __init__",
    "study bridge benchmarks plots _report",
    "_book playground animate chapter exercises paper",
    "_cli",
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names.split()}
SOURCES = {
    path.relative_to(ROOT).with_suffix("").parts: ast.parse(path.read_text(encoding="utf-8"))
    for path in sorted(ROOT.rglob("*.py"))
    if "_source" not in path.parts
}
MODULES = {parts[:-1] if parts[-1] == "__init__" else parts for parts in SOURCES}
NAMED_TUPLE = {"_replace", "_asdict", "_fields", "_make"}


def imports(parts):
    """Yield each of our own names that a module imports, as the parts of its path."""
    for node in ast.walk(SOURCES[parts]):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        if isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            module = importlib.util.resolve_name(relative, ".".join(["wflo_lib", *parts[:-1]]))
            names = [f"{module}.{alias.name}" for alias in node.names]
        yield from (tuple(name.split(".")[1:]) for name in names if name.startswith("wflo_lib."))


def level(parts):
    return LEVEL.get("/".join(parts[:2]), LEVEL.get(parts[0], LEVEL["__init__"]))


def test_imports_point_down():
    assert {parts[0] for parts in SOURCES} == {name.split("/")[0] for name in LEVEL}
    upwards = [
        (parts, target)
        for parts in SOURCES
        for target in imports(parts)
        if level(target) > level(parts)
        # The book prints the commands' help.
        and (parts, target[0]) != (("_book", "publish", "build"), "_cli")
    ]
    assert upwards == []


def test_no_private_file_lies_at_the_root():
    assert [path.name for path in ROOT.glob("_*.*")] == ["__init__.py"]


def test_no_module_imports_another_s_private_name():
    private = [
        (parts, target)
        for parts in SOURCES
        for target in imports(parts)
        if target[-1].startswith("_") and target not in MODULES
    ]
    assert private == []


@pytest.mark.parametrize("parts", SOURCES, ids="/".join)
def test_no_module_uses_another_s_private_attribute(parts):
    attributes = [node for node in ast.walk(SOURCES[parts]) if isinstance(node, ast.Attribute)]
    own = {
        node.attr for node in attributes if ast.unparse(node.value) in ("self", "cls", "super()")
    }
    used = {node.attr for node in attributes if node.attr[0] == "_" and node.attr[1] != "_"}
    own |= {"_cache", "_impl"} if "numba_internals" in parts else set()
    assert used - own - NAMED_TUPLE - {"_exit", "_getframe", "_SubParsersAction"} == set()


def test_numba_s_insides_are_used_in_one_folder():
    insides = re.compile(
        r"numba\.(core|extending)|llvmlite|\.overloads|get_overload|pipeline_class|_nrt"
    )
    users = {parts[:2] for parts, tree in SOURCES.items() if insides.search(ast.unparse(tree))}
    assert users - {("study", "_identity")} == {("_kernel", "numba_internals")}


def test_nothing_branches_on_a_wake_s_name():
    branches = [
        (parts, node.lineno)
        for parts, tree in SOURCES.items()
        if parts != ("readers", "_windio", "wake")  # some of windIO's names are ours too
        for node in ast.walk(tree)
        if isinstance(node, ast.Compare)
        and any(isinstance(leaf, ast.Constant) and leaf.value in WAKES for leaf in ast.walk(node))
    ]
    assert branches == []


def test_no_chapter_imports_a_private_name():
    """Readers keep their copies of the chapters, and those must go on working."""
    notebooks = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
    private = re.compile(r"wflo_lib(\.\w+)*(\.| import (\w+, )*)_[a-z]")
    assert notebooks
    assert [each.name for each in notebooks if private.search(each.read_text("utf-8"))] == []
