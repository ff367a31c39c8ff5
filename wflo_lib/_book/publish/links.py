"""Find and change the links of a Markdown text."""

import re
from collections.abc import Callable

# Code comes first in the pattern, so that what looks like a link inside it is passed over.
_CODE_OR_LINK = re.compile(
    r"(?m:^```\w+\n(?s:.*?)^```$)|`[^`\n]+`"
    r"|\[(?P<text>(?:[^\[\]]|\[[^\[\]]*\])*)\]"
    r"\((?P<path>[\w./-]+\.(?:md|ipynb)|(?=#))(?:#(?P<anchor>[^)\s]+))?\)"
)


def relinked(markdown: str, change: Callable[[str, str, str], str], own_page: bool = False) -> str:
    """Replace each link to another page by ``change(text, path, anchor)``.

    With `own_page`, do so for links within the page too. Their path is empty.
    """

    def replace(match: re.Match[str]) -> str:
        if match["path"] is None or not (match["path"] or own_page):
            return match[0]
        return change(match["text"], match["path"], match["anchor"] or "")

    return _CODE_OR_LINK.sub(replace, markdown)
