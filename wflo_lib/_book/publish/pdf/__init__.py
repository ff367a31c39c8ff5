"""The built pages as one PDF, with no LaTeX and no network.

`document` gives the order of the steps: `article` takes from each page what belongs on paper,
`maths` has pandoc translate the formulas, `markup` writes the rest as Typst, and Typst sets it in
the style of ``book.typ``. Only this file can be imported without the extra.
"""

from wflo_lib._util.checks import InputError


def require_extra() -> None:
    """Raise `InputError` unless all that makes the PDF is installed."""
    try:
        import lxml.html  # noqa: F401
        import pypandoc
        import typst  # noqa: F401

        pypandoc.get_pandoc_path()
    except (ImportError, OSError):
        raise InputError(
            "--pdf needs the 'pdf' extra, wflo[pdf]. Install it from a clone of the book with: "
            'pip install ".[pdf]"'
        ) from None
