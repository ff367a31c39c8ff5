"""The manual's figures for a site that varies are those that the benchmark stored."""

import json
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[2]


def stored_rows():
    stored = json.loads((ROOT / "data/benchmarks/surroundings.json").read_text(encoding="utf-8"))
    for row in stored["scores"]:
        ours, theirs = 1000 * row["seconds"], 1000 * row["pywake_seconds"]
        figures = f"{ours:.1f} | {theirs:.0f} | {theirs / ours:.0f}"
        yield f"| {row['case'].capitalize()} | {row['turbines']} | {figures} |"
    for feature, rows in pd.DataFrame(stored["moves"]).groupby("feature", sort=False):
        ratios = " | ".join(f"{each:.1f}" for each in rows["seconds"] / rows["plain_seconds"])
        yield f"| {feature.capitalize()} | {ratios} |"
    for (wake, tool), rows in pd.DataFrame(stored["race"]).groupby(["wake", "tool"], sort=False):
        energies = " | ".join(f"{each:,.0f}" for each in rows["aep_mwh"])
        yield f"| `{wake}`, {rows['seconds'].mean():.0f} s | {tool} | {energies} |"


def test_the_manual_states_the_stored_figures():
    page, rows = (ROOT / "book/varying-site.md").read_text(encoding="utf-8"), list(stored_rows())
    assert rows and [row for row in rows if row not in page] == []
