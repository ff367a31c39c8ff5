"""The cell that installs the library in Colab."""

from .requirements import bounded_requirements

_INSTALL = """\
# Colab starts without the book's library. Anywhere else this cell does nothing.
import sys
from importlib import metadata

if "google.colab" in sys.modules:
    # Replacing a package would break the running kernel, so each is held at Colab's version.
    with open("colab-versions.txt", "w") as held:
        for name in {{package.name for package in metadata.distributions()}} - {{None}}:
            print(f"{{name}}==={{metadata.version(name)}}", file=held)
    %pip install --quiet --constraint colab-versions.txt {needs}
    %pip install --quiet --no-deps "wflo @ git+{url}"\
"""
# These only make the book's pages, and need an older Sphinx than Colab has.
_SPHINX_PACKAGES = ("jupyter-book", "sphinx")


def install_cell(repository: str) -> str:
    """Return code that adds the library, and what the chapters need that Colab lacks."""
    needs = []
    for requirement in bounded_requirements():
        wanted, _, condition = map(str.strip, requirement.partition(";"))
        if (not condition or "site" in condition) and not wanted.startswith(_SPHINX_PACKAGES):
            needs.append(f'"{wanted}"')
    return _INSTALL.format(url=repository, needs=" ".join(needs))
