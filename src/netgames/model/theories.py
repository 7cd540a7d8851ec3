"""The theories. The command line, the config, the time estimates and the plots read this table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from netgames.errors import InputError, check_choice

if TYPE_CHECKING:
    from netgames.model.games import Game
    from netgames.model.process import Process


@dataclass(frozen=True)
class Theory:
    """The master equation with some `rates`, reduced by a `closure`; both name code in `theory`."""

    label: str
    line: str  # Matplotlib's line style
    rates: str
    closure: str
    seconds_per_class: float  # of one game, for time estimates
    seconds_per_link: float  # of the mean degree, likewise
    conserves_edges: bool = True
    paper_model_only: bool = False  # without mutation or averaged payoffs


THEORIES = {
    "dame": Theory("DAME", "-", "dame:dame_rates", "projections:Unprojected", 5e-5, 3e-3),
    "dame-printed": Theory(
        "DAME as printed",
        "-.",
        "printed:printed_rates",
        "projections:Unprojected",
        8e-5,
        3e-3,
        conserves_edges=False,
        paper_model_only=True,
    ),
    "pa": Theory("PA", "--", "dame:dame_rates", "projections:PairApproximation", 4e-5, 0),
    "mf": Theory("MF", ":", "dame:dame_rates", "projections:MeanField", 3e-5, 0),
}
METHODS = tuple(THEORIES)
DEFAULT_THEORY = METHODS[0]


def outside(
    method: str, process: "Process", games: Iterable["Game"] = (), weighted: bool = False
) -> str:
    """Why the theory `method` does not describe this; empty if it does."""
    check_choice("method", method, METHODS)
    if process.rule != "fermi":
        return f"rule {process.rule} is outside the theory, which describes the fermi rule only"
    if process.update != "async":
        return "sync updating is outside the theory, which describes async updating only"
    for game in games:
        if not game.is_two_by_two:
            return f"{game.kind} is outside the theory, which describes 2 × 2 games only"
    extras = {
        "self-play is": process.self_play,
        "a chosen start is": process.start is not None,
        "zealots are": process.zealots is not None,
        "weights are": weighted,
    }
    if present := [name for name, given in extras.items() if given]:
        return f"{present[0]} outside the theory"
    if THEORIES[method].paper_model_only and (process.mutation or process.payoff != "accumulated"):
        return f"mutation and averaged payoffs are outside {method}, the paper's equations"
    return ""


def check_theory(
    method: str, process: "Process", games: Sequence["Game"] = (), weighted: bool = False
) -> None:
    """Refuse a theory that does not describe this."""
    if reason := outside(method, process, games, weighted):
        others = [name for name in METHODS if not outside(name, process, games, weighted)]
        remedy = f"use {' or '.join(others)}" if others else "simulate it instead"
        raise InputError(f"{reason}; {remedy}")
