"""Reading and changing the state of the lane kernel, which `layout` describes."""

from typing import Any

import numpy as np

from netgames.compiler.jit import helper, inline
from netgames.compiler.vector import any_lane, convert, loader, store, where
from netgames.simulation.layout import GROUP, LANES, ROW_CAPACITY, Layout

DEFECTS = np.int8(-128)  # the sign bit
load = loader(LANES)
_1, _2, _3 = np.arange(1, GROUP, dtype=np.uint64)


def new_rows(count: int) -> np.ndarray:
    """Zeroed rows, aligned so that none straddles two cache lines."""
    memory = np.zeros(count * LANES + 64, np.int8)
    offset = -memory.ctypes.data % 64
    return memory[offset : offset + count * LANES].reshape(count, LANES)


@inline
def defecting_neighbours(rows: np.ndarray, graph: Layout, i: int) -> Any:
    """m, in each lane."""
    m = convert(load(rows, i) & ROW_CAPACITY, np.int32)
    if graph.degree[i] > ROW_CAPACITY:
        for row in range(graph.extra[i], graph.extra[i + 1]):
            m = m + convert(load(rows, row), np.int32)
    return m


@inline
def flip(rows: np.ndarray, i: int, flips: Any) -> Any:
    """Change i's strategy where `flips` is negative. Returns what that adds to a neighbour's m."""
    before = load(rows, i)
    after = before ^ (flips & DEFECTS)
    store(rows, i, after)
    return (before >> 7) - (after >> 7)


@inline
def tell_group(rows: np.ndarray, links: np.ndarray, place: int, change: Any) -> None:
    """Add `change` to the counts of the `GROUP` neighbours listed from `links[place]`."""
    at = np.uint64(place)
    for row in links[at], links[at + _1], links[at + _2], links[at + _3]:
        store(rows, row, load(rows, row) + change)


@inline
def switch(rows: np.ndarray, graph: Layout, i: int, flips: Any) -> None:
    """Change i's strategy where `flips` is negative, and correct its neighbours' counts."""
    if any_lane(flips < 0):
        change = flip(rows, i, flips)
        for place in range(graph.start[i], graph.start[i] + graph.degree[i], GROUP):
            tell_group(rows, graph.links, place, change)


@helper
def is_absorbed(rows: np.ndarray, graph: Layout) -> bool:
    """Whether no lane has a cooperator beside a defector."""
    for i in range(len(graph.start)):
        if any_lane((load(rows, i) >= 0) & (defecting_neighbours(rows, graph, i) > 0)):
            return False
    return True


@helper
def count(rows: np.ndarray, graph: Layout, sums: np.ndarray) -> None:
    """Count cooperators in each degree class, then C–C and C–D edges, into the rows of `sums`."""
    zero = load(sums, 0) & 0
    ends = cd = zero
    for c in range(4):
        cooperators = zero
        i = graph.classes[c]
        while i < graph.classes[c + 1]:
            # A stretch of nodes of one degree, short enough to be summed in 16 bits.
            k, end = graph.degree[i], min(i + 256, graph.classes[c + 1])
            found = m = convert(zero, np.int16)
            while i < end and graph.degree[np.uint64(i)] == k:
                row = load(rows, i)
                found = found + convert(row >= 0, np.int16)
                m = m + convert(where(row > 0, row, 0), np.int16)
                if k > ROW_CAPACITY:
                    rest = defecting_neighbours(rows, graph, i) - convert(row, np.int32)
                    cd = cd + where(row >= 0, rest, 0)
                i += 1
            cooperators = cooperators + convert(found, np.int32)
            ends = ends + convert(found, np.int32) * k
            cd = cd + convert(m, np.int32)
        store(sums, c, cooperators)
    store(sums, 4, (ends - cd) >> 1)
    store(sums, 5, cd)
