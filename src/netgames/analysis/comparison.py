"""Simulation beside the theories, with each theory's error split by its source."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netgames import limits
from netgames.analysis.experiment import Experiment, Sampling
from netgames.analysis.methods import choose_theories
from netgames.analysis.outcome import Outcome
from netgames.errors import IntegrationError, check_integer, notify
from netgames.files import PLOT_ENDINGS, FilePath, check_destination
from netgames.model import METHODS, Process
from netgames.model.games import Games, parse_games
from netgames.model.schedule import Schedule
from netgames.networks.graph import Network
from netgames.networks.load import degrees_of, load_network, name_of, rewirings


def _run_all(
    experiment: Experiment,
    network: Network,
    sampling: Sampling,
    method: str | Iterable[str] | None,
    rewired: int,
) -> list[Outcome]:
    """Simulation on the network, then on `rewired` rewirings of it, then each theory."""
    rewired = min(check_integer("rewirings", rewired, 0, limits.WIRINGS), sampling.replicates)
    experiment.schedule.check_rows(len(experiment.games) * rewired)
    degrees, theories = degrees_of(network), []
    for name in choose_theories(experiment.process, method, METHODS):
        try:
            theories.append(experiment.solve(degrees, name))
        except IntegrationError as error:
            if method is not None:
                raise
            notify(f"leaving out {name}: {error}")
    outcomes = [experiment.simulate(network, sampling)]
    if rewired:
        # Another seed, so that the two simulations' errors are independent.
        other = replace(sampling, seed=(sampling.seed + 2**62) % 2**63)
        tally = experiment.tally(rewirings(network, sampling.seed), other, rewired, "rewired")
        games, schedule = experiment.games, experiment.schedule
        outcomes.append(Outcome.of_simulation(tally, games, schedule, "rewired"))
    return outcomes + theories


def _with_errors(
    outcomes: list[Outcome], equilibria: bool, by_degree: bool = False
) -> pd.DataFrame:
    """One table, in which error = structure_error + closure_error for each theory."""
    frames = {outcome.method: outcome.frame(equilibria, by_degree) for outcome in outcomes}
    actual = frames["simulation"].cooperators
    shuffled = frames["rewired"].cooperators if "rewired" in frames else np.nan
    for method, frame in frames.items():
        theory = method in METHODS
        frame["error"] = frame.cooperators - actual if method != "simulation" else np.nan
        frame["structure_error"] = shuffled - actual if theory else np.nan
        frame["closure_error"] = frame.cooperators - shuffled if theory else np.nan
    return pd.concat(frames.values(), ignore_index=True)


def _draw(outcomes: list[Outcome], title: str, path: FilePath) -> None:
    from netgames.plots.comparison import comparison_figure
    from netgames.plots.style import save

    families = {str(game): game.family for game in outcomes[0].games}
    levels, paths = (
        _with_errors(outcomes, flag).rename(columns={"game": "spec"}) for flag in (True, False)
    )
    levels["family"] = levels.spec.map(families)
    save(lambda: comparison_figure(levels, paths, title), path)


def compare(
    network: Any,
    game: Games,
    *,
    method: str | Iterable[str] | None = None,
    replicates: int = 100,
    rewirings: int = 10,
    generations: int = 1000,
    every: int = 1,
    equilibria: bool = False,
    by_degree: bool = False,
    plot: FilePath | None = None,
    seed: int = 0,
    threads: int | None = None,
    largest_component: bool = False,
    progress: bool = False,
    **process: Any,
) -> pd.DataFrame:
    """Simulate on the network and on degree-preserving rewirings of it, and solve the theories.

    A theory's `error` is its cooperator fraction less the simulated one. It is the sum of
    `structure_error` (rewired less simulated: what P(k) cannot see) and `closure_error` (theory
    less rewired).

    Parameters
    ----------
    method
        The theories. Default: all that describe the process.
    rewirings
        How many rewired graphs share a second set of `replicates` runs; 0 for none.
    plot
        A file to draw to: equilibria for a range of games, the trajectory for a single one.

    The other parameters are those of `simulate`.

    Examples
    --------
    >>> table = compare("ring:n=400,z=4", "sg:r=0.5", method="dame", replicates=10, equilibria=True)
    >>> dame = table.set_index("method").loc["dame"]
    >>> bool(dame.structure_error > 10 * abs(dame.closure_error))
    True
    """
    if plot is not None:
        check_destination(plot, PLOT_ENDINGS)
    schedule = Schedule.regular(generations, None if equilibria and plot is None else every)
    experiment = Experiment(parse_games(game), Process(**process), schedule, progress)
    sampling = Sampling(replicates, seed, threads)
    graph = load_network(network, seed=seed, largest_component=largest_component)
    outcomes = _run_all(experiment, graph, sampling, method, rewirings)
    if plot is not None:
        _draw(outcomes, Path(name_of(network)).name, plot)
    return _with_errors(outcomes, equilibria, by_degree)
