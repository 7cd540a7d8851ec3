"""`history`: one run's strategies over time."""

import numpy as np

from netgames import limits
from netgames.analysis.call import Call, command
from netgames.analysis.request import Request
from netgames.errors import InputError
from netgames.model.process import placements
from netgames.options import History, OneRun
from netgames.progress import progress_bar
from netgames.simulation.layout import order_of
from netgames.simulation.nodes import one_run
from netgames.simulation.simulator import Simulator


def film_of(request: Request[OneRun], times: np.ndarray) -> np.ndarray:
    """One run's strategies, as (time, node)."""
    network, process = request.ensemble.graph(), request.process
    if (size := len(times) * network.nodes) > limits.FILM:
        raise InputError(f"{size:,} strategies is over the limit of {limits.FILM:,}; raise `every`")
    simulator = Simulator(network, process, request.sampling.seed, placements(process))
    with progress_bar("simulation") as report:
        film = one_run(simulator, request.points[0], request.options.replicate, times, report).film
    return film[:, np.argsort(order_of(network))]


@command(History)
def history(call: Call[History]) -> np.ndarray:
    """One run's strategies, with a row for each recorded generation and a column for each node.

    0 is C and 1 is D; a table's strategies are numbered in its order. Nodes are in the order of
    `load_network(network).labels`. It is the very run that `simulate` counts as this `replicate`.

    Examples
    --------
    >>> history("star:n=4", "pd:b=1.5", start="hubs=1", generations=0).tolist()
    [[0, 1, 1, 1]]
    """
    request = call.only_request()
    return film_of(request, request.experiment(request.options.every).schedule.recorded)
