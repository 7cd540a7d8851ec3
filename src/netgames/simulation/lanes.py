"""The Fermi process for 32 games at once, one game to a lane of a vector.

All lanes share the draw of the node i, its neighbour j and the number u. Each lane on its own is
an exact run of the process. `switches` is the update rule; the rest makes it fast.
"""

from typing import Any

import numpy as np

from netgames.compiler.jit import helper, inline, kernel
from netgames.compiler.randomness import random_bits
from netgames.compiler.vector import any_lane, convert, store, where
from netgames.model import TIE
from netgames.simulation import draws
from netgames.simulation.block import Block, draw_block, run_screened
from netgames.simulation.draws import BLOCK, Settings
from netgames.simulation.layout import Layout
from netgames.simulation.rows import DEFECTS, count, defecting_neighbours, is_absorbed, load, switch
from netgames.simulation.screen import Screen
from netgames.simulation.threads import DONE, STOP

_CHECK_EVERY = 8  # generations between looks for absorption


@inline
def switches(
    rows: np.ndarray, graph: Layout, games: np.ndarray, run: Settings, i: int, j: int, u: np.uint64
) -> Any:
    """The Fermi rule. Returns bytes that are negative in the lanes where i changes strategy.

    i copies j with chance 1 / (1 + exp(α(π_i − π_j))), which matters only if one cooperates and
    the other defects. Whichever is which, i then ends as a defector with chance
    1 / (1 + exp(−α(π_D − π_C))), that is, when α(π_D − π_C) > logit(u).
    """
    mine = load(rows, i)
    differ = mine ^ load(rows, j)
    if not any_lane(differ < 0):
        return differ
    i_defects = mine < 0
    m_i, m_j = defecting_neighbours(rows, graph, i), defecting_neighbours(rows, graph, j)
    k_i, k_j = np.int32(graph.degree[i]), np.int32(graph.degree[j])
    k_C, m_C = _of(i_defects, k_j, k_i), _of(i_defects, m_j, m_i)
    k_D, m_D = _of(i_defects, k_i, k_j), _of(i_defects, m_i, m_j)

    pi_C = (k_C - m_C) * load(games, 0) + m_C * load(games, 1)  # nR + mS
    pi_D = (k_D - m_D) * load(games, 2) + m_D * load(games, 3)  # nT + mP
    lead = pi_D / k_D - pi_C / k_C if run.averaged else pi_D - pi_C
    tie = load(games, 4) * (TIE * (2 if run.averaged else k_i + k_j))
    lead = where((lead > tie) | (lead < 0 - tie), lead, 0)
    defects = where(load(games, 5) * lead > draws.logit(u), DEFECTS, 0)
    return differ & (mine ^ defects)


@inline
def _of(mask: Any, a: Any, b: Any) -> Any:
    return convert(where(mask, a, b), np.float64)


@helper
def _plain_generation(
    rows: np.ndarray,
    graph: Layout,
    games: np.ndarray,
    screen: Screen,
    run: Settings,
    replicate: int,
    first: int,
    block: Block,
) -> None:
    """N asynchronous updates. The screen makes those it is sure of, and `switches` the rest."""
    pair_key = draws.stream_of(run, replicate, draws.PAIR)
    decide_key = draws.stream_of(run, replicate, draws.DECIDE)
    last = first + len(graph.start)
    for step in range(first, last, BLOCK):
        size = min(BLOCK, last - step)
        draw_block(graph, screen, pair_key, decide_key, step, size, block)
        b = np.int64(-1)
        while True:
            b = run_screened(rows, graph.links, screen.payoffs, block, b + 1, size)
            if b == size:
                break
            i, j, u = block.i[b], graph.owner[block.j[b]], random_bits(decide_key, step + b)
            switch(rows, graph, i, switches(rows, graph, games, run, i, j, u))


@helper
def _general_generation(
    rows: np.ndarray,
    graph: Layout,
    games: np.ndarray,
    run: Settings,
    replicate: int,
    first: int,
    pending: np.ndarray,
) -> None:
    """N updates of any kind. Synchronous ones wait in `pending` until all are decided."""
    pair_key = draws.stream_of(run, replicate, draws.PAIR)
    decide_key = draws.stream_of(run, replicate, draws.DECIDE)
    mutate_key = draws.stream_of(run, replicate, draws.MUTATE)
    for node in range(len(graph.start)):
        step = first + node
        i, j = draws.draw_update(graph, run, pair_key, step, node)
        strategy = draws.mutant(run, mutate_key, step)
        if strategy < 0:
            flips = switches(rows, graph, games, run, i, j, random_bits(decide_key, step))
        else:
            flips = load(rows, i) ^ (DEFECTS * strategy)
        if run.sync:
            store(pending, i, flips)
        else:
            switch(rows, graph, i, flips)
    for node in range(len(graph.start) if run.sync else 0):
        switch(rows, graph, np.uint32(node), load(pending, node))


@kernel
def run_lanes(
    graph: Layout,
    games: np.ndarray,
    screen: Screen,
    run: Settings,
    replicates: np.ndarray,
    times: np.ndarray,
    work: tuple[Any, ...],
    control: np.ndarray,
    counts: np.ndarray,
) -> None:
    """Fill `counts[replicate, time, quantity, lane]`.

    `games` has the rows R, S, T, P, their largest size and α.
    """
    rows, pending, block, sums = work
    nodes = len(graph.start)
    for r, replicate in enumerate(replicates):
        for row in range(len(rows)):
            store(rows, row, load(rows, row) & 0)
        for i in range(nodes):
            if draws.starts_as_defector(run, replicate, i):
                switch(rows, graph, np.uint32(i), (load(rows, i) & 0) | DEFECTS)
        generation, absorbed = 0, False
        for t, time in enumerate(times):
            changed = not absorbed
            while generation < time and not absorbed:
                if control[STOP]:
                    return
                first = generation * nodes
                if run.sync or run.mutation or run.averaged:
                    _general_generation(rows, graph, games, run, replicate, first, pending)
                else:
                    _plain_generation(rows, graph, games, screen, run, replicate, first, block)
                generation += 1
                control[DONE] += 1
                if generation % _CHECK_EVERY == 0 and not run.mutation:
                    absorbed = is_absorbed(rows, graph)
            if changed:
                count(rows, graph, sums)
            for quantity in range(len(sums)):
                for lane in range(counts.shape[3]):
                    counts[r, t, quantity, lane] = sums[quantity, lane]
        control[DONE] += times[-1] - generation
