"""The live farm with which the book's front page opens."""

from wflo_lib import load_problem, playground, random_layout

_ALT = "A farm whose wakes follow a turning wind, while ants find its turbines better places."


def farm() -> str:
    """Return the figure as MyST. Its ants start from a random layout of the paper's case b."""
    problem = load_problem("mosetti-b")
    markup = playground.figure("farm", problem, random_layout(problem, 40, 0))
    embedded = f'<div class="wflo-embed" role="group" aria-label="{_ALT}">{markup}</div>'
    return f"~~~{{raw}} html\n{embedded}\n~~~"
