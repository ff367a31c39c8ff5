"""A wake model that is the user's own function."""

import math
from dataclasses import dataclass
from functools import partial
from types import SimpleNamespace

import numba
import numpy as np
import pytest

import wflo_lib as wflo
from wflo_lib.farm import MovingFarm, reference_power_kw

GROWTH = 0.04
TABLE = {"growth": 0.04}


def first_deficit(ct):
    return 1 - math.sqrt(1 - ct)


def cone(downwind_m, across_m, diameter_m, ct, growth=0.04):
    radius = diameter_m / 2 + growth * downwind_m
    return first_deficit(ct) * (diameter_m / 2 / radius) ** 2 if abs(across_m) < radius else 0


def by_global(s, c, d, ct):
    return cone(s, c, d, ct, GROWTH)


def by_table(s, c, d, ct):
    return cone(s, c, d, ct, TABLE["growth"])


class Cone:
    growth = 0.04

    def __call__(self, s, c, d, ct):
        return cone(s, c, d, ct, self.growth)


def as_for_arrays(s, c, d, ct):
    radius = d / 2 + 0.04 * s
    deficit = np.clip((1 - np.sqrt(1 - ct)) * (d / 2 / radius) ** 2, 0, 1)
    return np.where(np.abs(c) < radius, deficit, 0.0)


def bell(s, c, d, ct):
    sigma = 0.0324555 * s + d / np.sqrt(8)
    return (1 - np.sqrt(1 - ct * d**2 / (8 * sigma**2))) * np.exp(-(c**2) / (2 * sigma**2))


def power(name, layout, **changes):
    return wflo.evaluate(wflo.load_problem(name, **changes), layout).turbine_power_kw


LAYOUT = wflo.published_layout("biswas-b40") + np.random.default_rng(0).uniform(-40, 40, (40, 2))


@pytest.mark.parametrize(
    ("wake", "compiles"),
    [
        (cone, True),
        (as_for_arrays, True),
        (partial(cone, growth=0.04), True),
        (
            numba.njit(
                lambda s, c, d, ct: (
                    (abs(c) < d / 2 + 0.04 * s) * (1 - (1 - ct) ** 0.5) / (1 + 0.08 * s / d) ** 2
                )
            ),
            True,
        ),
        (by_table, False),
        (Cone(), False),
    ],
)
def test_a_function_gives_what_the_built_in_model_does(wake, compiles, caplog):
    expected = power("mosetti-c", LAYOUT, wake="jensen-rotor", wake_expansion=0.04)
    assert power("mosetti-c", LAYOUT, wake=wake) == pytest.approx(expected, rel=1e-12)
    assert ("runs in Python" not in caplog.text) == compiles


def test_it_does_so_with_a_thrust_curve_and_no_edge():
    layout = wflo.load_problem("horns-rev").layout[:30]
    ours, built_in = (
        power("horns-rev", layout, wake=w, direction_step=10) for w in (bell, "gaussian")
    )
    assert ours == pytest.approx(built_in, rel=1e-10)


def test_the_ants_take_the_same_way_as_under_the_built_in_model():
    own = wflo.load_problem("mosetti-b", wake=cone)
    built_in = wflo.load_problem("mosetti-b", wake="jensen-rotor", wake_expansion=0.04)
    first, second = (wflo.optimize(p, evaluations=20_000).layout for p in (own, built_in))
    assert first == pytest.approx(second)


@pytest.mark.parametrize(
    "wake",
    [
        lambda s, c, d, ct: 0.05,
        lambda s, c, d, ct: 0.1 / (1 + (c / d) ** 2),
        lambda s, c, d, ct: 0.2 if abs(c - 0.5 * s) < d else 0.0,
        lambda s, c, d, ct: 0.2 if abs(c) < d + 1e-3 * s**2 else 0.0,
        lambda s, c, d, ct: 0.2 if abs(c) < 5 * d * (1 - ct) else 0.0,
    ],
    ids=["everywhere", "long tails", "deflected", "flaring", "wide at low thrust"],
)
def test_an_odd_shape_is_followed_wherever_it_reaches(wake):
    problem = wflo.load_problem("mosetti-c", wake=wake)
    expected = reference_power_kw(problem, LAYOUT[:14])
    assert wflo.evaluate(problem, LAYOUT[:14]).turbine_power_kw == pytest.approx(
        expected, rel=1e-10
    )
    assert MovingFarm(problem, LAYOUT[:14]).turbine_power_kw == pytest.approx(expected, rel=1e-9)


def test_it_is_called_only_downwind_with_floats_and_across_is_to_the_left():
    calls = []

    def spy(*arguments):
        calls.append(arguments)
        return 0.1

    problem = wflo.load_problem("mosetti-a", wake=spy)
    wflo.evaluate(problem, [[0, 0]])
    assert min(call[0] for call in calls) > 0
    calls.clear()
    wflo.evaluate(problem, [[0, 400], [30, 0]])  # a north wind: east is to the left
    assert calls == [pytest.approx((400, 30, 40, 0.88))]
    assert {type(value) for value in calls[0]} == {float}


@pytest.mark.parametrize("wake", [by_global, by_table])
def test_a_changed_variable_is_noticed(wake, monkeypatch):
    problem = wflo.load_problem("mosetti-b", wake=wake)
    before = wflo.evaluate(problem, LAYOUT).power_kw, problem.fingerprint()
    monkeypatch.setitem(globals(), "GROWTH", 0.3)
    monkeypatch.setitem(TABLE, "growth", 0.3)
    expected = power("mosetti-b", LAYOUT, wake="jensen-rotor", wake_expansion=0.3)
    assert wflo.evaluate(problem, LAYOUT).turbine_power_kw == pytest.approx(expected)
    assert before[0] != expected.sum() and before[1] != problem.fingerprint()


def raises_far_away(s, c, d, ct):
    if s > 1500:
        raise ValueError("too far")
    return 0.0


@pytest.mark.parametrize(
    ("wake", "cause"),
    [
        (lambda s, c, d, ct: math.nan, r"downwind_m=.* returned NaN"),
        (lambda s, c, d, ct: 1.5, "returned 1.5; it must .* from 0 to 1"),
        (lambda s, c, d, ct: -0.1, "returned -0.1"),
        (lambda s, c, d, ct: None, "returned None"),
        (lambda s, c, d, ct: ct / (s - s), "raised ZeroDivisionError"),
        (lambda s, c, d, ct: math.sqrt(-s), "raised ValueError"),
        (raises_far_away, r"raises_far_away\(.*too far \(test_own_wake.py, line"),
        (lambda s, c: 0.1, r"must take \(downwind_m, across_m, diameter_m, ct\)"),
    ],
)
def test_a_fault_in_the_function_is_named(wake, cause):
    for use in wflo.evaluate, reference_power_kw, lambda p, _: wflo.optimize(p, evaluations=99):
        with pytest.raises(wflo.InputError, match=cause):
            use(wflo.load_problem("mosetti-b", wake=wake), LAYOUT)


def by_array(s, c, d, ct, growths):
    return cone(s, c, d, ct, growths[0])


@dataclass(slots=True)
class SlottedCone:
    growths: np.ndarray

    def __call__(self, s, c, d, ct):
        return cone(s, c, d, ct, self.growths[0])


def in_a_namespace(growths):
    settings = SimpleNamespace(growths=growths)
    return lambda s, c, d, ct: cone(s, c, d, ct, settings.growths[0])


@pytest.mark.parametrize(
    "make",
    [
        lambda growths: partial(by_array, growths=growths),
        lambda growths: lambda s, c, d, ct, k=growths: cone(s, c, d, ct, k[0]),
        lambda growths: partial(lambda k, s, c, d, ct: cone(s, c, d, ct, k[0][0]), (growths,)),
        SlottedCone,
        in_a_namespace,
    ],
    ids=["partial", "default", "within a tuple", "slots", "namespace"],
)
def test_an_array_that_is_changed_in_place_is_noticed(make):
    growths = np.array([0.04])
    problem = wflo.load_problem("mosetti-b", wake=make(growths))
    for growths[0] in 0.04, 0.3:
        expected = power("mosetti-b", LAYOUT, wake="jensen-rotor", wake_expansion=growths[0])
        assert wflo.evaluate(problem, LAYOUT).turbine_power_kw == pytest.approx(expected)
