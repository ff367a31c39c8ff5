"""A report's pictures. Their captions are in the template."""

import base64
from dataclasses import dataclass, replace

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from tqdm import tqdm

from .. import plots
from .._problems import north
from ..farm import evaluate
from ..layouts import without_limits
from ..plots._saving import book_style, page_png
from ..wind import WindRose
from .findings import Findings

_MOST_LABELS = 40
_LONGEST_LABEL = 10


@dataclass(frozen=True)
class Picture:
    """A PNG in base 64, and the width in pixels at which to show it."""

    data: str
    width: int


def draw(findings: Findings) -> dict[str, Picture]:
    """Return each picture that this report has, under its name in the template."""
    makers = {
        "map": _map,
        "turbulence": _turbulence,
        "rose": lambda findings: plots.wind_rose(findings.problem.wind),
        "curves": _curves,
        "convergence": _convergence,
        "directions": _loss_by_direction,
    }
    matplotlib.use("agg")
    with book_style():
        steps = tqdm(makers.items(), "pictures", unit="picture", leave=False, disable=None)
        return {name: _picture(ax) for name, make in steps if (ax := make(findings))}


def _picture(ax: Axes) -> Picture:
    figure = ax.figure
    assert isinstance(figure, Figure)
    png = page_png(figure)
    plt.close(figure)
    return Picture(base64.b64encode(png).decode(), round(figure.get_figwidth() * 110))


def _map(findings: Findings) -> Axes:
    ax = plots.layout_map(findings.scored, findings.layout, colour_by="loss")
    for name, x, y, *_ in findings.turbines if len(findings.layout) <= _MOST_LABELS else []:
        text = name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
        ax.annotate(text, (x, y), (4, 4), textcoords="offset points", size=7, parse_math=False)
    return ax


def _turbulence(findings: Findings) -> Axes | None:
    if findings.class_rule is None:
        return None
    return plots.turbulence_map(findings.scored, findings.layout)


def _curves(findings: Findings) -> Axes:
    turbine = findings.problem.turbine
    speeds = np.linspace(0, turbine.cut_out_ms + 2, 600)
    curves = {"power (kW)": turbine.power_kw(speeds), "thrust, $C_T$": turbine.ct(speeds)}
    _, axes = plt.subplots(1, 2, figsize=(6.2, 2.5), layout="constrained")
    for ax, (label, values) in zip(axes, curves.items()):
        ax.plot(speeds, values, color=plots.COLOURS["ink"])
        ax.set(xlabel="wind speed (m/s)", ylabel=label, ylim=(0, None))
    return axes[0]


def _convergence(findings: Findings) -> Axes | None:
    if findings.search is None:
        return None
    return plots.convergence(findings.search.history, colour="ink")


def _loss_by_direction(findings: Findings) -> Axes | None:
    if (speed_ms := findings.wake_loss_speed_ms) is None:
        return None
    speeds, always = np.array([speed_ms]), np.ones((1, 1))
    on_the_grid = north.compass_in(findings.problem.wind).to_grid(np.arange(360.0)) % 360
    winds = (WindRose(np.array([direction]), speeds, always) for direction in on_the_grid)
    plain = replace(without_limits(findings.problem), wind_grid=None, seabed=None)
    scores = (evaluate(replace(plain, wind=wind), findings.layout) for wind in winds)
    ax = plt.subplots(figsize=(6.2, 2.8), layout="constrained")[1]
    ax.plot([100 * (1 - s.efficiency) for s in scores], color=plots.COLOURS["ink"], linewidth=1)
    ax.set(xlabel="wind from (°)", ylabel="lost to wakes (%)", xticks=range(0, 361, 45))
    return ax
