"""`wflo study`: compare optimisers over many runs."""

import argparse
import sys
import warnings
from typing import Any

from .._util.checks import InputError
from ..optimizers import METHODS
from ..optimizers._support.objective import DEFAULT_EVALUATIONS
from ._common import add_goal_argument, goal_from, turbine_counts
from ._functions import method_from
from ._problem import add_problem_arguments, problem_from

_FAILURES_SHOWN = 10


def add_parser(subparsers: Any) -> None:
    """Declare the command."""
    parser = subparsers.add_parser(
        "study",
        help="compare optimisers over many runs, at an equal budget",
        description="Run every method on every problem, number of turbines and seed, at one "
        "budget, and write the runs, their layouts, a summary and convergence curves. The same "
        "command resumes a study that was stopped, and more runs, methods or numbers of turbines "
        "extend it. The exit status is 1 if a run failed.",
        epilog="Example: wflo study mosetti-b --method aco annealing --runs 10 --out my-study",
    )
    add_problem_arguments(parser, nargs="+")
    parser.add_argument(
        "--method",
        nargs="+",
        action="extend",
        required=True,
        metavar="NAME",
        help=f"any of {', '.join(METHODS)}; a name with options, as in aco,pheromone=false; "
        "or your own function, as in mine.py:climb",
    )
    add_goal_argument(parser)
    parser.add_argument(
        "--runs", type=int, required=True, metavar="R", help="independent runs of each method"
    )
    parser.add_argument("--out", required=True, metavar="DIR", help="the study's folder")
    parser.add_argument(
        "--turbines",
        nargs="+",
        action="extend",
        metavar="N",
        help="numbers of turbines, or a range such as 30:60 (default: the problem's own)",
    )
    parser.add_argument(
        "--evaluations",
        type=int,
        default=DEFAULT_EVALUATIONS,
        metavar="E",
        help="the budget of every run (default: %(default)s)",
    )
    parser.add_argument(
        "--seed", type=int, default=0, metavar="S", help="the first run's seed (default: 0)"
    )
    parser.add_argument(
        "--jobs", type=int, metavar="N", help="processes to use (default: one for each core)"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="use the Dask cluster with this scheduler instead"
    )
    parser.set_defaults(
        run=run, if_interrupted="finished runs are kept, and the same command resumes"
    )


def run(args: argparse.Namespace) -> int:
    """Run or resume the study, and print its summary."""
    from ..study import run_study
    from ..study._tables import summary

    problems = [problem_from(args, name) for name in args.problem]
    methods = {}
    for label, method, options in map(method_from, args.method):
        if label in methods:
            raise InputError(f"two methods are called {label!r}; each needs a name of its own")
        methods[label] = method, options
    counts = args.turbines and [n for text in args.turbines for n in turbine_counts(text)]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"\d+ of \d+ runs failed")  # they are listed below
        table = run_study(
            problems,
            methods,
            runs=args.runs,
            out=args.out,
            turbines=counts,
            evaluations=args.evaluations,
            seed=args.seed,
            goal=goal_from(args),
            jobs=args.jobs,
            scheduler=args.scheduler,
            progress=True,
        )
    _print_summary(summary(table))
    print(f"\nThe runs, layouts and curves are in {args.out}")
    failed = table[table["error"] != ""]
    for row in failed.head(_FAILURES_SHOWN).itertuples():
        where = f"{row.method} on {row.problem}, {row.turbines} turbines, seed {row.seed}"
        print(f"failed: {where}: {row.error}", file=sys.stderr)
    if len(failed):
        print(f"{len(failed)} of {len(table)} runs failed; runs.csv lists them", file=sys.stderr)
    return 1 if len(failed) else 0


def _print_summary(summary: Any) -> None:
    by_goal = "mean_value" in summary
    name, suffix = ("goal", "value") if by_goal else ("kW", "kw")
    mean = summary[f"mean_{suffix}"]
    columns = {
        f"mean {name}": mean,
        "+/- (95%)": summary[f"high_{suffix}"] - mean,
        f"best {name}": summary[f"best_{suffix}"],
    }
    formats = dict.fromkeys(columns if by_goal else [], "{:,.7g}".format)
    formats["mean CoE"] = "{:.4e}".format
    columns |= {"mean kW": summary["mean_kw"], "mean CoE": summary["mean_coe"]}
    for name, heading in ("mean_cable_m", "mean cable m"), ("mean_lcoe", "mean LCOE"):
        columns |= {heading: summary[name]} if name in summary else {}
    formats["mean LCOE"] = "{:,.2f}".format
    shown = summary[["problem", "method", "turbines", "runs"]].assign(**columns)
    print(
        shown.to_string(index=False, na_rep="-", float_format="{:,.1f}".format, formatters=formats)
    )
    verdict, merit = (
        ("Best mean goal", mean) if by_goal else ("Least mean CoE", -summary["mean_coe"])
    )
    scored = summary.assign(merit=merit).dropna(subset="merit")
    for (problem, method), group in scored.groupby(["problem", "method"], sort=False):
        if len(group) > 1:
            turbines = group["turbines"][group["merit"].idxmax()]
            print(f"{verdict} of {method} on {problem}: with {turbines} turbines")
