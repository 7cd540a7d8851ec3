"""Equilibrium cooperation over the T–S plane."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netgames.analysis.experiment import Experiment, Sampling
from netgames.analysis.methods import split_methods
from netgames.files import PLOT_ENDINGS, FilePath, check_destination
from netgames.model import Process
from netgames.model.games import parse_games
from netgames.model.schedule import Schedule
from netgames.networks.graph import Network
from netgames.networks.load import degrees_of, load_source, name_of


def phase(
    network: Any,
    *,
    T: str = "0:2:16",
    S: str = "-1:1:16",
    method: str | Iterable[str] | None = None,
    replicates: int = 20,
    generations: int = 1000,
    plot: FilePath | None = None,
    seed: int = 0,
    threads: int | None = None,
    largest_component: bool = False,
    progress: bool = False,
    **process: Any,
) -> pd.DataFrame:
    """Equilibria of the games with R = 1 and P = 0, by simulation and by theory.

    Parameters
    ----------
    T, S
        Ranges, as ``start:stop:count``. The defaults cover all four social dilemmas.
    method
        Any of ``"simulation"`` and the theories. Default: simulation and ``"dame"``. On a
        theory's rows, `error` is its difference from the simulation.
    plot
        A file to draw the simulation, the theories and their differences to.

    The other parameters are those of `simulate`.

    Examples
    --------
    >>> phase({4: 1}, T="0:2:2", S="-1:1:2").cooperators.round(1).tolist()[1:3]
    [0.0, 1.0]
    """
    if plot is not None:
        check_destination(plot, PLOT_ENDINGS)
    games = parse_games(f"matrix:R=1,S={S},T={T},P=0")
    experiment = Experiment(
        games, Process(**process), Schedule.regular(generations, None), progress
    )
    sampling = Sampling(replicates, seed, threads)
    loaded = load_source(network, seed, largest_component)
    simulates, theories = split_methods(method, experiment.process, loaded)
    frames = [experiment.solve(degrees_of(loaded), name).equilibria() for name in theories]
    actual = np.nan
    if simulates and isinstance(loaded, Network):
        frames.insert(0, experiment.simulate(loaded, sampling).equilibria())
        actual = frames[0].cooperators
    for frame in frames:
        frame.insert(1, "T", [game.payoffs[2] for game in games])
        frame.insert(2, "S", [game.payoffs[1] for game in games])
        frame["error"] = (frame.cooperators - actual).where(frame.method != "simulation")
    table = pd.concat(frames, ignore_index=True).drop(columns="parameter")
    if plot is not None:
        from netgames.plots.phase import phase_figure
        from netgames.plots.style import save

        save(lambda: phase_figure(table, Path(name_of(network)).name), plot)
    return table
