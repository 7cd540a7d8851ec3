"""The process for one game, under any rule. For the Fermi rule it equals a lane of `lanes`."""

import numpy as np

from netgames.compiler.jit import helper, inline, kernel
from netgames.compiler.randomness import random_bits
from netgames.simulation import draws
from netgames.simulation.draws import BLOCK, Settings
from netgames.simulation.layout import Layout
from netgames.simulation.rules import FERMI, State, fermi, next_strategy
from netgames.simulation.threads import DONE, STOP

_QUIET = 0.1  # C–D edges a node


@inline
def _switch(state: State, graph: Layout, i: int) -> int:
    """Flip i's strategy, and return the change in the number of C–D edges."""
    defects, m = state
    change = 1 - 2 * np.int64(defects[i])
    defects[i] ^= 1
    for place in range(graph.start[i], graph.start[i] + graph.degree[i]):
        m[graph.neighbours[place]] += change
    return change * (np.int64(graph.degree[i]) - 2 * m[i])


@helper
def _plain_generation(
    state: State,
    graph: Layout,
    game: np.ndarray,
    run: Settings,
    replicate: int,
    first: int,
    pairs: np.ndarray,
) -> int:
    """N asynchronous Fermi updates without mutation. Returns the change in C–D edges."""
    pair_key = draws.stream_of(run, replicate, draws.PAIR)
    decide_key = draws.stream_of(run, replicate, draws.DECIDE)
    defects = state[0]
    cd = 0
    last = first + len(graph.start)
    for step in range(first, last, BLOCK):
        size = min(BLOCK, last - step)
        for b in range(size):
            pairs[2 * b], pairs[2 * b + 1] = draws.draw_pair(graph, pair_key, step + b)
        for b in range(size):
            pairs[2 * b + 1] = graph.neighbours[pairs[2 * b + 1]]
        for b in range(size):
            i, j = pairs[2 * b], pairs[2 * b + 1]
            if defects[i] != defects[j]:
                u = random_bits(decide_key, step + b)
                if fermi(state, graph, game, run, i, j, u) != defects[i]:
                    cd += _switch(state, graph, i)
    return cd


@helper
def _quiet_generation(
    state: State, graph: Layout, game: np.ndarray, run: Settings, replicate: int, first: int
) -> int:
    """`_plain_generation` for when few edges are C–D, so that most nodes need not draw a j."""
    pair_key = draws.stream_of(run, replicate, draws.PAIR)
    decide_key = draws.stream_of(run, replicate, draws.DECIDE)
    defects, m = state
    cd = 0
    for step in range(first, first + len(graph.start)):
        i, place = draws.draw_pair(graph, pair_key, step)
        if m[i] != graph.degree[i] * defects[i]:
            j, u = graph.neighbours[place], random_bits(decide_key, step)
            if defects[i] != defects[j] and fermi(state, graph, game, run, i, j, u) != defects[i]:
                cd += _switch(state, graph, i)
    return cd


@helper
def _general_generation(
    state: State,
    graph: Layout,
    game: np.ndarray,
    run: Settings,
    replicate: int,
    first: int,
    pending: np.ndarray,
) -> int:
    """N updates of any kind. Returns the change in C–D edges."""
    pair_key = draws.stream_of(run, replicate, draws.PAIR)
    decide_key = draws.stream_of(run, replicate, draws.DECIDE)
    mutate_key = draws.stream_of(run, replicate, draws.MUTATE)
    cd = 0
    for node in range(len(graph.start)):
        step = first + node
        i, j = draws.draw_update(graph, run, pair_key, step, node)
        strategy = draws.mutant(run, mutate_key, step)
        if strategy < 0:
            strategy = next_strategy(state, graph, game, run, i, j, random_bits(decide_key, step))
        if run.sync:
            pending[i] = strategy
        elif strategy != state[0][i]:
            cd += _switch(state, graph, i)
    for node in range(len(graph.start) if run.sync else 0):
        if pending[node] != state[0][node]:
            cd += _switch(state, graph, np.uint32(node))
    return cd


@helper
def _count(defects: np.ndarray, graph: Layout, cd: int, sums: np.ndarray) -> None:
    """Count cooperators in each degree class, then C–C and C–D edges."""
    ends = 0
    for c in range(4):
        cooperators = 0
        for i in range(np.uint64(graph.classes[c]), np.uint64(graph.classes[c + 1])):
            cooperators += defects[i] == 0
            ends += graph.degree[i] if defects[i] == 0 else 0
        sums[c] = cooperators
    sums[4], sums[5] = (ends - cd) // 2, cd


@kernel
def run_single(
    graph: Layout,
    game: np.ndarray,
    run: Settings,
    replicates: np.ndarray,
    times: np.ndarray,
    work: tuple[np.ndarray, ...],
    control: np.ndarray,
    counts: np.ndarray,
) -> None:
    """Fill `counts[replicate, time, quantity, 0]`, as `lanes.run_lanes` does."""
    defects, m, pending, pairs, sums = work
    state = (defects, m)
    nodes = len(graph.start)
    plain = run.rule == FERMI and not run.sync and not run.mutation
    for r, replicate in enumerate(replicates):
        cd = generation = 0
        for i in range(nodes):
            defects[i] = m[i] = 0
        for i in range(nodes):
            if draws.starts_as_defector(run, replicate, i):
                cd += _switch(state, graph, np.uint32(i))
        for t, time in enumerate(times):
            changed = t == 0
            while generation < time and (cd > 0 or run.mutation > 0):
                if control[STOP]:
                    return
                first = generation * nodes
                if plain and cd < _QUIET * nodes:
                    cd += _quiet_generation(state, graph, game, run, replicate, first)
                elif plain:
                    cd += _plain_generation(state, graph, game, run, replicate, first, pairs)
                else:
                    cd += _general_generation(state, graph, game, run, replicate, first, pending)
                generation += 1
                control[DONE] += 1
                changed = True
            if changed:
                _count(defects, graph, cd, sums)
            for quantity in range(len(sums)):
                counts[r, t, quantity, 0] = sums[quantity]
        control[DONE] += times[-1] - generation
