import importlib.util
from pathlib import Path

import pytest

from wflo_lib._util import notes


@pytest.fixture
def file(tmp_path):
    """Return a function that saves text or bytes, and returns the path."""

    def save(content, name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="session")
def windio_examples():
    return Path(importlib.util.find_spec("windIO").origin).parent / "examples"


@pytest.fixture(scope="session")
def pywake_examples():
    return Path(importlib.util.find_spec("py_wake").origin).parent / "examples" / "data"


@pytest.fixture
def said():
    """Return the notes and the warnings, as they are made."""
    with notes.collected() as said:
        yield said
