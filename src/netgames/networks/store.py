"""A network's wirings in one compact file."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import fields

import numpy as np

from netgames.files import FilePath
from netgames.files.archives import read_arrays, write_arrays
from netgames.networks.degrees import DegreeDistribution
from netgames.networks.graph import Network
from netgames.networks.snapshots import Snapshots


def save_network(path: FilePath, degrees: DegreeDistribution, wirings: Iterable[Network]) -> None:
    """Store P(k), and each wiring as its nodes' higher-numbered neighbours and their counts."""

    def arrays() -> Iterator[tuple[str, np.ndarray]]:
        yield from {"k": degrees.k, "P": degrees.P}.items()
        for number, network in enumerate(wirings):
            counts = np.bincount(network.edges[:, 0], minlength=network.nodes)
            yield f"counts{number}", counts.astype(np.min_scalar_type(counts.max()))
            yield f"ends{number}", network.edges[:, 1].astype(np.min_scalar_type(network.nodes))
            yield f"weights{number}", np.zeros(0) if network.weights is None else network.weights
            for part in fields(Snapshots):
                yield (
                    f"snapshot_{part.name}{number}",
                    np.asarray(getattr(network.snapshots, part.name, [])),
                )
            names = None if network.names is None else list(map(str, network.names))
            yield f"names{number}", np.frombuffer(json.dumps(names).encode(), np.uint8)

    write_arrays(path, arrays())


def stored_degrees(path: FilePath) -> DegreeDistribution:
    return DegreeDistribution(*read_arrays(path, "k", "P"))


def stored_wiring(path: FilePath, number: int) -> Network:
    parts = (f"{part}{number}" for part in ("counts", "ends", "weights", "names"))
    counts, ends, weights, text = read_arrays(path, *parts)
    starts, names = (
        np.repeat(np.arange(len(counts), dtype=np.int32), counts),
        json.loads(bytes(text)),
    )
    *timed, hold = read_arrays(
        path, *(f"snapshot_{part.name}{number}" for part in fields(Snapshots))
    )
    return Network(
        len(counts),
        np.stack([starts, ends.astype(np.int32)], axis=1),
        named=names,
        weights=weights if len(weights) else None,
        snapshots=Snapshots(timed[0], timed[1], timed[2], int(hold)) if hold.size else None,
    )
