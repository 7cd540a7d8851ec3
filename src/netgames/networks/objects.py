"""Networks that are Python's own objects: graphs, frames, lists of edges and dictionaries."""

import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from netgames.errors import InputError, notify
from netgames.files.messages import listing, shown
from netgames.files.rows import plain
from netgames.networks.degrees import DegreeDistribution, are_surely_nodes, could_be_nodes
from netgames.networks.read.header import Header, find_columns, named_ends
from netgames.networks.read.listed_edges import ListedEdges, read_weights
from netgames.networks.read.weights import WEIGHT, names_a_clock
from netgames.networks.reading import Reading


def from_networkx(graph: Any, reading: Reading) -> ListedEdges:
    number = {node: place for place, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    pairs = [(number[u], number[v]) for u, v, _ in edges]
    weighted = any("weight" in facts for *_, facts in edges)
    found = ListedEdges(len(number), pairs, graph.is_directed(), weighted, list(number))
    if reading.weights:
        read_weights(found, [(facts, f"the edge {u!r} – {v!r}") for u, v, facts in edges], reading)
    return found


def _add_times(found: ListedEdges, times: Sequence[Any], where: str) -> None:
    from netgames.networks.read.clock import as_times

    found.times, found.how["times"] = as_times(times, np.arange(len(times))), where


def _clock_of(header: Header, others: list[int]) -> int:
    named = [place for place in others if names_a_clock(header.cells[place])] or others
    if len(named) != 1:
        raise InputError("name the frame's two ends and then its times in --columns")
    return named[0]


def from_edges(edges: Sequence[Any], reading: Reading) -> ListedEdges:
    """Pairs of names, each perhaps with a weight, a dictionary or a time. Nodes go by name."""
    for place, edge in enumerate(edges, start=1):
        is_row = isinstance(edge, tuple | list | np.ndarray) and len(edge) in (2, 3)
        if not is_row or not all(isinstance(end, Hashable) for end in edge[:2]):
            raise InputError(
                f"edge {place} is {reprlib.repr(edge)}; give two nodes, and perhaps a weight"
            )
        if any(end is None or (isinstance(end, float) and end != end) for end in edge[:2]):
            raise InputError(f"edge {place} lacks an end; complete or drop it")
    names = list(dict.fromkeys(end for edge in edges for end in edge[:2]))
    with suppress(TypeError):  # Names of several kinds keep their order.
        names = sorted(names)
    number = {name: place for place, name in enumerate(names)}
    pairs = [(number[edge[0]], number[edge[1]]) for edge in edges]
    found = ListedEdges(
        len(names), pairs, weighted=any(len(edge) > 2 for edge in edges), names=names
    )
    if reading.window is not None and all(len(edge) > 2 for edge in edges):
        found.weighted = False
        _add_times(found, [edge[2] for edge in edges], "the third entries")
    elif reading.weights:
        thirds: Iterable[Any] = (edge[2] if len(edge) > 2 else {} for edge in edges)
        facts = (x if isinstance(x, dict) else {"weight": x} for x in thirds)
        read_weights(
            found, [(x, f"edge {place}") for place, x in enumerate(facts, start=1)], reading
        )
    return found


def is_adjacency(frame: Any) -> bool:
    """Whether a frame has the same nodes along both sides. Two unnamed columns are edges."""
    if len(frame) != frame.shape[1] or set(frame.index) != set(frame.columns):
        return False
    numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    return numeric and (len(frame) > 3 or not frame[frame.index].to_numpy().diagonal().any())


def from_frame(frame: Any, reading: Reading) -> ListedEdges:
    """A row for each edge."""
    header = Header(1, tuple(map(str, frame.columns)))
    if reading.columns:
        places = find_columns(reading.columns, header, frame.shape[1])
    elif ends := named_ends(list(header.cells)):
        places = list(ends)
    elif frame.shape[1] == 2 or (frame.shape[1] == 3 and WEIGHT.fullmatch(plain(header.cells[2]))):
        places = [0, 1]
    else:
        raise InputError(
            f"the frame's columns are {listing(header.cells)}; name the two ends in --columns"
        )
    if (missing := frame.iloc[:, places[:2]].isna().any(axis=1)).any():
        raise InputError(f"the frame's row {missing.idxmax()!r} lacks an end; complete or drop it")
    others = [place for place in range(frame.shape[1]) if place not in places[:2]]
    clock = (
        None
        if reading.window is None
        else places.pop()
        if len(places) > 2
        else _clock_of(header, others)
    )
    others = [place for place in others if place != clock]
    if len(places) > 2 and reading.weights:
        reading = replace(reading, weights=header.cells[places[2]])
    elif len(places) > 2:
        frame = frame[frame.iloc[:, places[2]].fillna(0) != 0]
    ends_of = [frame.iloc[:, place].tolist() for place in places[:2]]
    facts = frame.iloc[:, others].to_dict("records") if reading.weights and others else []
    found = from_edges(
        list(zip(*ends_of, *[facts] * bool(facts), strict=True)),
        replace(reading, window=None, hold=1),
    )
    found.weighted = bool(others)
    if clock is not None:
        _add_times(found, frame.iloc[:, clock].tolist(), f"the column {shown(header.cells[clock])}")
    return found


def from_mapping(weights: Mapping[Any, Any]) -> DegreeDistribution:
    remedy = (
        "for the degree of each node, give the graph or `DegreeDistribution.from_sequence(degrees)`"
        "; `DegreeDistribution.from_weights(counts)` says that they are counts"
    )
    if are_surely_nodes(weights) or not all(isinstance(k, Real) for k in weights):
        raise InputError(
            f"a dictionary gives each degree's count, and this looks unlike one; {remedy}"
        )
    if could_be_nodes(weights):
        notify(f"the dictionary is taken to give each degree's count; {remedy}")
    return DegreeDistribution.from_weights(weights)
