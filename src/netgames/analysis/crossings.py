"""Search one parameter for the value at which a strategy dies out."""

from dataclasses import dataclass, field, replace

import numpy as np

from netgames.analysis.experiment import Experiment, Sampling
from netgames.model.points import Point
from netgames.networks.degrees import DegreeDistribution
from netgames.networks.ensemble import Ensemble

_POINTS = 32  # a full vector of games
_ROUNDS = 4
_HALVINGS = 12
_RESAMPLES = 2000


@dataclass
class Crossing:
    """What a search found, and the strategy's mean fraction at each value that it tried."""

    threshold: float = np.nan
    low: float = np.nan
    high: float = np.nan
    status: str = "found"
    tried: dict[float, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Search:
    """Between the experiment's first and last point, for where `strategy` falls to `cutoff`."""

    experiment: Experiment
    strategy: str
    cutoff: float

    @property
    def _ends(self) -> tuple[float, float]:
        return self.experiment.points[0].game.parameter, self.experiment.points[-1].game.parameter

    def _at(self, values: np.ndarray) -> Experiment:
        game, alpha = self.experiment.points[0]
        return replace(self.experiment, points=[Point(game.at(float(v)), alpha) for v in values])

    def _share(self, series: np.ndarray) -> np.ndarray:
        """The strategy's fraction at each point, from all series along the first axis."""
        if (names := self.experiment.points[0].game.reported)[0] is not None:
            return series[names.index(self.strategy) :: len(names)]
        return series if self.strategy == "C" else 1 - series

    def by_simulation(self, ensemble: Ensemble, sampling: Sampling) -> Crossing:
        """Zoom in on where half of the runs keep the strategy, and bootstrap."""
        ends, tried = self._ends, dict[float, float]()
        for _ in range(_ROUNDS):
            values = np.linspace(*ends, _POINTS)
            tally = self._at(values).tally(ensemble, sampling)
            shares = self._share(tally.levels)
            tried |= zip(values, shares.mean(axis=1), strict=True)
            alive = shares > self.cutoff
            survival = alive.mean(axis=1)
            if (survival[0] >= 0.5) == (survival[-1] >= 0.5):
                return Crossing(status=_no_crossing(survival[0] >= 0.5), tried=tried)
            if survival[0] < 0.5:
                values, alive, survival = values[::-1], alive[::-1], survival[::-1]
            after = int(np.argmax(survival < 0.5))
            first = max([0, *np.flatnonzero(survival[:after] >= 0.9) - 1])
            final = min([_POINTS - 1, *after + np.flatnonzero(survival[after:] <= 0.1) + 1])
            if survival[first] < 0.5 or survival[final] >= 0.5 or final - first > _POINTS // 3:
                break
            ends = values[first], values[final]

        # A replicate's games share their random numbers, and a draw's replicates their graph. So
        # whole draws are resampled, or with one draw whole replicates.
        unit = tally.groups if ensemble.draws > 1 else tally.replicates
        survivors, runs = np.array([np.bincount(unit, row) for row in alive]), np.bincount(unit)
        rng, resampled = np.random.default_rng(sampling.seed), []
        for _ in range(_RESAMPLES):
            picked = rng.integers(len(runs), size=len(runs))
            resampled.append(_halfway(values, survivors[:, picked].sum(1) / runs[picked].sum()))
        half_step = abs(values[1] - values[0]) / 2
        low, high = np.quantile(resampled, [0.025, 0.975]) if len(runs) > 1 else (np.nan, np.nan)
        return Crossing(_halfway(values, survival), low - half_step, high + half_step, tried=tried)

    def by_theory(self, degrees: DegreeDistribution, method: str) -> Crossing:
        """Scan for the first loss of the strategy, then bisect."""
        tried: dict[float, float] = {}

        def survives(value: float) -> bool:
            outcome = self._at(np.array([value])).solve(degrees, method)
            tried[value] = self._share(outcome.levels["cooperators"])[0]
            return bool(tried[value] > self.cutoff)

        values = np.linspace(*self._ends, 9)
        if (at_start := survives(values[0])) == survives(values[-1]):
            return Crossing(status=_no_crossing(at_start), tried=tried)
        values = values if at_start else values[::-1]
        after = next(place for place in range(1, len(values)) if not survives(values[place]))
        alive, dead = values[after - 1 : after + 1]
        for _ in range(_HALVINGS):
            middle = (alive + dead) / 2
            alive, dead = (middle, dead) if survives(middle) else (alive, middle)
        return Crossing((alive + dead) / 2, min(alive, dead), max(alive, dead), tried=tried)


def _no_crossing(survives: bool) -> str:
    return "survives at both ends" if survives else "dies out at both ends"


def _halfway(values: np.ndarray, survival: np.ndarray) -> float:
    """Where `survival` first falls below one half, going along `values`."""
    if survival[0] < 0.5 or survival.min() >= 0.5:
        return float(values[0 if survival[0] < 0.5 else -1])
    after = int(np.argmax(survival < 0.5))
    return float(np.interp(0.5, survival[[after, after - 1]], values[[after, after - 1]]))
