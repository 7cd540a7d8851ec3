"""Integrate one theory for one game."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.integrate import LSODA
from threadpoolctl import ThreadpoolController

from netgames.errors import IntegrationError
from netgames.model import Process
from netgames.model.game_kinds import Game
from netgames.model.points import Point
from netgames.model.theories import DAME, MF, PA, PRINTED, THEORIES, check_theory
from netgames.networks.degrees import DegreeDistribution
from netgames.theory.classes import Classes, make_classes, observables, random_start
from netgames.theory.dame import dame_rates
from netgames.theory.master import master_equation
from netgames.theory.payoffs import Payoffs, make_payoffs
from netgames.theory.printed import printed_rates
from netgames.theory.projections import MeanField, PairApproximation, StiffClosure, Unprojected
from netgames.theory.stiff import MasterBDF

MAX_STEPS = 50_000  # and two more for each generation
# Where α times the payoffs' range is below _WEAK, a long run gets the whole Jacobian if it has at
# most _DENSE unknowns, and otherwise steps of at most _SLOW_STEP generations.
_WEAK, _DENSE, _SLOW_STEP = 0.03, 500, 30
_OVERSHOOT = 1e-3  # how far a fraction may leave [0, 1] before the solution is rejected
_thread_pools = cache(ThreadpoolController)


class Equations(NamedTuple):
    """The master equation with some `rates`, reduced by a `closure`."""

    rates: Callable[[Classes, np.ndarray, Payoffs], np.ndarray]
    closure: type[Unprojected | PairApproximation | MeanField]


EQUATIONS = {
    DAME: Equations(dame_rates, Unprojected),
    PRINTED: Equations(printed_rates, Unprojected),
    PA: Equations(dame_rates, PairApproximation),
    MF: Equations(dame_rates, MeanField),
}


def states(
    classes: Classes,
    game: Game,
    process: Process,
    method: str,
    times: np.ndarray,
) -> Iterator[np.ndarray]:
    """The state (C, D) at each of the ascending `times`."""
    check_theory(method, process)
    payoffs = make_payoffs(classes, game, process)
    start = random_start(classes, process.rho0)
    theory = THEORIES[method]
    rates_of, closure = EQUATIONS[theory].rates, EQUATIONS[theory].closure(classes)

    def rates(state: np.ndarray) -> np.ndarray:
        return rates_of(classes, state, payoffs)

    def change(t: float, y: np.ndarray) -> np.ndarray:
        state = closure.rebuild(y)
        return closure.project(master_equation(classes, state, rates(state)))

    def failure(time: float, problem: str) -> IntegrationError:
        return IntegrationError(
            f"{method} failed for {game} at generation {time:.4g}: {problem.rstrip('.')}; "
            "try a smaller alpha or another method"
        )

    if not np.isfinite(change(0.0, closure.project(start))).all():
        raise failure(0.0, "the rates are not finite")

    # A rare strategy can still invade, so it is resolved however rare it starts.
    rarest = min(process.rho0, 1 - process.rho0) or min(process.mutation, 0.5) or 0.5
    floor = 2e-3 * max(rarest, 1e-12)
    end = float(max(times[-1], 1))
    first = closure.project(start)
    # With the rates frozen, Newton's iteration barely corrects a slow drift over a long step.
    slow = process.alpha * np.ptp(payoffs.matrix) < _WEAK and end > 100 * _SLOW_STEP
    if isinstance(closure, StiffClosure) and first.size > (_DENSE if slow else closure.stiff_from):
        rtol = closure.stiff_tolerance
        control = {"rtol": rtol, "atol": rtol * floor, "max_step": _SLOW_STEP if slow else np.inf}
        solver = MasterBDF(closure, rates, start, end, theory.conserves_edges, **control)
    else:
        solver = LSODA(change, 0.0, first, end, rtol=1e-7, atol=1e-7 * floor)

    steps, between = 0, None
    for time in times:
        while solver.t < time:
            problem, between = solver.step(), None
            steps += 1
            if steps > MAX_STEPS + 2 * solver.t:
                problem = f"it stalled after {steps:,} steps"
            elif not -_OVERSHOOT <= solver.y.min() <= solver.y.max() <= 1 + _OVERSHOOT:
                problem = "a fraction left the range 0 to 1"
            if problem:
                raise failure(solver.t, problem)
        if time == 0:
            yield start
        else:
            between = between or solver.dense_output()
            yield closure.rebuild(between(time))


def integrate(
    classes: Classes,
    game: Game,
    process: Process,
    method: str,
    times: np.ndarray,
) -> np.ndarray:
    """`QUANTITIES` at each time. A fraction of nothing, such as of an empty class, is NaN."""
    weights, exists = observables(classes)
    # One BLAS thread: these products are small, and results must not depend on the core count.
    with _thread_pools().limit(limits=1), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "lsoda")  # Its failures are raised instead.
        path = states(classes, game, process, method, times)
        values = np.array([weights @ state.ravel() for state in path])
    return np.where(exists, values.clip(0, 1), np.nan)


def integrate_all(
    degrees: DegreeDistribution,
    points: Sequence[Point],
    process: Process,
    method: str,
    times: np.ndarray,
    report: Callable[[float], None] = lambda share: None,
) -> np.ndarray:
    """`integrate` for each point, at its own α. A table has a series for each strategy."""
    classes, values = make_classes(degrees), []
    for done, (game, alpha) in enumerate(points, start=1):
        of_C = integrate(classes, game, replace(process, alpha=alpha), method, times)
        values += [
            of_C if name in (None, game.cooperator_first[0]) else 1 - of_C for name in game.reported
        ]
        report(done / len(points))
    return np.array(values)
