"""What a map shows of a site that varies. Each `draw_` function returns its legend's entries."""

import textwrap

import matplotlib.pyplot as plt
import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy
from shapely.plotting import patch_from_polygon

from .. import Problem
from .._util.checks import Array
from ..site import Site
from ..surroundings import Noise
from ..turbine import STANDARD_DENSITY_KG_M3
from ._style import COLOURS, literal

Extent = tuple[float, float, float, float]

_NODES = 160  # along each side of a field that is contoured
# A map grows to hold dwellings this near, and neighbours within so many of the site's own length.
_DWELLINGS_WITHIN_M, _NEIGHBOURS_WITHIN_SITES = 1500, 2.5
_UNLIMITED_LEVELS_DBA, _MOST_LEVELS, _MOST_NUMBERED = (35, 40, 45), 3, 30
_HOUSE = [(-1, -1), (1, -1), (1, 0.25), (0, 1.2), (-1, 0.25), (-1, -1)]
_GREY = "#555555"


def _pale(name: str) -> ListedColormap:
    """Return the light part of a colour scale, on which turbines and lines still stand out."""
    return ListedColormap(plt.colormaps[name](np.linspace(0.04, 0.62, 256)))


def nearby(problem: Problem) -> Array:
    """Return the dwellings and the neighbours' turbines that a map makes room for."""
    site = problem.site.before_setbacks
    length_m = np.ptp(np.reshape(site.bounds, (2, 2)), axis=0).max()
    groups = [
        (farm.layout, _NEIGHBOURS_WITHIN_SITES * length_m) for farm in problem.neighbours or ()
    ]
    if problem.noise:
        groups.append((problem.noise.dwellings, _DWELLINGS_WITHIN_M))
    near = [points[site.distance_outside(points) <= reach_m] for points, reach_m in groups]
    return np.vstack([np.empty((0, 2)), *near])


def draw_field(ax: Axes, problem: Problem) -> tuple[ScalarMappable, str] | None:
    """Colour the site by its mean wind or else its depth, and return the scale and its label.

    With both, the depth is drawn as lines.
    """
    fields = []
    if problem.wind_grid:
        fields.append((problem.wind_grid.mean_speed_ms, "mean wind (m/s)", "YlGn"))
    if problem.seabed:
        fields.append((problem.seabed.at, "depth (m)", "Blues"))
    if not fields:
        return None
    site = problem.site.before_setbacks
    nodes = _nodes(site.bounds)
    x, y = np.moveaxis(nodes, -1, 0)
    on_site = site.distance_outside(nodes) <= np.hypot(*(nodes[1, 1] - nodes[0, 0]))
    outline = patch_from_polygon(shapely.orient_polygons(site.shape), transform=ax.transData)

    (at, label, colours), *others = fields
    values = at(nodes)
    levels = _levels(values[on_site], 9)
    values = values.clip(levels[0], levels[-1])
    scale = ax.contourf(x, y, values, levels, cmap=_pale(colours), zorder=0.6)
    scale.set_clip_path(outline)
    for at, _, _ in others:
        values = np.ma.masked_where(~on_site, at(nodes))
        levels = _levels(values.compressed(), 5)
        lines = ax.contour(x, y, values, levels, colors=COLOURS["wind"], linewidths=0.6, zorder=0.7)
        lines.set_clip_path(outline)
        ax.clabel(lines, fmt="%g m deep", fontsize=7)
    return scale, label


def _nodes(extent: Extent) -> Array:
    west, south, east, north = extent
    x, y = np.linspace(west, east, _NODES), np.linspace(south, north, _NODES)
    return np.stack(np.meshgrid(x, y), axis=-1)


def _levels(values: Array, most: int) -> Array:
    low, high = values.min(), values.max()
    pad = 0.5 if high - low < 1e-3 else 0  # or rounding errors would be spread over the scale
    return np.asarray(MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low - pad, high + pad))


def draw_setbacks(ax: Axes, site: Site) -> list[Artist]:
    """Hatch the land that cables may cross and turbines may not use. Exclusion zones stay blank."""
    if not site.setbacks:
        return []
    closed = shapely.get_parts(site.before_setbacks.shape.difference(site.shape))
    if not (parts := [part for part in closed if part.area > 0]):
        return []
    style: dict = {"facecolor": "none", "edgecolor": "#777777", "hatch": "////", "lw": 0.5}
    shape = shapely.orient_polygons(shapely.MultiPolygon(parts))
    ax.add_patch(patch_from_polygon(shape, zorder=0.8, **style))
    labels = {each.label for each in site.setbacks}
    deep = {label for label in labels if label.startswith("water deeper")}
    words = " or ".join(["setback"] * bool(labels - deep) + sorted(deep))
    entries: list[Artist] = [Patch(label=words, **style)]
    if site.zones:
        entries.append(Patch(facecolor="white", edgecolor=_GREY, label="exclusion zone"))
    return entries


def draw_neighbours(ax: Axes, problem: Problem, extent: Extent, area: float) -> list[Artist]:
    """Draw the other farms' turbines as triangles."""
    if not (farms := problem.neighbours):
        return []
    points = np.vstack([farm.layout for farm in farms])
    shown = _within(extent, points)
    style: dict = {"marker": "^", "color": "#BBBBBB", "edgecolors": _GREY, "linewidths": 0.6}
    ax.scatter(points[shown, 0], points[shown, 1], s=area, zorder=2.8, **style)
    name = textwrap.shorten(farms[0].name, 30, placeholder="…") if len(farms) == 1 else "neighbours"
    return [_marker("^", "#BBBBBB", literal(name) + _beyond(shown))]


def draw_noise(ax: Axes, problem: Problem, layout: Array, extent: Extent) -> list[Artist]:
    """Draw the dwellings, numbered as in messages, and the contours of their limits."""
    if (noise := problem.noise) is None:
        return []
    shown, loud = _within(extent, noise.dwellings), np.zeros(len(noise.dwellings), bool)
    height_m = problem.turbine.hub_height_m
    if len(layout) and noise.limit_dba is not None:
        loud = noise.levels_dba(layout, height_m) > noise.limit_dba
    style: dict = {"marker": _HOUSE, "edgecolors": COLOURS["ink"], "linewidths": 0.9, "zorder": 3.5}
    area = 60 if shown.sum() <= _MOST_NUMBERED else 20
    entries: list[Artist] = [_marker(_HOUSE, "white", "dwelling" + _beyond(shown))]
    x, y = noise.dwellings.T
    ax.scatter(x[shown & ~loud], y[shown & ~loud], s=area, color="white", **style)
    if loud.any():
        ax.scatter(x[shown & loud], y[shown & loud], s=1.5 * area, c=COLOURS["broken"], **style)
        entries.append(_marker(_HOUSE, COLOURS["broken"], "over its limit"))
    for j in np.flatnonzero(shown) if shown.sum() <= _MOST_NUMBERED else ():
        place = x[j], y[j]
        ax.annotate(str(j + 1), place, (6, -8), textcoords="offset points", size=8, style="italic")
    if len(layout):
        entries += _draw_contours(ax, noise, layout, height_m, extent)
    return entries


def _draw_contours(
    ax: Axes, noise: Noise, layout: Array, height_m: float, extent: Extent
) -> list[Artist]:
    levels = np.unique(_UNLIMITED_LEVELS_DBA if noise.limit_dba is None else noise.limit_dba)
    if len(levels) > _MOST_LEVELS:
        levels = levels[[0, -1]]
    x, y = np.moveaxis(_nodes(extent), -1, 0)
    # One turbine's level depends on the distance alone, so a table serves for all of them.
    table_m = np.linspace(0, 1, 2000) ** 2 * np.hypot(np.ptp(x), np.ptp(y))
    energy = 10 ** (noise.of_one_turbine_dba(table_m, height_m) / 10)
    heard = sum(np.interp(np.hypot(x - east, y - north), table_m, energy) for east, north in layout)
    heard_dba, entries = 10 * np.log10(heard), list[Artist]()
    for level, dashes in zip(levels, ("--", ":", "-.")):
        if heard_dba.min() < level < heard_dba.max():
            ink = COLOURS["noise"]
            ax.contour(x, y, heard_dba, [level], colors=ink, linestyles=dashes, linewidths=1.3)
            entries.append(Line2D([], [], c=ink, ls=dashes, lw=1.3, label=f"{level:g} dB(A)"))
    return entries


def density_label(problem: Problem) -> list[Artist]:
    """Name the air's density, unless it is the standard one."""
    density = problem.turbine.air_density_kg_m3
    if density == STANDARD_DENSITY_KG_M3:
        return []
    return [Line2D([], [], linestyle="none", label=f"air: {density:.4g} kg/m³")]


def draw_legend(ax: Axes, entries: list[Artist]) -> None:
    """Put the entries under the map, clear of its axis."""
    if not entries:
        return
    under = offset_copy(ax.transAxes, ax.get_figure(root=True), y=-34, units="points")
    longest = max(len(str(entry.get_label())) for entry in entries)
    ax.legend(
        handles=entries,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=under,
        ncols=3 if longest < 20 else 2,
        fontsize=8.5,
        frameon=False,
        columnspacing=1.2,
        handletextpad=0.5,
    )


def _within(extent: Extent, points: Array) -> np.ndarray:
    return np.asarray(((points >= extent[:2]) & (points <= extent[2:])).all(axis=1))


def _beyond(shown: np.ndarray) -> str:
    return "" if shown.all() else f" ({len(shown) - shown.sum():,} off the map)"


def _marker(shape: str | list, colour: str, label: str) -> Line2D:
    style: dict = {"marker": shape, "mfc": colour, "mec": COLOURS["ink"], "mew": 0.7, "ms": 7}
    return Line2D([], [], linestyle="none", label=label, **style)
