"""Equilibrium cooperation over a plane of two parameters."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from netgames.analysis.caveats import warn_of_theory
from netgames.analysis.methods import split_methods
from netgames.analysis.request import Request
from netgames.errors import InputError
from netgames.files import FilePath
from netgames.model.games import Game, Games, parse_games
from netgames.model.places import Places
from netgames.model.points import Alphas, series_of
from netgames.networks.load import Source

_T, _S = "0:2:16", "-1:1:16"


def plane_axes(table: pd.DataFrame) -> list[str]:
    """The columns of a `phase` table that vary; failing two, those that could."""
    keys = list(table.columns[1 : table.columns.get_loc("method")])
    varied = [key for key in keys if table[key].nunique() > 1]
    axes = [*varied, *(key for key in keys if key not in varied)][: max(len(varied), 2)]
    return sorted(axes, key=keys.index)


def _keys(games: Sequence[Game], chosen: bool) -> list[str]:
    """The parameters that get a column."""
    if not chosen:
        return ["T", "S"]
    if len({game.kind for game in games}) > 1:
        raise InputError("a phase diagram is of one kind of game; give one, like pd:b=1:2:16")
    keys = [key for key in games[0].settings if len({game.settings[key] for game in games}) > 1]
    return sorted(keys, key=lambda key: key != games[0].varied) or list(games[0].settings)[:1]


def phase(
    network: Source,
    *,
    game: "Games | None" = None,
    T: str = _T,
    S: str = _S,
    method: str | Iterable[str] | None = None,
    replicates: int | None = None,
    tolerance: float | None = None,
    degree_grid: float | None = None,
    generations: int = 1000,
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
    """Equilibria over two parameters, by simulation and by theory.

    Parameters
    ----------
    game
        A game with two ranges, or with one if `alpha` is the other. Each range gets a column.
    T, S
        Without `game`: ranges for the games with R = 1 and P = 0, as ``start:stop:count``. The
        defaults cover all four social dilemmas.
    method
        Any of ``"simulation"`` and the theories. Default: simulation and ``"dame"``. On a
        theory's rows, `error` is its difference from the simulation.
    replicates
        By default 20.
    plot
        A file to draw the simulation, the theories and their differences to.

    The other parameters are those of `simulate` and `solve`.

    Examples
    --------
    >>> phase({4: 1}, T="0:2:2", S="-1:1:2").cooperators.round(1).tolist()[1:3]
    [0.0, 1.0]
    >>> phase({4: 1}, game="pd:b=1:2:2", alpha=[0.5, 1])[["b", "alpha"]].values.tolist()
    [[1.0, 0.5], [2.0, 0.5], [1.0, 1.0], [2.0, 1.0]]
    """
    if game is not None and (T, S) != (_T, _S):
        raise InputError("T and S describe a game of their own; give either them or game")
    request = Request(
        "phase", locals(), parse_games(f"matrix:R=1,S={S},T={T},P=0" if game is None else game)
    )
    experiment, keys = request.experiment(), _keys(request.games, game is not None)
    along = {
        key: [request.points[place].game.settings[key] for place, _ in series_of(request.points)]
        for key in keys
    }
    varied = [key for key in keys if len(set(along[key])) > 1]
    varied += ["alpha"] * (len(request.alphas) > 1)
    if (plot is not None and len(varied) > 2) or (game is not None and len(varied) < 2):
        raise InputError(
            f"a phase diagram has two ranges, and this has {len(varied)} ({', '.join(varied)}); "
            "give two, as in --game pd:b=1:2:16 --alpha 0.1:10:16:log"
        )
    simulates, theories = split_methods(request)
    frames = [experiment.solve(request.degrees, name).equilibria() for name in theories]
    actual = np.nan
    if simulates:
        frames.insert(0, experiment.simulate(request.ensemble, request.sampling).equilibria())
        actual = frames[0].cooperators
    else:
        warn_of_theory(request)
    for frame in frames:
        for place, (key, values) in enumerate(along.items(), start=1):
            frame.insert(place, key, values)
        frame["error"] = (frame.cooperators - actual).where(frame.method != "simulation")
    table = request.finish(pd.concat(frames, ignore_index=True).drop(columns="parameter"))
    if plot is not None:
        from netgames.plots.phase import phase_figure

        request.draw(partial(phase_figure, table, plane_axes(table), request.games[0].kind))
    return table
