"""Figures for "Real turbines and smooth wakes"."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from wflo_lib.plots import COLOURS


def rotor_overlap() -> Figure:
    """Draw a wake's disc over a rotor's, with the triangle that gives the area that they share."""
    r, r0, c = 1.5, 1.0, 1.7
    half_wake = np.arccos((c**2 + r**2 - r0**2) / (2 * c * r))
    half_rotor = np.arccos((c**2 + r0**2 - r**2) / (2 * c * r0))
    turn, corner = np.linspace(-1, 1, 200), r * np.exp(1j * half_wake)
    wake, ink = COLOURS["wake"], COLOURS["ink"]
    shapes: list[tuple[np.ndarray, dict]] = [
        (r * np.exp(1j * np.pi * turn), {"color": wake, "alpha": 0.3}),
        (r * np.exp(1j * half_wake * turn), {"color": wake}),
        (c - r0 * np.exp(1j * half_rotor * turn), {"color": wake}),
        (c + r0 * np.exp(1j * np.pi * turn), {"fill": False, "color": ink}),
    ]
    fig, ax = plt.subplots(figsize=(4.4, 3.1))
    for outline, style in shapes:
        ax.fill(outline.real, outline.imag, **style)
    ax.plot([0, corner.real, c, 0], [0, corner.imag, 0, 0], ".-", color=ink, lw=1)
    ax.plot([corner.real] * 2, [corner.imag, -corner.imag], "--", color=ink, lw=1)
    labels = {"wake": (-0.7, 0.6), "rotor": (2.15, 0.3), "$r$": (0.5, 0.52), "$r_0$": (1.62, 0.5)}
    labels |= {"$c$": (0.5, -0.17), r"$\varphi$": (0.42, 0.13), r"$\varphi_0$": (1.42, 0.12)}
    for text, place in labels.items():
        ax.text(*place, text, ha="center", va="center")
    ax.set_aspect("equal")
    ax.axis("off")
    return fig
