"""Death–birth and `best`: a node takes the strategy of the neighbour with the largest score.

Given a's class its neighbours' scores are independent, with distribution functions G_u. If n'
counts the neighbours besides b, which has strategy t, and Π(n) is the product of G_u to the n_u,

    M(a → y | b) = ∫ [y = t] Π(n') dG_b + n'_y G_b Π(n' − e_y) dG_y,

over the scores that displace a: all of them, or under `best` those above its own.
"""

from functools import cached_property
from typing import Any

import numpy as np

from netgames.compiler.jit import Int, compiled, inline, kernel
from netgames.compiler.vector import load, loader, shuffler, store, where
from netgames.model import Process
from netgames.theory.laws import Ends, Law, PairedRule, resolution
from netgames.theory.neighbourhoods import ClassPayoffs, Neighbourhoods
from netgames.theory.scores import Scores, by_level, gumbel_scores, mixtures, tie_scores

_TILE = 32  # points of the grid that are worked on together, as one vector
# Classes below this share of the `resolution` are passed over. Any more would upset the solver.
_NEGLIGIBLE = 1e-9
_TINY = 1e-70  # Smaller powers count as 0, which keeps clear of slow subnormal numbers.
_FROM = np.triu(np.ones((_TILE + 1, _TILE)))  # Row x is 1 from point x on.

_load, _load_eight = loader(_TILE), loader(8)
_Q0, _Q1, _Q2, _Q3 = (shuffler(range(8 * q, 8 * q + 8)) for q in range(4))


@inline
def _product(powers: np.ndarray, n: np.ndarray, b: Int, y: int, s: int, first: int) -> Any:
    """Π(n_b − e_y − e_s) on a tile, from its `first` point on. `powers` is [u, exponent, x]."""
    found = _load(powers, load(n, b * len(powers)) - (y == 0) - (s == 0))
    for u in range(1, len(powers)):
        exponent = load(n, b * len(powers) + u) - (y == u) - (s == u)
        found = found * _load(powers, u * powers.shape[1] + exponent)
    return found * _load(_FROM, first) if first > 0 else found


@kernel
def _add_tile(
    tile: int,
    t: int,
    classes: np.ndarray,
    first: np.ndarray,
    n: np.ndarray,
    W: np.ndarray,
    distributions: tuple[np.ndarray, np.ndarray],
    powers: np.ndarray,
    turn: np.ndarray,
    sums: np.ndarray,
) -> None:
    """For `classes` b of strategy t, each from its `first` point of the grid on, which ascends.

    sums[s, y] gains Σ_b W(b | s) n'_y Π(n' − e_y), and sums[−1, s] gains Σ_b W(b | s) Π(n').
    turn[y, place] gains eight parts of ∫ n_y Π(n − e_y) dG_y.
    """
    (G, dG), count, tiles = distributions, len(powers), sums.shape[2] // _TILE
    for u in range(count):
        base = _load(G, u * tiles + tile)
        power = base * 0.0 + 1.0
        for exponent in range(powers.shape[1]):
            store(powers, u * powers.shape[1] + exponent, power)
            power = where(power > _TINY, power * base, 0.0)
    reached = np.searchsorted(first, (tile + 1) * _TILE)
    for y in range(count):
        density = _load(dG, y * tiles + tile)
        for s in range(-1, count if y != t else -1):
            total = density * 0.0
            for place in range(reached):
                b = load(classes, place)
                times = load(n, b * count + y) - (s == y)
                if times <= 0 or (s >= 0 and not load(n, b * count + s)):
                    continue
                product = _product(powers, n, b, y, s, load(first, place) - tile * _TILE)
                if s >= 0:
                    total = total + product * (times * load(W, s * len(n) + b))
                    continue
                total, part = total + product * load(W, y * len(n) + b), product * density
                part = (_Q0(part) + _Q1(part) + _Q2(part) + _Q3(part)) * times
                row = y * len(classes) + place
                store(turn, row, _load_eight(turn, row) + part)
            store(sums, ((count if s < 0 else s) * count + y) * tiles + tile, total)


@compiled
def _pooled(
    scores: Scores,
    n: np.ndarray,
    level: np.ndarray,
    kept: np.ndarray,
    W: np.ndarray,
    mass: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    count, size = len(kept), -(-scores.size // _TILE) * _TILE
    turn, g = np.zeros((count, count, len(n))), np.zeros((count, count, count, len(n)))
    found, later, none = np.zeros(len(scores.opens)), np.zeros(size + 1), np.zeros(size)
    for t in range(count):
        classes = np.flatnonzero(kept[t])
        first = scores.beaten_from[level[t][classes]]
        order = np.argsort(first, kind="mergesort")
        classes, first, weights = classes[order], first[order], W[:, t].copy()
        G, dG = np.ones((count, size)), np.zeros((count, size))
        G[:, : scores.size], dG[:, : scores.size] = mixtures(scores, mass[t])
        powers = np.zeros((count, n.max() + 1, _TILE))
        sums, parts = np.zeros((count + 1, count, size)), np.zeros((count, len(classes), 8))
        for tile in range(size // _TILE):
            _add_tile(tile, t, classes, first, n, weights, (G, dG), powers, parts, sums)
        for y in range(count):
            for place in range(len(classes) * (y != t)):
                turn[t, y, classes[place]] = parts[y, place].sum()
            for s in range(count * (y != t)):
                wins = sums[count, s] if y == s else none
                wanted = np.flatnonzero(np.bincount(level[s]))
                by_level(scores, wins, sums[s, y] * dG[y], wanted, later, found)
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
def _multiply(product: np.ndarray, base: np.ndarray, times: int, square: np.ndarray) -> None:
    """By `base` to the power of `times`. `square` is room for its repeated squares."""
    for x in range(len(base) if times > 0 else 0):
        square[x] = base[x]
    while times > 0:
        for x in range(len(base) if times & 1 else 0):
            product[x] = product[x] * square[x] if product[x] > _TINY else 0.0
        times >>= 1
        for x in range(len(base) if times else 0):
            square[x] = square[x] * square[x] if square[x] > _TINY else 0.0


@compiled
def _paired(scores: Scores, ends: Ends, level: np.ndarray, mass: np.ndarray, M: np.ndarray) -> None:
    count, size = len(M), len(ends.n)
    G, dG = mixtures(scores, mass.reshape(-1, mass.shape[3]))
    found, later = np.zeros(mass.shape[3]), np.zeros(scores.size + 1)
    common, wins, loses, room = [np.zeros(scores.size) for _ in range(4)]
    for s, t in np.ndindex((count, count)):
        far = level[t][ends.whole[s]]
        wanted = np.flatnonzero(np.bincount(far))
        for i in range(size):
            n, a = ends.n[i], ends.whole[t, i]
            rows = (s * count + np.arange(count)) * size + ends.end_of[:, a]
            common[:] = 1.0  # Π, less one factor of each strategy that is there
            common[: scores.beaten_from[level[s, a]]] = 0.0
            for u in range(count):
                _multiply(common, G[rows[u]], n[u] - 1, room)
            for y in range(count):
                if y == s:
                    continue
                below, density, rivals = G[rows[y]], dG[rows[y]], n[y]
                for x in range(len(common)):
                    loses[x] = common[x]
                for u in range(count):
                    _multiply(loses, G[rows[u]], min(n[u], 1) * (u != y), room)
                for x in range(len(common)):
                    wins[x] = loses[x] * (below[x] if rivals else 1.0) * (y == t)
                    loses[x] *= rivals * density[x]
                by_level(scores, wins, loses, wanted, later, found)
                for j in range(size):
                    M[s, t, y, i, j] = found[far[j]]


class Contest(Law):
    def __init__(self, hoods: Neighbourhoods, payoffs: ClassPayoffs, process: Process) -> None:
        super().__init__(hoods)
        self.payoffs, self.alpha = payoffs, process.alpha
        self.negligible = _NEGLIGIBLE * resolution(process)

    def scores(self, mass: np.ndarray, degrees: np.ndarray) -> Scores:
        """For nodes of these `degrees`, whose neighbours have this `mass` at each level."""
        raise NotImplementedError

    def pooled(self, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        hoods, level, levels = self.hoods, self.payoffs.level, len(self.payoffs.levels)
        W = hoods.W(X)
        mass = np.array([[np.bincount(level[t], w, levels) for t, w in enumerate(of)] for of in W])
        kept = abs(X) >= self.negligible * X.max(axis=1, keepdims=True)
        return _pooled(self.scores(mass, hoods.k[-1:]), hoods.n, level, kept, W, mass)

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
