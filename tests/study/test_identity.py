import ast
import importlib.util
import json
from dataclasses import dataclass, replace

import numpy as np
import pytest
import shapely

import wflo_lib as wflo
from wflo_lib._util import describe
from wflo_lib.study import _identity, run_study, shared_runs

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


def on_another_processor(problem):
    """Move every computed number by one unit in its last place."""
    probability = np.nextafter(problem.wind.probability, 1)
    shape = shapely.transform(problem.site.shape, lambda xy: np.nextafter(xy, np.inf))
    wind = replace(problem.wind, probability=probability)
    return replace(problem, wind=wind, site=wflo.Site.from_shape(shape, problem.site.crs))


def small_study(problem, out, **changes):
    return run_study(
        problem, "random", runs=1, turbines=3, evaluations=2, out=out, jobs=1, **changes
    )


def test_a_problem_is_the_same_whatever_its_last_bits(tmp_path, monkeypatch):
    here = wflo.load_problem("horns-rev", direction_step=30)
    there = on_another_processor(here)
    assert not np.array_equal(here.wind.probability, there.wind.probability)
    assert here.fingerprint() == there.fingerprint()
    monkeypatch.setenv("WFLO_CACHE", str(tmp_path))
    for problem in here, there:
        shared_runs(problem, "random", 3, [0], 2)
    assert len(list(tmp_path.glob("*/*.npz"))) == 1


def test_a_study_resumes_even_where_rounding_goes_the_other_way(tmp_path):
    def with_edge(x):
        return replace(wflo.load_problem("mosetti-b"), site=wflo.Site.rectangle(0, 0, x, 2000))

    below, above = with_edge(2000.0005 - 1e-12), with_edge(2000.0005 + 1e-12)
    assert below.fingerprint() != above.fingerprint()
    assert small_study(below, tmp_path)["seconds"].equals(small_study(above, tmp_path)["seconds"])
    with pytest.raises(wflo.InputError, match="mosetti-b has changed"):
        small_study(with_edge(2000.01), tmp_path)


def test_a_slightly_different_weibull_wind_is_another_problem(tmp_path):
    def with_scale(a):
        wind = wflo.WindRose.from_weibull([0, 180], [0.5, 0.5], [a, 9], [2, 2])
        return wflo.load_problem("mosetti-b", wind=wind, direction_step=180)

    small_study(with_scale(8), tmp_path)
    with pytest.raises(wflo.InputError, match="mosetti-b has changed"):
        small_study(with_scale(8.0001), tmp_path)


@dataclass(slots=True)
class Westward:
    kw_per_m: float

    def __call__(self, layout, score):
        return score.power_kw - self.kw_per_m * layout[:, 0].sum()


@pytest.mark.parametrize("digested_without_slots", [False, True])
def test_a_goal_is_known_by_its_slots_too(tmp_path, digested_without_slots):
    small_study("mosetti-b", tmp_path, goal=Westward(1.0))
    if digested_without_slots:  # as the second release did
        content = json.loads((tmp_path / "study.json").read_text())
        described = describe.describe(Westward(1.0), versions=False, slots=False)
        content["settings"]["goal"]["code"] = describe.digest(described)
        (tmp_path / "study.json").write_text(json.dumps(content))
    with pytest.raises(wflo.InputError, match="the goal Westward has changed"):
        small_study("mosetti-b", tmp_path, goal=Westward(2.0))
    assert len(small_study("mosetti-b", tmp_path, goal=Westward(1.0))) == 1
