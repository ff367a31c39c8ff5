"""Drawings for "From loops to a fast kernel"."""

import math

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from wflo_lib.plots import COLOURS


def direction_window(radius_m: float, alpha: float, spacing_m: float) -> Figure:
    """Draw the two wakes that graze a turbine, and the window's width against distance."""
    gap = 400
    window = math.asin(radius_m / gap + alpha)
    fig, (left, right) = plt.subplots(1, 2, figsize=(7, 3.1), width_ratios=[1.1, 1])
    along = np.array([0, 520, 520, 0])
    outline = along + 1j * np.array([1, 1, -1, -1]) * (radius_m + alpha * along)
    for turn in -window, window:
        wake = outline * np.exp(1j * turn)
        left.fill(wake.real, wake.imag, color=COLOURS["wake"], alpha=0.55, linewidth=0)
        left.annotate(
            "",
            (500 * math.cos(turn), 500 * math.sin(turn)),
            (0, 0),
            arrowprops={"arrowstyle": "->", "color": COLOURS["wind"]},
        )
    left.plot([0, gap], [0, 0], "o:", color=COLOURS["ink"], linewidth=1)
    for text, place in [("$j$", (-40, -10)), ("$i$", (gap + 22, -10)), (r"$\varphi$", (260, 12))]:
        left.text(*place, text)
    left.set(aspect="equal", xlim=(-60, 540), ylim=(-220, 220))
    left.set(xlabel="along the pair (m)", ylabel="to the side (m)")

    gaps = np.linspace(10, 2000, 400)
    widths_deg = 2 * np.degrees(np.arcsin(np.minimum(radius_m / gaps + alpha, 1)))
    right.plot(gaps, widths_deg, color="#46586B")
    right.axvspan(0, spacing_m, color=COLOURS["broken"], alpha=0.18, linewidth=0)
    right.set(xlabel=r"distance $\ell$ (m)", ylabel=r"window's width, $2\varphi$ (°)")
    right.set(xlim=(0, 2000), ylim=(0, 60))
    return fig
