"""The paper's results, as it prints them."""

import pandas as pd

from .._util.checks import one_of
from .._util.files import source_path


def quoted_rows(problem: str | None = None) -> pd.DataFrame:
    """Return the rows of the paper's Tables 2 to 4.

    Parameters
    ----------
    problem
        ``mosetti-a``, ``mosetti-b`` or ``mosetti-c``, for that case's table alone.

    Returns
    -------
    pandas.DataFrame
        The columns are `table`, `problem`, `study`, `method`, `row`, `turbines`, `power_kw`,
        `efficiency_percent` and `coe_per_mw`, which is 1,000 times the cost per kW. `row` is
        ``reported`` (an earlier study's own figure), ``calculated`` (the paper's score for that
        study's layout) or ``proposed`` (the paper's ants).

    Examples
    --------
    >>> quoted_rows("mosetti-a")[["method", "row", "power_kw"]]
      method         row  power_kw
    0   MILP    reported   14800.0
    1   MILP  calculated   14752.0
    2    ACO    proposed   15343.0
    """
    rows = pd.read_csv(source_path("data", "paper", "tables.csv"))
    if problem is None:
        return rows
    one_of("case of the paper", problem, rows["problem"].unique())
    return rows[rows["problem"] == problem].reset_index(drop=True)


def quoted_percentages() -> pd.DataFrame:
    """Return every gain that the paper's abstract and section 5 state as a percentage.

    Returns
    -------
    pandas.DataFrame
        The columns are `section`, `problem`, `turbines` (of the ants' farm), `quantity` (the
        column of `quoted_rows` that gains), the `study` and `method` that the ants are compared
        with, and `percent`. What the paper's sentence leaves unsaid is missing here too.

    Examples
    --------
    >>> quoted_percentages().query("section == '5.1'")[["quantity", "study", "percent"]]
         quantity          study  percent
    4  coe_per_mw  Turner et al.     3.80
    5    power_kw  Turner et al.     3.66
    """
    path = source_path("data", "paper", "percentages.csv")
    return pd.read_csv(path, dtype={"section": str, "turbines": "Int64"})
