"""From anything that names a network to the network itself."""

import os
import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from netgames import limits
from netgames.errors import InputError, check_integer, notify
from netgames.model.specs import parse_number
from netgames.networks.degrees import DegreeDistribution
from netgames.networks.ensemble import Ensemble
from netgames.networks.families import FAMILIES
from netgames.networks.generate import Recipe
from netgames.networks.graph import Network, check_size
from netgames.networks.read import read_degrees, read_file
from netgames.networks.read.found import Found

if TYPE_CHECKING:
    import networkx as nx
    from scipy import sparse

    from netgames.files import FilePath

DEGREES = "degrees:"
#: Anything that names or is a network, or a degree distribution.
Source: TypeAlias = (
    "FilePath | Network | DegreeDistribution | Mapping[int, float] | nx.Graph | np.ndarray"
    " | sparse.sparray | sparse.spmatrix"
)
Graphs = TypeVar("Graphs", Network, Ensemble)


def is_recipe(source: Any) -> bool:
    """Whether `source` is meant as a generated network. A file of that very name wins."""
    return (
        isinstance(source, str)
        and (source in FAMILIES or bool(re.fullmatch(r"[A-Za-z][\w-]+\s*:[^/\\]*", source)))
        and not source.startswith(DEGREES)
        and not os.path.exists(source)
    )


def _from_networkx(graph: Any) -> Found:
    number = {node: i for i, node in enumerate(graph)}
    pairs = [(number[u], number[v]) for u, v in graph.edges()]
    weighted = any(weight is not None for *_, weight in graph.edges(data="weight"))
    return Found(len(number), pairs, graph.is_directed(), weighted)


def _from_matrix(matrix: Any) -> Found:
    from scipy import sparse

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"an adjacency matrix is square, and this has shape {matrix.shape}; "
            "for a list of edges use Network.from_pairs"
        )
    check_size(matrix.shape[0], 0, "the matrix")
    matrix = sparse.csr_array(matrix)
    if not np.isfinite(matrix.data).all():
        raise InputError("the matrix holds NaN or infinity; write 0 where there is no edge")
    directed = bool((matrix != matrix.T).nnz)
    pairs = np.transpose((matrix if directed else sparse.triu(matrix)).nonzero())
    return Found(matrix.shape[0], pairs, directed, not np.isin(matrix.data, [0, 1]).all())


def _from_degrees(text: str) -> DegreeDistribution:
    if "=" not in text or os.path.exists(text):
        return read_degrees(text)
    pairs = [[parse_number(x, DEGREES + text) for x in p.split("=")] for p in text.split(",")]
    if {len(pair) for pair in pairs} != {2} or len({k for k, _ in pairs}) < len(pairs):
        raise InputError(f"{DEGREES + text!r}: give each degree once, as in degrees:2=0.7,6=0.3")
    return DegreeDistribution.from_weights({pair[0]: pair[1] for pair in pairs})


def _simplify(found: Found, name: str) -> Network:
    network = Network.from_pairs(found.nodes, found.pairs)
    loops, repeats = network.self_loops_dropped, network.duplicate_edges_merged
    changes = {
        "directions ignored": found.directed,
        "weights and other columns ignored": found.weighted,
        f"{loops} self-loop{'s' * (loops > 1)} dropped": loops,
        f"{repeats} repeated edge{'s' * (repeats > 1)} merged": repeats,
        found.remark: found.remark,
    }
    if made := [text for text, applies in changes.items() if applies]:
        notify(f"{name}: {network.nodes} nodes, {len(network.edges)} edges; {', '.join(made)}")
    return network


def load_source(
    source: Any, seed: int = 0, largest_component: bool = False
) -> Network | DegreeDistribution:
    """Like `load_network`, but a degree distribution is accepted and returned as one."""
    seed = check_integer("seed", seed, 0, limits.SEED)
    loaded: Found | Network | DegreeDistribution
    if isinstance(source, Network | DegreeDistribution):
        loaded = source
    elif is_recipe(source):
        loaded = Recipe.parse(source).wirings(seed)(0)
    elif isinstance(source, str) and source.startswith(DEGREES):
        loaded = _from_degrees(source.removeprefix(DEGREES))
    elif isinstance(source, str | os.PathLike):
        loaded = read_file(source)
    elif hasattr(source, "is_directed"):
        loaded = _from_networkx(source)
    elif isinstance(source, Mapping):
        loaded = DegreeDistribution.from_weights(source)
    elif hasattr(source, "tocsr") or (
        isinstance(source, np.ndarray) and source.dtype.kind in "biuf"
    ):
        loaded = _from_matrix(source)
    else:
        raise InputError(
            f"a {type(source).__name__} is no network; give a file, a name like "
            "'regular:n=1000,z=4', a networkx graph or a sparse matrix"
        )
    if isinstance(loaded, Found):
        loaded = _simplify(loaded, name_of(source))
    if largest_component:
        return need_graph(loaded).largest_component()
    return loaded


def name_of(source: Any) -> str:
    """What to call a network in messages and plots."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else "network"


def need_graph(loaded: Graphs | DegreeDistribution) -> Graphs:
    if isinstance(loaded, DegreeDistribution):
        raise InputError("a degree distribution has no edges; give a network, or use solve")
    return loaded


def load_network(source: Source, *, seed: int = 0, largest_component: bool = False) -> Network:
    """The simple undirected graph behind `source`.

    Parameters
    ----------
    source
        A file, a name like ``"scale-free:n=10000,z=4"``, a networkx graph or an adjacency matrix.
    seed
        Seeds a generated network.
    largest_component
        Drop every node outside the largest connected component.

    Examples
    --------
    >>> len(load_network("lattice:side=10").edges)
    200
    """
    return need_graph(load_source(source, seed, largest_component))


def load_ensemble(
    source: Any, draws: int = 1, seed: int = 0, largest_component: bool = False
) -> Ensemble | DegreeDistribution:
    """Like `load_source`, with a random family's first `draws` in place of its first."""
    draws = check_integer("draws", draws, 1, limits.DRAWS)
    if is_recipe(source) and (recipe := Recipe.parse(source)).is_random:
        ensemble = Ensemble.of_recipe(recipe, check_integer("seed", seed, 0, limits.SEED), draws)
        return ensemble.largest_components() if largest_component else ensemble
    loaded = load_source(source, seed, largest_component)
    if draws > 1:
        notify(f"{name_of(source)} is not random, so draws does nothing")
    return Ensemble.of_graph(loaded) if isinstance(loaded, Network) else loaded


def degrees_of(loaded: Network | Ensemble | DegreeDistribution) -> DegreeDistribution:
    if isinstance(loaded, Network):
        return DegreeDistribution.from_sequence(loaded.degrees)
    return loaded.degrees if isinstance(loaded, Ensemble) else loaded


def rewirings(network: Network, seed: int) -> Callable[[int], Network]:
    """A function from a number to a random graph with the degrees of `network`."""
    return Ensemble.of_graph(network).rewired(seed, limits.WIRINGS).graph
