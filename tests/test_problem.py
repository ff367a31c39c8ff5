import gc
import pickle
import subprocess
import sys
import weakref
from dataclasses import replace

import pytest

import wflo_lib as wflo


def test_a_fingerprint_follows_the_content_and_survives_pickling():
    problem = wflo.load_problem("mosetti-b")
    wflo.evaluate(problem, [[0, 0]])
    assert pickle.loads(pickle.dumps(problem)).fingerprint() == problem.fingerprint()
    others = [
        replace(problem, wake="jensen-rotor"),
        replace(problem, spacing_m=201),
        replace(problem, site=wflo.Site.rectangle(0, 0, 2000, 2001)),
        replace(problem, wind=problem.wind.refined(5)),
        replace(problem, turbine=replace(problem.turbine, diameter_m=41)),
    ]
    assert len({each.fingerprint() for each in [problem, *others]}) == 6


def test_a_problem_cannot_be_changed_in_place():
    with pytest.raises(ValueError, match="read-only"):
        wflo.load_problem("mosetti-b").wind.probability[0] = 1


def test_another_turbine_keeps_the_spacing_in_diameters():
    turbine = wflo.load_problem("iea37-16").turbine
    assert wflo.load_problem("mosetti-b", turbine=turbine).spacing_m == 5 * 130


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("mosetti-d", {}, "mosetti-a, mosetti-b, mosetti-c, iea37-16"),
        ("mosetti-a", {"wake": "park"}, "jensen, jensen-rotor, jensen-area, gaussian"),
        ("mosetti-a", {"spacing": -1}, "spacing"),
        ("mosetti-a", {"wake_expansion": float("nan")}, "expansion"),
        ("mosetti-a", {"turbulence": 10}, "write 10% as 0.1"),
        ("mosetti-a", {"direction_step": 0}, "direction step"),
    ],
)
def test_a_bad_problem_is_refused_with_its_cause(name, changes, cause):
    with pytest.raises(wflo.InputError, match=cause):
        wflo.load_problem(name, **changes)


def test_importing_the_library_loads_nothing_heavy():
    code = "import sys, wflo_lib; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    heavy = {"sphinx", "matplotlib", "pandas", "shapely", "pyproj", "windIO", "openpyxl"}
    heavy |= {"py_wake", "joblib"}
    assert "numba" in loaded
    assert not heavy & set(loaded)


def test_released_problems_keep_their_fingerprints_until_a_newer_field_is_set():
    released = {"mosetti-b": "374def048b9f5d79", "horns-rev": "29f82c2b79ab2aee"}
    assert {name: wflo.load_problem(name).fingerprint()[:16] for name in released} == released
    assert (
        wflo.load_problem("mosetti-b", turbulence=0.1).fingerprint()[:16] != released["mosetti-b"]
    )


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"wake": "gaussian", "roughness": 0.01}, "--roughness has no effect on the gaussian wake"),
        ({"wake": "niayifar", "wake_expansion": 0.03}, "--wake-expansion has no effect"),
        ({"wake_expansion": 0.03, "roughness": 0.01}, "its expansion is given"),
        ({"turbulence": 0.1}, "--turbulence has no effect on the jensen wake"),
        ({"direction_step": 30}, "--direction-step has no effect"),
        ({"wake": "turbopark"}, "assumed a turbulence intensity of 0.1"),
        ({"wake": "turbopark", "turbulence": 0.06}, None),
        ({"wake": "gaussian"}, None),
        ({"roughness": 0.01, "direction_step": 10}, None),
    ],
)
def test_a_setting_that_does_nothing_says_so(changes, said, caplog):
    wflo.load_problem("mosetti-b", **changes)
    assert said in caplog.text if said else not caplog.text


def test_horns_rev_keeps_its_growth_only_among_jensen_s_wakes_and_takes_a_coarser_step():
    assert wflo.load_problem("horns-rev", wake="jensen-rotor").expansion == 0.04
    assert wflo.load_problem("horns-rev", wake="bastankhah").expansion == 0.0324555
    assert len(wflo.load_problem("horns-rev", direction_step=5).searched_wind.directions_deg) == 72


def test_what_is_compiled_goes_with_its_problem():
    problem = replace(wflo.load_problem("mosetti-b"), site=wflo.Site.circle(900))
    wflo.optimize(problem, 3, evaluations=5)
    gone = weakref.ref(problem), weakref.ref(problem.site)
    del problem
    gc.collect(), gc.collect()
    assert [reference() for reference in gone] == [None, None]
