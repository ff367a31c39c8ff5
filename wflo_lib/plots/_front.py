"""Energy against cable."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._util.checks import InputError
from ._style import COLOURS, literal


def front_plot(
    fronts: Mapping[str, ArrayLike],
    marks: Mapping[str, ArrayLike],
    ax: Axes | None = None,
    title: str | None = None,
    *,
    numbered: bool = False,
) -> Axes:
    """Draw up to two Pareto fronts of energy against cable, and up to two single designs.

    A design is a pair: its AEP in MWh and its cable in metres. `fronts` maps a label to a list of
    designs, with the least cable first, and `marks` maps a label to one design. With `numbered`,
    a front's designs are numbered from 1.

    Examples
    --------
    >>> ax = front_plot({"ours": [(660e3, 54e3), (668e3, 60e3)]}, {"as built": (663e3, 60e3)})
    >>> ax.get_xlabel()
    'cable (km)'
    """
    if len(fronts) > 2 or len(marks) > 2:
        raise InputError("a plot of fronts has room for two fronts and two single designs")
    if ax is None:
        ax = plt.subplots(figsize=(6, 4), layout="constrained")[1]
    for (name, designs), colour, marker in zip(fronts.items(), ("best", "rival"), "o^"):
        gwh, km = np.asarray(designs, dtype=float).T / 1000
        ax.step(km, gwh, where="post", c=COLOURS[colour], marker=marker, lw=1, label=literal(name))
        for k, place in enumerate(zip(km, gwh) if numbered else (), 1):
            ax.annotate(str(k), place, (-5, 5), textcoords="offset points", ha="right", size=9)
    for (name, design), colour, marker in zip(marks.items(), ("published", "ink"), "sD"):
        gwh, km = np.asarray(design, dtype=float) / 1000
        ax.plot(km, gwh, marker, c=COLOURS[colour], ms=7, label=literal(name))
    ax.set(xlabel="cable (km)", ylabel="AEP (GWh)", title=literal(title or ""))
    ax.margins(0.08)
    ax.grid(True)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=3, frameon=False)
    return ax
