"""Simulation beside the theories, with each theory's error split by its source."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib import import_module

import numpy as np
import pandas as pd

from netgames import limits
from netgames.analysis.ahead import compiling_ahead
from netgames.analysis.experiment import Experiment
from netgames.analysis.methods import choose_theories
from netgames.analysis.outcome import Outcome
from netgames.analysis.request import Request
from netgames.errors import InputError, IntegrationError, check_integer, notify
from netgames.files import FilePath
from netgames.model import METHODS
from netgames.model.games import Games, parse_games
from netgames.model.places import Places
from netgames.model.points import Alphas
from netgames.networks.load import Source

_FEWEST_ENLARGED = 20  # replicates


def _theories(request: Request, experiment: Experiment) -> list[Outcome]:
    """Those that were asked for; or all that apply and can be solved."""
    asked, outcomes = request.options["method"], []
    for name in choose_theories(request, asked, METHODS):
        try:
            outcomes.append(experiment.solve(request.degrees, name))
        except (IntegrationError, InputError) as error:
            if asked is not None:
                raise
            notify(f"leaving out {name}: {error}")
    return outcomes


def _run_all(request: Request, rewirings: int, copies: int) -> list[Outcome]:
    """Simulation on the network, on its rewirings, and on larger graphs; then each theory."""
    experiment, sampling = request.experiment(), request.sampling
    rewirings = min(check_integer("rewirings", rewirings, 0, limits.WIRINGS), sampling.replicates)
    if check_integer("copies", copies, 1, limits.NODES) > 1 and not rewirings:
        raise InputError("copies are compared with the rewired network; give at least 1 rewiring")
    experiment.schedule.check_rows(len(request.points) * rewirings)
    ensemble, process = request.ensemble, request.process
    if copies > 1 and (
        request.weighted or process.start is not None or process.zealots is not None
    ):
        raise InputError("copies have no weights, chosen start or zealots; drop one or the other")
    if rewirings and request.weighted:
        notify("a rewired network has no weights; leaving out rewired")
        rewirings = 0
    runs = {"simulation": (ensemble, sampling)}
    # Other seeds, so that the simulations' own errors are independent.
    seeds = [(sampling.seed + step) % 2**63 for step in (2**62, 2**61)]
    if rewirings:
        rewired = ensemble.rewired(sampling.seed, -(-rewirings // ensemble.draws))
        runs["rewired"] = rewired, replace(sampling, seed=seeds[0])
    if copies > 1:
        enlarged = ensemble.enlarged(sampling.seed, int(copies), rewirings)
        fewer = max(sampling.replicates // copies, min(sampling.replicates, _FEWEST_ENLARGED))
        runs["enlarged"] = enlarged, replace(sampling, seed=seeds[1], replicates=fewer)
    overlaps = experiment.progress and sampling.workers > 1 and not request.outside(METHODS[0])
    with compiling_ahead(len(request.points), overlaps) as waiting:
        theories = _theories(request, experiment)
        if waiting:  # What else needs compiling or importing also fits into the wait.
            runs.get("rewired", runs["simulation"])[0].graph()
            if request.plot is not None:
                import_module("netgames.plots.comparison")
    return [experiment.simulate(*run, name) for name, run in runs.items()] + theories


def _with_errors(frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """One table, in which the parts of each theory's error add up."""
    actual = frames["simulation"].cooperators
    shuffled = frames["rewired"].cooperators if "rewired" in frames else np.nan
    for method, frame in frames.items():
        theory = method in METHODS
        frame["error"] = frame.cooperators - actual if method != "simulation" else np.nan
        frame["structure_error"] = shuffled - actual if theory else np.nan
        frame["closure_error"] = frame.cooperators - shuffled if theory else np.nan
        if "enlarged" in frames:
            large = frames["enlarged"].cooperators
            frame["size_error"] = large - shuffled if theory else np.nan
            frame["limit_error"] = frame.cooperators - large if theory else np.nan
    return pd.concat(frames.values(), ignore_index=True)


def compare(
    network: Source,
    game: Games,
    *,
    method: str | Iterable[str] | None = None,
    replicates: int | None = None,
    tolerance: float | None = None,
    rewirings: int = 10,
    copies: int = 1,
    degree_grid: float | None = None,
    generations: int = 1000,
    every: int = 1,
    equilibria: bool = False,
    by_degree: bool = False,
    plot: FilePath | None = None,
    alpha: Alphas = 1.0,
    rho0: float = 0.5,
    update: str = "async",
    rule: str = "fermi",
    payoff: str = "accumulated",
    mutation: float = 0.0,
    self_play: bool = False,
    start: Places = None,
    zealots: Places = None,
    draws: int = 1,
    seed: int = 0,
    largest_component: bool = False,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: bool = False,
    header: bool | None = None,
    part: str | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Simulate on the network and on degree-preserving rewirings of it, and solve the theories.

    A theory's `error` is its cooperator fraction less the simulated one. It is the sum of
    `structure_error` (rewired less simulated: what P(k) cannot see) and `closure_error` (theory
    less rewired).

    Parameters
    ----------
    method
        The theories. Default: all that describe the process.
    rewirings
        How many rewired graphs share a second set of `replicates` runs; 0 for none. Every draw
        gets at least one.
    copies
        Also simulate, as the method ``"enlarged"``, on random graphs of this many times the nodes
        and the same P(k), with as many times fewer replicates but at least 20. `closure_error` is
        then the sum of `size_error` (enlarged less rewired) and `limit_error` (theory less
        enlarged).

    The other parameters are those of `simulate` and `solve`.

    Examples
    --------
    >>> table = compare("ring:n=400,z=4", "sg:r=0.5", method="dame", replicates=10, equilibria=True)
    >>> dame = table.set_index("method").loc["dame"]
    >>> bool(dame.structure_error > 10 * abs(dame.closure_error))
    True
    """
    request = Request("compare", locals(), parse_games(game))
    outcomes = _run_all(request, rewirings, copies)
    request.draw_outcomes(outcomes)
    frames = {outcome.method: outcome.frame(equilibria, by_degree) for outcome in outcomes}
    return request.finish(_with_errors(frames))
