"""`load_network`: read or generate a network once, for repeated use."""

from netgames.networks.graph import Network
from netgames.networks.load import load_source, need_graph
from netgames.networks.reading import Reading
from netgames.options import LoadNetwork
from netgames.settings import among
from netgames.signatures import single


@single(LoadNetwork)
def load_network(options: LoadNetwork) -> Network:
    """The simple undirected graph behind `source`.

    Examples
    --------
    >>> len(load_network("lattice:side=10").edges)
    200
    """
    reading = among(Reading, vars(options))
    return need_graph(load_source(options.source, options.seed, options.largest_component, reading))
