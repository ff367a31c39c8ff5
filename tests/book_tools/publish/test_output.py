from pathlib import Path

import pytest

from wflo_lib import InputError
from wflo_lib._book.publish import BuildError, output, results


def publish(out, text, pdf=False):
    with output.staged(out, pdf) as staging:
        for name in ("html", "results"):
            (staging / name).mkdir()
            (staging / name / f"{text}.txt").write_text(text)
        if pdf:
            (staging / "html" / "wflo.pdf").write_text(text)


def published(out):
    return sorted(path.relative_to(out).as_posix() for path in out.glob("*/*.txt"))


def test_a_new_book_replaces_all_of_the_old_one(tmp_path):
    publish(tmp_path, "old")
    publish(tmp_path, "new")
    assert published(tmp_path) == ["html/new.txt", "results/new.txt"]


@pytest.mark.parametrize("name", ["html", "results"])
def test_a_folder_that_is_not_ours_is_refused(tmp_path, name):
    (tmp_path / name).mkdir()
    (tmp_path / name / "thesis.txt").write_text("years of work")
    with pytest.raises(InputError, match="was not made by"):
        publish(tmp_path, "new")
    assert published(tmp_path) == [f"{name}/thesis.txt"]


def test_two_builds_cannot_share_a_folder(tmp_path):
    with pytest.raises(InputError, match="another build"), output.staged(tmp_path):
        publish(tmp_path, "second")


def test_the_pdf_is_replaced_or_removed_with_its_book(tmp_path):
    for text in ("old", "new"):
        publish(tmp_path, text, pdf=True)
        assert (tmp_path / "wflo.pdf").read_text() == text
    publish(tmp_path, "newer")
    assert not list(tmp_path.rglob("*.pdf"))


@pytest.mark.parametrize("was_built", [False, True])
def test_a_pdf_that_a_reader_made_or_changed_is_never_lost(tmp_path, was_built):
    publish(tmp_path, "old", pdf=was_built)
    (tmp_path / "wflo.pdf").write_text("my notes")
    with pytest.raises(InputError, match="wflo.pdf is not as"), output.staged(tmp_path, pdf=True):
        pytest.fail("the chapters would have run")
    publish(tmp_path, "new")
    assert (tmp_path / "wflo.pdf").read_text() == "my notes"


@pytest.mark.parametrize(
    ("had_pdf", "failing"), [(had, step) for had in (False, True) for step in range(8 + had)]
)
def test_a_swap_that_fails_at_any_step_leaves_the_old_book(tmp_path, monkeypatch, had_pdf, failing):
    publish(tmp_path, "old", had_pdf)
    rename, steps = Path.rename, iter(range(99))

    def unreliable(path, target):
        if next(steps) == failing:
            raise PermissionError(13, "in use")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", unreliable)
    with pytest.raises(InputError, match="in use"):
        publish(tmp_path, "new", pdf=True)
    assert published(tmp_path) == ["html/old.txt", "results/old.txt"]
    assert [path.read_text() for path in tmp_path.glob("*.pdf")] == ["old"] * had_pdf


def chapters_writing(tmp_path, **written):
    for chapter, (name, text) in written.items():
        path = tmp_path / chapter / "results" / name
        path.parent.mkdir(parents=True)
        path.write_text(text)
    return {chapter: tmp_path / chapter for chapter in written}


def test_runs_are_joined_by_column_name(tmp_path):
    folders = chapters_writing(
        tmp_path, a=("runs/a.csv", "seed,kw\n0,0.10\n"), b=("runs/b.csv", "kw,budget\n2,8x3\n")
    )
    results.gather(folders, tmp_path / "all")
    assert (tmp_path / "all" / "runs.csv").read_text() == "seed,kw,budget\n0,0.10,\n,2,8x3\n"


def test_two_chapters_cannot_write_different_files_under_one_name(tmp_path):
    folders = chapters_writing(tmp_path, a=("x.csv", "1"), b=("x.csv", "2"))
    with pytest.raises(BuildError, match="a and b both write x.csv"):
        results.gather(folders, tmp_path / "all")
