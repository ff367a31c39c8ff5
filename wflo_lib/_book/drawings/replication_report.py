"""Drawings for "Replication report"."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from wflo_lib._util.checks import Array
from wflo_lib.plots import COLOURS
from wflo_lib.study import mean_interval


def verdicts(leads: Mapping[str, Array], tolerance: float) -> Figure:
    """Draw each farm's leads over the paper, in per cent, against the band of the tolerance."""
    fig, ax = plt.subplots(figsize=(6.4, 3.6))
    band = ax.axvspan(-tolerance, tolerance, color=COLOURS["quoted"], alpha=0.15, linewidth=0)
    ax.axvline(0, color=COLOURS["quoted"], linewidth=1)
    for place, lead in enumerate(leads.values()):
        mean, _, high = mean_interval(lead)
        (dots,) = ax.plot(lead, [place + 0.25] * len(lead), ".", color=COLOURS["ants"], alpha=0.4)
        bar = ax.errorbar(
            mean, place, xerr=high - mean, fmt="o", ms=3, capsize=5, c=COLOURS["ants"]
        )
    ax.set_yticks(range(len(leads)), [f"case {name[0]}, N = {name[1:]}" for name in leads])
    ax.set(xlabel="our power, relative to the paper's (%)", ylim=(len(leads) - 0.4, -0.5))
    labels = ["our mean, 95% interval", "one run", "tolerance"]
    marks: list[Any] = [bar, dots, band]
    fig.legend(marks, labels, loc="outside upper center", ncols=3)
    return fig
