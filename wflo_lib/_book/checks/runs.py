"""Reading an answer that is a list of a search's runs."""

from typing import Any

import numpy as np

from wflo_lib.farm import evaluate
from wflo_lib.paper import Rerun

from .answers import expect


def runs_like(answer: Any, what: str, rerun: Rerun) -> list[Any]:
    """Return runs that can be set beside the chapter's: its problem and budget, a seed each."""
    expect(
        isinstance(answer, list | tuple) and all(hasattr(run, "history") for run in answer),
        f"{what} should be a list of what `wflo.optimize` returns, not of powers or layouts.",
    )
    expect(len(answer) >= min(2, len(rerun.runs)), f"{what} needs several runs, to show a spread.")
    expect(len({run.seed for run in answer}) == len(answer), "Give each run a seed of its own.")
    budget = rerun.runs[0].evaluations
    for run in answer:
        expect(len(run.layout) == rerun.turbines, f"Each run needs {rerun.turbines} turbines.")
        expect(
            np.isclose(run.score.power_kw, evaluate(rerun.problem, run.layout).power_kw),
            f"{what} should be runs on {rerun.problem.name}, as the chapter loads it.",
        )
        expect(
            run.evaluations == budget,
            f"A run spent {run.evaluations:,} evaluations, and the chapter's spent {budget:,}. "
            "Pass `ants` and `iterations`.",
        )
    return list(answer)
