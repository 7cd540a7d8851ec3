"""Rough time and memory of each kind of job, for batch sizes, cluster requests and the estimate.

The constants fit the machine in docs/performance.md, and runs that never absorb.
"""

import math
from dataclasses import dataclass

from netgames.model import Process
from netgames.model.theories import THEORIES
from netgames.study.subjects import Size

START_SECONDS = 1.5
_BASE_MB = 700  # Python, its libraries, and Numba compiling


@dataclass(frozen=True)
class Effort:
    """What one job needs."""

    seconds: float  # on one core
    megabytes: float = 0.0
    threads: int = 1

    def mem_mb(self, attempt: int) -> int:
        """The memory to ask for; each retry doubles it."""
        return math.ceil((_BASE_MB + 1.5 * self.megabytes) * 2 ** (attempt - 1))

    def runtime(self, attempt: int) -> int:
        """The minutes to ask for, with room for a slower node; each retry doubles them."""
        return math.ceil(5 + 3 * self.seconds / self.threads / 60) * 2 ** (attempt - 1)


def replicate_seconds(size: Size, games: int, process: Process, generations: int) -> float:
    """One replicate of all the games."""
    z = 2 * size.edges / size.nodes
    if process.rule != "fermi":
        nanoseconds = games * (15 + z * (1 if process.rule == "proportional" else 8))
    elif games == 1:
        nanoseconds = 8 + z
    else:
        plain = process.update == "async" and process.payoff == "accumulated"
        nanoseconds = math.ceil(games / 32) * (
            (22 if plain and not process.mutation else 70) + 2.5 * z
        )
    cache_misses = 1 + max(math.log10(size.nodes / 1e4), 0)
    return size.nodes * generations * nanoseconds * cache_misses * 1e-9


def network_effort(size: Size, draws: int) -> Effort:
    return Effort(START_SECONDS + 2e-7 * size.edges * (draws + 10), 3e-4 * size.edges)


def batch_effort(size: Size, seconds_each: float, replicates: int, states: int) -> Effort:
    """A batch takes a further thread, up to 8, for each ten minutes of work."""
    seconds = seconds_each * replicates
    threads = min(1 + int(seconds / 600), replicates, 8)
    megabytes = (1 + threads) * (1e-4 * size.edges + 1e-4 * size.nodes) + 2e-4 * states
    return Effort(START_SECONDS + seconds, megabytes, threads)


def theory_effort(classes: int, method: str, games: int) -> Effort:
    each = 0.03 + THEORIES[method].seconds_per_class * classes
    return Effort(START_SECONDS + games * each, 1.5e-3 * classes + 0.1 * games)
