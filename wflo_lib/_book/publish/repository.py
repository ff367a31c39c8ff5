"""Where the book is published, when that is known."""

from __future__ import annotations

import os
import re

from wflo_lib._util.checks import InputError

# The publishing workflow keeps on this branch the copies of the chapters that install the library.
LAUNCH_BRANCH = "launch"


def repository_url(given: str | None) -> str | None:
    """Return the address given, or else the one in $WFLO_REPOSITORY, checked and tidied."""
    text = given or os.environ.get("WFLO_REPOSITORY")
    if not text:
        return None
    url = text.strip().rstrip("/").removesuffix(".git")
    if not re.fullmatch(r"https://github\.com/[\w.-]+/[\w.-]+", url, re.ASCII):
        raise InputError(
            f"the repository must be given as https://github.com/OWNER/NAME, not {text!r}: "
            "Colab opens notebooks from GitHub only"
        )
    return url
