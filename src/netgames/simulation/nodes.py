"""What each node does: averaged over replicates, or in one run."""

from collections.abc import Callable
from threading import Lock
from typing import Any

import numpy as np

from netgames.compiler.threads import run_tasks
from netgames.model.points import Point
from netgames.model.schedule import Schedule
from netgames.progress import Report
from netgames.simulation.in_worlds import WorldSimulator
from netgames.simulation.observations import Film
from netgames.simulation.run import bundle_size, bundles, workers
from netgames.simulation.simulator import Simulator

AnySimulator = Simulator | WorldSimulator


def each_run(
    simulator: AnySimulator,
    point: Point,
    replicates: np.ndarray,
    times: np.ndarray,
    threads: int,
    report: Report | None,
    take: Callable[[np.ndarray], None],
) -> None:
    """Call `take` with the `node_sums` of some replicates at a time, in their order."""
    ends = Schedule(np.array([0, times[-1]]))
    tasks = bundles(
        replicates, 1, bundle_size(simulator.network.nodes, ends, len(point.game.reported))
    )
    lock, waiting, taken = Lock(), {}, 0

    def work(task: tuple[int, np.ndarray], control: np.ndarray) -> None:
        nonlocal taken
        sums = simulator.node_sums(point, task[1], times, control)
        with lock:
            waiting[task[0]] = sums
            while taken in waiting:  # in order, so that threads cannot change a bit
                take(waiting.pop(taken))
                taken += 1

    threads = workers(simulator.process, threads)
    run_tasks(work, enumerate(tasks), threads, len(replicates) * int(times[-1]), report)


def node_means(
    simulator: AnySimulator,
    point: Point,
    schedule: Schedule,
    replicates: int,
    threads: int,
    report: Report | None,
) -> tuple[np.ndarray, np.ndarray]:
    """Over the window, the mean of each row of `node_sums` and its standard error."""
    sums, window = list[Any]([0.0, 0.0]), schedule.window

    def take(runs: np.ndarray) -> None:
        sums[:] = sums[0] + runs.sum(axis=0), sums[1] + (runs**2).sum(axis=0)

    each_run(simulator, point, np.arange(replicates), window, threads, report, take)
    mean = sums[0] / replicates
    error = np.sqrt((sums[1] / replicates - mean**2).clip(0) / (replicates - 1 or np.nan))
    return mean / len(window), error / len(window)


def one_run(
    simulator: AnySimulator,
    point: Point,
    replicate: int,
    times: np.ndarray,
    report: Report | None = None,
    detailed: bool = False,
) -> Film:
    films = []

    def work(number: int, control: np.ndarray) -> None:
        films.append(simulator.film(point, number, times, control, detailed))

    run_tasks(work, [replicate], workers(simulator.process, 1), int(times[-1]), report)
    return films[0]
