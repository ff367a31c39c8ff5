from dataclasses import replace

import numpy as np
import pytest
import shapely

import wflo_lib as wflo
from wflo_lib.optimizers._support.grid import cell_centres

PROBLEM = wflo.load_problem("mosetti-b")


def test_published_grid_layouts_stand_on_our_cells():
    cells = set(map(tuple, cell_centres(PROBLEM, 100)))
    assert cells == {(x, y) for x in range(100, 2000, 200) for y in range(100, 2000, 200)}
    assert set(map(tuple, wflo.published_layout("biswas-b40"))) <= cells


@pytest.mark.parametrize(
    "site",
    [
        wflo.Site.circle(900, centre=(423_974.3, 6_151_447.7)),
        wflo.Site.from_shape(shapely.box(0, 0, 2000, 1700) - shapely.box(500, 400, 1500, 1700)),
        wflo.Site.rectangle(0, 0, 3000, 50),
    ],
)
def test_a_turbine_on_every_cell_is_feasible(site):
    problem = replace(PROBLEM, site=site, spacing_m=178.3)
    cells = cell_centres(problem, 10)
    assert shapely.contains_xy(site.shape, *cells.T).all()
    assert wflo.evaluate(problem, cells).feasible


def test_a_row_that_fits_exactly_is_not_lost_to_rounding():
    problem = replace(PROBLEM, site=wflo.Site.rectangle(0.1, 0.1, 600.4, 600.4), spacing_m=200.1)
    assert np.shape(cell_centres(problem, 1)) == (9, 2)


@pytest.mark.parametrize("method", ["milp", "lshade"])
def test_more_turbines_than_cells_are_refused(method):
    with pytest.raises(wflo.InputError, match="101 turbines do not fit .* 100 cells"):
        wflo.optimize(PROBLEM, 101, method)


def test_a_vast_grid_is_refused():
    with pytest.raises(wflo.InputError, match="4,000,000 cells"):
        cell_centres(replace(PROBLEM, spacing_m=1), 10)
