"""From anything that names a network to the network itself."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from netgames import limits
from netgames.errors import InputError, check_integer, notify
from netgames.model.specs import parse_number
from netgames.networks.degrees import DegreeDistribution
from netgames.networks.ensemble import Ensemble
from netgames.networks.families import FAMILIES
from netgames.networks.formats import Reading
from netgames.networks.generate import Recipe
from netgames.networks.graph import Network
from netgames.networks.read import read_degrees, read_file
from netgames.networks.read.found import Found, weight_of
from netgames.networks.read.simplify import simplify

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


def _from_networkx(graph: Any, weights: bool) -> Found:
    number = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data="weight"))
    pairs = [(number[u], number[v]) for u, v, _ in edges]
    weighted = any(weight is not None for *_, weight in edges)
    found = Found(len(number), pairs, graph.is_directed(), weighted, list(number))
    if weights and weighted:
        found.weights = [weight_of(weight, f"the edge {u!r} – {v!r}") for u, v, weight in edges]
    return found


def _from_matrix(matrix: Any, reading: Reading) -> Found:
    from netgames.networks.read.arrays import from_array, from_matrix

    if reading.format or reading.columns:
        return from_array(matrix, reading)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"an adjacency matrix is square, and this has shape {matrix.shape}; "
            "otherwise give format='edgelist' or format='two-mode'"
        )
    return from_matrix(matrix, reading.weights)


def _read(source: Any, reading: Reading) -> Found | DegreeDistribution:
    if isinstance(source, str | os.PathLike):
        return read_file(source, reading)
    if hasattr(source, "is_directed"):
        return _from_networkx(source, reading.weights)
    if hasattr(source, "tocsr") or (isinstance(source, np.ndarray) and source.dtype.kind in "biuf"):
        return _from_matrix(source, reading)
    raise InputError(
        f"a {type(source).__name__} is no network; give a file, a name like "
        "'regular:n=1000,z=4', a networkx graph or a sparse matrix"
    )


def _from_degrees(text: str) -> DegreeDistribution:
    if "=" not in text or os.path.exists(text):
        return read_degrees(text)
    pairs = [[parse_number(x, DEGREES + text) for x in p.split("=")] for p in text.split(",")]
    if {len(pair) for pair in pairs} != {2} or len({k for k, _ in pairs}) < len(pairs):
        raise InputError(f"{DEGREES + text!r}: give each degree once, as in degrees:2=0.7,6=0.3")
    return DegreeDistribution.from_weights({pair[0]: pair[1] for pair in pairs})


def _check_unread(source: Any, reading: Reading) -> None:
    """Refuse what is said of how to read a source that is not read."""
    has_weights = isinstance(source, Network) and source.weights is not None
    for option, value in vars(reading).items():
        if value != getattr(Reading(), option) and not (option == "weights" and has_weights):
            lacks = "has no weights" if option == "weights" else "is no file"
            raise InputError(f"{name_of(source)} {lacks}; drop --{option}")


def load_source(
    source: Any, seed: int = 0, largest_component: bool = False, reading: Reading | None = None
) -> Network | DegreeDistribution:
    """Like `load_network`, but a degree distribution is accepted and returned as one."""
    seed, reading = check_integer("seed", seed, 0, limits.SEED), reading or Reading()
    loaded: Found | Network | DegreeDistribution
    if isinstance(source, Network | DegreeDistribution):
        loaded = source
    elif is_recipe(source):
        loaded = Recipe.parse(source).wirings(seed)(0)
    elif isinstance(source, str) and source.startswith(DEGREES):
        loaded = _from_degrees(source.removeprefix(DEGREES))
    elif (
        isinstance(source, Mapping)
        and not hasattr(source, "is_directed")
        and not hasattr(source, "tocsr")
    ):
        loaded = DegreeDistribution.from_weights(source)
    else:
        loaded = _read(source, reading)
    if isinstance(loaded, Found):
        loaded = simplify(loaded, name_of(source), reading.weights)
    else:
        _check_unread(source, reading)
    return need_graph(loaded).largest_component() if largest_component else loaded


def name_of(source: Any) -> str:
    """What to call a network in messages and plots."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else "network"


def need_graph(loaded: Graphs | DegreeDistribution) -> Graphs:
    if isinstance(loaded, DegreeDistribution):
        raise InputError("a degree distribution has no edges; give a network, or use solve")
    return loaded


def load_network(
    source: Source,
    *,
    seed: int = 0,
    largest_component: bool = False,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: bool = False,
    header: bool | None = None,
    part: str | None = None,
) -> Network:
    """The simple undirected graph behind `source`.

    Parameters
    ----------
    source
        A file, a name like ``"scale-free:n=10000,z=4"``, a networkx graph or an adjacency matrix.
    seed
        Seeds a generated network.
    largest_component
        Drop every node outside the largest connected component.
    format
        A file's format, such as ``"adjlist"`` or ``"two-mode"``, where the file does not show it.
    columns
        A table's two ends, by name or by number from 1, and perhaps a third for the weight.
    weights
        Keep the weights of the edges. Simulations then use them.
    header
        Whether a table's first row is a header.
    part
        Which file of an archive, sheet of a workbook, or stored array to read.

    Examples
    --------
    >>> len(load_network("lattice:side=10").edges)
    200
    """
    reading = Reading.of(format, columns, weights, header, part)
    return need_graph(load_source(source, seed, largest_component, reading))


def load_ensemble(
    source: Any,
    draws: int = 1,
    seed: int = 0,
    largest_component: bool = False,
    reading: Reading | None = None,
) -> Ensemble | DegreeDistribution:
    """Like `load_source`, with a random family's first `draws` in place of its first."""
    draws = check_integer("draws", draws, 1, limits.DRAWS)
    if is_recipe(source) and (recipe := Recipe.parse(source)).is_random:
        _check_unread(source, reading or Reading())
        ensemble = Ensemble.of_recipe(recipe, check_integer("seed", seed, 0, limits.SEED), draws)
        return ensemble.largest_components() if largest_component else ensemble
    loaded = load_source(source, seed, largest_component, reading)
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
