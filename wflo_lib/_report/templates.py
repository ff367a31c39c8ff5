"""The Jinja set-up of the pages that the commands write."""

import jinja2


def environment(*folders: str) -> jinja2.Environment:
    """Return an environment that looks for templates in these folders of the library, in order."""
    templates = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader("wflo_lib", each) for each in folders]),
        autoescape=True,  # names, notes and warnings hold a user's own text
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters["as"] = format
    return templates
