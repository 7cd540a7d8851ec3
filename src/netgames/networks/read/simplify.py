"""From edges as a source lists them to a simple graph, with one notice of what that changed."""

from dataclasses import replace

import numpy as np

from netgames.errors import InputError, notify
from netgames.files.messages import counted, naming, printable
from netgames.networks.graph import Network
from netgames.networks.read.listed_edges import ListedEdges
from netgames.networks.reading import Reading
from netgames.networks.snapshots import Snapshots, windows_of

_SHOWN_EDGES = 3


def _merged_weights(found: ListedEdges, pairs: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """One weight for each edge, in the order of `Network.edges`.

    Repeats add up. But the two directions are one edge in a matrix, and in a list that gives every
    edge both ways with one weight.
    """
    proper = pairs[:, 0] != pairs[:, 1]
    pairs, weights = pairs[proper].astype(np.int64), weights[proper]
    codes, edge = np.unique(
        pairs.min(axis=1) * found.nodes + pairs.max(axis=1), return_inverse=True
    )
    rising = pairs[:, 0] < pairs[:, 1]
    forth, back = (np.bincount(edge, weights * side, len(codes)) for side in (rising, ~rising))
    mutual = (forth > 0) & (back > 0)
    mirrored = bool(mutual.all() and np.allclose(forth, back, rtol=1e-12, atol=0))
    if found.is_matrix and not np.allclose(forth[mutual], back[mutual], rtol=1e-12, atol=0):
        found.remarks.append("the weights of an edge's two directions averaged")
    return np.where(mutual & (found.is_matrix or mirrored), forth / 2 + back / 2, forth + back)


def _cut(found: ListedEdges, pairs: np.ndarray, window: float, hold: int) -> Snapshots:
    if found.times is None:
        raise InputError("it is no list of timed contacts; drop --window")
    weights = np.ones(len(pairs)) if found.weights is None else np.array(found.weights, float)
    windows, kept = windows_of(found.times, window), weights > 0
    snapshots = Snapshots.of_contacts(pairs[kept], windows[kept], weights[kept], hold)
    empty = counted(int(windows.max()) + 1 - len(snapshots), "empty window")
    found.how["cut"] = (
        f"a span of {np.ptp(found.times):.12g} into windows of {window:.12g}; {empty} skipped"
    )
    found.remarks.append(
        f"{counted(len(snapshots), 'snapshot')} by the times in {found.how['times']}"
    )
    return snapshots


def simplify(found: ListedEdges, name: str, reading: Reading) -> Network:
    weights = reading.weights
    if isinstance(weights, str) and "weights" not in found.how:
        raise InputError(f"{name}: its weights have no name; give --weights alone")
    if reading.missing is not None and "missing" not in found.how:
        raise InputError(f"{name}: it is no matrix; drop --missing")
    if found.weights is not None and "weights" in found.how:
        found.remarks.append(f"the weights taken from {found.how['weights']}")
    pairs, values = np.asarray(found.pairs).reshape(-1, 2), None
    with naming(name):
        snapshots = (
            None if reading.window is None else _cut(found, pairs, reading.window, reading.hold)
        )
    if weights:
        values = np.ones(len(pairs)) if found.weights is None else np.array(found.weights, float)
        if zeros := int((values == 0).sum()):
            found.remarks.append(f"{counted(zeros, 'edge')} of weight 0 taken as no tie")
            pairs = pairs[values > 0]
        values = _merged_weights(found, pairs, values[values > 0])
        if found.weights is None and len(values):
            if values.max() == 1:
                raise InputError(
                    f"{name}: it has no weights; drop --weights, or give it their column's name"
                )
            found.remarks.append("each edge weighted by how often it is listed")
    names = range(found.nodes) if found.names is None else found.names
    try:
        network = Network.from_pairs(found.nodes, pairs)
        first = [
            [printable(names[node]) for node in pair] for pair in pairs[:_SHOWN_EDGES].tolist()
        ]
        how, own = {**found.how, "first_edges": first}, found.has_own_labels
        network = replace(
            network,
            named=found.names,
            weights=values,
            reading=how,
            has_own_labels=own,
            snapshots=snapshots,
        )
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    loops, repeats = network.self_loops_dropped, network.duplicate_edges_merged
    changes = {
        "directions ignored": found.directed,
        "weights and other columns ignored": found.weighted and not weights,
        f"{counted(loops, 'self-loop')} dropped": loops,
        f"{counted(repeats, 'repeated edge')} merged": repeats and not snapshots,
    }
    if made := [text for text, applies in changes.items() if applies] + found.remarks:
        notify(f"{name}: {network.nodes} nodes, {len(network.edges)} edges; {', '.join(made)}")
    return network
