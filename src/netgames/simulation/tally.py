"""Sums over replicates, and the estimates they give.

The sums are of integers, so they do not depend on how replicates were split or ordered.
"""

from dataclasses import dataclass, replace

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
    """What some replicates of some games added up to.

    Replicate r is in group r mod `groups`. A group is a draw of the network or one wiring, so its
    graphs have the same sizes. Where there are several, only whole groups are independent.
    """

    sizes: np.ndarray  # (group, quantity); 0 until a replicate of the group has run
    replicates: np.ndarray  # their numbers, ascending
    totals: np.ndarray  # (group, game, time, quantity)
    squares: np.ndarray  # (high and low 32 bits, game, time, quantity)
    windows: np.ndarray  # (level and drift, game, replicate), in numbers of cooperators

    @classmethod
    def empty(cls, replicates: np.ndarray, groups: int, games: int, times: int) -> "Tally":
        shape = (games, times, len(QUANTITIES))
        sizes = np.zeros((groups, len(QUANTITIES)), np.int64)
        totals, squares = np.zeros((groups, *shape), np.int64), np.zeros((2, *shape), np.int64)
        return cls(sizes, replicates, totals, squares, np.zeros((2, games, len(replicates))))

    def record(
        self,
        counts: np.ndarray,
        sizes: np.ndarray,
        replicates: np.ndarray,
        games: slice | np.ndarray,
        schedule: Schedule,
    ) -> None:
        """Add a kernel's `counts`, from replicates on one graph whose `denominators` are given."""
        group = replicates[0] % len(self.totals)
        self.sizes[group] = sizes
        counts = counts.transpose(3, 0, 1, 2).astype(np.int64)
        cooperators = counts[..., :4].sum(axis=-1, keepdims=True)
        dd = sizes[-1] - counts[..., 4:].sum(axis=-1, keepdims=True)
        recorded, window = schedule.split(np.concatenate([cooperators, counts, dd], -1), axis=2)
        self.totals[group, games] += recorded.sum(axis=1)
        squared = recorded**2
        self.squares[0, games] += (squared >> 32).sum(axis=1)
        self.squares[1, games] += (squared & 0xFFFFFFFF).sum(axis=1)
        rows = np.arange(self.windows.shape[1])[games, None]
        places = np.searchsorted(self.replicates, replicates)
        self.windows[:, rows, places] = level_and_drift(window[..., 0])

    def extend(self, later: "Tally") -> None:
        """Add the tally of later replicates."""
        self.sizes = np.maximum(self.sizes, later.sizes)
        self.replicates = np.concatenate([self.replicates, later.replicates])
        self.totals += later.totals
        self.squares += later.squares
        self.windows = np.concatenate([self.windows, later.windows], axis=-1)

    def select(self, games: np.ndarray) -> "Tally":
        """The tally of these games alone."""
        parts = (part[:, games] for part in (self.totals, self.squares, self.windows))
        return Tally(self.sizes, self.replicates, *parts)

    def at(self, times: np.ndarray) -> "Tally":
        """The tally of these recorded generations alone."""
        return replace(self, totals=self.totals[:, :, times], squares=self.squares[:, :, times])

    @property
    def groups(self) -> np.ndarray:
        """The group of each replicate."""
        return self.replicates % len(self.totals)

    @property
    def levels(self) -> np.ndarray:
        """The equilibrium fraction of each run, as (game, replicate)."""
        return self.windows[0] / self.sizes[self.groups, 0]

    def scatter(self) -> np.ndarray:
        """The standard deviation between runs, as (game, time, quantity)."""
        runs = len(self.replicates)
        square = (self.squares[0] * 2.0**32 + self.squares[1]) / runs
        variance = np.maximum(square - (self.totals.sum(axis=0) / runs) ** 2, 0)
        with np.errstate(invalid="ignore", divide="ignore"):
            variance *= runs / (runs - 1 or np.nan)
            return np.sqrt(variance) / self.sizes[self.groups].mean(axis=0)

    def trajectories(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Mean fractions, their standard errors, and the spread of the groups' means.

        Each is (game, time, quantity). A fraction of nothing, such as of an empty degree class, is
        NaN, and so is the error of a single replicate.
        """
        used, members = np.unique(self.groups, return_counts=True)
        sizes = (members[:, None] * self.sizes[used])[:, None, None]
        mean, error, spread = across(self.totals[used], sizes)
        if len(used) == 1:
            error = self.scatter() / np.sqrt(len(self.replicates))
        return mean, error, spread

    def equilibria(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """By game: the fraction in the window, its standard error, its drift, and the spread."""
        nodes = self.sizes[self.groups, 0]
        units = self.groups if np.ptp(self.groups) else self.replicates
        unit = np.unique(units, return_inverse=True)[1]
        sizes = np.bincount(unit, nodes)
        error, spread = np.zeros((2, self.windows.shape[1]))
        for game, levels in enumerate(self.windows[0]):
            _, error[game], spread[game] = across(np.bincount(unit, levels), sizes)
        level, drift = np.array([[row.mean() for row in part] for part in self.windows])
        return level / nodes.mean(), error, drift / nodes.mean(), spread


def across(sums: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Over the first axis: Σ sums / Σ sizes, its standard error, and the SD of sums / sizes."""
    freedom, whole = len(sums) - 1 or np.nan, sizes.sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = sums.sum(axis=0) / whole
        error = np.sqrt(((sums - sizes * mean) ** 2).sum(axis=0) * len(sums) / freedom) / whole
        return mean, error, (sums / sizes).std(axis=0) * np.sqrt(len(sums) / freedom)
