"""Confidence intervals, rank tests and effect sizes for the results of independent runs."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import Array, InputError, frozen, one_of

if TYPE_CHECKING:
    import pandas as pd

_CONFIDENCE = 0.95


def mean_interval(values: ArrayLike) -> tuple[float, float, float]:
    """Return a sample's mean and the two ends of its 95% confidence interval (Student's t).

    One value says nothing about the spread, so its interval's ends are NaN.

    Examples
    --------
    >>> [round(x, 2) for x in mean_interval([9, 10, 11])]
    [10.0, 7.52, 12.48]
    """
    sample = frozen("the sample", values)
    mean = float(sample.mean())
    margin = _margin([sample])
    return mean, mean - margin, mean + margin


def compare(samples: Mapping[str, ArrayLike], baseline: str | None = None) -> pd.DataFrame:
    """Compare independent samples in pairs, allowing for the number of comparisons.

    Parameters
    ----------
    samples
        For each method, the results of its runs.
    baseline
        The method with which each of the others is compared. By default every pair is compared.

    Returns
    -------
    pandas.DataFrame
        A row for each pair: `method` and `baseline`; the `difference` of their means, with the
        `low` and `high` ends of its own 95% interval (Welch); `superiority`, the chance that a
        run of the method beats a run of the baseline, with ties counted as half; `p` of the
        two-sided Mann-Whitney rank test; and `p_holm`, which is `p` after Holm's correction.

    Examples
    --------
    >>> pairs = compare({"old": [1, 2, 3, 4], "new": [5, 6, 7, 8]}, baseline="old")
    >>> pairs[["method", "difference", "superiority", "p_holm"]].round(3)
      method  difference  superiority  p_holm
    0    new         4.0          1.0   0.029
    """
    import pandas as pd
    from scipy.stats import mannwhitneyu

    arrays = {name: frozen(f"the sample {name!r}", values) for name, values in samples.items()}
    if len(arrays) < 2:
        raise InputError("a comparison needs two samples or more")
    if baseline is None:
        pairs = [(later, earlier) for earlier, later in itertools.combinations(arrays, 2)]
    else:
        one_of("baseline", baseline, arrays)
        pairs = [(name, baseline) for name in arrays if name != baseline]
    rows = []
    for name, other in pairs:
        ours, theirs = arrays[name], arrays[other]
        difference, margin = ours.mean() - theirs.mean(), _margin([ours, theirs])
        test = mannwhitneyu(ours, theirs)
        rows.append(
            {
                "method": name,
                "baseline": other,
                "difference": difference,
                "low": difference - margin,
                "high": difference + margin,
                "superiority": test.statistic / (len(ours) * len(theirs)),
                # Samples that are all one value have no ranks to tell them apart.
                "p": 1.0 if math.isnan(test.pvalue) else test.pvalue,
            }
        )
    table = pd.DataFrame(rows)
    table["p_holm"] = _holm(table["p"].to_numpy())
    return table


def _margin(samples: list[Array]) -> float:
    """Return half the interval's width for one mean, or for the difference of two."""
    from scipy.stats import t

    sizes = np.array([len(sample) for sample in samples])
    if sizes.min() < 2:
        return math.nan
    variances = np.array([sample.var(ddof=1) for sample in samples]) / sizes
    if not variances.any():
        return 0.0
    freedom = variances.sum() ** 2 / (variances**2 / (sizes - 1)).sum()
    return float(t.ppf((1 + _CONFIDENCE) / 2, freedom) * np.sqrt(variances.sum()))


def _holm(p: Array) -> Array:
    """Multiply the least of m p-values by m, the next by m - 1, and so on, keeping their order."""
    order = np.argsort(p, kind="stable")
    adjusted = np.empty_like(p)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1.0)
