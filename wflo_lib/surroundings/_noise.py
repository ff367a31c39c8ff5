"""The turbines' sound at dwellings, by ISO 9613-2 on flat ground."""

from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import Array, InputError, as_layout, frozen, not_negative, positive

OCTAVES_HZ = (63.0, 125.0, 250.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0)
MAX_DWELLINGS = 10_000
# Where only the A-weighted total is known, the standard takes the attenuation at this frequency.
_ONE_BAND_HZ = 500.0
_CELLS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Noise:
    """Dwellings, the sound that a turbine makes, and how loud it may be at each.

    Only our own turbines count, each at its stated sound power, as if every dwelling were downwind.

    Parameters
    ----------
    dwellings
        Their positions, of shape (m, 2), in the site's metres.
    sound_power_dba
        A turbine's A-weighted sound power level: one total, or one for each of `frequencies_hz`.
    limit_dba
        The highest level allowed: one for all, or one for each dwelling. With none, the levels are
        only reported.
    frequencies_hz
        The middles of the bands. By default the octaves from 63 Hz to 8 kHz, or 500 Hz for a total.
    ground
        The ground factor G, from 0 (hard, or water) to 1 (porous).
    ear_height_m, temperature_c, humidity_percent
        Where the sound is heard, and the air that it passes through.
    names
        What messages call the dwellings. By default they are numbered from 1.

    Examples
    --------
    >>> noise = Noise([[500, 0]], [86, 93, 97, 99, 99.5, 97, 91, 80])
    >>> noise.levels_dba([[0, 0]], hub_height_m=100).round(1)
    array([39.2])
    """

    dwellings: Array
    sound_power_dba: Any
    limit_dba: Any = None
    frequencies_hz: Any = None
    ground: float = 0.5
    ear_height_m: float = 4.0
    temperature_c: float = 10.0
    humidity_percent: float = 70.0
    names: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        dwellings = frozen("the dwellings", self.dwellings, 2)
        if dwellings.shape[1] != 2 or len(dwellings) > MAX_DWELLINGS:
            raise InputError(f"dwellings are rows of x and y, and at most {MAX_DWELLINGS:,}")
        levels = frozen("the sound power", self.sound_power_dba)
        usual = OCTAVES_HZ if len(levels) > 1 else _ONE_BAND_HZ
        bands = frozen(
            "the frequencies", usual if self.frequencies_hz is None else self.frequencies_hz
        )
        if len(bands) != len(levels) or bands.min() <= 0:
            raise InputError(
                f"the sound power has {len(levels)} levels, and needs a frequency above zero for "
                "each: give one total, the eight octaves from 63 Hz, or the frequencies too"
            )
        if levels.max() > 200:
            raise InputError(f"a sound power of {levels.max():g} dB(A) is impossible")
        checked = {"dwellings": dwellings, "sound_power_dba": levels, "frequencies_hz": bands}
        if self.limit_dba is not None:
            limits = frozen("the noise limit", self.limit_dba)
            if len(limits) not in (1, len(dwellings)) or not (abs(limits - 100) < 100).all():
                raise InputError(
                    "give a noise limit of 0 to 200 dB(A): one, or one for each dwelling"
                )
            checked["limit_dba"] = frozen(
                "the noise limit", np.broadcast_to(limits, len(dwellings))
            )
        if not_negative("the ground factor", self.ground) > 1:
            raise InputError(f"the ground factor must be from 0 to 1, not {self.ground:g}")
        if positive("the humidity", self.humidity_percent) > 100:
            raise InputError("the humidity cannot be above 100%")
        if not (isinstance(self.temperature_c, Real) and -60 < float(self.temperature_c) < 60):
            raise InputError("the temperature must be from -60 to 60 °C")
        positive("the ear's height", self.ear_height_m)
        if len(self.names) not in (0, len(dwellings)):
            raise InputError("give a name for each dwelling, or for none")
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def of_one_turbine_dba(self, distance_m: ArrayLike, hub_height_m: float) -> Array:
        """Return one turbine's level at these distances from its foot."""
        along = np.asarray(distance_m, dtype=np.float64)[..., None]
        direct = np.maximum(np.hypot(along, hub_height_m - self.ear_height_m), 1)
        spreading = 20 * np.log10(direct) + 11
        ground = self._ground_db(along, hub_height_m)
        bands = self.sound_power_dba - spreading - self._air_db_per_m() * direct - ground
        return 10 * np.log10(np.maximum((10 ** (bands / 10)).sum(axis=-1), 1e-30))

    def levels_dba(
        self, layout: ArrayLike, hub_height_m: float, points: ArrayLike | None = None
    ) -> Array:
        """Return a farm's level at each dwelling, or at `points` of shape (..., 2).

        The turbines' sounds add as energy.
        """
        ears = self.dwellings if points is None else np.asarray(points, dtype=np.float64)
        xy, flat = as_layout(layout), ears.reshape(-1, 2)
        energy = np.zeros(len(flat))
        for some in np.array_split(xy, 1 + len(xy) * len(flat) // _CELLS_AT_ONCE):
            distance_m = np.linalg.norm(flat - some[:, None], axis=-1)
            energy += (10 ** (self.of_one_turbine_dba(distance_m, hub_height_m) / 10)).sum(axis=0)
        return 10 * np.log10(energy).reshape(ears.shape[:-1])

    def _air_db_per_m(self) -> Array:
        """Return the air's absorption in each band at sea level, by ISO 9613-1's formulas."""
        kelvin, f = self.temperature_c + 273.15, self.frequencies_hz
        warmth = kelvin / 293.15
        vapour = self.humidity_percent * 10 ** (4.6151 - 6.8346 * (273.16 / kelvin) ** 1.261)
        # The frequencies at which oxygen and nitrogen relax.
        oxygen = 24 + 40_400 * vapour * (0.02 + vapour) / (0.391 + vapour)
        nitrogen = (9 + 280 * vapour * np.exp(-4.17 * (warmth ** (-1 / 3) - 1))) / warmth**0.5
        relaxing = 0.01275 * np.exp(-2239.1 / kelvin) / (oxygen + f**2 / oxygen)
        relaxing += 0.1068 * np.exp(-3352 / kelvin) / (nitrogen + f**2 / nitrogen)
        return 8.686 * f**2 * (1.84e-11 * warmth**0.5 + relaxing / warmth**2.5)

    def _ground_db(self, along: Array, hub_height_m: float) -> Array:
        """Return the ground's attenuation: near the source, near the ear, and in between."""
        g, near, far = self.ground, 1 - np.exp(-along / 50), 1 - np.exp(-2.8e-6 * along**2)
        ends_m = 30 * (hub_height_m + self.ear_height_m)
        middle = 1 - ends_m / np.maximum(along, ends_m)
        octaves = -3 * middle * np.r_[1, np.full(7, 1 - g)]
        for h in hub_height_m, self.ear_height_m:
            # How much more than hard ground porous ground absorbs, beyond 1.5 dB, in each octave.
            by_near = np.zeros(8)
            by_near[1:5] = [3, 8.6, 14, 5] * np.exp(
                [-0.12 * (h - 5) ** 2, -0.09 * h**2, -0.46 * h**2, -0.9 * h**2]
            )
            by_far = np.r_[0, 5.7 * np.exp(-0.09 * h**2), np.zeros(6)]
            porous = np.r_[0, np.full(7, 1.5)] + near * by_near + far * by_far
            octaves = octaves - 1.5 + g * porous
        weights = [np.interp(self.frequencies_hz, OCTAVES_HZ, octave) for octave in np.eye(8)]
        return octaves @ np.array(weights)


def dwelling_label(noise: Noise, index: int) -> str:
    """Return a dwelling's number, counted from 1, and any name."""
    name = noise.names[index] if noise.names else ""
    return f"{index + 1} ({name})" if name else str(index + 1)


def worst_first(noise: Noise, levels_dba: Array) -> list[int]:
    """Return the dwellings' indices, by how little they have to spare, or else by loudness."""
    limits = 0 if noise.limit_dba is None else noise.limit_dba
    return np.argsort(limits - levels_dba, kind="stable").tolist()
