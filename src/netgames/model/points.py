"""The points of a sweep: each game at each intensity of selection."""

import numbers
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from netgames import limits
from netgames.errors import InputError, check_number
from netgames.model.games import Game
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
