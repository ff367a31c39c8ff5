"""Prices, capacities, costs and thrust: a unit is converted, and a wrong one is not silent."""

import numpy as np
import pytest

import wflo_lib as wflo
from wflo_lib import InputError
from wflo_lib.readers import read_cable_types, read_turbine


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        *((text, 400) for text in ["cost", "Price (€)", "cost_eur", "cost_eur_m", "Price (SEK/m)"]),
        *(
            (text, 400)
            for text in ["price [2024 USD per m]", "Price (€/m, excl. VAT)", "PricePerM"]
        ),
        *((text, 400) for text in ["Cost (k€/km)", "cost [kEUR/km]", "cost_keur_per_km"]),
        *((text, 400) for text in ["Cost per km (£k)", "Cost k$/km", "Cost (£'000/km)"]),
        *((text, 400) for text in ["Cost (T€/km)", "Cost (thousand euros per kilometre)"]),
        *((text, 0.4) for text in ["Cost (M€/km)", "cost ($M/km)", "Cost (£m per km)"]),
        *((text, 0.4) for text in ["Cost (Mio. €/km)", "cost_musd_km", "Cost (k€/m)"]),
        *((text, 400_000) for text in ["cost_per_km", "Cost (€ km-1)", "Cost (kr/km)", "costkm"]),
        ("Cost (€/m, 66 kV)", 400),
        ("Cost (€/100 m)", 40_000),
        ("Cost ($/ft)", 121.92),
        ("Cost ($/1000 ft)", 121_920),
        ("Installed cost (USD per mile)", 643_737.6),
        ("Cost ($M/mi)", 0.6437376),
    ],
)
def test_a_price_is_brought_to_a_metre(file, said, heading, value):
    (cable,) = read_cable_types(file(f"capacity\t{heading}\n4\t{value}"))
    assert cable.price_per_m == pytest.approx(400) and not said.warnings


def test_a_prices_unit_may_be_in_the_row_below(file):
    (cable,) = read_cable_types(file("capacity,cost\nturbines,M€/km\n4,0.4"))
    assert cable.price_per_m == pytest.approx(400)


@pytest.mark.parametrize(
    "unit",
    ["k€", "kâ‚¬/km", "M€", "€m", "€/MW/km", "€/kg", "€/yard", "€/m x10", "ct/m", "k€ millions/km"],
)
def test_a_price_in_an_unknown_unit_is_refused(file, unit):
    with pytest.raises(InputError, match="unknown unit.*the length that it buys"):
        read_cable_types(file(f"capacity,cost ({unit})\n4,400"))


@pytest.mark.parametrize("heading", ["capacity (A)", "Capacity [MVA]", "capacity (MW)"])
def test_a_rating_is_refused_with_the_way_to_convert_it(file, heading):
    with pytest.raises(InputError, match="number of turbines: divide"):
        read_cable_types(file(f"{heading},cost\n40,400"))


@pytest.mark.parametrize("rating", ["capacity", "capacity (A)", "current_capacity"])
def test_a_count_of_turbines_is_preferred_to_a_rating(file, said, rating):
    (cable,) = read_cable_types(file(f"{rating},turbines supplied,cost\n480,5,400"))
    assert cable.capacity == 5 and not said.warnings


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("480,400", "480 turbines on one cable"),
        ("40,400", "40 turbines is 134 MW"),
        ("8,400000", "400,000 for a metre"),
        ("8,0.4", "0.4 for a metre"),
        ("8,400", None),
    ],
)
def test_cables_in_unstated_units_are_warned_of(file, said, row, warning):
    wflo.load_problem("iea37-16", substation=(0, 50), cables=file(f"capacity,cost\n{row}"))
    assert [warning in text for text in said.warnings] == [True] * bool(warning)


def test_a_capacity_in_amps_is_warned_of_as_a_flag_too(said):
    wflo.load_problem("iea37-16", substation=(0, 50), cable_capacity=480)
    assert "1,608 MW" in said.warnings[0]


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"capex_per_kw": 2_400_000},
        {"capex_per_kw": 2.4},
        {"opex_per_kw_year": 60_000},
        {"opex_per_kw_year": 0.025},
        {"fixed_charge_rate": 0.0007},
        {"fixed_charge_rate": 0.7},
        {"losses": 0.92},
        {"cable_per_m": 500_000},
        {"capex_fixed": 12.5},
    ],
    ids=str,
)
def test_a_cost_in_another_unit_is_warned_of(file, said, change):
    costs = {"capex_per_kw": 2400, "opex_per_kw_year": 60, "fixed_charge_rate": 0.07} | change
    path = file("\n".join(f"{key} = {value}" for key, value in costs.items()), "costs.toml")
    wflo.load_problem("mosetti-b", costs=path)
    assert len(said.warnings) == len(change)
    assert all(key in text for key, text in zip(change, said.warnings))


SPEEDS = np.arange(3.0, 26)
WIND_KW = 0.5 * 1.225 * np.pi * 50**2 * SPEEDS**3 / 1000
POWER_KW = np.minimum(0.45 * WIND_KW, 2500)
CT = np.minimum(0.8, 1.8 * POWER_KW / WIND_KW)


def curve(file, header, *columns):
    rows = np.column_stack([SPEEDS, POWER_KW, *columns]).round(4)
    text = "\n".join([f"speed,power,{header}", *(",".join(map(str, row)) for row in rows)])
    return read_turbine(file(text), 100, 90)


@pytest.mark.parametrize(
    ("header", "values", "finding"),
    [
        ("ct", CT, None),
        ("ct", np.full(len(CT), 8 / 9), None),
        ("ct (%)", CT, "at most 0.008"),
        ("thrust (N)", CT * WIND_KW / SPEEDS, "at most 0.0008"),
        ("ct", POWER_KW / WIND_KW, "at most 0.45"),
        ("ct", CT[::-1], "too little for the power"),
        ("ct", 2 * CT, "reaches 1.6"),
    ],
)
def test_an_implausible_thrust_is_warned_of(file, said, header, values, finding):
    curve(file, header, values)
    assert [finding in text for text in said.warnings] == [True] * bool(finding)


def test_headings_that_have_slipped_are_warned_of(file, said):
    curve(file, ",ct,notes", CT, CT)
    assert "column 3 has values but no heading" in said.warnings[0]
