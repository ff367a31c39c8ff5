"""The folder that a build writes: what is ours in it, and how a new book replaces the old."""

from __future__ import annotations

import filecmp
import json
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from wflo_lib._util.checks import InputError

STATE = ".wflo"  # the folder of the lock, the cache of runs and any unfinished build
# Executed notebooks, from which a later build with --only remakes the pages that it does not run.
CHAPTERS = f"{STATE}/chapters"
CACHE = f"{STATE}/cache"
# The site holds this file, and a copy stands beside the site.
PDF = "wflo.pdf"
_PUBLISHED = ("html", "results")
INVENTORY = ".wflo-files.json"


@contextmanager
def staged(out: Path, pdf: bool = False) -> Iterator[Path]:
    """Yield an empty folder. If the block succeeds, the book made there replaces that in `out`.

    With `pdf`, the block is to put a PDF in the site. Without, the last build's is removed.
    """
    for name in _PUBLISHED:
        _check_ours(out / name)
    try:
        (out / STATE).mkdir(parents=True, exist_ok=True)
        lock = FileLock(out / STATE / "lock", timeout=0).acquire()
    except Timeout:
        raise InputError(f"another build is writing to {out}") from None
    except OSError as error:
        raise InputError(f"cannot write to {out}: {error.strerror}") from None
    with lock:
        _recover(out)
        if pdf:
            _check_pdf(out)
        shutil.rmtree(out / STATE / "staging", ignore_errors=True)
        # A new name each time, since a chapter of a killed build may still be writing to the old.
        staging = out / STATE / "staging" / uuid.uuid4().hex[:8]
        (staging / CHAPTERS).mkdir(parents=True)
        yield staging  # left behind after a failure, for its logs and half-run notebooks
        for name in _PUBLISHED:
            _inventory_and_carry_over(out / name, staging / name)
        if pdf:
            _check_pdf(out)
            shutil.copyfile(staging / "html" / PDF, staging / PDF)
        _swap(out, staging)
        shutil.rmtree(staging.parent, ignore_errors=True)


def files(folder: Path) -> list[str]:
    """Return the paths of all the files below a folder, relative to it."""
    found = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return sorted(path.relative_to(folder).as_posix() for path in found)


def _inventory(folder: Path) -> set[str] | None:
    try:
        return {INVENTORY, *json.loads((folder / INVENTORY).read_bytes())["files"]}
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _check_ours(path: Path) -> None:
    is_free = not path.exists() or (path.is_dir() and not any(path.iterdir()))
    if path.is_symlink() or not (is_free or _inventory(path)):
        raise InputError(
            f"{path} was not made by `wflo build`, which would replace it; "
            "move it, or choose another folder with --out"
        )


def _has_our_pdf(out: Path) -> bool:
    """Whether the PDF is as the last build left it. One with a reader's notes in it is theirs."""
    copy, original = out / PDF, out / "html" / PDF
    is_listed = PDF in (_inventory(out / "html") or ()) and original.is_file()
    return is_listed and copy.is_file() and filecmp.cmp(copy, original, shallow=False)


def _check_pdf(out: Path) -> None:
    if os.path.lexists(out / PDF) and not _has_our_pdf(out):
        raise InputError(
            f"{out / PDF} is not as `wflo build` left it, and --pdf would replace it; "
            "move it, or choose another folder with --out"
        )


def _inventory_and_carry_over(old: Path, new: Path) -> None:
    """List the files that the build made, and carry over any that a reader put among the old."""
    _check_ours(old)
    inventory = json.dumps({"format": 1, "files": files(new)}, indent=0)
    (new / INVENTORY).write_text(inventory, encoding="utf-8")
    for name in sorted(set(files(old)) - (_inventory(old) or set())):
        if (new / name).exists():
            raise InputError(f"{old / name} was not made by `wflo build`; move it, and build again")
        (new / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(old / name, new / name, follow_symlinks=False)


def _swap(out: Path, staging: Path) -> None:
    """Replace the whole book or none of it. While ``previous`` exists, the swap is unfinished."""
    previous = out / STATE / "previous"
    (previous / STATE).mkdir(parents=True)
    try:
        if _has_our_pdf(out):
            (out / PDF).rename(previous / PDF)
        for name in (*_PUBLISHED, CHAPTERS):
            if (out / name).exists():
                (out / name).rename(previous / name)
            (staging / name).rename(out / name)
        if (staging / PDF).exists():
            (staging / PDF).rename(out / PDF)
        previous.rename(staging / "replaced")
    except OSError as error:
        raise InputError(f"cannot replace the book in {out}: {error.strerror}") from None
    finally:
        _recover(out)


def _recover(out: Path) -> None:
    """Put the last good book back after a swap that did not finish."""
    previous = out / STATE / "previous"
    if (previous / "html").exists() and _has_our_pdf(out):
        (out / PDF).unlink()  # it belongs to the site that is about to go
    if (previous / PDF).exists():
        (previous / PDF).replace(out / PDF)
    for name in (*_PUBLISHED, CHAPTERS):
        if (previous / name).exists():
            shutil.rmtree(out / name, ignore_errors=True)
            (previous / name).rename(out / name)
    shutil.rmtree(previous, ignore_errors=True)
