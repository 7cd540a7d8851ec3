"""Birth–death: a node of class b gives to each neighbour at the rate f_b / (k_b · mean f)."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from netgames.model import Process
from netgames.theory.comparisons import Block, Comparison
from netgames.theory.neighbourhoods import ClassPayoffs, Neighbourhoods


class BirthDeathLaw(Comparison):
    """Its `paired` rates still have to be divided by `mean_fitness`."""

    includes_mutation = True

    def __init__(self, hoods: Neighbourhoods, payoffs: ClassPayoffs, process: Process) -> None:
        super().__init__(hoods, payoffs, process)
        pi, count = payoffs.levels[payoffs.level], hoods.strategies
        self.f = np.exp(process.alpha * (pi - pi.max()))
        #: The chance that a t's offspring has strategy y.
        self.offspring = (1 - process.mutation) * np.eye(count) + process.mutation / count

    def mean_fitness(self, X: np.ndarray) -> float:
        return float((self.f * np.maximum(X, 0) @ self.hoods.P).sum())

    def isolated(self, X: np.ndarray) -> np.ndarray:
        """[s, y]: a node without neighbours is replaced by its own offspring."""
        return self.f[:, :1] * self.offspring / self.mean_fitness(X)

    def pooled(self, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        hoods, W = self.hoods, self.hoods.W(X)
        gives = self.f * hoods.per_k / self.mean_fitness(X)
        from_each = np.einsum("stb,tb->st", W, gives)[..., None] * self.offspring  # [s, t, y]
        turn = from_each.swapaxes(1, 2) @ hoods.n.T
        others = W @ hoods.n - np.eye(hoods.strategies)[:, None]  # [s, t, u]
        by_others = np.einsum("stu,tuy->sty", others.clip(0), from_each)
        if not hoods.k[0]:
            turn[..., 0] = self.isolated(X)
        return turn, by_others[..., None] + (self.offspring[..., None] * gives[:, None])[:, None]

    def blocks(self) -> Iterator[Block]:
        strategies = range(self.hoods.strategies)
        every = ((s, t, y) for s, y in permutations(strategies, 2) for t in strategies)
        return (block for block in every if self.offspring[block[1:]])

    def T(self, block: Block, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        gives = self.f[block[1], b] * self.hoods.per_k[b] * self.offspring[block[1:]]
        return np.outer(self.hoods.k[a], gives)
