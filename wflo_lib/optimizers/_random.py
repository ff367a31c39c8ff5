"""Random search: the baseline that any optimiser must beat."""

from .._util.checks import Array
from ._support.history import History
from ._support.job import Job
from ._support.objective import objective_for


def search(
    job: Job,
) -> tuple[Array, History]:
    """Score independent random feasible layouts, and keep the best."""
    objective = objective_for(job)
    for _ in range(objective.budget):
        objective(objective.random_layout(job.rng))
    return objective.outcome()
