"""Two models of the gallery, as a researcher would write them in Mesa and on networkx."""

import random
from collections.abc import Sequence
from math import exp

import networkx as nx


def mesa_reputation(side: int, b: float, memory: float, generations: int) -> float:
    """The final cooperation under `reputation`, on a square lattice."""
    import mesa
    from mesa.discrete_space import FixedAgent, OrthogonalVonNeumannGrid

    class Player(FixedAgent):
        def __init__(self, model: mesa.Model, cell: object) -> None:
            super().__init__(model)
            self.cell, self.gives, self.reputation = cell, self.random.random() < 0.5, 0.5

        def payoff(self) -> float:
            givers = sum(other.gives for other in self.cell.neighborhood.agents)
            return givers * (1 if self.gives else b)

        def revise(self) -> None:
            other = self.cell.neighborhood.select_random_agent()
            if other.gives != self.gives:
                chance = other.reputation / (1 + exp(self.payoff() - other.payoff()))
                self.gives = other.gives if self.random.random() < chance else self.gives

        def remember(self) -> None:
            self.reputation += (1 - memory) * (self.gives - self.reputation)

    model = mesa.Model(rng=1)
    grid = OrthogonalVonNeumannGrid((side, side), torus=True, random=model.random)
    players = [Player(model, cell) for cell in grid.all_cells]
    for _ in range(generations):
        for _ in players:
            model.random.choice(players).revise()
        model.agents.do("remember")
    return sum(player.gives for player in players) / len(players)


def networkx_leaving(
    graph: nx.Graph, payoffs: Sequence[float], leave: float, generations: int
) -> float:
    """The final cooperation under `leaving`."""
    graph, rng, nodes = graph.copy(), random.Random(1), len(graph)
    plays = [rng.random() < 0.5 for _ in range(nodes)]

    def payoff(i: int) -> float:
        return sum(payoffs[2 * plays[i] + plays[j]] for j in graph[i])

    for _ in range(generations * nodes):
        if not graph[i := rng.randrange(nodes)]:
            continue
        j = rng.choice(list(graph[i]))
        if rng.random() < leave:
            stranger = rng.randrange(nodes)
            if plays[j] and stranger != i and not graph.has_edge(i, stranger):
                graph.remove_edge(i, j)
                graph.add_edge(i, stranger)
        elif plays[i] != plays[j] and rng.random() < 1 / (1 + exp(payoff(i) - payoff(j))):
            plays[i] = plays[j]
    return 1 - sum(plays) / nodes
