"""Who cooperates: a row for each node."""

import numpy as np
import pandas as pd

from netgames import limits
from netgames.analysis.experiment import Experiment, Sampling
from netgames.errors import InputError
from netgames.networks.graph import Network
from netgames.progress import progress_bar


def node_rows(experiment: Experiment, network: Network, sampling: Sampling) -> pd.DataFrame:
    from netgames.model.process import placements
    from netgames.simulation.layout import order_of
    from netgames.simulation.nodes import node_means
    from netgames.simulation.simulator import Simulator

    points, process, frames = experiment.points, experiment.process, []
    if (rows := sum(len(point.game.reported) for point in points) * network.nodes) > limits.ROWS:
        raise InputError(f"{rows:,} rows is over the limit of {limits.ROWS:,}; use fewer games")
    simulator = Simulator(network, process, sampling.seed, placements(process))
    place = np.argsort(order_of(network))
    labels = network.labels if network.names is None else list(map(str, network.names))
    own = {"label": network.names} if network.has_own_labels else {}
    for point in points:
        with progress_bar(str(point.game)) as report:
            work = experiment.schedule, sampling.replicates, sampling.workers, report
            shares, errors, payoffs = node_means(simulator, point, *work)
        keys = {"game": str(point.game), "parameter": point.game.parameter, "alpha": point.alpha}
        for strategy, share, error in zip(point.game.reported, shares, errors, strict=True):
            who = {"method": "simulation", "node": labels, **own, "degree": network.degrees}
            values = {"cooperators": share[place], "cooperators_se": error[place]}
            which = {"strategy": strategy} if strategy else {}
            frames.append(pd.DataFrame(keys | who | which | values | {"payoff": payoffs[place]}))
    return pd.concat(frames, ignore_index=True)
