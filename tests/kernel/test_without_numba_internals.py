"""The library still works, and gives the same results, when numba's insides change or it is off."""

import json
import os
import subprocess
import sys

import pytest

# `hide` makes numba's attribute vanish for `hasattr` on its class or module, as a rename would,
# while wflo is imported. numba itself still needs it, so it is put back before anything is run.
PRELUDE = """
import importlib, json, sys
import numba
from numba.core.registry import cpu_target
cpu_target.target_context, numba.njit(lambda: 0)

def hide(place):
    module, *path, name = place.replace(":", " ").split()
    owner = importlib.import_module(module)
    for step in path:
        owner = getattr(owner, step)
    owner = next(each for each in getattr(owner, "__mro__", [owner]) if name in vars(each))
    value = vars(owner)[name]
    delattr(owner, name)
    return owner, name, value

hidden = [hide(place) for place in sys.argv[1:]]
import wflo_lib as wflo
from wflo_lib._kernel.numba_internals import hooks, jit
for each in hidden:
    setattr(*each)
"""
SEARCH = """
problem = wflo.load_problem("mosetti-b")
found = [wflo.evaluate(problem, wflo.published_layout("biswas-b40")).power_kw]
found += wflo.optimize(problem, 20, ants=20, iterations=5).layout.ravel().tolist()
"""
EVERYTHING = """
def cone(s, c, d, ct):
    return 0.3 * d / (d + 0.1 * s) if abs(c) < d / 2 + 0.05 * s else 0.0

def westward(layout, score):
    return score.power_kw - layout[:, 0].sum()

farm = wflo.load_problem("horns-rev", wake="niayifar", direction_step=30, turbine_class="IC")
score = wflo.evaluate(farm, farm.layout[:10])
found += [score.power_kw, *score.turbulence_ratio]
found += [wflo.evaluate(wflo.load_problem("mosetti-b", wake=cone), [[0, 0], [0, 300]]).power_kw]
found += [wflo.optimize(problem, 5, "annealing", evaluations=64, goal=westward).value]
found += [wflo.optimize(wflo.load_problem("iea37-16"), 6, evaluations=60).value]
"""
ONE_KERNEL = "found = wflo.Site.circle(5).project([[6, 8]]).ravel().tolist()"


def run(code, *hidden, **environment):
    script = f"{PRELUDE}\n{code}\nprint(json.dumps(found))"
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script, *hidden],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def as_usual(code):
    names = {"wflo": __import__("wflo_lib")}
    exec(code, names)
    return names["found"]


def test_the_installed_numba_has_every_hook():
    """If it fails, the library works, but more slowly: bring `numba_internals` up to date."""
    from wflo_lib._kernel import land
    from wflo_lib._kernel.numba_internals import hooks

    assert hooks.INTRINSICS and hooks.INLINING and hooks.COMPILE_EVENTS
    assert land.project_all.stats.cache_path is not None


def test_with_the_compiler_switched_off_all_runs_in_python():
    code = SEARCH + EVERYTHING
    assert run(code, NUMBA_DISABLE_JIT="1") == pytest.approx(as_usual(code), rel=1e-9)


def test_without_the_calling_convention_calls_go_through_python():
    code = SEARCH + "assert not hooks.INTRINSICS and not hooks.INLINING\n"
    gone = "numba.core.callconv:CPUCallConv call_function"
    assert run(code, gone) == pytest.approx(as_usual(SEARCH), rel=1e-9)


@pytest.mark.parametrize(
    ("gone", "effect"),
    [
        (["numba.core.codegen:JITCodeLibrary _finalize_final_module"], "not hooks.INLINING"),
        (["numba.core.event:register"], "not hooks.COMPILE_EVENTS"),
        (
            [
                f"numba.core.cpu:CPUTargetOptions {option}"
                for option in ("_nrt", "forceinline", "no_cfunc_wrapper", "no_cpython_wrapper")
            ],
            "list(jit._OPTIONS) == ['error_model'] and not hooks.INLINING",
        ),
    ],
    ids=["pipeline", "events", "options"],
)
def test_without_a_hook_its_trick_is_left_out(gone, effect):
    assert run(f"assert {effect}\n{ONE_KERNEL}", *gone) == pytest.approx([3, 4])


def test_nothing_is_cached_unless_the_cache_is_seen_to_go_by_the_function_s_name(monkeypatch):
    from numba.core.caching import CacheImpl

    from wflo_lib._kernel.numba_internals.jit import jit

    def double(x):
        return 2 * x

    monkeypatch.setattr(CacheImpl, "filename_base", "by-line-number")
    compiled = jit(double)
    assert compiled(4) == 8 and compiled.stats.cache_path is None


def test_without_overloads_to_pick_from_the_function_itself_is_called():
    from wflo_lib._kernel.numba_internals.jit import for_arguments

    assert for_arguments(abs, 1.0)(-2.0) == 2
