"""What a method found for some games, in one shape for simulation and theory alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from netgames.model import DEGREE_CLASSES, QUANTITIES
from netgames.model.games import Game
from netgames.model.schedule import Schedule, level_and_drift

if TYPE_CHECKING:
    from netgames.simulation.tally import Tally


@dataclass(frozen=True)
class Outcome:
    """`mean` and `error` are (game, generation, quantity); `equilibrium` is (3, game)."""

    method: str
    games: Sequence[Game]
    generations: np.ndarray
    mean: np.ndarray
    error: np.ndarray
    equilibrium: np.ndarray  # level, its standard error, and drift
    replicates: int = 0

    @classmethod
    def of_simulation(
        cls, tally: "Tally", games: Sequence[Game], schedule: Schedule, method: str = "simulation"
    ) -> "Outcome":
        mean, error = tally.trajectories()
        equilibrium = np.array(tally.equilibria())
        runs = len(tally.replicates)
        return cls(method, games, schedule.recorded, mean, error, equilibrium, runs)

    @classmethod
    def of_theory(
        cls, values: np.ndarray, games: Sequence[Game], schedule: Schedule, method: str
    ) -> "Outcome":
        """From each game's quantities at `schedule.times`."""
        mean, window = schedule.split(values, axis=1)
        level, drift = level_and_drift(window[..., 0])
        equilibrium = np.array([level, np.full_like(level, np.nan), drift])
        return cls(method, games, schedule.recorded, mean, np.full_like(mean, np.nan), equilibrium)

    def _keys(self, repeats: int) -> dict[str, object]:
        return {
            "game": np.repeat(np.array([str(game) for game in self.games], object), repeats),
            "parameter": np.repeat([float(game.parameter) for game in self.games], repeats),
            "method": self.method,
        }

    def trajectories(self, by_degree: bool = False) -> pd.DataFrame:
        """A row for each game and recorded generation."""
        columns = self._keys(len(self.generations))
        columns["generation"] = np.tile(self.generations, len(self.games))
        for place, name in enumerate(QUANTITIES):
            if by_degree or name not in DEGREE_CLASSES:
                columns[name] = self.mean[..., place].ravel()
                if self.replicates:
                    columns[f"{name}_se"] = self.error[..., place].ravel()
        return pd.DataFrame(columns)

    def equilibria(self) -> pd.DataFrame:
        """A row for each game: the mean over the last tenth of the run, and the drift across it."""
        level, error, drift = self.equilibrium
        values = {"cooperators": level, "cooperators_se": error, "replicates": self.replicates}
        return pd.DataFrame({**self._keys(1), **values, "drift": drift})

    def frame(self, equilibria: bool, by_degree: bool) -> pd.DataFrame:
        return self.equilibria() if equilibria else self.trajectories(by_degree)
