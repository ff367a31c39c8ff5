"""What the installed library asks pip for."""

import re
from importlib import metadata


def bounded_requirements() -> list[str]:
    """Return the requirements, less the bare names, whose versions other requirements decide."""
    return [each for each in metadata.requires("wflo") or [] if not re.fullmatch(r"[\w.-]+", each)]
