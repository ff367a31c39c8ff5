"""Figures for "Depth and neighbours"."""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wflo_lib._util.checks import Array
from wflo_lib.farm import evaluate, wind_speeds
from wflo_lib.plots import COLOURS, layout_map
from wflo_lib.problem import Problem
from wflo_lib.wind import WindRose


def steel_front(
    points: dict[float, list[tuple[float, float]]], assumed: float, mwh_per_m: float
) -> Figure:
    """Draw each price's mean depths and energies, and a line of equal cost at the assumed price."""
    fig, ax = plt.subplots(figsize=(5.6, 3.6))
    for price, pairs in points.items():
        depth_m, gwh = (np.array(pairs) / (1, 1000)).T
        middle = depth_m.mean(), gwh.mean()
        ax.plot(depth_m, gwh, "o", color="C0", markersize=5, alpha=0.6)
        ax.annotate(f"{price:,.0f}", middle, (7, -15), textcoords="offset points")
        if price == assumed:
            style: dict = {"color": COLOURS["quoted"], "linestyle": "--", "linewidth": 1}
            ax.axline(middle, slope=mwh_per_m / 1000, **style)
    ax.margins(0.12)
    ax.set(xlabel="mean depth (m)", ylabel="AEP (GWh)")
    return fig


def farm_wakes(
    problems: dict[str, Problem], layout: Array, direction_deg: float, speed_ms: float
) -> Figure:
    """Draw the deficit over two farms in one wind, on a scale that shows the faint far wakes."""
    one_wind = WindRose(np.array([direction_deg]), np.array([speed_ms]), np.ones((1, 1)))
    fig, axes = plt.subplots(len(problems), figsize=(6, 6.6), sharex=True)
    for ax, (name, problem) in zip(axes, problems.items()):
        layout_map(replace(problem, wind=one_wind), layout, ax, name, legend=False)
        (west, east), (south, _) = ax.get_xlim(), ax.get_ylim()
        extent = west, east, south, problem.site.bounds[3] + 400
        x, y = np.arange(*extent[:2], 60), np.arange(*extent[2:], 30)
        points = np.stack(np.meshgrid(x, y), axis=-1)
        lost = 100 * (1 - wind_speeds(problem, layout, direction_deg, speed_ms, points) / speed_ms)
        image = ax.pcolormesh(
            x, y, lost, cmap="Blues", vmin=0, vmax=30, zorder=0.7, rasterized=True
        )
        ax.set_yticks([tick for tick in ax.get_yticks() if south <= tick <= extent[3]])
        ax.label_outer()
    fig.colorbar(
        image, ax=axes, label="deficit (%)", extend="max", shrink=0.6, ticks=range(0, 31, 10)
    )
    return fig


def loss_by_gap(losses: pd.DataFrame) -> Figure:
    """Draw the external loss, given a row for each gap in metres and a column for each model."""
    fig, ax = plt.subplots(figsize=(5.6, 3.6))
    gaps_km = losses.index / 1000
    for wake, marker in zip(losses, "os^D"):
        ax.loglog(gaps_km, 100 * losses[wake], marker=marker, markersize=5, label=wake)
    ax.set_xticks(gaps_km, [f"{gap:g}" for gap in gaps_km])
    ax.set_yticks([0.03, 0.1, 0.3, 1, 3], ["0.03", "0.1", "0.3", "1", "3"])
    ax.minorticks_off()
    ax.set(xlabel="gap to the neighbour (km)", ylabel="our energy lost (%)")
    ax.legend(loc="lower left")
    return fig


def giving_way(problem: Problem, designs: dict[str, list[Array]]) -> Figure:
    """Draw each design's layouts over what a lone turbine would lose to the neighbours."""
    alone = replace(problem, neighbours=None)
    west, south, east, north = problem.site.bounds
    x, y = np.linspace(west, east, 7), np.linspace(south, north, 5)
    power_kw = np.array([[evaluate(problem, [[e, n]]).power_kw for e in x] for n in y])
    lost = 100 * (1 - power_kw / evaluate(alone, [[west, south]]).power_kw)
    fig, axes = plt.subplots(len(designs), figsize=(5.4, 7.6), sharex=True)
    for ax, (name, layouts) in zip(axes, designs.items()):
        places = np.vstack(layouts)
        layout_map(alone, places, ax, name)
        shading = ax.contourf(x, y, lost, cmap="Blues", alpha=0.75, zorder=0.7)
        ax.plot(*places.mean(axis=0), "X", color="white", mec=COLOURS["ink"], ms=13, zorder=4)
        ax.label_outer()
    fig.colorbar(shading, ax=axes, label="a lone turbine's loss (%)", shrink=0.6)
    return fig
