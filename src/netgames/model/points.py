"""The points of a sweep: each game at each intensity of selection."""

import numbers
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from netgames import limits
from netgames.errors import InputError, check_number, notify
from netgames.model.games import Game
from netgames.model.places import is_file
from netgames.model.process import Process
from netgames.model.specs import parse_values

#: A number, a range like "0.1:10:5" or "0.1:10:5:log", or several of either.
Alphas = float | str | Iterable[float | str]


class Point(NamedTuple):
    game: Game
    alpha: float


def is_axis(alpha: Alphas) -> bool:
    """Whether α is given as a range or a list, and so gets a column, however many values it has."""
    return ":" in alpha if isinstance(alpha, str) else not isinstance(alpha, numbers.Real)


def parse_alphas(alpha: Alphas, name: str = "alpha") -> list[float]:
    """The distinct values, in order.

    >>> parse_alphas(["0:1:3", 1, 10])
    [0.0, 0.5, 1.0, 10.0]
    """
    values: list[object] = []
    for entry in alpha if isinstance(alpha, Iterable) and not isinstance(alpha, str) else [alpha]:
        values += parse_values(entry, name) if isinstance(entry, str) else [entry]
    if not values:
        raise InputError(f"{name} is empty; give at least one value")
    return list(dict.fromkeys(check_number(name, value, 0, limits.ALPHA) for value in values))


def make_points(games: Sequence[Game], alphas: Sequence[float]) -> list[Point]:
    """α varies slowest, so that the games that share a vector have much the same."""
    if (count := len(games) * len(alphas)) > limits.GAMES:
        raise InputError(
            f"{count:,} pairs of a game and an alpha is over the limit of {limits.GAMES:,}; "
            "use fewer points"
        )
    return [Point(game, alpha) for alpha in alphas for game in games]


def check_meaning(games: Sequence[Game], process: Process, weighted: bool) -> None:
    """Refuse options that mean nothing in one of these games, or that contradict each other."""
    for game in games:
        for option, given in ("weights", weighted), ("self-play", process.self_play):
            if given and option in game.declared.refuses:
                raise InputError(f"{game.kind} has no meaning with {option}; drop one of them")
        if game.reported[0] is not None and process.rho0 != 0.5:
            raise InputError("a table's strategies start with equal chances; use start, not rho0")
    if process.rho0 != 0.5 and isinstance(process.start, str) and not is_file(process.start):
        raise InputError(f"start {process.start} leaves no node to chance; drop rho0")


def series_of(points: Sequence[Point]) -> list[tuple[int, str | None]]:
    """For each row that the points get at one time: the point's place, and the row's strategy."""
    return [(place, name) for place, point in enumerate(points) for name in point.game.reported]


def warn_of_empty_start(process: Process, nodes: int, games: Sequence[Game]) -> None:
    """Say if runs will often have no cooperator to begin with, and no way to get one."""
    by_chance = process.start is None and process.zealots is None and not process.mutation
    if by_chance and games[0].reported[0] is None and (none := (1 - process.rho0) ** nodes) > 0.3:
        notify(
            f"with rho0 = {process.rho0:g} and {nodes:,} nodes, {none:.0%} of the runs start "
            "without a cooperator; --start count=1 gives exactly one"
        )
