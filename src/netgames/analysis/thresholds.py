"""Where cooperation dies out along a parameter."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from netgames.analysis.experiment import Experiment, Sampling
from netgames.analysis.methods import split_methods
from netgames.errors import InputError, check_number, notify
from netgames.model import Process
from netgames.model.games import Game, parse_games
from netgames.model.schedule import Schedule
from netgames.networks.degrees import DegreeDistribution
from netgames.networks.graph import Network
from netgames.networks.load import degrees_of, load_source

_POINTS = 32  # a full vector of games
_ROUNDS = 4
_HALVINGS = 12
_RESAMPLES = 2000


class _NoCrossing(Exception):
    """Cooperation survives at both ends of the range, or at neither."""

    def __init__(self, survives: bool) -> None:
        self.status = "survives at both ends" if survives else "dies out at both ends"


def _crossing(values: np.ndarray, survival: np.ndarray) -> float:
    """Where `survival` first falls below one half, going along `values`."""
    if survival[0] < 0.5 or survival.min() >= 0.5:
        return float(values[0 if survival[0] < 0.5 else -1])
    after = int(np.argmax(survival < 0.5))
    return float(np.interp(0.5, survival[[after, after - 1]], values[[after, after - 1]]))


def _by_simulation(
    experiment: Experiment, network: Network, sampling: Sampling, cutoff: float
) -> tuple[float, float, float]:
    """Zoom in on where half of the runs keep their cooperators; bootstrap over replicates."""
    game, last = experiment.games[0], experiment.games[-1]
    ends = game.parameter, last.parameter
    for _ in range(_ROUNDS):
        values = np.linspace(*ends, _POINTS)
        grid = replace(experiment, games=[game.at(float(value)) for value in values])
        alive = grid.tally(lambda _: network, sampling).windows[0] > cutoff * network.nodes
        survival = alive.mean(axis=1)
        if (survival[0] >= 0.5) == (survival[-1] >= 0.5):
            raise _NoCrossing(survival[0] >= 0.5)
        if survival[0] < 0.5:
            values, alive, survival = values[::-1], alive[::-1], survival[::-1]
        after = int(np.argmax(survival < 0.5))
        first = max([0, *np.flatnonzero(survival[:after] >= 0.9) - 1])
        final = min([_POINTS - 1, *after + np.flatnonzero(survival[after:] <= 0.1) + 1])
        if survival[first] < 0.5 or survival[final] >= 0.5 or final - first > _POINTS // 3:
            break
        ends = values[first], values[final]

    # A replicate's games share their random numbers, so whole replicates are resampled.
    rng, runs = np.random.default_rng(sampling.seed), sampling.replicates
    resampled = [
        _crossing(values, alive[:, rng.integers(runs, size=runs)].mean(axis=1))
        for _ in range(_RESAMPLES)
    ]
    half_step = abs(values[1] - values[0]) / 2
    low, high = np.quantile(resampled, [0.025, 0.975]) if runs > 1 else (np.nan, np.nan)
    return _crossing(values, survival), low - half_step, high + half_step


def _by_theory(
    experiment: Experiment, degrees: DegreeDistribution, method: str, cutoff: float
) -> tuple[float, float, float]:
    """Scan for the first loss of cooperation, then bisect."""
    game = experiment.games[0]

    def survives(value: float) -> bool:
        one = replace(experiment, games=[game.at(float(value))])
        return bool(one.solve(degrees, method).equilibrium[0, 0] > cutoff)

    values = np.linspace(game.parameter, experiment.games[-1].parameter, 9)
    if (at_start := survives(values[0])) == survives(values[-1]):
        raise _NoCrossing(at_start)
    values = values if at_start else values[::-1]
    after = next(place for place in range(1, len(values)) if not survives(values[place]))
    alive, dead = values[after - 1 : after + 1]
    for _ in range(_HALVINGS):
        middle = (alive + dead) / 2
        alive, dead = (middle, dead) if survives(middle) else (alive, middle)
    return (alive + dead) / 2, min(alive, dead), max(alive, dead)


def _parse_range(game: str | Iterable[str | Game]) -> list[Game]:
    if isinstance(game, str):
        game = re.sub(r"(=[^,:]+:[^,:]+)(?=,|$)", r"\1:2", game)  # The count is optional here.
    games = parse_games(game)
    if len(games) < 2 or len({one.family for one in games}) > 1:
        raise InputError("a threshold needs a range of one parameter; give one like pd:b=1:2")
    return sorted(games, key=lambda one: one.parameter)


def threshold(
    network: Any,
    game: str | Iterable[str | Game],
    *,
    method: str | Iterable[str] | None = None,
    cutoff: float = 0.001,
    replicates: int = 20,
    generations: int = 5000,
    seed: int = 0,
    threads: int | None = None,
    largest_component: bool = False,
    progress: bool = False,
    **process: Any,
) -> pd.DataFrame:
    """The value at which equilibrium cooperation falls to `cutoff`, a row for each method.

    For simulation, `threshold` is where half of the runs have fallen that far, and `low` to `high`
    is a 95% interval. For a theory they bracket the bisection. If the range holds no threshold they
    are NaN, and `status` says why.

    Parameters
    ----------
    game
        The range to search, like ``"pd:b=1:2"``.
    method
        Any of ``"simulation"`` and the theories. Default: simulation and ``"dame"``.

    The other parameters are those of `simulate`.

    Examples
    --------
    >>> threshold({4: 1}, "pd:b=1:2").threshold.round(2).tolist()
    [1.21]
    """
    games = _parse_range(game)
    cutoff = check_number("cutoff", cutoff, 1e-6, 1)
    experiment = Experiment(
        games, Process(**process), Schedule.regular(generations, None), progress
    )
    sampling = Sampling(replicates, seed, threads)
    loaded = load_source(network, seed, largest_component)
    simulates, theories = split_methods(method, experiment.process, loaded)
    rows = []
    for name in ["simulation"] * simulates + theories:
        try:
            if name == "simulation" and isinstance(loaded, Network):
                found = (*_by_simulation(experiment, loaded, sampling, cutoff), "found")
            else:
                found = (*_by_theory(experiment, degrees_of(loaded), name, cutoff), "found")
        except _NoCrossing as outside:
            notify(
                f"by {name}, cooperation {outside.status} of the range; widen it. Mutation and "
                "cut-off nodes keep some cooperators for ever, and need a higher cutoff"
            )
            found = (np.nan, np.nan, np.nan, outside.status)
        rows.append((games[0].family, name, *found))
    return pd.DataFrame(rows, columns=["game", "method", "threshold", "low", "high", "status"])
