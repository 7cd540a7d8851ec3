"""Recognise a two-dimensional lattice, however it was made, so that it can be drawn as pixels."""

import re
from typing import NamedTuple

import numpy as np

from netgames.networks.graph import Network


class Grid(NamedTuple):
    nodes: np.ndarray  # the node at each (row, column)
    periodic: bool


def _named_places(network: Network) -> np.ndarray | None:
    """The (row, column) of each node, if each is named so, as networkx names them."""
    pattern = re.compile(r"\((\d{1,7}), ?(\d{1,7})\)")
    if network.names is None or not pattern.fullmatch(str(network.names[0])):
        return None
    found = [pattern.fullmatch(str(name)) for name in network.names]
    places = np.array([match.groups() for match in found if match], int)
    return places - places.min(axis=0) if all(found) else None


def _as_grid(network: Network, places: np.ndarray) -> Grid | None:
    """The grid, if the places fill a rectangle and every edge joins two that touch."""
    shape = places.max(axis=0) + 1
    if shape.prod() != network.nodes or shape.min() < 3 or len(network.edges) < network.nodes:
        return None
    steps = abs(places[network.edges[:, 0]] - places[network.edges[:, 1]])
    if np.minimum(steps, shape - steps).max() > 1:
        return None
    nodes = np.full(shape, -1)
    nodes[tuple(places.T)] = np.arange(network.nodes)
    return Grid(nodes, bool((steps > 1).any(axis=0).all())) if nodes.min() >= 0 else None


def grid_of(network: Network) -> Grid | None:
    """From the nodes' names, or else from their order, row by row."""
    if (places := _named_places(network)) is not None:
        return _as_grid(network, places)
    numbers = np.arange(network.nodes)
    first = network.edges[network.edges[:, 0] < 2][:16]
    for width in dict.fromkeys([round(network.nodes**0.5), *(first[:, 1] - first[:, 0]).tolist()]):
        if grid := _as_grid(network, np.column_stack(np.divmod(numbers, width))):
            return grid
    return None
