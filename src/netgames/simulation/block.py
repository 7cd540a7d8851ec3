"""The lane kernel's inner loops, where nearly all the time is spent.

Which nodes an update touches does not depend on any strategy. So a block of updates is drawn
first, in short passes whose cache misses overlap, and then played with few branches.
"""

from typing import NamedTuple

import numpy as np

from netgames.compiler.jit import helper
from netgames.compiler.randomness import random_bits
from netgames.compiler.vector import any_lane, loader, prefetch, store
from netgames.simulation.draws import BLOCK, draw_pair
from netgames.simulation.layout import GROUP, LANES, Layout
from netgames.simulation.rows import flip, load, tell_group
from netgames.simulation.screen import TERMS, Screen, estimate, involves_hub, prepare

_AHEAD = 16  # updates between asking for a row and using it
_load_group = loader(GROUP)


class Block(NamedTuple):
    """For each update of a block: who takes part, and who is to be told."""

    i: np.ndarray
    j: np.ndarray  # the row in which j counts i: j's own, unless j is a hub
    start: np.ndarray
    degree: np.ndarray
    group: np.ndarray  # i's first `GROUP` links
    terms: np.ndarray


def new_block() -> Block:
    size = BLOCK + _AHEAD
    i, j, start, degree = np.zeros((4, size), np.uint32)
    return Block(i, j, start, degree, np.zeros(size * GROUP, "u4"), np.zeros((size, TERMS), "i2"))


@helper
def draw_block(
    graph: Layout,
    screen: Screen,
    pair_key: np.uint64,
    decide_key: np.uint64,
    step: int,
    size: int,
    block: Block,
) -> None:
    """Draw `size` updates, from number `step` on."""
    for b in range(size):
        i, place = draw_pair(graph, pair_key, step + b)
        block.i[b], block.j[b] = i, place
        block.start[b], block.degree[b] = graph.start[i], graph.degree[i]
        prefetch(graph.links, place)
    for b in range(size):
        block.j[b] = graph.links[block.j[b]]
        store(block.group, b, _load_group(graph.links, block.start[b] // GROUP))
        prefetch(graph.degree, block.j[b])
    for b in range(size):
        u = random_bits(decide_key, step + b)
        prepare(screen, block.degree[b], graph.degree[block.j[b]], u, block.terms, b)


@helper
def run_screened(
    rows: np.ndarray, links: np.ndarray, payoffs: np.ndarray, block: Block, begin: int, size: int
) -> np.int64:
    """Play updates from `begin` on. Returns the first that the screen cannot settle, or `size`."""
    for b in range(np.uint64(begin), np.uint64(size)):
        later = b + np.uint64(_AHEAD)
        prefetch(rows, np.int64(block.i[later]) * LANES)
        prefetch(rows, np.int64(block.j[later]) * LANES)
        for link in range(GROUP):
            prefetch(rows, np.int64(block.group[np.uint64(np.int64(later) * GROUP + link)]) * LANES)
        if involves_hub(block.terms, b):
            return np.int64(b)

        mine, theirs = load(rows, block.i[b]), load(rows, block.j[b])
        surely, maybe = estimate(payoffs, mine, theirs, block.terms, b)
        differ = mine ^ theirs
        if any_lane(differ & (surely ^ maybe) < 0):
            return np.int64(b)
        flips = differ & (mine ^ surely)

        # The first group is told even if nothing flips: that costs less than a wrong guess.
        change = flip(rows, block.i[b], flips)
        tell_group(rows, block.group, np.int64(b) * GROUP, change)
        if (block.degree[b] > GROUP) & any_lane(flips < 0):
            for place in range(block.start[b] + GROUP, block.start[b] + block.degree[b], GROUP):
                tell_group(rows, links, place, change)
    return np.int64(size)
