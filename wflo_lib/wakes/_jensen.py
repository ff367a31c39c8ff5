"""Jensen's wake, a cone of evenly slowed air, in its three forms."""

from dataclasses import replace

from numpy import arctan2, maximum, minimum, pi, sqrt
from numpy.typing import ArrayLike

from .._util import portable
from .._util.checks import Array
from ._model import Setting, Start, Value, WakeModel

# Momentum theory fails above a = 0.4, and its expanded radius grows without bound as C_T nears 1.
_MOMENTUM_LIMIT_CT = 0.96


def induction(ct: ArrayLike) -> Array:
    """Solve C_T = 4a(1 - a) for the axial induction a. A C_T above 1 counts as 1.

    Examples
    --------
    >>> print(induction(0.75))
    0.25
    """
    return (1 - sqrt(1 - minimum(ct, 1.0))) / 2


def entrainment(hub_height_m: float, roughness_m: float) -> float:
    """Return α = 0.5 / ln(z / z0), the metres of radius that a wake gains per metre downwind.

    Examples
    --------
    >>> round(entrainment(60, 0.3), 5)
    0.09437
    """
    return 0.5 / portable.log(hub_height_m / roughness_m)


def expanded_radius(rotor_radius_m: float, ct: ArrayLike) -> Array:
    """Return r1 = r0 √((1 - a) / (1 - 2a)), in metres. A C_T above 0.96 counts as 0.96.

    Examples
    --------
    >>> print(f"{expanded_radius(20, 0.88):.2f}")
    27.88
    """
    a = induction(minimum(ct, _MOMENTUM_LIMIT_CT))
    return rotor_radius_m * sqrt((1 - a) / (1 - 2 * a))


def covered_share(wake: Value, rotor: Value, c: Value) -> Value:
    """Return the share of a rotor's disc that lies in a wake's, given the radii and the offset."""
    c2 = maximum(c**2, 1e-12)
    # Four times the area of the triangle between the two centres and a crossing of the circles.
    heron = sqrt(maximum(((wake + rotor) ** 2 - c2) * (c2 - (wake - rotor) ** 2), 0.0))
    lens = wake**2 * arctan2(heron, c2 + (wake**2 - rotor**2)) - heron / 2
    lens = lens + rotor**2 * arctan2(heron, c2 - (wake**2 - rotor**2))
    return lens * (1 / (pi * rotor**2))


def _from_expanded_radius(ct: Value, turbulence: Value, setting: Setting) -> Start:
    return 2 * induction(ct), expanded_radius(setting.radius, ct), setting.expansion


def _from_rotor(ct: Value, turbulence: Value, setting: Setting) -> Start:
    return 2 * induction(ct), setting.radius, setting.expansion


def _at_hub(s: Value, c: Value, depth: Value, width: Value, growth: Value, _: Setting) -> Value:
    """Return 2a / (1 + αs/R)² within the radius R + αs, and nothing outside."""
    radius = width + growth * s
    return depth * (width / radius) ** 2 * (abs(c) < radius)


def _over_rotor(
    s: Value, c: Value, depth: Value, width: Value, growth: Value, setting: Setting
) -> Value:
    """Return the same, times the share of a rotor there that the wake covers."""
    radius = width + growth * s
    return depth * (width / radius) ** 2 * covered_share(radius, setting.target_radius, c)


JENSEN = WakeModel(
    name="jensen",
    summary="the paper's cone of slowed air, from the expanded radius, felt at the hub",
    start=_from_expanded_radius,
    deficit=_at_hub,
    reach=lambda width, growth, setting, sigmas: (width, growth),
    expansion=lambda hub_height, roughness, turbulence: entrainment(hub_height, roughness),
    uses=("wake_expansion", "roughness"),
    linear=False,
    smooth=False,
)
JENSEN_ROTOR = replace(
    JENSEN,
    name="jensen-rotor",
    summary="the same cone, from the rotor's radius",
    start=_from_rotor,
    fixed_shape=True,
)
JENSEN_AREA = replace(
    JENSEN_ROTOR,
    name="jensen-area",
    summary="jensen-rotor, times the share of the rotor that it covers",
    deficit=_over_rotor,
    reach=lambda width, growth, setting, sigmas: (width + setting.target_radius, growth),
)
