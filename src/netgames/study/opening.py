"""What happens before a study's first job: check, recover, and say how big it is."""

import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from netgames.config import load_config
from netgames.errors import InputError, notify
from netgames.files import check_room
from netgames.model.points import warn_of_empty_start
from netgames.sources import PACKAGE, PIPELINE
from netgames.study.plan import Plan
from netgames.study.products import Products
from netgames.study.recovery import claim_folder, damaged, discard_damaged
from netgames.study.subjects import digest


def _duration(seconds: float) -> str:
    for unit, length in ("days", 86400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} seconds"


def summary(plan: Plan, cores: int | None) -> str:
    """The size of the study, and a rough time for the runs that are still to do."""
    jobs = plan.efforts()
    to_do = [effort.seconds for path, effort in jobs.items() if not os.path.exists(path)]
    runs = {c: len(c.points) * c.sweep.replicates for c in plan.simulated}
    updates = sum(n * c.size.nodes * c.sweep.generations for c, n in runs.items())
    solved = sum(len(case.points) * len(case.sweep.theories) for case in plan.cases)
    estimate = f"about {_duration(sum(to_do))} of core time"
    if cores and cores > 1 and to_do:
        estimate += f", or {_duration(max(sum(to_do) / cores, *to_do))} on {cores} cores"
    runs_of = {c: c.sweep.fixation for c in plan.cases}
    invasions = sum(len(c.points) * len(f.mutants) * f.replicates for c, f in runs_of.items() if f)
    further = f", and up to {invasions:,} runs from one mutant" * bool(invasions)
    return (
        f"Study {plan.config.name}: {len(plan.subjects)} networks, {sum(runs.values()):,} "
        f"simulation runs (up to {updates:.1e} updates) and {solved:,} integrations{further}.\n"
        f"Time estimate: {len(to_do):,} of its {len(jobs):,} jobs are still to do, {estimate}."
    )


def _check(plan: Plan) -> None:
    """What only the networks and the disk can tell."""
    for case in plan.cases:
        try:
            for method in case.sweep.theories:
                case.theory_effort(method)
        except InputError as error:
            raise InputError(
                f"methods: on {case.subject.title}, {error} (in a config, `methods: []` or "
                "`degree_grid`)"
            ) from None
        if not case.sweep.theories and not case.subject.has_edges:
            raise InputError(f"methods is empty, but {case.subject.title} allows only theory")
        if (case.sweep.fixation or case.sweep.critical) and not case.subject.has_edges:
            raise InputError(f"fixation and critical need a graph, not {case.subject.title}")
    for case in plan.simulated:
        warn_of_empty_start(case.sweep.process, case.subject.size.nodes, case.games)
    drawn = [c.subject for c in plan.cases if c.subject.recipe and c.subject.draws == 1]
    if single := [s.title for s in drawn if s.recipe and s.recipe.kind.random_degrees]:
        notify(
            f"{single[0]} is one draw of its degrees, and no standard error covers how another "
            "would differ; `draws: 50` averages over 50"
        )
    for folder in plan.results, plan.figures:
        check_room(folder, folder)


def job_environment(conda: bool) -> dict[str, str]:
    """Variables that make each job run this very code, with our Python or with conda's."""
    variables = {
        "PYTHON": "python" if conda else sys.executable,
        "SCRIPTS": str(PIPELINE / "scripts"),
    }
    home = PACKAGE.parent
    if PACKAGE in PIPELINE.parents:  # Installed, among libraries that conda's Python must not see.
        if not conda:
            return variables
        home = Path(".snakemake", f"netgames-{digest(str(PACKAGE))}").resolve()
        home.mkdir(parents=True, exist_ok=True)
        with suppress(FileExistsError):
            (home / "netgames").symlink_to(PACKAGE)
    return variables | {
        "PYTHONPATH": os.pathsep.join(filter(None, [str(home), os.environ.get("PYTHONPATH")]))
    }


def open_study(
    files: Sequence[Any],
    overrides: Mapping[str, Any],
    leads: bool,
    cores: int | None,
    repairs: bool = True,
) -> Products:
    """Load a study. The process that `leads` the run, unlike a cluster job, also prepares it.

    A dry run `repairs` nothing.
    """
    plan = Plan(load_config(files, overrides))
    if leads:
        _check(plan)
        if not repairs:
            for path in damaged(plan.results):
                notify(f"{path} is damaged, and a real run will make it again")
        elif claim_folder():
            discard_damaged(plan.results, plan.figures)
        print(summary(plan, cores), file=sys.stderr)
    return Products(plan)
