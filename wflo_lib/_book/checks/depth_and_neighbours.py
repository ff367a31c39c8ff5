"""Checks for "Depth and neighbours"."""

from dataclasses import replace

import numpy as np

from wflo_lib._util.checks import Array
from wflo_lib.economics import Costs
from wflo_lib.farm import evaluate
from wflo_lib.problem import Problem
from wflo_lib.surroundings import Neighbour, Seabed

from .answers import Answers, compare, expect


def worth_the_move(answers: Answers) -> None:
    wanted = 0.07 * 80_000 * 50_000 / 40e6
    compare(
        answers.number("kw_per_metre"),
        wanted,
        "By equation 3, find the share of the yearly cost that a metre adds, and take that share "
        "of the power.",
        [
            (wanted / 0.07, "The steel is capital. Turn it into a yearly cost first."),
            (5 * wanted, "That is for the whole move. Give the rate for one metre."),
        ],
        rtol=0,
        atol=0.06,
    )
    expect(
        answers.choice("the_lcoe_will", ["rise", "fall"])
        == ("fall" if 5 * wanted > 40 else "rise"),
        "Compare the power that is lost with what the five metres are worth.",
    )


def curved_steel(
    answers: Answers,
    open_sea: Problem,
    seabed: Seabed,
    costs: Costs,
    rated_kw: float,
    designs: dict[str, list[Array]],
) -> None:
    curved_lcoe = answers.function("curved_lcoe")
    for layout, *_ in designs.values():
        depths, aep_mwh = seabed.at(layout), evaluate(open_sea, layout).aep_mwh
        curved, straight = 1000 * np.sum(depths**2), costs.foundation_per_m * depths.sum()
        wrong_steel = [
            (1000 * len(depths) * depths.mean() ** 2, "Square each depth, and not their mean."),
            (1000 * depths.sum() ** 2, "Square each depth before you add them."),
            (straight, "That is the lesson's straight line."),
            (curved + straight, "The curve replaces the straight line, so do not pay for both."),
        ]
        compare(
            curved_lcoe(layout),
            costs.lcoe(rated_kw, aep_mwh, curved),
            "Change only the steel in `yearly_cost`, and divide by the layout's AEP.",
            [(costs.lcoe(rated_kw, aep_mwh, steel), hint) for steel, hint in wrong_steel],
            rtol=0,
            atol=0.01,
        )


def depth_limit(answers: Answers, sandbank: Problem, seabed: Seabed, first: Array) -> None:
    layout = answers.array("shallow_layout", len(first), 2)
    score, deepest_m = evaluate(sandbank, layout), seabed.at(layout).max()
    expect(score.feasible, "`shallow_layout` breaks the spacing, or leaves the site.")
    expect(
        deepest_m <= 30 + 1e-6,
        f"A turbine stands in {deepest_m:.1f} m. `no_deeper_than` returns a site: put it in the "
        "problem that you search.",
    )
    assert score.lcoe is not None
    compare(
        answers.number("shallow_lcoe"),
        score.lcoe,
        "Price the layout with the lesson's `lcoe`, which pays for the steel.",
        rtol=0,
        atol=0.01,
    )


def other_side(answers: Answers, open_sea: Problem, theirs: Array, first: Array) -> None:
    def losses_mwh(layout: Array) -> Array:
        score = evaluate(replace(open_sea, neighbours=(Neighbour(layout),)), first)
        return np.array([score.lost_to_neighbours_mwh, score.taken_from_neighbours_mwh])

    wanted, before = losses_mwh((4000, 3000) - theirs), losses_mwh(theirs)
    compare(
        [answers.number("lost_mwh"), answers.number("taken_mwh")],
        wanted,
        "Half a turn about a centre takes each place to twice the centre, less that place. Score "
        "`first` beside that layout, under `jensen-area`.",
        [
            (wanted[::-1], "The two are the wrong way round."),
            (before, "Those are the losses with the neighbour where it was."),
            (before[::-1], "The farms differ in size and shape, so the losses do not just swap."),
            (wanted / 8.76, "Those are mean powers in kW. Give a year's energy in MWh."),
        ],
        rtol=0.01,
    )
