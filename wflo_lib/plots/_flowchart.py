"""Flowcharts of algorithms."""

from collections.abc import Sequence
from textwrap import fill

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, Polygon

from .. import InputError
from ._style import COLOURS, literal

# Lengths are in inches, so that the boxes fit their text.
_HALF_WIDTH, _LINE, _PADDING, _GAP, _LANE = 1.75, 0.19, 0.18, 0.3, 0.42
_COLUMNS = 40
_OTHER_ANSWER = {"yes": "no", "no": "yes"}


def flowchart(
    steps: Sequence[str], jumps: Sequence[tuple[int, int, str]] = (), ax: Axes | None = None
) -> Axes:
    """Draw an algorithm as a column of boxes, joined by arrows.

    Parameters
    ----------
    steps : sequence of str
        The boxes, from the top. A step that ends in "?" is drawn as a decision.
    jumps : sequence of (int, int, str)
        Further arrows, as (from, to, label) with steps counted from 0. Arrows back run on the
        right and arrows ahead on the left. If a label is "yes" or "no", the arrow to the next
        step gets the other answer.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure of the right size.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> ax = flowchart(["Start", "Try a move", "Budget spent?", "Stop"], [(2, 1, "no")])
    >>> sorted(text.get_text() for text in ax.texts if text.get_text() in ("yes", "no"))
    ['no', 'yes']
    """
    for start, end, _ in jumps:
        if not (0 <= start < len(steps) and 0 <= end < len(steps)) or start == end:
            raise InputError(
                f"a jump from step {start} to step {end} does not join two of {len(steps)} steps"
            )
    texts = ["\n".join(fill(line, _COLUMNS) for line in step.splitlines()) for step in steps]
    heights = np.array([_PADDING + _LINE * (1 + text.count("\n")) for text in texts])
    bottoms = _GAP - np.cumsum(heights + _GAP)
    middles = bottoms + heights / 2
    back = sum(end < start for start, end, _ in jumps)
    left = -_HALF_WIDTH - 0.15 - _LANE * (len(jumps) - back)
    right = _HALF_WIDTH + 0.15 + _LANE * back
    if ax is None:
        size = (right - left + 0.1, 0.2 - bottoms[-1])
        ax = plt.subplots(figsize=size, layout="constrained")[1]
    ax.set(xlim=(left, right), ylim=(bottoms[-1] - 0.05, 0.05))
    ax.set_axis_off()

    answers = {start: _OTHER_ANSWER.get(label.lower(), "") for start, _, label in jumps}
    for i, text in enumerate(texts):
        ax.add_patch(_box(text, bottoms[i], heights[i], terminal=i in (0, len(texts) - 1)))
        ax.text(0, middles[i], literal(text), ha="center", va="center", size=10.5)
        if i + 1 < len(texts):
            _arrow(ax, (0, bottoms[i]), (0, bottoms[i] - _GAP))
            ax.text(0.1, bottoms[i] - _GAP / 2, answers.get(i, ""), va="center", size=10)

    lanes = {1: 0, -1: 0}
    # Short jumps take the inner lanes, so that nested loops do not cross.
    for start, end, label in sorted(jumps, key=lambda jump: abs(jump[0] - jump[1])):
        side = 1 if end < start else -1
        lanes[side] += 1
        edge, lane = side * _HALF_WIDTH, side * (_HALF_WIDTH + _LANE * lanes[side])
        ys = middles[[start, start, end]]
        ax.plot([edge, lane, lane], ys, color=COLOURS["ink"], linewidth=1.2)
        _arrow(ax, (lane, middles[end]), (edge, middles[end]))
        align = "left" if side == 1 else "right"
        ax.text(edge + side * 0.05, middles[start] + 0.05, literal(label), ha=align, size=10)
    return ax


def _box(text: str, bottom: float, height: float, terminal: bool) -> FancyBboxPatch | Polygon:
    if text.endswith("?"):
        xs = np.array([-1, -0.9, 0.9, 1, 0.9, -0.9]) * _HALF_WIDTH
        ys = bottom + np.array([0.5, 1, 1, 0.5, 0, 0]) * height
        return Polygon(np.column_stack([xs, ys]), facecolor="white", edgecolor=COLOURS["ink"])
    return FancyBboxPatch(
        (-_HALF_WIDTH, bottom),
        2 * _HALF_WIDTH,
        height,
        boxstyle=f"round,pad=0,rounding_size={0.17 if terminal else 0.03}",
        facecolor=COLOURS["land"] if terminal else "#E3EDF5",
        edgecolor=COLOURS["ink"],
    )


def _arrow(ax: Axes, start: tuple[float, float], end: tuple[float, float]) -> None:
    style = {"arrowstyle": "-|>", "color": COLOURS["ink"], "lw": 1.2, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=style)
