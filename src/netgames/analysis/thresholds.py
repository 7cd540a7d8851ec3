"""Where a strategy dies out along a parameter."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from netgames.analysis.caveats import warn_of_theory
from netgames.analysis.crossings import Crossing, Search
from netgames.analysis.methods import split_methods
from netgames.analysis.request import Request
from netgames.errors import InputError, check_number, notify
from netgames.files import FilePath
from netgames.model.games import Game, parse_games
from netgames.model.places import Places, strategy_number
from netgames.model.points import Alphas, make_points
from netgames.model.schedule import Schedule
from netgames.networks.load import Source

_WORDS = {"C": "cooperation", "D": "defection"}


def _parse_range(game: str | Iterable[str | Game]) -> list[Game]:
    if isinstance(game, str):
        game = re.sub(r"(=[^,:]+:[^,:]+)(?=,|$)", r"\1:2", game)  # The count is optional here.
    games = parse_games(game)
    if len(games) < 2 or len({one.family for one in games}) > 1:
        raise InputError("a threshold needs a range of one parameter; give one like pd:b=1:2")
    return sorted(games, key=lambda one: one.parameter)


def _find(request: Request, search: Search, method: str) -> tuple[Crossing, float]:
    """The crossing, and how far it moves when the runs are half as long."""

    def run(search: Search) -> Crossing:
        if method == "simulation":
            return search.by_simulation(request.ensemble, request.sampling)
        return search.by_theory(request.degrees, method)

    found, what = run(search), _WORDS.get(search.strategy, search.strategy)
    if found.status != "found":
        notify(
            f"by {method}, {what} {found.status} of the range; widen it. Mutation and "
            "cut-off nodes keep some of each strategy for ever, and need a higher cutoff"
        )
        return found, np.nan
    half = Schedule.regular(search.experiment.schedule.generations // 2, None)
    sooner = run(replace(search, experiment=replace(search.experiment, schedule=half)))
    shift = sooner.threshold - found.threshold
    if method == "simulation" and (np.isnan(shift) or abs(shift) > (found.high - found.low) / 2):
        moves = "leaves the range" if np.isnan(shift) else f"moves by {shift:+.2g}"
        notify(
            f"with runs half as long, the simulated threshold {moves}, which its interval does "
            "not cover; longer runs may move it too, so raise --generations"
        )
    return found, shift


def threshold(
    network: Source,
    game: str | Iterable[str | Game],
    *,
    strategy: str | None = None,
    method: str | Iterable[str] | None = None,
    cutoff: float = 0.001,
    replicates: int | None = None,
    degree_grid: float | None = None,
    generations: int = 5000,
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
    """The value at which a strategy's equilibrium falls to `cutoff`, a row for each method.

    For simulation, `threshold` is where half of the runs have fallen that far, and `low` to `high`
    is a 95% interval. For a theory they bracket the bisection. If the range holds no threshold they
    are NaN, and `status` says why. `half_run_shift` is how far the threshold moves when the runs
    are half as long: a measure of the bias that the interval leaves out.

    Parameters
    ----------
    game
        The range to search, like ``"pd:b=1:2"``.
    strategy
        Who dies out: ``"C"``, ``"D"``, or a strategy of a table. By default the first.
    method
        Any of ``"simulation"`` and the theories. Default: simulation and ``"dame"``.
    replicates
        By default 20.
    plot
        A file to draw to: the values that were tried, or for a range of `alpha`, the thresholds.

    The other parameters are those of `simulate` and `solve`.

    Examples
    --------
    >>> threshold({4: 1}, "pd:b=1:2").threshold.round(2).tolist()
    [1.21]
    """
    request = Request("threshold", locals(), _parse_range(game))
    cutoff, experiment = check_number("cutoff", cutoff, 1e-6, 1), request.experiment()
    names = request.games[0].strategies
    strategy = request.options["strategy"] = names[strategy_number(strategy, names, "strategy")]
    simulates, theories = split_methods(request)
    rows, tried = [], []
    for name in ["simulation"] * simulates + theories:
        for value in request.alphas:
            line = replace(experiment, points=make_points(request.games, [value]))
            found, shift = _find(request, Search(line, strategy, cutoff), name)
            keys = {"game": request.games[0].family, "alpha": value, "method": name}
            rows.append({**keys, **vars(found), "half_run_shift": shift})
            tried += [{**keys, "parameter": x, "fraction": y} for x, y in found.tried.items()]
    if not simulates:
        warn_of_theory(request)
    table = pd.DataFrame(rows).drop(columns="tried")
    if plot is not None:
        from netgames.plots.threshold import threshold_figure

        runs, curves = request.sampling.replicates * simulates, pd.DataFrame(tried)
        request.draw(partial(threshold_figure, table, curves, runs))
    return request.finish(table)
