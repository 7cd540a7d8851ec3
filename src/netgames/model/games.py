"""Two-strategy games and their payoff matrices."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass

from netgames import limits
from netgames.errors import InputError, check_choice, check_number
from netgames.model.specs import parse_settings, parse_values, show_number

KEYS = {"pd": ("b",), "sg": ("r",), "donation": ("b", "c"), "matrix": ("R", "S", "T", "P")}
EXAMPLES = {
    "pd": "pd:b=1.4",
    "sg": "sg:r=0.3",
    "donation": "donation:b=3,c=1",
    "matrix": "matrix:R=1,S=-0.2,T=1.3,P=0",
}


@dataclass(frozen=True)
class Game:
    """A game of one `kind`, with a value for each of that kind's keys.

    `varied` is the key that tables and plots treat as the game's parameter.

    >>> game = Game("sg", (0.5,))
    >>> str(game), game.payoffs
    ('sg:r=0.5', (1.0, 0.5, 1.5, 0.0))
    """

    kind: str
    values: tuple[float, ...]
    varied: str = ""

    def __post_init__(self) -> None:
        check_choice("game", self.kind, KEYS)
        if len(self.values) != len(KEYS[self.kind]):
            raise InputError(f"{self.kind} takes {', '.join(KEYS[self.kind])}; got {self.values}")
        if not self.varied:
            object.__setattr__(self, "varied", "T" if self.kind == "matrix" else KEYS[self.kind][0])
        check_choice("parameter", self.varied, KEYS[self.kind])
        if self.kind == "sg" and not 0 < self.values[0] <= 1:
            raise InputError(f"{self}: r is a cost-to-benefit ratio; give 0 < r <= 1")
        for name, payoff in zip("RSTP", self.payoffs, strict=True):
            check_number(f"{self}: the payoff {name}", payoff, -limits.PAYOFF, limits.PAYOFF)

    def __str__(self) -> str:
        pairs = zip(KEYS[self.kind], self.values, strict=True)
        return f"{self.kind}:" + ",".join(f"{key}={show_number(value)}" for key, value in pairs)

    @property
    def payoffs(self) -> tuple[float, ...]:
        """(R, S, T, P)."""
        if self.kind == "pd":
            return (1.0, 0.0, self.values[0], 0.0)
        if self.kind == "sg":
            beta = (1 / self.values[0] + 1) / 2
            return (beta - 0.5, beta - 1, beta, 0.0)
        if self.kind == "donation":
            b, c = self.values
            return (b - c, -c, b, 0.0)
        return self.values

    @property
    def parameter(self) -> float:
        """The value of the varied key."""
        return self.values[KEYS[self.kind].index(self.varied)]

    @property
    def family(self) -> str:
        """The games that differ from this one in the varied key alone, as in `donation:b,c=1`."""
        return str(self).replace(f"{self.varied}={show_number(self.parameter)}", self.varied)

    def at(self, parameter: float) -> "Game":
        """This game with another value of the varied key."""
        pairs = zip(KEYS[self.kind], self.values, strict=True)
        values = tuple(parameter if key == self.varied else value for key, value in pairs)
        return Game(self.kind, values, self.varied)


Games = str | Game | Iterable[str | Game]


def _expand(spec: str) -> list[Game]:
    kind = spec.partition(":")[0].strip()
    check_choice("game", kind, KEYS)
    settings = parse_settings(spec, KEYS[kind], EXAMPLES[kind])
    if missing := [key for key in KEYS[kind] if key not in settings]:
        raise InputError(f"{spec!r} lacks {', '.join(missing)}; write it like {EXAMPLES[kind]}")
    axes = {key: parse_values(settings[key], repr(spec)) for key in KEYS[kind]}
    _check_count(math.prod(map(len, axes.values())))
    varied = max(axes, key=lambda key: len(axes[key]))
    varied = varied if len(axes[varied]) > 1 else ""
    return [Game(kind, values, varied) for values in itertools.product(*axes.values())]


def _check_count(count: int) -> None:
    if count > limits.GAMES:
        raise InputError(f"{count:,} games is over the limit of {limits.GAMES:,}; use fewer points")


def parse_games(games: Games) -> list[Game]:
    """Expand game specifications into distinct games, in order.

    >>> [str(game) for game in parse_games(["pd:b=1:2:3", "pd:b=1.5", "sg:r=0.3"])]
    ['pd:b=1', 'pd:b=1.5', 'pd:b=2', 'sg:r=0.3']
    """
    found: dict[str, Game] = {}
    for entry in games if isinstance(games, Iterable) and not isinstance(games, str) else [games]:
        if not isinstance(entry, str | Game):
            raise InputError(f"{entry!r} is no game; write one like 'pd:b=1.4'")
        for game in _expand(entry) if isinstance(entry, str) else [entry]:
            found.setdefault(str(game), game)
        _check_count(len(found))
    if not found:
        raise InputError("the grid of games is empty; give at least one, such as pd:b=1.4")
    return list(found.values())
