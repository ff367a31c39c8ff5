"""Drawings for "Many wakes"."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from wflo_lib.plots import COLOURS


def wind_frame() -> Figure:
    """Sketch the step between two turbines: east and north, and along and across the wind."""
    theta, origin, step = np.radians(300), np.zeros(2), np.array([330.0, -40.0])
    downwind = -np.array([np.sin(theta), np.cos(theta)])
    foot = (step @ downwind) * downwind
    ink, wind = COLOURS["ink"], COLOURS["wind"]

    fig, ax = plt.subplots(figsize=(5.4, 4))
    ax.plot([0, 0], [0, 150], ":", color=ink, linewidth=1)
    ax.text(0, 158, "north", ha="center")
    arc = np.linspace(0, theta, 60)
    ax.plot(45 * np.sin(arc), 45 * np.cos(arc), color=wind, linewidth=1)
    ax.text(-45, -78, r"$\theta$ = 300°", ha="center", color=wind)
    tail = -170 * downwind
    ax.annotate("", tuple(-15 * downwind), tuple(tail), arrowprops={"color": wind, "width": 2})
    ax.text(tail[0], tail[1] + 12, "wind", ha="center", color=wind)
    ax.plot([0, step[0], step[0]], [0, 0, step[1]], "--", color="grey", linewidth=1)
    ax.text(step[0] / 2, 10, r"$\Delta x$", ha="center")
    ax.text(step[0] + 10, -15, r"$\Delta y$ (negative)", va="center")
    for start, end, name, shift in (
        (origin, foot, "$s$", [-15, -25]),
        (foot, step, "$c$", [14, -12]),
    ):
        (line,) = ax.plot(*np.transpose([start, end]), linewidth=3)
        x, y = (start + end) / 2 + shift
        ax.text(x, y, name, size=14, color=line.get_color())
    ax.scatter([0, step[0]], [0, step[1]], s=70, color=ink, zorder=3)
    ax.text(12, 13, "$j$", size=13)
    ax.text(step[0] + 12, step[1] - 25, "$i$", size=13)
    ax.set(aspect="equal", xlim=(-190, 480), ylim=(-180, 190))
    ax.set(xlabel="x, east (m)", ylabel="y, north (m)")
    return fig
