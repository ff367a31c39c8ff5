"""Checks for "What the energy costs"."""

from dataclasses import replace

import numpy as np

from wflo_lib._scoring.score import Score
from wflo_lib.economics import OFFSHORE, capital_recovery_factor

from .answers import Answers, compare


def dearer_money(answers: Answers, built: Score, capex: float, rated_kw: float) -> None:
    rise = capital_recovery_factor(0.05, 25) - capital_recovery_factor(0.04, 25)
    compare(
        answers.number("lcoe_rise"),
        rise * capex / built.aep_mwh,
        "Work out equation 2 at each rate, and give the difference in dollars a MWh.",
        [
            (
                0.01 * capex / built.aep_mwh,
                "That pays the interest, but not the debt. Equation 1 turns a rate into a charge.",
            ),
            (
                rise * OFFSHORE.capex_per_kw * rated_kw / built.aep_mwh,
                "The cables are capital too, and you have left them out.",
            ),
        ],
    )


def how_many_turbines(answers: Answers, built: Score, rated_kw: float) -> None:
    lcoe = answers.function("lcoe_with_fixed")
    on_top = replace(OFFSHORE, capex_fixed=OFFSHORE.capex_per_kw * rated_kw / 4)
    shared = replace(on_top, capex_per_kw=0.75 * OFFSHORE.capex_per_kw)
    for turbines, share in (60, 0.78), (100, 1.2), (80, 0.9):
        farm = turbines * rated_kw / built.turbines, share * built.aep_mwh
        compare(
            lcoe(turbines, farm[1]),
            shared.lcoe(*farm),
            f"It is off for {turbines} turbines. In equation 2, the CapEx has a fixed part and a "
            "part by the kW, and the OpEx follows the count.",
            [
                (on_top.lcoe(*farm), "The fixed sum replaces a quarter of the price of each kW."),
                (OFFSHORE.lcoe(*farm), "The fixed sum must stay the same when the count changes."),
            ],
        )


def price_on_wear(answers: Answers, built: Score, record: Score, rated_kw: float) -> None:
    old, new = np.asarray(built.turbulence_ratio), np.asarray(record.turbulence_ratio)
    wear = np.mean(new**10) / np.mean(old**10)
    compare(
        answers.number("wear"),
        wear,
        "For `wear`, find each turbine's damage, then each farm's mean, and then their ratio.",
        [
            ((new.max() / old.max()) ** 10, "That compares the worst turbines. All of them wear."),
            ((new.mean() / old.mean()) ** 10, "The power of a mean is not the mean of the powers."),
        ],
    )
    saved = (np.asarray(built.lcoe) - np.asarray(record.lcoe)) * record.aep_mwh
    share = saved / (OFFSHORE.opex_per_kw_year * rated_kw)
    compare(
        answers.number("break_even_share"),
        share / (wear - 1),
        "Set the record's extra OpEx, in dollars a year, equal to what its cheaper energy saves.",
        [(share / wear, "The built farm wears too. Charge the record only for the extra damage.")],
        rtol=0.025,  # subtracting 1 magnifies the rounding of `wear`
    )
