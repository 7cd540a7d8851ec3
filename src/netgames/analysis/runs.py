"""`simulate`, `solve` and `info`: one network, by one method at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from netgames import limits
from netgames.analysis.caveats import warn_of_theory
from netgames.analysis.experiment import as_list
from netgames.analysis.request import Request
from netgames.errors import InputError
from netgames.files import FilePath
from netgames.model.games import Games, parse_games
from netgames.model.places import Places
from netgames.model.points import Alphas
from netgames.model.theories import DEFAULT_THEORY
from netgames.networks.formats import Reading
from netgames.networks.load import Source, load_ensemble, need_graph
from netgames.networks.structure import describe_draws


def simulate(
    network: Source,
    game: Games,
    *,
    replicates: int | None = None,
    tolerance: float | None = None,
    generations: int = 1000,
    every: int = 1,
    equilibria: bool = False,
    by_degree: bool = False,
    by_node: bool = False,
    plot: FilePath | None = None,
    alpha: Alphas = 1.0,
    rho0: float = 0.5,
    update: str = "async",
    rule: str = "fermi",
    payoff: str = "accumulated",
    mutation: float = 0.0,
    self_play: bool = False,
    start: Places = None,
    zealots: Places = None,
    draws: int = 1,
    seed: int = 0,
    largest_component: bool = False,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: bool = False,
    header: bool | None = None,
    part: str | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Simulate independent replicates, and report means with standard errors.

    Parameters
    ----------
    network
        Anything that `load_network` takes.
    game
        One or more games, like ``"pd:b=1.4"`` or the range ``"sg:r=0.1:0.9:9"``; or a square
        array or data frame of payoffs, which gives a row for each `strategy` with its `fraction`.
    replicates
        Runs of each game: by default 100, or with a `tolerance` at most 10,000.
    tolerance
        Stop each game once the standard error of its equilibrium is surely this small.
    generations, every
        Run this long, and report each `every`-th generation and the last.
    equilibria
        Report a row a game instead: the mean over the last tenth of the run.
    by_degree
        Add the cooperator fraction of each degree class.
    by_node
        Report a row for each game and node instead: how often it cooperates and what it earns,
        over the last tenth of the run.
    plot
        A file to draw to: equilibria for a range of games, the trajectory for a single one.
    alpha
        The intensity of selection, 1/K. A range like ``"0.1:10:5:log"`` or a list adds a column.
    rho0
        The chance that a node starts as a cooperator.
    update, rule, payoff
        ``"async"`` or ``"sync"``; the update rule; ``"accumulated"`` or ``"averaged"``.
    mutation
        The chance that an update gives a random strategy instead.
    self_play
        Each node also plays itself.
    start, zealots
        ``"count=5"`` for five cooperators at random, ``"hubs=5"`` for those on the largest degrees,
        either with ``",strategy=D"``; or a file or dictionary of nodes and their strategies.
        Zealots never change.
    draws
        Deal the replicates among this many draws of a random network. Standard errors are then
        taken across the draws, and `draw_sd` is the spread of their means.
    seed
        Seeds the runs, and a generated network. With the same seed and settings a game gives the
        same numbers, whatever the threads and the other games.
    largest_component, format, columns, weights, header, part
        As for `load_network`.
    threads
        Default: one for each available core.
    progress
        Show a progress bar on long runs, at a terminal.

    Examples
    --------
    >>> table = simulate("regular:n=200,z=4", "pd:b=2", replicates=5, generations=300)
    >>> float(table.cooperators.iloc[-1])
    0.0
    """
    request = Request("simulate", locals(), parse_games(game))
    if by_node:
        from netgames.analysis.nodes import node_table

        return node_table(request)
    return request.tabulate([request.experiment().simulate(request.ensemble, request.sampling)])


def solve(
    network: Source,
    game: Games,
    *,
    method: str | Iterable[str] = DEFAULT_THEORY,
    degree_grid: float | None = None,
    generations: int = 1000,
    every: int = 1,
    equilibria: bool = False,
    by_degree: bool = False,
    plot: FilePath | None = None,
    alpha: Alphas = 1.0,
    rho0: float = 0.5,
    update: str = "async",
    rule: str = "fermi",
    payoff: str = "accumulated",
    mutation: float = 0.0,
    self_play: bool = False,
    start: Places = None,
    zealots: Places = None,
    draws: int = 1,
    seed: int = 0,
    largest_component: bool = False,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: bool = False,
    header: bool | None = None,
    part: str | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Integrate a theory on the network's degree distribution, pooled over its `draws`.

    Parameters
    ----------
    network
        Anything that `load_network` takes, or a degree distribution such as ``{2: 0.7, 6: 0.3}``.
    method
        One or more of ``"dame"``, ``"dame-printed"``, ``"pa"`` and ``"mf"``.
    degree_grid
        Put degrees above 20 on a geometric grid of this ratio; 1 keeps every degree. By default
        only wide distributions get a grid, with a notice.

    The other parameters are those of `simulate`.

    Examples
    --------
    >>> table = solve({4: 1}, "sg:r=0.3", generations=100)
    >>> round(float(table.cooperators.iloc[-1]), 3)
    0.724
    """
    request = Request("solve", locals(), parse_games(game))
    experiment = request.experiment()
    if not (methods := as_list(method)):
        raise InputError(f"no method is given; name at least one, such as {DEFAULT_THEORY}")
    for name in methods:
        request.check_theory(name)
    outcomes = [experiment.solve(request.degrees, name) for name in methods]
    warn_of_theory(request)
    return request.tabulate(outcomes)


def solve_states(
    network: Source,
    game: Games,
    *,
    method: str = DEFAULT_THEORY,
    degree_grid: float | None = None,
    generations: int = 1000,
    every: int = 1,
    alpha: Alphas = 1.0,
    rho0: float = 0.5,
    update: str = "async",
    rule: str = "fermi",
    payoff: str = "accumulated",
    mutation: float = 0.0,
    self_play: bool = False,
    start: Places = None,
    zealots: Places = None,
    draws: int = 1,
    seed: int = 0,
    largest_component: bool = False,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: bool = False,
    header: bool | None = None,
    part: str | None = None,
) -> pd.DataFrame:
    """The full C(k, m) and D(k, m), a row for each game, generation, k and m.

    The parameters are those of `solve`. The column `P` is P(k).

    Examples
    --------
    >>> solve_states({2: 1}, "pd:b=1.4", generations=0).C.tolist()
    [0.125, 0.25, 0.125]
    """
    request = Request("solve", locals(), parse_games(game))
    request.check_theory(method)
    from netgames.theory.classes import make_classes
    from netgames.theory.integrate import states

    times, classes = request.experiment().schedule.recorded, make_classes(request.degrees)
    if (rows := len(request.points) * len(times) * len(classes.k)) > limits.ROWS:
        raise InputError(f"{rows:,} rows is over the limit of {limits.ROWS:,}; raise `every`")
    fixed = {"k": classes.k.astype(int), "m": classes.m.astype(int), "P": classes.P}
    frames = []
    for point in request.points:
        process = replace(request.process, alpha=point.alpha)
        path = np.array(list(states(classes, point.game, process, method, times))).clip(0, 1)
        keys = {"game": str(point.game), "alpha": point.alpha, "method": method}
        tiled = {name: np.tile(values, len(times)) for name, values in fixed.items()}
        values = {"C": path[:, 0].ravel(), "D": path[:, 1].ravel()}
        frames.append(
            pd.DataFrame({**keys, "generation": times.repeat(len(classes.k)), **tiled, **values})
        )
    return request.finish(pd.concat(frames, ignore_index=True))


def info(
    network: Source,
    *,
    draws: int = 1,
    seed: int = 0,
    largest_component: bool = False,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: bool = False,
    header: bool | None = None,
    part: str | None = None,
) -> pd.DataFrame:
    """One row: sizes, degrees, components, clustering and assortativity.

    Over several `draws` each is the mean, and has its standard deviation in a column `…_sd`.

    Examples
    --------
    >>> info("ring:n=100,z=4")[["edges", "clustering"]].values.tolist()
    [[200.0, 0.5]]
    """
    reading = Reading.of(format, columns, weights, header, part)
    ensemble = need_graph(load_ensemble(network, draws, seed, largest_component, reading))
    return pd.DataFrame([describe_draws(ensemble)]).astype({"assortativity": float})
