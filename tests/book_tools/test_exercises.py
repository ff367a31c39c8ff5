"""What a check says to an answer. tests/book/test_exercises.py tries each chapter's checks."""

import numpy as np
import pytest

from wflo_lib import InputError, exercises
from wflo_lib._book.checks.answers import Answers, Unanswered, WrongAnswer, compare
from wflo_lib.chapter import drawing

BY_HAND = "one-wake/rotor-by-hand"  # with a thrust coefficient of 3/4: 1/4, and the root of 3/2


@pytest.fixture
def verdict(capsys):
    def ask(exercise, **names):
        exercises.check(exercise, names)
        return capsys.readouterr().out

    return ask


@pytest.mark.parametrize("induction", [0.25, np.float32(0.25), [0.25], np.array(0.25), "0.25"])
def test_a_right_answer_passes_in_any_form_and_to_three_figures(verdict, induction):
    assert verdict(BY_HAND, induction=induction, widening=1.22) == "✓ That is right.\n"


@pytest.mark.parametrize(
    ("induction", "words"),
    [
        (..., "not answered yet: fill in `induction`"),
        (None, "`induction` is None"),
        (0.75, "blowing backwards"),
        (25, "100 times too large"),
        (-0.25, "check the sign"),
        (0.26, "equation 6"),
        (np.nan, "NaN"),
        (np.inf, "equation 6"),
        ([0.25, 0.25], "one number"),
        ("a quarter", "made of numbers"),
        (print, "made of numbers"),
    ],
)
def test_any_other_answer_gets_a_hint_that_does_not_give_it_away(verdict, induction, words):
    said = verdict(BY_HAND, induction=induction, widening=1.22)
    assert words in said and "✓" not in said and "0.25" not in said


def test_a_check_reads_the_notebook_s_own_variables(capsys):
    exec(f"check({BY_HAND!r})", {"check": exercises.check, "induction": 0.25, "widening": 1.5**0.5})
    assert "✓" in capsys.readouterr().out


def test_a_check_follows_the_chapter_s_variables(verdict):
    for needed_m, mark in [(1000, "✓"), (2000, "✗")]:
        names = {"far_enough_m": 1000, "power_kept": lambda s, _, at=needed_m: 0.95 * s / at}
        assert verdict("one-wake/far-enough", **names).startswith(mark)


@pytest.mark.parametrize(
    ("exercise", "names", "words"),
    [
        ("one-wake/far-enough", {}, "until the cells above have run"),
        ("one-wake/far-enough", {"far_enough_m": 1, "power_kept": 3}, "chapter's names (power_k"),
        ("one-wake/compare", {}, "nothing called"),
        ("no-such/thing", {}, "nothing called"),
        (7, {}, "nothing called"),
    ],
)
def test_a_check_that_cannot_be_made_says_why_and_does_not_raise(verdict, exercise, names, words):
    assert words in verdict(exercise, **names)


@pytest.mark.parametrize(
    ("function", "outcome", "words"),
    [
        (lambda x: ..., Unanswered, "f"),
        (lambda x: 2.0 * ..., Unanswered, "f"),
        (lambda x: (1, ...), Unanswered, "f"),
        (lambda x: None, WrongAnswer, "return"),
        (lambda x: 1 / 0, WrongAnswer, "ZeroDivisionError"),
        (3, WrongAnswer, "should be a function"),
    ],
)
def test_a_student_s_function_that_fails_is_told_from_one_left_blank(function, outcome, words):
    with pytest.raises(outcome, match=words):
        Answers({"f": function}).function("f")(1)


def test_a_student_s_function_cannot_change_the_check_s_arrays():
    layout = np.ones(2)
    assert not Answers({"f": lambda x: np.multiply(x, 0, out=x)}).function("f")(layout).any()
    assert layout.all()


def test_one_number_does_not_pass_for_an_array_of_them():
    with pytest.raises(WrongAnswer, match=r"shape \(2,\)"):
        compare(1, [1, 1], "")


def test_an_unknown_drawing_is_named():
    with pytest.raises(InputError, match="one-wake/nothing"):
        drawing("one-wake/nothing")
