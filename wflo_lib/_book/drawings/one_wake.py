"""Drawings for "One wake"."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from wflo_lib import wakes
from wflo_lib.plots import COLOURS


def stream_tube(ct: float) -> Figure:
    """Sketch the air that passes through a rotor with this thrust coefficient."""
    a = wakes.induction(ct)
    s = np.linspace(-4, 4, 200)  # in rotor radii
    speed = 1 - a * (1 + s / np.hypot(s, 1))  # a smooth fall from v0 to v1
    radius = np.sqrt((1 - a) / speed)  # the same flow through every section

    fig, ax = plt.subplots(figsize=(6, 2.9))
    ax.fill_between(s, -radius, radius, color=COLOURS["wake"], alpha=0.4, linewidth=0)
    ax.plot([0, 0], [-1, 1], color=COLOURS["ink"], linewidth=4, solid_capstyle="butt")
    for at, name in (-3.7, "$v_0$"), (0.1, "$v_d$"), (3.1, "$v_1$"):
        length = 1.7 * float(np.interp(at, s, speed))
        ax.arrow(at, 0, length, 0, width=0.04, length_includes_head=True, color=COLOURS["wind"])
        ax.text(at + length / 2, 0.2, name, ha="center", size=13)
    for at, size, name in (-0.25, 1, "$r_0$"), (2.7, radius[-1], "$r_1$"):
        span = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (at, -size), (at, 0), arrowprops=span)
        ax.text(at - 0.1, -size / 2, name, ha="right", va="center", size=13)
    for at, name in (-3, "free wind"), (0, "rotor"), (3, "wake"):
        ax.text(at, 1.55, name, ha="center")
    ax.set(aspect="equal", ylim=(-1.5, 1.9))
    ax.set_axis_off()
    return fig
