"""Who cooperates: a row for each node, or one run's strategies over time."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from netgames import limits
from netgames.analysis.experiment import Experiment, Sampling
from netgames.analysis.progress import progress_bar
from netgames.analysis.request import Request
from netgames.errors import InputError, check_integer
from netgames.model.games import Games, parse_games
from netgames.model.places import Places
from netgames.networks.graph import Network
from netgames.networks.load import Source


def node_rows(experiment: Experiment, network: Network, sampling: Sampling) -> pd.DataFrame:
    from netgames.simulation.arena import Arena, placements
    from netgames.simulation.layout import order_of
    from netgames.simulation.nodes import node_means

    points, process, frames = experiment.points, experiment.process, []
    if (rows := sum(len(point.game.reported) for point in points) * network.nodes) > limits.ROWS:
        raise InputError(f"{rows:,} rows is over the limit of {limits.ROWS:,}; use fewer games")
    arena = Arena(network, process, sampling.seed, placements(process))
    place = np.argsort(order_of(network))
    labels = network.labels if network.names is None else list(map(str, network.names))
    for point in points:
        with progress_bar(str(point.game), experiment.progress) as report:
            work = experiment.schedule, sampling.replicates, sampling.workers, report
            shares, errors, payoffs = node_means(arena, point, *work)
        keys = {"game": str(point.game), "parameter": point.game.parameter, "alpha": point.alpha}
        for strategy, share, error in zip(point.game.reported, shares, errors, strict=True):
            who = {"method": "simulation", "node": labels, "degree": network.degrees}
            values = {"cooperators": share[place], "cooperators_se": error[place]}
            which = {"strategy": strategy} if strategy else {}
            frames.append(pd.DataFrame(keys | who | which | values | {"payoff": payoffs[place]}))
    return pd.concat(frames, ignore_index=True)


def node_table(request: Request) -> pd.DataFrame:
    """What `simulate` returns with `by_node`."""
    ensemble, options = request.ensemble, request.options
    clashes = {
        "draws": ensemble.draws > 1,
        "tolerance": options["tolerance"],
        "by_degree": options["by_degree"],
    }
    if given := [name for name, value in clashes.items() if value]:
        raise InputError(f"by_node follows the nodes of one graph for set runs; drop {given[0]}")
    options["equilibria"], options["every"] = True, max(options["generations"], 1)
    table = node_rows(request.experiment(), ensemble.graph(), request.sampling)
    if request.plot is not None:
        from netgames.plots.nodes import node_figure

        rows = table.rename(columns={"game": "spec"}).assign(replicates=request.sampling.replicates)
        request.draw(partial(node_figure, rows))
    return request.finish(table)


def film_of(request: Request, replicate: int, times: np.ndarray) -> np.ndarray:
    """One run's strategies, as (time, node)."""
    from netgames.simulation.arena import Arena, placements
    from netgames.simulation.layout import order_of
    from netgames.simulation.nodes import one_run

    if len(request.points) > 1:
        raise InputError(f"one run has one game and one alpha, not {len(request.points)}")
    replicate = check_integer("replicate", replicate, 0, limits.REPLICATES)
    network, process = request.ensemble.graph(), request.process
    if (size := len(times) * network.nodes) > limits.FILM:
        raise InputError(f"{size:,} strategies is over the limit of {limits.FILM:,}; raise `every`")
    arena = Arena(network, process, request.sampling.seed, placements(process))
    with progress_bar("simulation", request.options.get("progress", False)) as report:
        film = one_run(arena, request.points[0], replicate, times, report).film
    return film[:, np.argsort(order_of(network))]


def history(
    network: Source,
    game: Games,
    *,
    replicate: int = 0,
    generations: int = 1000,
    every: int = 1,
    alpha: float = 1.0,
    rho0: float = 0.5,
    update: str = "async",
    rule: str = "fermi",
    payoff: str = "accumulated",
    mutation: float = 0.0,
    self_play: bool = False,
    start: Places = None,
    zealots: Places = None,
    seed: int = 0,
    largest_component: bool = False,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: bool = False,
    header: bool | None = None,
    part: str | None = None,
) -> np.ndarray:
    """One run's strategies, with a row for each recorded generation and a column for each node.

    0 is C and 1 is D; a table's strategies are numbered in its order. Nodes are in the order of
    `load_network(network).labels`. It is the very run that `simulate` counts as this `replicate`,
    and the other parameters are those of `simulate`.

    Examples
    --------
    >>> history("star:n=4", "pd:b=1.5", start="hubs=1", generations=0).tolist()
    [[0, 1, 1, 1]]
    """
    request = Request("history", locals(), parse_games(game))
    return film_of(request, replicate, request.experiment().schedule.recorded)
