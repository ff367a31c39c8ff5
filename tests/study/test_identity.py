import ast
import importlib.util

import pytest

from wflo_lib._util import describe
from wflo_lib.study import _identity

SOURCE = """
import numpy as np
STEP = {"m": 10.0}
class Mover:
    def move(self, x):
        return x + 1
def helper(x, scale=2):
    return helper(x - 1) if x else Mover().move(STEP["m"]) * scale
def make(k):
    def optimiser(objective, rng):
        return [np.sin(helper(k)) for _ in "ab"]
    return optimiser
optimiser = make(3)
"""


def digest(source):
    names = {"__name__": "__main__"}
    exec(source, names)
    return describe.digest(describe.describe(names["optimiser"]))


def test_a_function_is_the_same_wherever_it_stands_in_its_file():
    assert digest(SOURCE) == digest("# a comment\nunused = 1\n" + SOURCE)


@pytest.mark.parametrize(
    ("old", "new"),
    [("10.0", "11.0"), ("x + 1", "x - 1"), ("=2", "=3"), ("make(3)", "make(4)"), ("sin", "cos")],
)
def test_a_function_changes_with_anything_that_it_uses(old, new):
    assert digest(SOURCE) != digest(SOURCE.replace(old, new))


def test_no_search_imports_a_module_that_the_digest_leaves_out():
    root = _identity._PACKAGE
    sources = [*root.glob("optimizers/**/*.py"), *root.glob("_kernel/**/*.py")]
    imported = set()
    for path in [*sources, root / "farm.py", root / "layouts.py", root / "problem.py"]:
        package = ".".join(path.parent.relative_to(root.parent).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                module = importlib.util.resolve_name(
                    "." * node.level + (node.module or ""), package
                )
                imported |= {f"{module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
    ours = {name.split(".")[1] for name in imported if name.startswith("wflo_lib.")}
    assert "farm" in ours
    assert not ours & _identity.UNUSED_BY_SEARCHES
