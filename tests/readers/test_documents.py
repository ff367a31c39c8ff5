"""windIO's farms as real plants write them, and faults in YAML and GeoJSON named in plain words."""

import copy
import json
import re

import pytest

import wflo_lib as wflo
from wflo_lib import InputError, readers
from wflo_lib.cables import CableType

PLACE = {"coordinates": {"x": [900], "y": [100]}}
CABLES = {"cable_type": ["thin", "thick"], "capacity": [2, 4], "cost": [300, 500]}
CURVES = {
    "power_curve": {"power_wind_speeds": [3, 12, 25], "power_values": [0, 2e6, 2e6]},
    "Ct_curve": {"Ct_wind_speeds": [3, 12, 25], "Ct_values": [0.8, 0.7, 0.1]},
}
FARM = {
    "name": "North",
    "layouts": [{"coordinates": {"x": [200, 800], "y": [500, 500]}, "turbine_types": [0, 0]}],
    "turbine_types": {"0": {"hub_height": 80, "rotor_diameter": 90, "performance": CURVES}},
    "electrical_substations": [{"electrical_substation": PLACE}],
    "electrical_collection_array": {"cables": CABLES},
}
WIND = {
    "wind_direction": [0, 180],
    "wind_speed": [9],
    "probability": {"data": [[0.5], [0.5]], "dims": ["wind_direction", "wind_speed"]},
    "turbulence_intensity": {"data": 0.1},
}
SYSTEM = {
    "site": {
        "boundaries": {"polygons": [{"x": [0, 1000, 1000, 0], "y": [0, 0, 1000, 1000]}]},
        "energy_resource": {"wind_resource": WIND},
    },
    "wind_farm": FARM,
    "attributes": {"analysis": {"wind_deficit_model": {"name": "Jensen"}}},
    "optimisation": {"constraints": {"minimum_spacing": {"radius": 300}}},
}
FLORIS = {
    "hub_height": 80,
    "rotor_diameter": 90,
    "power_thrust_table": {
        "wind_speed": [3, 12, 25],
        "power": [0, 2000, 2000],
        "thrust_coefficient": [0.8, 0.7, 0.1],
    },
}
SQUARE = {"type": "Polygon", "coordinates": [[[0, 0], [900, 0], [900, 900], [0, 0]]]}
GEOJSON = {
    "type": "FeatureCollection",
    "crs": {"type": "name", "properties": {"name": "EPSG:32631"}},
    "features": [
        {"type": "Feature", "properties": {"name": "A"}, "geometry": SQUARE},
        {"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [5, 5]}]},
    ],
}
PYTHONS_WORDS = re.compile(
    r"Error|object (is|has)|NoneType|indices|float\(\)|unpack|inhomog|reshape"
)


@pytest.fixture
def save(file):
    return lambda content, name="plant.yaml": file(json.dumps(content), name)


@pytest.mark.parametrize("given", [FARM["electrical_substations"], PLACE, [PLACE]])
def test_cables_run_to_windios_substation(save, given):
    path = save(SYSTEM | {"wind_farm": FARM | {"electrical_substations": given}})
    assert wflo.load_problem(path).substation is None
    assert wflo.load_problem(path, cable_capacity=2).substation == (900, 100)
    assert wflo.load_problem("mosetti-b", cables=path).substation == (900, 100)
    assert wflo.load_problem(path, cables=path, substation=(5, 5)).substation == (5, 5)


def test_turbines_supplied_is_the_capacity(save):
    cables = {"cable_type": [0, 1], "current_capacity": [300, 480], "turbines_supplied": [2, 4.0]}
    path = save({"electrical_collection_array": {"cables": cables}})
    assert readers.read_cable_types(path) == (CableType(2, None, "0"), CableType(4, None, "1"))
    del cables["turbines_supplied"]
    with pytest.raises(InputError, match="is in amps"):
        readers.read_cable_types(save({"electrical_collection_array": {"cables": cables}}))


def test_a_list_of_one_farm_is_that_farm(save):
    plain = wflo.load_problem(save(SYSTEM)).fingerprint()
    assert wflo.load_problem(save(SYSTEM | {"wind_farm": [FARM]})).fingerprint() == plain
    assert readers.read_layout(save([FARM])).positions.tolist() == [[200, 500], [800, 500]]


SOUTH = FARM | {
    "name": "South",
    "layouts": [{"coordinates": {"x": [200, 800], "y": [-900, -900]}}],
    "turbine_types": {"0": {"hub_height": 120, "rotor_diameter": 100, "performance": CURVES}},
}


@pytest.mark.parametrize(("choice", "ours"), [("", 0), ("#1", 0), ("#2", 1), ("#south", 1)])
def test_of_several_farms_one_is_ours_and_the_others_are_its_neighbours(save, said, choice, ours):
    path = save(SYSTEM | {"wind_farm": [FARM, SOUTH]})
    problem = wflo.load_problem(f"{path}{choice}")
    (other,) = problem.neighbours
    farms = [(500, 80), (-900, 120)]
    assert (problem.layout[0, 1], problem.turbine.hub_height_m) == farms[ours]
    assert (other.layout[0, 1], other.turbine.hub_height_m) == farms[1 - ours]
    assert any(f"as in {path.name}#2" in note for note in said.notes) == (not choice)


def test_a_list_of_farms_serves_as_any_part(save, said):
    system, farms = save(SYSTEM), save([FARM, SOUTH], "farms.yaml")
    assert len(wflo.load_problem(system, neighbours=farms).neighbours) == 2
    assert len(wflo.load_problem(system, neighbours=f"{farms}#2").neighbours) == 1
    assert readers.read_turbine(f"{farms}#2").diameter_m == 100
    assert "wakes are left out" not in " ".join(said.warnings)
    readers.read_layout(farms, wflo.load_problem(system))
    assert "wakes are left out" in said.warnings[-1]
    with pytest.raises(InputError, match="no farms are named '3'.*1 to 2.*'North', 'South'"):
        readers.read_layout(f"{farms}#3")


def test_a_system_s_own_farms_are_never_its_neighbours_twice(save):
    path = save(SYSTEM | {"wind_farm": [FARM, SOUTH]})
    again = wflo.load_problem(path, neighbours=path)
    assert again.fingerprint() == wflo.load_problem(path).fingerprint()


def test_turbulence_by_speed_goes_to_the_class_unless_a_figure_is_given(save):
    system = copy.deepcopy(SYSTEM)
    system["site"]["energy_resource"]["wind_resource"] |= {
        "wind_speed": [5, 15],
        "probability": {"data": [[0.25] * 2] * 2, "dims": ["wind_direction", "wind_speed"]},
        "turbulence_intensity": {"data": [0.2, 0.1], "dims": ["wind_speed"]},
    }
    path = save(system)
    rows = wflo.load_problem(path, turbine_class="IA").turbulence_by_speed
    assert rows.tolist() == [[5, 0.2], [15, 0.1]]
    assert wflo.load_problem(path, turbine_class="IA", turbulence=0.1).turbulence_by_speed is None
    assert wflo.load_problem(path).turbulence_by_speed is None


def test_a_fault_is_named_by_its_place(save):
    farm = FARM | {"layouts": [{"coordinates": [[200, 500]]}]}
    with pytest.raises(InputError, match=r"wind_farm.layouts\[1\].coordinates must be a block"):
        wflo.load_problem(save(SYSTEM | {"wind_farm": farm}))
    features = [GEOJSON["features"][0], {"type": "Feature", "geometry": {"type": "Point"}}]
    with pytest.raises(InputError, match='feature 2 is a Point, and needs "coordinates"'):
        readers.read_layout(save(GEOJSON | {"features": features}, "a.geojson"))


def damaged(value):
    """Yield copies in which one part is missing, or is of another type."""
    yield from (None, "text", 7, [], [["a"], 1], {"a": 1})
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else [0]:
            without = copy.copy(value)
            del without[key]
            yield without
            for part in damaged(value[key]):
                changed = copy.copy(value)
                changed[key] = part
                yield changed


@pytest.mark.parametrize(
    ("content", "name", "read"),
    [
        (SYSTEM, "plant.yaml", lambda path: wflo.load_problem(path, cables=path)),
        (FLORIS, "turbine.yaml", readers.read_turbine),
        (GEOJSON, "site.geojson", readers.read_site),
        (GEOJSON, "layout.geojson", readers.read_layout),
    ],
    ids=["windIO", "FLORIS", "a boundary", "a layout"],
)
def test_no_damage_is_reported_in_pythons_words(save, content, name, read):
    read(save(content, name))
    messages = []
    for each in damaged(content):
        try:
            read(save(each, name))
        except InputError as error:
            messages.append(str(error).rpartition(name)[2])
    assert len(messages) > 40
    assert [text for text in messages if PYTHONS_WORDS.search(text)] == []
