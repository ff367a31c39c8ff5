"""How long each chapter takes a student: run alone, on one core, with no searches cached.

    uv run python benchmarks/chapters.py [CHAPTER ...]

It writes data/benchmarks/chapters.csv, from which an exported notebook gives its running time.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
import pandas as pd

from wflo_lib._book.publish.export import standalone
from wflo_lib._book.publish.notebook_links import NotebookLinks
from wflo_lib._book.publish.parameters import declared
from wflo_lib._book.publish.source import BookSource
from wflo_lib._util.files import source_path

SOURCE = BookSource(source_path())
STORED = source_path("data", "benchmarks", "chapters.csv")


def seconds(chapter: str, quick: bool) -> int:
    """Return the processor time of Run All in a student's notebook, the kernel's start included."""
    links = NotebookLinks(SOURCE, None, with_pages=False)
    notebook = standalone(chapter, SOURCE.notebook(chapter), links, student=True)
    command = [sys.executable, "-m", "papermill", "in.ipynb", "out.ipynb", "--log-level", "ERROR"]
    command += ["--no-progress-bar", "-p", "quick", str(quick)]
    with tempfile.TemporaryDirectory() as folder:
        nbformat.write(notebook, Path(folder, "in.ipynb"))
        alone = {"WFLO_CACHE": folder, "WFLO_JOBS": "1", "OMP_NUM_THREADS": "1"}
        before = os.times()
        subprocess.run(command, cwd=folder, env=os.environ | alone, check=True)
        after = os.times()
    return round(sum(after[2:4]) - sum(before[2:4]))


def main() -> None:
    """Time the chapters that are named, or all of them, and keep the others' rows."""
    for chapter in SOURCE.select(sys.argv[1:]) or SOURCE.chapters:
        has_budgets = any(p.quick != p.default for p in declared(chapter, SOURCE.notebook(chapter)))
        quick = seconds(chapter, quick=True)
        default = seconds(chapter, quick=False) if has_budgets else quick
        print(f"{chapter}: {default} s, or {quick} s with the quick budgets", flush=True)
        rows = pd.read_csv(STORED, index_col="chapter")
        rows.loc[chapter] = default, quick
        rows.sort_index().to_csv(STORED, lineterminator="\n")


if __name__ == "__main__":
    main()
