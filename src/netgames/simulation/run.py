"""Run replicates of many games, on threads."""

from collections.abc import Callable, Iterator, Sequence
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
from netgames.simulation.threads import run_tasks, shared_cache

_COUNTED = 6  # quantities that a kernel counts
_TASK_UPDATES = 2_000_000  # Short replicates are bundled up to this much work,
_TASK_COUNTS = 200_000  # or this much output.

Task = tuple[np.ndarray, slice]


def _advance(
    graph: Layout,
    games: np.ndarray,
    run: Settings,
    replicates: np.ndarray,
    times: np.ndarray,
    control: np.ndarray,
) -> np.ndarray:
    """Call the kernel that suits this many games, and return its counts."""
    nodes = len(graph.start)
    counts = np.zeros((len(replicates), len(times), _COUNTED, len(games)), np.int32)
    if len(games) == 1:
        state = np.empty(nodes, np.uint8), np.empty(nodes, np.int32), np.empty(nodes, np.uint8)
        work = (*state, np.empty(2 * BLOCK, np.uint32), np.empty(_COUNTED, np.int32))
        run_single(graph, games[0], run, replicates, times, work, control, counts)
    else:
        # Spare lanes repeat real games, so that they absorb when those do.
        games = np.resize(games, (LANES, 6)).T.copy()
        screen = make_screen(games[:4], games[5])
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
    alphas: Sequence[float] | None = None,
    wirings: int = 1,
    groups: int | None = None,
    threads: int = 1,
    report: Callable[[float], None] | None = None,
) -> Tally:
    """Run every game once for each of `replicates`; replicate r runs on `wiring(r % wirings)`.

    A run depends on its graph, game, process, seed and number, and on nothing else. `alphas` gives
    each game an α of its own. The tally keeps `groups` of replicates apart, by default one for each
    wiring. `report` is called now and then with the share of the work that is done.
    """
    numbers, times = np.arange(replicates.start, replicates.stop), schedule.times
    payoffs = np.array([game.payoffs for game in games], float)
    selection = np.broadcast_to(process.alpha if alphas is None else alphas, len(games))
    table = np.column_stack([payoffs, np.abs(payoffs).max(axis=1), selection])
    run = Settings(
        process.rho0,
        process.mutation,
        process.update == "sync",
        process.payoff == "averaged",
        RULES.index(process.rule),
        stream(seed, "replicates"),
    )

    def prepare(number: int) -> tuple[Layout, np.ndarray]:
        network = wiring(number)
        return lay_out(network), denominators(network)

    prepared = shared_cache(prepare, threads)
    nodes = prepared(replicates.start % wirings)[1][0]
    tally = Tally.empty(numbers, groups or wirings, len(games), len(schedule.recorded))

    width = LANES if process.rule == "fermi" else 1
    bundle = min(
        _TASK_UPDATES // (nodes * (schedule.generations + 1)),
        _TASK_COUNTS // (len(times) * min(width, len(games))),
    )
    lock = Lock()

    def work(task: Task, control: np.ndarray) -> None:
        graph, sizes = prepared(int(task[0][0]) % wirings)
        counts = _advance(graph, table[task[1]], run, task[0], times, control)
        with lock:
            tally.record(counts, sizes, *task, schedule)

    tasks = _tasks(numbers, wirings, len(games), width, max(bundle, 1))
    total = len(numbers) * -(-len(games) // width) * schedule.generations
    run_tasks(work, tasks, threads, total, report)
    return tally
