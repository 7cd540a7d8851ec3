"""Games, a process and a schedule, checked once and then run by any method on any network."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from netgames import limits
from netgames.analysis.outcome import Outcome
from netgames.analysis.progress import progress_bar
from netgames.errors import check_integer
from netgames.model import Process
from netgames.model.games import Game
from netgames.model.schedule import Schedule
from netgames.networks.degrees import DegreeDistribution
from netgames.networks.graph import Network

if TYPE_CHECKING:
    from netgames.simulation.tally import Tally


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def as_list(methods: str | Iterable[str]) -> list[str]:
    return list(dict.fromkeys([methods] if isinstance(methods, str) else methods))


@dataclass
class Sampling:
    """How much to simulate, and with what."""

    replicates: int = 100
    seed: int = 0
    threads: int | None = None

    def __post_init__(self) -> None:
        self.replicates = check_integer("replicates", self.replicates, 1, limits.REPLICATES)
        self.seed = check_integer("seed", self.seed, 0, limits.SEED)
        if self.threads is not None:
            self.threads = check_integer("threads", self.threads, 1, limits.THREADS)


@dataclass(frozen=True)
class Experiment:
    games: Sequence[Game]
    process: Process
    schedule: Schedule
    progress: bool = False

    def __post_init__(self) -> None:
        self.schedule.check_rows(len(self.games))

    def tally(
        self,
        wiring: Callable[[int], Network],
        sampling: Sampling,
        wirings: int = 1,
        label: str = "simulation",
    ) -> "Tally":
        from netgames.simulation.run import run_replicates

        limits.check_sample(len(self.games), sampling.replicates)
        self.schedule.check_rows(len(self.games) * wirings)
        with progress_bar(label, self.progress) as report:
            return run_replicates(
                wiring,
                self.games,
                self.process,
                self.schedule,
                range(sampling.replicates),
                seed=sampling.seed,
                wirings=wirings,
                threads=min(sampling.threads or available_cores(), limits.THREADS),
                report=report,
            )

    def simulate(self, network: Network, sampling: Sampling) -> Outcome:
        tally = self.tally(lambda _: network, sampling)
        return Outcome.of_simulation(tally, self.games, self.schedule)

    def integrate(self, degrees: DegreeDistribution, method: str) -> np.ndarray:
        """Each game's quantities at `schedule.times`."""
        from netgames.theory.classes import make_classes
        from netgames.theory.integrate import integrate

        classes, values = make_classes(degrees), []
        with progress_bar(method, self.progress) as report:
            for game in self.games:
                values.append(integrate(classes, game, self.process, method, self.schedule.times))
                report(len(values) / len(self.games))
        return np.array(values)

    def solve(self, degrees: DegreeDistribution, method: str) -> Outcome:
        return Outcome.of_theory(self.integrate(degrees, method), self.games, self.schedule, method)
