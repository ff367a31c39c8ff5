"""Read which wake model a windIO system asks for, and what its site says of the air."""

from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._util.checks import InputError

from .. import _messages
from . import document

_DEFICIT = "wind_deficit_model"
_GROWTH = f"{_DEFICIT}.wake_expansion_coefficient"
_SUPERPOSITION, _WAKED_SPEED = (
    "superposition_model.ws_superposition",
    f"{_DEFICIT}.use_effective_ws",
)
_AVERAGING, _ADDED_TURBULENCE = "rotor_averaging.wake_averaging", "turbulence_model.name"

# The values of an analysis's keys that describe our models. A key that is left out fits all.
_ALWAYS: dict[str, tuple] = {
    "axial_induction_model": ("1D",),
    "blockage_model.name": ("None",),
    "rotor_averaging.background_averaging": ("center",),
}
_SQUARES: dict[str, tuple] = {
    _SUPERPOSITION: ("Squared",),
    _WAKED_SPEED: (False,),
    f"{_DEFICIT}.ceps": (),
}
_LINEAR: dict[str, tuple] = {
    _SUPERPOSITION: ("Linear",),
    _WAKED_SPEED: (True,),
    f"{_DEFICIT}.ceps": (0.2,),
}
_NIAYIFAR = _LINEAR | {
    _AVERAGING: ("grid",),
    _ADDED_TURBULENCE: ("CrespoHernandez",),
    "superposition_model.ti_superposition": ("Squared", "Max"),
}
# For each of windIO's names, our models in the order in which they are tried.
_CANDIDATES: dict[str, dict[str, dict[str, tuple]]] = {
    "jensen": {"jensen-area": _SQUARES | {_AVERAGING: ("grid",)}, "jensen-rotor": _SQUARES},
    "bastankhah2014": {
        "bastankhah": _LINEAR | {_AVERAGING: ("center",)},
        "gaussian": _SQUARES | {_AVERAGING: ("center",)},
    },
    "niayifar": {"niayifar": _NIAYIFAR},
    "turbopark": {"turbopark": _SQUARES | {_AVERAGING: ("grid",), f"{_DEFICIT}.ceps": (0.25,)}},
}
_JENSEN_GROWTH = 0.04  # the default in windIO's schema
# In k = constant + factor × turbulence, a real constant is below this and a real factor above it.
_CONSTANT_BELOW = 0.2
_HOW_TO_OVERRIDE = "To use one of ours in its place, name it with --wake"


def read_air(path: Path) -> dict[str, Any]:
    """Return the site's mean roughness and turbulence, and any turbulence by speed."""
    resource = document.part_with(document.load(path), "wind_resource")["wind_resource"]
    found: dict[str, Any] = {}
    for setting, key in ("roughness", "z0"), ("turbulence", "turbulence_intensity"):
        given = resource.get(key)
        values = np.array(given.get("data") if isinstance(given, dict) else given, dtype=float)
        if np.isfinite(values).any():
            found[setting] = float(values[np.isfinite(values)].mean())
    given = resource.get("turbulence_intensity")
    if "turbulence" in found and isinstance(given, dict) and "wind_speed" in given.get("dims", ()):
        speeds = resource["wind_speed"]
        speeds = np.ravel(speeds["data"] if isinstance(speeds, dict) else speeds).astype(float)
        values = np.moveaxis(np.array(given["data"], float), given["dims"].index("wind_speed"), 0)
        means = np.ma.masked_invalid(values.reshape(len(values), -1)).mean(axis=1).filled(np.nan)
        found["turbulence_by_speed"] = np.column_stack([speeds, means])[np.isfinite(means)]
    return found


def read_wake(path: Path, turbulence: float | None) -> dict[str, Any]:
    """Return `wake` and `wake_expansion`, or nothing if the system names no model."""
    system = document.load(path)
    analysis = _at(system, "attributes.analysis") or {}
    name = _at(analysis, f"{_DEFICIT}.name") or _at(system, "attributes.analyses.wake_model.name")
    if name is None:
        _choose(analysis, _CANDIDATES["jensen"])  # the default wake must not clash with the rest
        return {}
    family = str(name).lower()
    if family not in _CANDIDATES:
        raise InputError(
            f"this wake model is not supported: {_DEFICIT}.name = {name}. {_HOW_TO_OVERRIDE}"
        )
    # The case studies' own files have no other name for the simplified form that defines them.
    if analysis == {_DEFICIT: {"name": "Bastankhah2014"}} and "Task 37" in str(system.get("name")):
        _messages.note(
            path,
            f"in a case study of IEA Task 37, {name} is taken as that task's simplification, the "
            "gaussian wake. The full model is --wake bastankhah",
        )
        return {"wake": "gaussian"}
    growth, per_turbulence = _growth(path, analysis)
    own_turbulence = not (
        _at(analysis, f"{_GROWTH}.free_stream_ti") or _at(analysis, _ADDED_TURBULENCE) == "None"
    )
    is_niayifars = abs(per_turbulence - 0.3837) < 0.005 and abs((growth or 0.004) - 0.004) < 5e-4
    if family == "bastankhah2014" and is_niayifars and own_turbulence:
        family = "niayifar"
    wake = _choose(analysis, _CANDIDATES[family])
    if family in ("niayifar", "turbopark"):
        aside = "" if growth is None else ", with its own constants in place of k_a and k_b"
        _messages.note(path, f"{name} is taken as the {wake} wake{aside}")
        return {"wake": wake}
    if per_turbulence:
        law = f"a growth of {growth:g} + {per_turbulence:g} × the turbulence"
        if own_turbulence and _at(analysis, _ADDED_TURBULENCE):
            raise InputError(f"{name} with {law} in each wake is not supported. {_HOW_TO_OVERRIDE}")
        if turbulence is None:
            raise InputError(f"k_a and k_b give {law}, but the site has none: give --turbulence")
        growth = (growth or 0.0) + per_turbulence * turbulence
    if growth is None and family == "jensen":
        growth = _JENSEN_GROWTH
    stated = "" if growth is None else f", with an expansion of {growth:g}"
    _messages.note(path, f"{name} is taken as the {wake} wake{stated} (--wake)")
    return {"wake": wake, "wake_expansion": growth}


def _choose(analysis: dict[str, Any], candidates: dict[str, dict[str, tuple]]) -> str:
    """Return the first model that nothing in the analysis contradicts, or name the clashes."""
    clashes = {
        wake: [
            f"{key} = {value}"
            for key, known in (_ALWAYS | answers).items()
            if (value := _at(analysis, key)) is not None and value not in known
        ]
        for wake, answers in candidates.items()
    }
    wake = min(clashes, key=lambda name: len(clashes[name]))
    if clashes[wake]:
        raise InputError(
            f"this wake model is not supported: {'; '.join(clashes[wake])}. {_HOW_TO_OVERRIDE}"
        )
    return wake


def _growth(path: Path, analysis: dict[str, Any]) -> tuple[float | None, float]:
    """Return the constant part of the growth, and the factor of the turbulence.

    windIO's schema has k = k_a + k_b I, but WIFA, which runs such files, has k = k_a I + k_b.
    """
    given = [_at(analysis, f"{_GROWTH}.{key}") for key in ("k_a", "k_b")]
    k_a, k_b = (float(value or 0) for value in given)
    if given[0] is None and k_b == 0:
        return None, 0.0
    for swapped, (constant, factor) in enumerate([(k_a, k_b), (k_b, k_a)]):
        if 0 <= constant < _CONSTANT_BELOW and (
            _CONSTANT_BELOW <= factor <= 2 or factor == 0 < constant
        ):
            if swapped:
                _messages.note(
                    path, "took k_b as the constant growth and k_a as the turbulence's factor"
                )
            return constant, factor
    raise InputError(
        f"k_a = {k_a:g} and k_b = {k_b:g} give no plausible growth, whether as k_a + k_b × "
        "turbulence (windIO's schema) or as k_a × turbulence + k_b (WIFA). Mend them, or give "
        "--wake and --wake-expansion"
    )


def _at(content: Any, keys: str) -> Any:
    for key in keys.split("."):
        content = (content or {}).get(key)
    return content
