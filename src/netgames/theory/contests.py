"""Death–birth and `best`: a node takes the strategy of the neighbour with the largest score.

Given a's class its neighbours' scores are independent, with distribution functions G_u. If n'
counts the neighbours besides b, which has strategy t, and Π(n) is the product of G_u to the n_u,

    M(a → y | b) = ∫ [y = t] Π(n') dG_b + n'_y G_b Π(n' − e_y) dG_y,

over the scores that displace a: all of them, or under `best` those above its own.
"""

from functools import cached_property

import numpy as np

from netgames.compiler.jit import compiled, inline, summing
from netgames.model import Process
from netgames.theory.laws import Ends, Law, PairedRule
from netgames.theory.neighbourhoods import ClassPayoffs, Neighbourhoods
from netgames.theory.scores import Scores, by_level, gumbel_scores, mixtures, tie_scores

_TILE = 96  # points of the grid whose powers stay in the cache together
_NEGLIGIBLE = 1e-12  # a class's share of its strategy, or the size of a product Π
_TINY = 1e-70  # Smaller powers count as 0, which keeps clear of slow subnormal numbers.


@inline
def _factors(powers: np.ndarray, n: np.ndarray, room: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two rows whose product is Π(n), from powers[u, exponent, x]."""
    if len(n) == 2:
        return powers[0, n[0]], powers[1, n[1]]
    for x in range(len(room)):
        room[x] = 1.0
    for u in range(1, len(n)):
        factor = powers[u, n[u]]
        for x in range(len(room) if n[u] else 0):
            room[x] *= factor[x]
    return powers[0, n[0]], room


@summing
def _add_tile(
    t: int,
    counts: np.ndarray,
    classes: np.ndarray,
    first: np.ndarray,
    W: np.ndarray,
    powers: np.ndarray,
    dG: np.ndarray,
    room: np.ndarray,
    turn: np.ndarray,
    sums: np.ndarray,
) -> None:
    """For `classes` of strategy t, each from its `first` point of the tile on.

    sums[s, y] gains Σ_b W(b | s) n'_y Π(n' − e_y), and sums[−1, s] gains Σ_b W(b | s) Π(n').
    """
    top = np.uint64(_TILE)
    for b in classes:
        n, low = counts[b], np.uint64(max(first[b], 0))
        for y in range(len(n) if low < top else 0):
            if y == t or not n[y]:
                continue
            n[y] -= 1
            left, right = _factors(powers, n, room)
            if left[_TILE - 1] * right[_TILE - 1] > _NEGLIGIBLE:
                total, weight, into, density = 0.0, W[y, b], sums[len(n), y], dG[y]
                for x in range(low, top):
                    product = left[x] * right[x]
                    total += product * density[x]
                    into[x] += weight * product
                turn[y, b] += (n[y] + 1) * total
            for s in range(len(n)):
                if n[s]:
                    n[s] -= 1
                    left, right = _factors(powers, n, room)
                    n[s] += 1
                    if left[_TILE - 1] * right[_TILE - 1] > _NEGLIGIBLE:
                        weight, into = W[s, b] * (n[y] + (s != y)), sums[s, y]
                        for x in range(low, top):
                            into[x] += weight * left[x] * right[x]
            n[y] += 1


@compiled
def _pooled(
    scores: Scores, n: np.ndarray, level: np.ndarray, X: np.ndarray, W: np.ndarray, mass: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    count, size = len(X), -(-scores.size // _TILE) * _TILE
    turn, g = np.zeros((count, count, len(n))), np.zeros((count, count, count, len(n)))
    found, later, none = np.zeros(len(scores.begin)), np.zeros(size + 1), np.zeros(size)
    for t in range(count):
        classes = np.flatnonzero(X[t] > _NEGLIGIBLE * X[t].max())
        G, dG = np.ones((count, size)), np.zeros((count, size))
        G[:, : scores.size], dG[:, : scores.size] = mixtures(scores, mass[t])
        most, sums = n[classes].max() if len(classes) else 0, np.zeros((count + 1, count, size))
        powers, weights = np.ones((count, most + 1, _TILE)), W[:, t].copy()
        first = scores.beaten_from[level[t]]
        for begin in range(0, size, _TILE):
            for u in range(count):
                base = G[u, begin : begin + _TILE]
                for exponent in range(most):
                    lower, higher = powers[u, exponent], powers[u, exponent + 1]
                    for x in range(_TILE):
                        higher[x] = lower[x] * base[x] if lower[x] > _TINY else 0.0
            part, density = np.zeros((count + 1, count, _TILE)), dG[:, begin : begin + _TILE].copy()
            room = later[:_TILE]
            _add_tile(t, n, classes, first - begin, weights, powers, density, room, turn[t], part)
            sums[:, :, begin : begin + _TILE] = part
        for s in range(count):
            for y in range(count):
                if y != t:
                    by_level(
                        scores, sums[count, s] if y == s else none, sums[s, y] * dG[y], later, found
                    )
                    for a in range(len(n)):
                        g[s, t, y, a] = found[level[s, a]]
    return turn, g


@compiled
def _edge_masses(level: np.ndarray, levels: int, Q: np.ndarray, per_row: np.ndarray) -> np.ndarray:
    """[s, t, i, level]: W, summed over the far ends j that have `level[s, t, j]`."""
    mass = np.zeros((*per_row.shape, levels))
    for s, t, i in np.ndindex(per_row.shape):
        for j in range(Q.shape[3]):
            mass[s, t, i, level[s, t, j]] += max(Q[s, t, i, j], 0.0) * per_row[s, t, i]
    return mass


@inline
def _multiply(product: np.ndarray, base: np.ndarray, times: int) -> None:
    for _ in range(times):
        for x in range(len(product)):
            product[x] = product[x] * base[x] if product[x] > _TINY else 0.0


@compiled
def _paired(scores: Scores, ends: Ends, level: np.ndarray, mass: np.ndarray, M: np.ndarray) -> None:
    count, size = len(M), len(ends.n)
    G, dG = mixtures(scores, mass.reshape(-1, mass.shape[3]))
    found, later = np.zeros(mass.shape[3]), np.zeros(scores.size + 1)
    common, wins, loses = np.zeros((3, scores.size))
    for s, t, i in np.ndindex((count, count, size)):
        n, a = ends.n[i], ends.whole[t, i]
        rows = (s * count + np.arange(count)) * size + ends.end_of[:, a]
        common[:] = 1.0  # Π, less one factor of each strategy that is there
        common[: scores.beaten_from[level[s, a]]] = 0.0
        for u in range(count):
            _multiply(common, G[rows[u]], n[u] - 1)
        for y in range(count):
            if y == s:
                continue
            loses[:] = common
            for u in range(count):
                _multiply(loses, G[rows[u]], n[u] > 0 and u != y)
            for x in range(scores.size):
                wins[x] = loses[x] * (G[rows[y], x] if n[y] else 1.0) * (y == t)
                loses[x] *= n[y] * dG[rows[y], x]
            by_level(scores, wins, loses, later, found)
            for j in range(size):
                M[s, t, y, i, j] = found[level[t, ends.whole[s, j]]]


class Contest(Law):
    def __init__(self, hoods: Neighbourhoods, payoffs: ClassPayoffs, process: Process) -> None:
        super().__init__(hoods)
        self.payoffs, self.alpha = payoffs, process.alpha

    def scores(self, mass: np.ndarray, degrees: np.ndarray) -> Scores:
        """For nodes of these `degrees`, whose neighbours have this `mass` at each level."""
        raise NotImplementedError

    def pooled(self, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        hoods, level, levels = self.hoods, self.payoffs.level, len(self.payoffs.levels)
        W = hoods.W(X)
        mass = np.array([[np.bincount(level[t], w, levels) for t, w in enumerate(of)] for of in W])
        return _pooled(self.scores(mass, hoods.k[-1:]), hoods.n.copy(), level, X, W, mass)

    def paired(self, ends: Ends) -> PairedRule:
        level, degrees = self.payoffs.level, ends.n.sum(axis=1, keepdims=True) + 1
        far = np.ascontiguousarray(level[:, ends.whole].swapaxes(0, 1))

        def fill(Q: np.ndarray, per_row: np.ndarray, M: np.ndarray) -> None:
            mass = _edge_masses(far, len(self.payoffs.levels), Q, per_row)
            _paired(self.scores(mass, degrees), ends, level, mass, M)

        return fill


class DeathBirthLaw(Contest):
    @cached_property
    def _scores(self) -> Scores:
        return gumbel_scores(self.payoffs.levels, self.alpha, int(self.hoods.k[-1]))

    def scores(self, mass: np.ndarray, degrees: np.ndarray) -> Scores:
        return self._scores


class BestLaw(Contest):
    def scores(self, mass: np.ndarray, degrees: np.ndarray) -> Scores:
        crowds = (mass * degrees).reshape(-1, mass.shape[-1]).max(axis=0)
        return tie_scores(crowds, int(self.hoods.k[-1]))
