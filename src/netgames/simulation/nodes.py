"""What each node does: averaged over replicates, or in one run."""

from collections.abc import Callable
from threading import Lock

import numpy as np

from netgames.model.points import Point
from netgames.model.schedule import Schedule
from netgames.simulation.population import Record
from netgames.simulation.run import bundle_size, bundles
from netgames.simulation.simulator import Simulator
from netgames.simulation.threads import run_tasks

Report = Callable[[float], None] | None


def node_means(
    simulator: Simulator,
    point: Point,
    schedule: Schedule,
    replicates: int,
    threads: int,
    report: Report,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Over the window, for the layout's nodes: each series' share, its SE, and the payoff."""
    nodes, series, window = len(simulator.graph.start), len(point.game.reported), schedule.window
    sums, income, waiting = np.zeros((2, series, nodes), np.int64), np.zeros(nodes), {}
    tasks = list(bundles(np.arange(replicates), 1, bundle_size(nodes, schedule, series)))
    lock, added = Lock(), 0

    def work(task: tuple[int, np.ndarray], control: np.ndarray) -> None:
        nonlocal added
        number, runs = task
        held, earned = np.zeros((len(runs), series, nodes), np.int32), np.zeros((len(runs), nodes))
        simulator.alone(point, runs, window, control, held=held, income=earned)
        with lock:
            sums[:] += held.sum(axis=0), (held**2).sum(axis=0)
            waiting[number] = earned.sum(axis=0)
            while added in waiting:  # Payoffs are added in order, so threads cannot change a bit.
                income[:] += waiting.pop(added)
                added += 1

    run_tasks(work, enumerate(tasks), threads, replicates * schedule.generations, report)
    mean = sums[0] / replicates
    error = np.sqrt((sums[1] / replicates - mean**2).clip(0) / (replicates - 1 or np.nan))
    return mean / len(window), error / len(window), income / (replicates * len(window))


def one_run(
    simulator: Simulator, point: Point, replicate: int, times: np.ndarray, report: Report
) -> Record:
    """One replicate, with the `film` of its strategies at `times`."""
    film, records = np.zeros((len(times), len(simulator.graph.start)), np.uint8), []

    def work(runs: np.ndarray, control: np.ndarray) -> None:
        records.append(simulator.alone(point, runs, times, control, film=film))

    run_tasks(work, [np.array([replicate])], 1, int(times[-1]), report)
    return records[0]
