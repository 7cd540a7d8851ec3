"""Which generations are recorded, and which make up the equilibrium."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netgames import limits
from netgames.errors import InputError, check_integer

WINDOW_SAMPLES = 1000


@dataclass(frozen=True, eq=False)
class Schedule:
    """The generations to report, ascending from 0 to the last.

    >>> Schedule.regular(10, every=4).recorded.tolist()
    [0, 4, 8, 10]
    >>> Schedule.regular(40).window.tolist()
    [37, 38, 39, 40]
    """

    recorded: np.ndarray

    @classmethod
    def regular(cls, generations: int, every: int | None = 1) -> "Schedule":
        """Each `every`-th generation and the last; with None, the first and the last alone."""
        generations = check_integer("generations", generations, 0, limits.GENERATIONS)
        step = max(generations, 1) if every is None else check_integer("every", every, 1, 2**62)
        return cls(np.append(np.arange(0, generations, step), generations))

    @classmethod
    def logarithmic(cls, generations: int) -> "Schedule":
        """Every generation up to 20, then about 20 round numbers a decade."""
        tenths = [10, 11, 12, 14, 16, 18, 20, 22, 25, 28, 30, 35, 40, 45, 50, 60, 70, 80, 90]
        marks = np.union1d(np.arange(21), np.outer(10 ** np.arange(7), tenths))
        return cls(np.append(marks[marks < generations], generations))

    def ends(self) -> "Schedule":
        """A schedule of the same length that records only the first and the last generation."""
        return Schedule.regular(self.generations, None)

    def with_doublings(self) -> "Schedule":
        """This schedule, and also generations 1, 2, 4, 8, …"""
        return Schedule(np.union1d(self.recorded, 1 << np.arange(self.generations.bit_length())))

    @property
    def generations(self) -> int:
        return int(self.recorded[-1])

    @cached_property
    def window(self) -> np.ndarray:
        """The last tenth of the run, evenly thinned if it is very long."""
        length = max(1, self.generations // 10)
        stride = -(-length // WINDOW_SAMPLES)
        return np.arange(self.generations, self.generations - length, -stride)[::-1]

    @cached_property
    def times(self) -> np.ndarray:
        """Every generation at which the state is needed."""
        late = np.searchsorted(self.recorded, self.window[0])
        return np.append(self.recorded[:late], np.union1d(self.recorded[late:], self.window))

    def split(self, values: np.ndarray, axis: int = 0) -> tuple[np.ndarray, np.ndarray]:
        """Of values at `times`, those at `recorded` and those in `window`."""
        times = self.times
        return (
            values.take(np.searchsorted(times, self.recorded), axis),
            values.take(np.searchsorted(times, self.window), axis),
        )

    def check_rows(self, series: int) -> None:
        """Refuse to record more than fits in memory."""
        if (rows := series * len(self.recorded)) > limits.ROWS:
            raise InputError(
                f"{rows:,} recorded states is over the limit of {limits.ROWS:,}; "
                "raise `every`, or use fewer games, draws or wirings"
            )


def level_and_drift(window: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean along the last axis, and the change across it, judged from its two halves.

    >>> [float(x) for x in level_and_drift(np.array([1, 2, 3, 4]))]
    [2.5, 4.0]
    """
    size = window.shape[-1]
    half = size // 2
    rise = window[..., size - half :].sum(axis=-1) - window[..., :half].sum(axis=-1)
    return window.sum(axis=-1) / size, rise * (size / (max(half, 1) * (size - half)))
