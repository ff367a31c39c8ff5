"""Write the synthetic mast record, turbine and Weibull sectors, and the onshore site's tables."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from scipy import signal, special, stats

HERE = Path(__file__).parent
HOURS = 8760
# For each 30° sector from north: its frequency in per cent, and its Weibull scale at 60 m.
FREQUENCY = np.array([4, 4, 5, 7, 5, 5, 9, 16, 21, 13, 7, 4])
SCALE_MS = np.array([5.9, 5.6, 6.1, 6.8, 6.2, 6.3, 7.4, 8.6, 9.1, 8.2, 7.0, 6.2])
SHAPE = 2.1


def weather(rng: np.random.Generator, memory: float) -> np.ndarray:
    """Return numbers spread evenly over (0, 1), each much like the one before."""
    drift = signal.lfilter([1], [1, -memory], rng.normal(size=HOURS))
    return (stats.rankdata(drift) - 0.5) / HOURS


def mast() -> list[str]:
    """Return a year of hourly wind, with calms, an iced-up week and a few lost readings."""
    rng = np.random.default_rng(0)
    turn = np.interp(weather(rng, 0.95), np.r_[0, FREQUENCY.cumsum()] / 100, np.arange(13))
    speeds = SCALE_MS[turn.astype(int)] * (-np.log(weather(rng, 0.9))) ** (1 / SHAPE)
    directions = (30 * turn - 15).round() % 360
    lost = rng.random(HOURS) < 0.002
    lines = ["SYNTHETIC record: invented for the wflo book and not measured anywhere", ""]
    lines.append("Timestamp,Wind speed 60m (m/s),Wind direction (deg)")
    for hour, (speed, direction) in enumerate(zip(speeds, directions)):
        values = f"{speed:.1f},{direction:.0f}" if speed >= 0.5 else "0.0,"
        values = "-999,-999" if 800 <= hour < 968 else "," if lost[hour] else values
        lines.append(f"{datetime(2025, 1, 1) + timedelta(hours=hour):%Y-%m-%d %H:%M},{values}")
    return lines


def turbine() -> list[str]:
    """Return the curves of a 120 m rotor that takes 45% of the wind's power, up to 3.6 MW."""
    speeds = np.arange(3.0, 26)
    wind_kw = 0.5 * 1.225 * np.pi * 60**2 * speeds**3 / 1000
    power_kw = np.minimum(0.45 * wind_kw, 3600) * (speeds > 3)
    ct = np.minimum(0.8, 0.8 * 3600 / (0.45 * wind_kw) + 0.01)
    rows = [f"{v:.0f},{p:.0f},{c:.3f}" for v, p, c in zip(speeds, power_kw, ct)]
    return ["# SYNTHETIC turbine: rotor diameter 120 m", "speed,power_kw,ct", *rows]


def weibull() -> list[str]:
    """Return the climate that the mast record was drawn from."""
    rows = [f"{30 * i},{f},{a},{SHAPE}" for i, (f, a) in enumerate(zip(FREQUENCY, SCALE_MS))]
    return ["# SYNTHETIC climate at 60 m", "direction,frequency,weibull_a,weibull_k", *rows]


def hill() -> list[str]:
    """Return a .wrg at 100 m: the same climate, faster on a hill and slower in a hollow."""
    lines = ["20 16 479800 6059750 200"]
    for y in range(-250, 2751, 200):
        for x in range(-200, 3601, 200):
            rise = np.exp(-(((x - 2350) / 800) ** 2) - ((y - 1500) / 950) ** 2)
            dip = np.exp(-(((x - 500) / 700) ** 2) - ((y - 700) / 700) ** 2)
            scales = SCALE_MS * (0.93 + 0.22 * rise - 0.1 * dip)
            overall = FREQUENCY @ scales / 100
            watts = 0.5 * 1.225 * FREQUENCY @ scales**3 / 100 * special.gamma(1 + 3 / SHAPE)
            place = f"{'Invented':10}{480_000 + x:10.1f}{6_060_000 + y:10.1f}"
            whole = f"{120 + 110 * rise - 40 * dip:8.1f}{100:5.1f}{overall:5.2f}{SHAPE:6.3f}"
            sectors = (
                f"{10 * f:4}{10 * a:4.0f}{100 * SHAPE:5.0f}" for f, a in zip(FREQUENCY, scales)
            )
            lines.append(f"{place}{whole}{watts:15.1f}{12:3}{''.join(sectors)}")
    return lines


def on_site(what: str, heading: str, *rows: tuple) -> list[str]:
    """Return a table of places that are given from the onshore site's south-west corner."""
    cells = ((480_000 + x, 6_060_000 + y, *more) for x, y, *more in rows)
    return [f"# SYNTHETIC {what}", heading, *(",".join(map(str, row)) for row in cells)]


def onshore() -> dict[str, list[str]]:
    """Return the onshore site's files, but for its problem file and its costs."""
    corners = (0, 100), (3300, 0), (3400, 2300), (1900, 2500), (100, 2200)
    road = (1150, -250), (1350, 600), (1300, 1300), (1600, 2000), (1700, 2750)
    houses = [
        (3480, 1450, "Hill Foot", ""),
        (2550, 2560, "North Lodge", ""),
        (2450, -120, "Mill House", ""),
        (-350, 1300, "West Cottage", ""),
        (1050, 2600, "Landowner", 45),
    ]
    octaves = zip((63, 125, 250, 500, 1000, 2000, 4000, 8000), (86, 93, 97, 99, 99.5, 97, 91, 80))
    return {
        "wind.wrg": hill(),
        "turbine.csv": turbine(),
        "boundary.csv": on_site("outline", "x,y", *corners),
        "road.csv": on_site("centre line of a road", "x,y,kind", *((*xy, "line") for xy in road)),
        "houses.csv": on_site("dwellings", "x,y,name,limit_dba", *houses),
        "sound-power.csv": [
            "# SYNTHETIC sound power in each octave",
            "frequency_hz,level_dba",
            *(f"{hz},{level}" for hz, level in octaves),
        ],
        "cables.csv": [
            "# SYNTHETIC cable types",
            "name,capacity,price_per_m",
            "light,3,110",
            "heavy,6,170",
        ],
    }


if __name__ == "__main__":
    files = {f"{make.__name__}.csv": make() for make in (mast, turbine, weibull)}
    for name, lines in (
        files | {f"onshore/{name}": text for name, text in onshore().items()}
    ).items():
        (HERE / name).write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
