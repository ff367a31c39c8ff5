"""Maps of a site that varies."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from matplotlib.colors import to_rgb
from matplotlib.contour import ContourSet

import wflo_lib as wflo
from wflo_lib import plots
from wflo_lib.surroundings import Neighbour, Noise, Seabed, WindGrid

PLAIN = replace(wflo.load_problem("horns-rev"), site=wflo.Site.rectangle(0, 0, 2000, 2000))
ONES, AXIS = np.ones((2, 2, 1)), [0, 2000]
GRID = WindGrid(AXIS, AXIS, [0], ONES, ONES * [[[6]], [[10]]], 2 * ONES)
SLOPE = replace(PLAIN, wind=GRID.mean_rose(PLAIN.site), wind_grid=GRID)


def colours_near(ax, point, pixels=0):
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, :3] / 255
    x, y = ax.transData.transform(point).round().astype(int)
    return image[y - pixels : y + pixels + 1, x - pixels : x + pixels + 1].reshape(-1, 3)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def bars(ax):
    return [bar.get_ylabel() for bar in ax.child_axes]


def test_a_plain_map_has_no_legend_and_no_scale():
    ax = plots.layout_map(PLAIN, [[500, 500]])
    assert ax.get_legend() is None and bars(ax) == []


@pytest.mark.parametrize(
    ("problem", "label"),
    [
        (SLOPE, "mean wind (m/s)"),
        (replace(PLAIN, seabed=Seabed(AXIS, AXIS, [[20, 20], [60, 60]])), "depth (m)"),
    ],
)
def test_windier_or_deeper_ground_is_darker(problem, label):
    ax = plots.layout_map(problem, [])
    west, east = (colours_near(ax, (x, 1000)).sum() for x in (100, 1900))
    assert west > east + 0.5 and bars(ax) == [label]
    assert bars(plots.layout_map(problem, [], legend=False)) == []


def test_a_turbine_on_poor_ground_has_lost_nothing_to_wakes():
    ax = plots.layout_map(SLOPE, [[1900, 1000], [100, 1000]], colour_by="loss")
    assert np.asarray(ax.collections[-1].get_array()) == pytest.approx([0, 0], abs=1e-9)
    assert bars(ax) == ["lost to wakes (%)", "mean wind (m/s)"]


def test_a_setback_is_hatched_land_and_an_exclusion_zone_is_blank():
    site = PLAIN.site.without(shapely.box(200, 200, 700, 700))
    site = site.set_back(shapely.Point(1400, 1400), 400)
    ax = plots.layout_map(replace(PLAIN, site=site), [])
    assert colours_near(ax, (450, 450), 8).min() == 1
    hatched = colours_near(ax, (1400, 1400), 8)
    assert hatched.min() < 0.7
    assert hatched.max(axis=0) == pytest.approx(to_rgb(plots.COLOURS["land"]), abs=0.01)
    assert legend(ax) == ["setback", "exclusion zone"]


def test_the_contour_is_at_the_limit_and_a_loud_dwelling_stands_out():
    noise, layout = Noise([[-200, 1000], [2900, 0]], 105, 40), [[100, 1000], [900, 1200]]
    ax = plots.layout_map(replace(PLAIN, noise=noise), layout)
    (contour,) = (each for each in ax.collections if isinstance(each, ContourSet))
    assert noise.levels_dba(layout, 70, contour.get_paths()[0].vertices) == pytest.approx(
        40, abs=0.01
    )
    for dwelling, colour in zip(noise.dwellings, (plots.COLOURS["broken"], "white")):
        assert colours_near(ax, dwelling)[0] == pytest.approx(to_rgb(colour), abs=0.01)
    assert legend(ax) == ["dwelling", "over its limit", "40 dB(A)"]


def test_near_neighbours_are_on_the_map_and_far_ones_are_counted():
    farm = Neighbour([[-3000, 0], [-40_000, 0]], name=r"$\bad$")
    problem = replace(PLAIN, neighbours=farm, turbine=PLAIN.turbine.at_density(1.1))
    ax = plots.layout_map(problem, [])
    assert -4000 < ax.get_xlim()[0] < -3000 and colours_near(ax, (-3000, 0)).max() < 0.8
    assert legend(ax) == [r"\$\bad\$ (1 off the map)", "air: 1.1 kg/m³"]
