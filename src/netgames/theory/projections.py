"""`pa` and `mf`: the `dame` equations, projected onto a few numbers for each degree."""

from dataclasses import dataclass

import numpy as np

from netgames.compiler.jit import compiled
from netgames.theory.classes import Classes, binomials


@compiled
def _moments(classes: Classes, state: np.ndarray) -> np.ndarray:
    """ΣC, Σ(m/k)C and Σ(m/k)D at each degree."""
    sums = np.empty((3, len(classes.first) - 1))
    for d in range(sums.shape[1]):
        first, last = classes.first[d], classes.first[d + 1]
        C, D = state[0, first:last], state[1, first:last]
        rho = mC = mD = 0.0
        for m in range(len(C)):
            rho += C[m]
            mC += m * C[m]
            mD += m * D[m]
        per_k = classes.per_k[first]
        sums[0, d], sums[1, d], sums[2, d] = rho, mC * per_k, mD * per_k
    return sums


@dataclass(frozen=True)
class Unprojected:
    """Keeps every C(k, m) and D(k, m)."""

    classes: Classes

    def project(self, state: np.ndarray) -> np.ndarray:
        return state.ravel()

    def rebuild(self, y: np.ndarray) -> np.ndarray:
        return y.reshape(2, -1)


@dataclass(frozen=True)
class PairApproximation:
    """Keeps ΣC, Σ(m/k)C and Σ(m/k)D; C(k, ·) and D(k, ·) are binomials with those means."""

    classes: Classes

    def project(self, state: np.ndarray) -> np.ndarray:
        return _moments(self.classes, state).ravel()

    def rebuild(self, y: np.ndarray) -> np.ndarray:
        sums = y.reshape(3, -1)
        mass = np.array([sums[0], 1 - sums[0]])
        return binomials(self.classes, mass, sums[1:] / np.maximum(mass, 1e-100))


@dataclass(frozen=True)
class MeanField:
    """Keeps ρ(k) = ΣC; m is binomial in the chance that a random edge end is a defector."""

    classes: Classes

    def project(self, state: np.ndarray) -> np.ndarray:
        return _moments(self.classes, state)[0]

    def rebuild(self, y: np.ndarray) -> np.ndarray:
        first = self.classes.first[:-1]
        ends = self.classes.k[first] * self.classes.P[first]
        mass = np.array([y, 1 - y])
        defector = (ends * mass[1]).sum() / (ends.sum() or 1.0)
        return binomials(self.classes, mass, np.full_like(mass, defector))
