"""`solve`, `simulate` and `info`: one network, by one method at a time."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from netgames import limits
from netgames.analysis.experiment import Experiment, Sampling, as_list
from netgames.errors import InputError
from netgames.model import Process
from netgames.model.games import Games, parse_games
from netgames.model.schedule import Schedule
from netgames.networks.load import degrees_of, load_network, load_source


def solve(
    network: Any,
    game: Games,
    *,
    method: str | Iterable[str] = "dame",
    generations: int = 1000,
    every: int = 1,
    equilibria: bool = False,
    by_degree: bool = False,
    seed: int = 0,
    largest_component: bool = False,
    progress: bool = False,
    **process: Any,
) -> pd.DataFrame:
    """Integrate a theory on the network's degree distribution.

    Parameters
    ----------
    network
        Anything that `load_network` takes, or a degree distribution such as ``{2: 0.7, 6: 0.3}``.
    game
        One or more games, like ``"pd:b=1.4"`` or the range ``"sg:r=0.1:0.9:9"``.
    method
        One or more of ``"dame"``, ``"dame-printed"``, ``"pa"`` and ``"mf"``.
    generations, every
        Run this long, and report each `every`-th generation and the last.
    equilibria
        Report a row a game instead: the mean over the last tenth of the run.
    by_degree
        Add the cooperator fraction of each degree class.
    seed, largest_component
        As for `load_network`.
    progress
        Show a progress bar on long runs.
    **process
        `alpha` (1), `rho0` (0.5), `payoff` ("accumulated") and `mutation` (0).

    Examples
    --------
    >>> table = solve({4: 1}, "sg:r=0.3", generations=100)
    >>> round(float(table.cooperators.iloc[-1]), 3)
    0.724
    """
    schedule = Schedule.regular(generations, None if equilibria else every)
    experiment = Experiment(parse_games(game), Process(**process), schedule, progress)
    if not (methods := as_list(method)):
        raise InputError("no method is given; name at least one, such as dame")
    for name in methods:
        experiment.process.check_theory(name)
    degrees = degrees_of(load_source(network, seed, largest_component))
    frames = [experiment.solve(degrees, name).frame(equilibria, by_degree) for name in methods]
    return pd.concat(frames, ignore_index=True)


def solve_states(
    network: Any,
    game: Games,
    *,
    method: str = "dame",
    generations: int = 1000,
    every: int = 1,
    seed: int = 0,
    largest_component: bool = False,
    **process: Any,
) -> pd.DataFrame:
    """The full C(k, m) and D(k, m), a row for each game, generation, k and m.

    The parameters are those of `solve`. The column `P` is P(k).

    Examples
    --------
    >>> solve_states({2: 1}, "pd:b=1.4", generations=0).C.tolist()
    [0.125, 0.25, 0.125]
    """
    from netgames.theory.classes import make_classes
    from netgames.theory.integrate import states

    games, times = parse_games(game), Schedule.regular(generations, every).recorded
    settings = Process(**process)
    classes = make_classes(degrees_of(load_source(network, seed, largest_component)))
    if (rows := len(games) * len(times) * len(classes.k)) > limits.ROWS:
        raise InputError(f"{rows:,} rows is over the limit of {limits.ROWS:,}; raise `every`")
    fixed = {"k": classes.k.astype(int), "m": classes.m.astype(int), "P": classes.P}
    frames = []
    for one in games:
        path = np.array(list(states(classes, one, settings, method, times))).clip(0, 1)
        keys = {"game": str(one), "method": method, "generation": times.repeat(len(classes.k))}
        tiled = {name: np.tile(values, len(times)) for name, values in fixed.items()}
        values = {"C": path[:, 0].ravel(), "D": path[:, 1].ravel()}
        frames.append(pd.DataFrame({**keys, **tiled, **values}))
    return pd.concat(frames, ignore_index=True)


def simulate(
    network: Any,
    game: Games,
    *,
    replicates: int = 100,
    generations: int = 1000,
    every: int = 1,
    equilibria: bool = False,
    by_degree: bool = False,
    seed: int = 0,
    threads: int | None = None,
    largest_component: bool = False,
    progress: bool = False,
    **process: Any,
) -> pd.DataFrame:
    """Simulate independent replicates on one graph, and report means with standard errors.

    Parameters
    ----------
    replicates
        Runs of each game.
    seed
        Seeds the runs, and a generated network. With the same seed and settings a game gives the
        same numbers, whatever the threads and the other games.
    threads
        Default: one for each available core.
    **process
        As for `solve`, and `update` ("async") and `rule` ("fermi").

    The other parameters are those of `solve`.

    Examples
    --------
    >>> table = simulate("regular:n=200,z=4", "pd:b=2", replicates=5, generations=300)
    >>> float(table.cooperators.iloc[-1])
    0.0
    """
    schedule = Schedule.regular(generations, None if equilibria else every)
    experiment = Experiment(parse_games(game), Process(**process), schedule, progress)
    sampling = Sampling(replicates, seed, threads)
    graph = load_network(network, seed=seed, largest_component=largest_component)
    return experiment.simulate(graph, sampling).frame(equilibria, by_degree)


def info(network: Any, *, seed: int = 0, largest_component: bool = False) -> pd.DataFrame:
    """One row: sizes, degrees, components, clustering and assortativity.

    Examples
    --------
    >>> info("ring:n=100,z=4")[["edges", "clustering"]].values.tolist()
    [[200.0, 0.5]]
    """
    from netgames.networks.structure import describe

    graph = load_network(network, seed=seed, largest_component=largest_component)
    return pd.DataFrame([describe(graph)]).astype({"assortativity": float})
