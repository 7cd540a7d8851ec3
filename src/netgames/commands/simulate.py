"""`simulate`: independent runs on a network."""

import pandas as pd

from netgames.analysis.call import Call, command
from netgames.analysis.experiment import Experiment
from netgames.analysis.nodes import node_rows
from netgames.analysis.outcome import Outcome
from netgames.analysis.request import Request
from netgames.analysis.simulating import simulate_points
from netgames.commands.plot import deliver
from netgames.commands.tabulation import tabulate
from netgames.errors import InputError
from netgames.options import Simulate
from netgames.settings import warn_of_idle


def _by_node(request: Request[Simulate]) -> pd.DataFrame:
    ensemble, options = request.ensemble, request.options
    clashes = {
        "draws": ensemble.draws > 1,
        "tolerance": options.tolerance,
        "by_degree": options.by_degree,
        "by_replicate": options.by_replicate,
    }
    if given := [name for name, value in clashes.items() if value]:
        raise InputError(f"by_node follows the nodes of one graph for set runs; drop {given[0]}")
    warn_of_idle(options, ["every"], "to the rows of nodes")
    return node_rows(request.experiment(), ensemble.graph(), request.sampling)


def _run(request: Request[Simulate], experiment: Experiment) -> list[Outcome]:
    return [simulate_points(experiment, request.ensemble, request.sampling)]


def _by_replicate(request: Request[Simulate]) -> pd.DataFrame:
    warn_of_idle(request.options, ["every", "by_degree"], "to the rows of single runs")
    return _run(request, request.experiment())[0].replicates()


@command(Simulate)
def simulate(call: Call[Simulate]) -> pd.DataFrame:
    """Simulate independent replicates, and report means with standard errors.

    With the same seed and settings a point gives the same numbers, whatever the threads and
    whatever else is swept.

    Examples
    --------
    >>> table = simulate("regular:n=200,z=4", "pd:b=2", replicates=5, generations=300)
    >>> float(table.cooperators.iloc[-1])
    0.0
    """
    if not (call.options.by_node or call.options.by_replicate):
        return tabulate(call, _run)
    table = call.table(_by_node if call.options.by_node else _by_replicate)
    deliver(call.plot, table)
    return table
