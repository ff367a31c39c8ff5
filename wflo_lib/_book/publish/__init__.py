"""From the plain notebooks to the published book.

`build` gives the order of the steps: `source` reads the chapters, `parameters` settles their
values, `execute` runs them, `pages`, `verdict` and `reference` write MyST, `render` runs Sphinx,
`pdf` sets its pages for print, and `output` puts the finished book in place. `export` makes the
notebooks that readers take away.
"""


class BuildError(Exception):
    """A chapter, Sphinx or the PDF failed. The last good book is untouched."""
