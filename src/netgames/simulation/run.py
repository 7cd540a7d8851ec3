"""Run replicates of many games, on threads."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import lru_cache
from threading import Lock

import numpy as np

from netgames.compiler.randomness import stream
from netgames.model import RULES, Process
from netgames.model.games import Game
from netgames.model.schedule import Schedule
from netgames.networks.graph import Network
from netgames.simulation.block import new_block
from netgames.simulation.draws import BLOCK, Settings
from netgames.simulation.lanes import run_lanes
from netgames.simulation.layout import LANES, Layout, lay_out
from netgames.simulation.rows import new_rows
from netgames.simulation.screen import make_screen
from netgames.simulation.single import run_single
from netgames.simulation.tally import Tally, denominators

_COUNTED = 6  # quantities that a kernel counts
_TASK_UPDATES = 2_000_000  # Short replicates are bundled up to this much work,
_TASK_COUNTS = 200_000  # or this much output.

Task = tuple[np.ndarray, slice]


def _advance(
    graph: Layout,
    payoffs: np.ndarray,
    run: Settings,
    replicates: np.ndarray,
    times: np.ndarray,
    control: np.ndarray,
) -> np.ndarray:
    """Call the kernel that suits this many games, and return its counts."""
    nodes = len(graph.start)
    games = np.column_stack([payoffs, np.abs(payoffs).max(axis=1)])
    counts = np.zeros((len(replicates), len(times), _COUNTED, len(games)), np.int32)
    if len(games) == 1:
        state = np.empty(nodes, np.uint8), np.empty(nodes, np.int32), np.empty(nodes, np.uint8)
        work = (*state, np.empty(2 * BLOCK, np.uint32), np.empty(_COUNTED, np.int32))
        run_single(graph, games[0], run, replicates, times, work, control, counts)
    else:
        # Spare lanes repeat real games, so that they absorb when those do.
        games = np.resize(games, (LANES, 5)).T.copy()
        screen = make_screen(games[:4], run.alpha)
        rows = new_rows(len(graph.owner)), new_rows(nodes if run.sync else 1)
        space = (*rows, new_block(), np.zeros((_COUNTED, LANES), np.int32))
        run_lanes(graph, games, screen, run, replicates, times, space, control, counts)
    return counts


def _tasks(
    replicates: np.ndarray, wirings: int, games: int, width: int, bundle: int
) -> Iterator[Task]:
    for wiring in np.unique(replicates % wirings):
        here = replicates[replicates % wirings == wiring]
        for first in range(0, len(here), bundle):
            for game in range(0, games, width):
                yield here[first : first + bundle], slice(game, game + width)


def run_replicates(
    wiring: Callable[[int], Network],
    games: Sequence[Game],
    process: Process,
    schedule: Schedule,
    replicates: range,
    *,
    seed: int,
    wirings: int = 1,
    threads: int = 1,
    report: Callable[[float], None] | None = None,
) -> Tally:
    """Run every game once for each of `replicates`; replicate r runs on `wiring(r % wirings)`.

    A run depends on its graph, game, process, seed and number, and on nothing else. `report` is
    called now and then with the share of the work that is done.
    """
    numbers, times = np.arange(replicates.start, replicates.stop), schedule.times
    payoffs = np.array([game.payoffs for game in games], float)
    run = Settings(
        process.alpha,
        process.rho0,
        process.mutation,
        process.update == "sync",
        process.payoff == "averaged",
        RULES.index(process.rule),
        stream(seed, "replicates"),
    )
    network = lru_cache(1)(wiring)
    layout = lru_cache(1)(lambda number: lay_out(network(number)))
    sizes = denominators(network(replicates.start % wirings))
    tally = Tally.empty(sizes, numbers, wirings, len(games), len(schedule.recorded))

    width = LANES if process.rule == "fermi" else 1
    bundle = min(
        _TASK_UPDATES // (sizes[0] * (schedule.generations + 1)),
        _TASK_COUNTS // (len(times) * min(width, len(games))),
    )
    tasks = _tasks(numbers, wirings, len(games), width, max(bundle, 1))
    controls = np.zeros((threads, 16), np.int64)  # a cache line apart
    lock = Lock()

    def work(control: np.ndarray) -> None:
        while not control[1]:
            with lock:
                if (task := next(tasks, None)) is None:
                    return
                graph = layout(int(task[0][0]) % wirings)
            counts = _advance(graph, payoffs[task[1]], run, task[0], times, control)
            with lock:
                tally.record(counts, *task, schedule)

    total = max(len(numbers) * -(-len(games) // width) * schedule.generations, 1)
    with ThreadPoolExecutor(threads) as pool:
        try:
            running = {pool.submit(work, control) for control in controls}
            while running:
                done, running = wait(running, 0.2, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                if report:
                    report(controls[:, 0].sum() / total)
        finally:
            controls[:, 1] = 1  # On Ctrl-C or an error, the kernels stop within a generation.
    return tally
