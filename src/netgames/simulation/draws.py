"""The random choices of a replicate. Both kernels take theirs from here, so they agree."""

from typing import NamedTuple

import numpy as np

from netgames.compiler.jit import inline
from netgames.compiler.randomness import random_bits, uniform, wide_product
from netgames.simulation.layout import Layout

#: Updates are drawn a block ahead, so that the memory reads of one need not wait for another's.
BLOCK = 256

# The streams of a replicate: its first strategies, the pairs (i, j), the u that decides, mutations.
START, PAIR, DECIDE, MUTATE = range(4)

_BIN_BITS = 10
BINS = 2**_BIN_BITS
#: For u in bin q, logit(u) lies between LOGIT[q] and LOGIT[q + 1].
with np.errstate(divide="ignore"):
    LOGIT = np.log(np.arange(BINS + 1) / np.arange(BINS, -1, -1))


class Settings(NamedTuple):
    """A `Process` and the seed, as the kernels take them."""

    rho0: float
    mutation: float
    sync: bool
    averaged: bool
    rule: int
    key: np.uint64


@inline
def stream_of(settings: Settings, replicate: int, purpose: int) -> np.uint64:
    """The key of one of a replicate's four streams."""
    return random_bits(settings.key, 4 * replicate + purpose)


@inline
def starts_as_defector(settings: Settings, replicate: int, node: int) -> bool:
    return uniform(random_bits(stream_of(settings, replicate, START), node)) >= settings.rho0


@inline
def draw_pair(graph: Layout, key: np.uint64, step: int) -> tuple[int, int]:
    """A uniform node, and a uniform place in its list of neighbours."""
    i, rest = wide_product(random_bits(key, step), len(graph.start))
    return i, graph.start[i] + wide_product(rest, graph.degree[i])[0]


@inline
def draw_update(
    graph: Layout, settings: Settings, key: np.uint64, step: int, node: int
) -> tuple[np.uint32, int]:
    """Who updates, and a uniform neighbour. Under sync it is the turn of `node`."""
    if not settings.sync:
        i, place = draw_pair(graph, key, step)
        return np.uint32(i), graph.neighbours[place]
    choice = wide_product(random_bits(key, step), graph.degree[node])[0]
    return np.uint32(node), graph.neighbours[graph.start[node] + choice]


@inline
def logit_bin(bits: np.uint64) -> np.uint64:
    return bits >> np.uint64(64 - _BIN_BITS)


@inline
def logit(bits: np.uint64) -> float:
    """log(u / (1 − u)). A number x exceeds it with probability 1 / (1 + exp(−x))."""
    u = uniform(bits)
    return np.log(u / (1 - u))


@inline
def mutant(settings: Settings, key: np.uint64, step: int) -> int:
    """The strategy that mutation imposes at this step (0 for C, 1 for D), or −1 for none."""
    bits = random_bits(key, step)
    return int(bits & np.uint64(1)) if uniform(bits) < settings.mutation else -1
