"""The exercises: their cells as committed, and what their checks said in the build."""

import ast
import inspect
import re
import subprocess
import sys

import nbformat
import pytest

from wflo_lib._book.lookup import chapter_function
from wflo_lib._book.publish.execute import EXECUTED
from wflo_lib._book.publish.exercises import verdicts
from wflo_lib._book.publish.output import CHAPTERS
from wflo_lib._book.publish.source import BookSource, tags
from wflo_lib._util.files import source_path

SOURCE = BookSource(source_path())
ROLES = {"exercise", "answer", "check", "mistake", "solution"}
each_chapter = pytest.mark.parametrize("name", SOURCE.chapters)


def split(name):
    """Return the code of a chapter's lesson, and each exercise's cells as (role, cell)."""
    lesson, exercises = [], []
    for cell in SOURCE.notebook(name).cells:
        (role,) = ROLES & set(tags(cell)) or [None]
        if role == "exercise":
            exercises.append([])
        if role:
            exercises[-1].append((role, cell))
        elif cell.cell_type == "code":
            lesson.append(cell.source)
    return lesson, exercises


def code(exercise, *roles):
    return [cell.source for role, cell in exercise if role in roles and cell.cell_type == "code"]


def judge(exercise):
    (cell,) = code(exercise, "check")
    return chapter_function(
        "wflo_lib._book.checks", re.fullmatch(r'exercises.check\("(.*)"\)', cell)[1]
    )


def bound(cells):
    """Return the names that this code gives a value outside any function or comprehension."""
    names, nodes = set(), [ast.parse("\n".join(cells))]
    for node in nodes:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif not isinstance(node, ast.comprehension | ast.Lambda):
            nodes.extend(ast.iter_child_nodes(node))
    return names


@each_chapter
def test_each_exercise_has_a_starter_and_a_solution_and_two_in_three_a_check(name):
    roles = [" ".join(role for role, _ in exercise) for exercise in split(name)[1]]
    for found in roles:
        assert re.fullmatch("exercise answer( check( mistake)+)?( solution)+", found)
    assert 3 * sum("check" in found for found in roles) >= 2 * len(roles)


@each_chapter
def test_an_exercise_needs_only_the_lesson(name, tmp_path):
    """A student may skip any exercise, and has none of the solutions."""
    lesson, exercises = split(name)
    for number, exercise in enumerate(exercises, start=1):
        for roles in ("answer", "check"), ("solution",):
            text = "\n".join(lesson + code(exercise, *roles))
            (tmp_path / f"{roles[0]}_{number}.py").write_text(text, encoding="utf-8")
        if code(exercise, "check"):
            assert set(list(inspect.signature(judge(exercise)).parameters)[1:]) <= bound(lesson)
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select=F821"]
    undefined = subprocess.run([*command, tmp_path], capture_output=True, text=True, timeout=120)
    assert undefined.returncode == 0, undefined.stdout


@each_chapter
def test_no_exercise_changes_what_a_check_relies_on(name):
    exercises = split(name)[1]
    judges = [judge(exercise) for exercise in exercises if code(exercise, "check")]
    needed = {each for j in judges for each in list(inspect.signature(j).parameters)[1:]}
    for exercise in exercises:
        assert not bound(code(exercise, "answer", "mistake", "solution")) & needed


@each_chapter
def test_the_solution_passes_and_the_starter_and_a_typical_mistake_do_not(book, name):
    executed = nbformat.read(book / CHAPTERS / name / EXECUTED, as_version=4)
    opening = {
        "answer": "This is not answered yet",
        "mistake": "✗ Not quite. Hint:",
        "solution": "✓ That is right.",
    }
    said = list(verdicts(executed))
    for number, judged, words in said:
        assert words.startswith(opening[judged]), f"exercise {number}, {judged}"
        assert judged == "solution" or not re.search(r"\bright\b", words)
    # Only a quick build runs the mistakes, which are otherwise raw cells.
    ran = [c for c in executed.cells if "mistake" in tags(c) and c.cell_type == "code"]
    checks = sum(bool(code(exercise, "check")) for exercise in split(name)[1])
    assert len(said) == 2 * checks + len(ran)
