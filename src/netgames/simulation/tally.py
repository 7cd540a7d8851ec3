"""Sums over replicates, and the estimates they give.

The sums are of integers, so they do not depend on how replicates were split or ordered.
"""

from dataclasses import dataclass

import numpy as np

from netgames.model import QUANTITIES
from netgames.model.schedule import Schedule, level_and_drift
from netgames.networks.graph import Network
from netgames.simulation.layout import class_sizes


def denominators(network: Network) -> np.ndarray:
    """What each of `QUANTITIES` is a fraction of."""
    return np.array([network.nodes, *class_sizes(network), *[len(network.edges)] * 3])


@dataclass
class Tally:
    """What some replicates of some games added up to. Replicate r ran on wiring r mod `wirings`."""

    sizes: np.ndarray  # (quantity)
    replicates: np.ndarray  # their numbers, ascending
    totals: np.ndarray  # (wiring, game, time, quantity)
    squares: np.ndarray  # (high and low 32 bits, game, time, quantity)
    windows: np.ndarray  # (level and drift, game, replicate), in numbers of cooperators

    @classmethod
    def empty(
        cls, sizes: np.ndarray, replicates: np.ndarray, wirings: int, games: int, times: int
    ) -> "Tally":
        shape = (games, times, len(QUANTITIES))
        totals, squares = np.zeros((wirings, *shape), np.int64), np.zeros((2, *shape), np.int64)
        return cls(sizes, replicates, totals, squares, np.zeros((2, games, len(replicates))))

    def record(
        self, counts: np.ndarray, replicates: np.ndarray, games: slice, schedule: Schedule
    ) -> None:
        """Add a kernel's `counts`, from replicates on one wiring."""
        counts = counts.transpose(3, 0, 1, 2).astype(np.int64)
        cooperators = counts[..., :4].sum(axis=-1, keepdims=True)
        dd = self.sizes[-1] - counts[..., 4:].sum(axis=-1, keepdims=True)
        recorded, window = schedule.split(np.concatenate([cooperators, counts, dd], -1), axis=2)
        self.totals[replicates[0] % len(self.totals), games] += recorded.sum(axis=1)
        squared = recorded**2
        self.squares[0, games] += (squared >> 32).sum(axis=1)
        self.squares[1, games] += (squared & 0xFFFFFFFF).sum(axis=1)
        places = np.searchsorted(self.replicates, replicates)
        self.windows[:, games, places] = level_and_drift(window[..., 0])

    def extend(self, later: "Tally") -> None:
        """Add the tally of later replicates."""
        self.replicates = np.concatenate([self.replicates, later.replicates])
        self.totals += later.totals
        self.squares += later.squares
        self.windows = np.concatenate([self.windows, later.windows], axis=-1)

    def _wirings(self) -> np.ndarray:
        return self.replicates % len(self.totals)

    def trajectories(self) -> tuple[np.ndarray, np.ndarray]:
        """Mean fractions and their standard errors, each (game, time, quantity).

        A fraction of nothing, such as of an empty degree class, is NaN, and so is the error of a
        single replicate.
        """
        runs = len(self.replicates)
        mean = self.totals.sum(axis=0) / runs
        used, members = np.unique(self._wirings(), return_counts=True)
        with np.errstate(invalid="ignore", divide="ignore"):
            if len(used) > 1:
                error = _error_across(self.totals[used], members)
            else:
                spread = (self.squares[0] * 2.0**32 + self.squares[1]) / runs - mean**2
                error = np.sqrt(np.maximum(spread, 0) / (runs - 1 or np.nan))
            return mean / self.sizes, error / self.sizes

    def equilibria(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """By game: the cooperator fraction in the window, its standard error, and its drift."""
        wirings = self._wirings()
        groups = wirings if np.ptp(wirings) else self.replicates
        _, group, members = np.unique(groups, return_inverse=True, return_counts=True)
        sums = np.array([np.bincount(group, levels) for levels in self.windows[0]])
        error = np.array([_error_across(row, members) for row in sums])
        level, drift = np.array([[row.mean() for row in part] for part in self.windows])
        return level / self.sizes[0], error / self.sizes[0], drift / self.sizes[0]


def _error_across(sums: np.ndarray, members: np.ndarray) -> np.ndarray:
    """The standard error of the grand mean, treating only whole groups as independent."""
    groups, runs = len(members), members.sum()
    mean = sums.sum(axis=0) / runs
    scatter = sum((total - size * mean) ** 2 for total, size in zip(sums, members, strict=True))
    return np.sqrt(scatter * groups / (groups - 1 or np.nan)) / runs
