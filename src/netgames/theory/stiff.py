"""SciPy's BDF solver, with the master equation's own linear algebra plugged in."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.integrate import BDF

from netgames.compiler.jit import compiled
from netgames.theory.classes import Classes
from netgames.theory.dame import ratio
from netgames.theory.master import factorise, master_equation, substitute


class _Frozen:
    """Stands for the Jacobian J in the solver's expression `I - h * J`, and remembers h."""

    __array_ufunc__ = None

    def __init__(self, h: float = 1.0) -> None:
        self.h = h

    def __rmul__(self, h: float) -> "_Frozen":
        return _Frozen(self.h * h)

    def __rsub__(self, identity: object) -> "_Frozen":
        return self


@compiled
def _balance(classes: Classes, history: np.ndarray) -> None:
    """Restore Σ P·m·C = Σ P·n·D, the C–D edges counted from either end, in each row of `history`.

    An approximate Jacobian lets the two part by about the tolerance. That error never decays and
    would push a long run steadily aside. It is undone by moving a sliver of all nodes to m − 1.
    """
    m, n, P, size = classes.m, classes.n, classes.P, len(classes.m)
    move = np.zeros(2 * size)
    edges = 0.0
    for x in range(2):
        for c in range(1, size):
            moved = m[c] * abs(history[0, x * size + c])
            move[x * size + c] -= moved
            move[x * size + c - 1] += moved
            edges += P[c] * moved
    for y in history:
        C, D = y[:size], y[size:]
        excess = 0.0
        for c in range(size):
            excess += P[c] * (m[c] * C[c] - n[c] * D[c])
        share = ratio(excess, edges)
        for c in range(2 * size):
            y[c] += share * move[c]


class MasterBDF(BDF):
    """Newton's iteration uses the Jacobian with the rates frozen, which holds all the stiffness.

    A general sparse or banded factorisation of it would take most of the running time.
    """

    def __init__(
        self,
        classes: Classes,
        rates: Callable[[np.ndarray], np.ndarray],
        start: np.ndarray,
        end: float,
        conserves_edges: bool,
        **tolerances: float,
    ) -> None:
        latest = [rates(start)]
        factors = np.empty((start.shape[1], 8))

        def change(t: float, y: np.ndarray) -> np.ndarray:
            state = y.reshape(2, -1)
            latest[0] = rates(state)
            return master_equation(classes, state, latest[0]).ravel()

        def lu(matrix: _Frozen) -> np.ndarray:
            factorise(classes, latest[0], float(matrix.h), factors)
            return factors

        empty = sparse.csc_array((start.size, start.size))
        super().__init__(change, 0.0, start.ravel(), end, jac=lambda t, y: empty, **tolerances)
        self.I, self.J, self.jac = 1.0, _Frozen(), lambda t, y: _Frozen()
        self.lu, self.solve_lu = lu, substitute
        self.D[2:] = 0  # SciPy leaves these rows uninitialised, and may warn about their contents.
        self._classes, self._conserves_edges = classes, conserves_edges

    def _step_impl(self) -> tuple[bool, str | None]:
        if self._conserves_edges:
            _balance(self._classes, self.D[: self.order + 1])
        return super()._step_impl()
