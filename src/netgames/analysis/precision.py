"""Simulate in stages, until each equilibrium is known to a stated standard error.

The stages' sizes are fixed beforehand and each point stops on its own evidence. So its result is
that of a plain run with as many replicates, whatever the threads and the other points.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import chdtri

from netgames.analysis.experiment import Experiment, Sampling
from netgames.analysis.outcome import Outcome
from netgames.errors import notify
from netgames.model.points import series_of
from netgames.networks.ensemble import Ensemble
from netgames.simulation.tally import Tally

_FIRST, _GROWTH = 20, 1.3
_UNSEEN = 3  # An outcome that n runs have missed may well have a chance of 3/n.
_CARRIERS = 8  # runs that the variance effectively rests on: half of a normal sample
_REACH = 5  # standard deviations


def stages(
    most: int, groups: int = 1, first: int = _FIRST, growth: float = _GROWTH
) -> Iterator[range]:
    """Growing ranges of replicates, which keep the groups equally large.

    >>> list(stages(50, groups=8))
    [range(0, 24), range(24, 32), range(32, 48), range(48, 50)]
    """
    start = 0
    while start < most:
        stop = min(-(-max(int(start * growth), first, start + 1) // groups) * groups, most)
        yield range(start, stop)
        start = stop


def cautious_error(tally: Tally) -> np.ndarray:
    """For each game, a standard error that a lucky sample does not make small.

    The variance is raised to its upper 90% confidence limit. Then a few runs are imagined that end
    far from the rest, as when hubs turn or a small population fixes. How far is judged from how
    much the runs have differed at any time, which is little on a large and even graph. Last, where
    the variance rests on a handful of odd runs, or on none, the whole is trebled.
    """
    runs, groups = len(tally.replicates), len(np.unique(tally.groups))
    freedom = (groups if groups > 1 else runs) - 1
    variance = tally.equilibria()[1] ** 2 * freedom / chdtri(freedom, 0.9)
    widest = np.maximum(tally.scatter()[..., 0].max(axis=1), 0.5 / tally.sizes[:, 0].max() ** 0.5)
    error = np.sqrt(variance + _UNSEEN * (np.minimum(_REACH * widest, 1) / runs) ** 2)
    squares = (tally.levels - tally.levels.mean(axis=1, keepdims=True)) ** 2
    carriers = squares.sum(axis=1) ** 2 / np.maximum(runs * squares.var(axis=1), 1e-300)
    return np.where(carriers >= _CARRIERS, error, 3 * error)


def until_precise(
    experiment: Experiment, ensemble: Ensemble, sampling: Sampling, method: str
) -> Outcome:
    """Like `Experiment.simulate`, with `tolerance_met` for each point."""
    assert sampling.tolerance
    points, schedule = experiment.points, experiment.schedule.with_doublings()
    # The decision to stop must not depend on which generations the caller wants to see.
    judged = np.isin(schedule.recorded, schedule.ends().with_doublings().recorded)
    active, tally, parts, places = np.arange(len(points)), None, [], []
    for stage in stages(sampling.replicates, ensemble.groups):
        remaining = replace(experiment, points=[points[int(i)] for i in active], schedule=schedule)
        label = f"{method}, to {stage.stop:,} replicates at {len(active):,} points"
        more = remaining.tally(ensemble, sampling, stage, label)
        if tally:
            tally.extend(more)
        tally = tally or more
        owners = np.array([place for place, _ in series_of(remaining.points)])
        wanting = ~(cautious_error(tally.at(judged)) <= sampling.tolerance)
        met = (np.bincount(owners, wanting) == 0) & (stage.stop >= _FIRST)
        if (done := met | (stage.stop == sampling.replicates)).any():
            ended = [points[i] for i in active[done]]
            parts.append(
                Outcome.of_simulation(
                    tally.select(done[owners]), ended, schedule, method, ensemble.draws
                )
            )
            parts[-1].levels["tolerance_met"] = met[owners][done[owners]]
            places.append(active[done])
        if done.all():
            break
        active, tally = active[~done], tally.select(~done[owners])
    outcome = Outcome.joined(parts, np.argsort(np.concatenate(places)))
    if not (met := outcome.levels["tolerance_met"]).all():
        errors = outcome.levels["cooperators_se"]
        graphs = "draws" if ensemble.draws > 1 else "rewirings"
        notify(
            f"{method} reached its cap of {sampling.replicates:,} replicates at {(~met).sum()} of "
            f"{len(met)} points before it could be sure of the tolerance {sampling.tolerance:g}; "
            f"the largest standard error there is {errors[~met].max():.2g}. Raise --replicates"
            + f", or --{graphs}, as errors are taken across those"
            * (ensemble.groups > 1)
        )
    return outcome.at(experiment.schedule.recorded)
