"""The update rules for one game, each a function that returns node i's next strategy.

`state[0][i]` is 1 if node i defects and 0 if it cooperates; `state[1][i]` counts its defecting
neighbours. `game` holds R, S, T, P, their largest size and α, and `u` is 64 random bits.
"""

import numpy as np

from netgames.compiler.jit import helper, inline
from netgames.compiler.randomness import uniform
from netgames.model import RULES, TIE
from netgames.simulation.draws import LOGIT, Settings, logit, logit_bin
from netgames.simulation.layout import Layout

FERMI, PROPORTIONAL, DEATH_BIRTH, BEST = range(len(RULES))
State = tuple[np.ndarray, np.ndarray]


@inline
def payoff(state: State, graph: Layout, game: np.ndarray, run: Settings, i: int) -> float:
    """π_C = nR + mS or π_D = nT + mP."""
    row, m = 2 * state[0][i], float(state[1][i])
    total = (graph.degree[i] - m) * game[row] + m * game[row + 1]
    return total / graph.degree[i] if run.averaged else total


@inline
def gain(state: State, graph: Layout, game: np.ndarray, run: Settings, i: int, j: int) -> float:
    """π_j − π_i, or 0 if only rounding tells them apart."""
    difference = payoff(state, graph, game, run, j) - payoff(state, graph, game, run, i)
    tie = game[4] * (TIE * (2 if run.averaged else graph.degree[i] + graph.degree[j]))
    return difference if abs(difference) > tie else 0.0


@inline
def fermi(
    state: State, graph: Layout, game: np.ndarray, run: Settings, i: int, j: int, u: np.uint64
) -> bool:
    """Whether i ends as a defector, given that j differs from it; see `lanes.switches`."""
    lead = game[5] * gain(state, graph, game, run, i, j) * (1 - 2 * np.int64(state[0][i]))
    q = logit_bin(u)
    above = lead > LOGIT[q + np.uint64(1)] + 1e-9  # The table nearly always spares the logarithm.
    if above != (lead > LOGIT[q] - 1e-9):
        return lead > logit(u)
    return above


@inline
def _proportional_copies(
    state: State, graph: Layout, game: np.ndarray, run: Settings, i: int, j: int, u: np.uint64
) -> bool:
    """Santos and Pacheco: with chance (π_j − π_i) / (D·max(k_i, k_j)), D being the payoffs' span.

    With averaged payoffs the degrees drop out.
    """
    span = max(game[0], game[1], game[2], game[3]) - min(game[0], game[1], game[2], game[3])
    if not run.averaged:
        span *= max(graph.degree[i], graph.degree[j])
    return uniform(u) * span < gain(state, graph, game, run, i, j)


@inline
def _best_neighbour(state: State, graph: Layout, game: np.ndarray, run: Settings, i: int) -> int:
    best = graph.neighbours[graph.start[i]]
    for place in range(graph.start[i] + 1, graph.start[i] + graph.degree[i]):
        if gain(state, graph, game, run, best, graph.neighbours[place]) > 0:
            best = graph.neighbours[place]
    return best


@helper
def next_strategy(
    state: State, graph: Layout, game: np.ndarray, run: Settings, i: int, j: int, u: np.uint64
) -> int:
    """What i plays after its update. j is a uniform neighbour, for the rules that use one."""
    defects = state[0]
    if state[1][i] == graph.degree[i] * defects[i]:
        return defects[i]  # No neighbour plays anything else.
    if run.rule == FERMI:
        if defects[i] == defects[j]:
            return defects[i]
        return 1 if fermi(state, graph, game, run, i, j, u) else 0
    if run.rule == PROPORTIONAL:
        copies = _proportional_copies(state, graph, game, run, i, j, u)
        return defects[j] if copies else defects[i]

    # Death–birth draws a neighbour in proportion to exp(απ). Imitate-the-best draws one of the
    # best neighbours, if they do better than i.
    best = _best_neighbour(state, graph, game, run, i)
    if run.rule == BEST and gain(state, graph, game, run, i, best) <= 0:
        return defects[i]
    total = defecting = 0.0
    for place in range(graph.start[i], graph.start[i] + graph.degree[i]):
        neighbour = graph.neighbours[place]
        behind = min(gain(state, graph, game, run, best, neighbour), 0.0)
        weight = np.exp(game[5] * behind) if run.rule == DEATH_BIRTH else 1.0 * (behind == 0)
        total += weight
        defecting += weight * defects[neighbour]
    return 1 if uniform(u) * total < defecting else 0
