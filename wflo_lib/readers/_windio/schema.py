"""Find the value that does not follow windIO's schema, once reading a file has failed.

windIO's own validator is not used: it takes seconds to import, and refuses files of version 1 and
many real ones that can be read.
"""

from collections.abc import Callable
from typing import Any


def _is_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def _is_numbers(value: Any) -> bool:
    """Say whether a value is a number, or lists of them that make a full array."""
    if not isinstance(value, list):
        return hasattr(value, "dtype") or _is_number(value)
    lengths = {len(item) if isinstance(item, list) else None for item in value}
    return len(lengths) <= 1 and all(item is None or _is_numbers(item) for item in value)


def _is_block(value: Any) -> bool:
    return isinstance(value, dict)


def _is_blocks(value: Any) -> bool:
    return _is_block(value) or (isinstance(value, list) and all(map(_is_block, value)))


def _is_flat_list(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(item, list | dict) for item in value)


# What a value must be, the test of that, and the keys that have such a value.
_FORMS: list[tuple[str, Callable[[Any], bool], str]] = [
    (
        "a block of keys and their values",
        _is_block,
        "site energy_resource wind_resource boundaries exclusions circle center coordinates shear "
        "turbines turbine performance power_curve Cp_curve Ct_curve electrical_collection_array "
        "cables electrical_substation attributes analysis analyses wake_model wind_deficit_model "
        "wake_expansion_coefficient superposition_model rotor_averaging turbulence_model "
        "blockage_model optimisation optimization constraints area_constraints parcels "
        "exclusion_zones minimum_spacing initial_layout probability",
    ),
    (
        "a block of keys, or a list of such blocks",
        _is_blocks,
        "wind_farm layouts polygons electrical_substations",
    ),
    (
        "a number",
        _is_number,
        "radius rotor_diameter hub_height rated_power rated_wind_speed cutin_wind_speed "
        "cutout_wind_speed generator_efficiency k_a k_b",
    ),
    (
        "a list of numbers",
        lambda value: _is_flat_list(value) and _is_numbers(value),
        "power_values power_wind_speeds Cp_values Cp_wind_speeds Ct_values Ct_wind_speeds cost "
        "turbines_supplied",
    ),
    (
        "numbers, in rows of one length",
        lambda value: _is_numbers(value.get("data") if _is_block(value) else value),
        "x y z wind_direction wind_speed sector_probability probability weibull_a weibull_k z0 "
        "turbulence_intensity height reference_height alpha h_ref capacity",
    ),
    ("a list of names", _is_flat_list, "dims turbine_identifiers cable_type"),
]


def first_fault(value: Any, where: str = "") -> str:
    """Return a sentence on the first value of the wrong form, or "" if none is found."""
    if isinstance(value, list):
        blocks = ((i, item) for i, item in enumerate(value, 1) if _is_block(item))
        return next(filter(None, (first_fault(item, f"{where}[{i}]") for i, item in blocks)), "")
    for key, item in value.items() if _is_block(value) else ():
        place = f"{where}.{key}".lstrip(".")
        for form, fits, keys in _FORMS:
            if key in keys.split() and not fits(item):
                return f"{place[-120:]} must be {form}, but is {_described(item)}"
        if fault := first_fault(item, place):
            return fault
    return ""


def _described(value: Any) -> str:
    if value is None:
        return "empty"
    if _is_block(value):
        return "a block that holds something else"
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]} ..."
