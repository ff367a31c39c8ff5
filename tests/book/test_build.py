"""The build itself. This file runs first, so that the build overlaps the other tests."""

import json

from wflo_lib._book.publish.source import BookSource
from wflo_lib._util.files import source_path


def test_the_build_runs_every_chapter(book):
    manifest = json.loads((book / "results" / "manifest.json").read_text(encoding="utf-8"))
    assert sorted(manifest["chapters"]) == sorted(BookSource(source_path()).chapters)
