"""The theories. The command line, the config, the time estimates and the plots read this table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from netgames.errors import InputError, check_choice
from netgames.model.game_kinds import Game
from netgames.model.process import Process


@dataclass(frozen=True)
class Theory:
    """Its equations are registered under this object, in `theory.integrate`."""

    name: str
    label: str
    line: str  # Matplotlib's line style
    seconds_per_class: float  # of one game, for time estimates
    seconds_per_link: float  # of the mean degree, likewise
    conserves_edges: bool = True
    paper_model_only: bool = False  # without mutation or averaged payoffs


DAME = Theory("dame", "DAME", "-", 5e-5, 3e-3)
PRINTED = Theory(
    "dame-printed",
    "DAME as printed",
    "-.",
    8e-5,
    3e-3,
    conserves_edges=False,
    paper_model_only=True,
)
PA = Theory("pa", "PA", "--", 4e-5, 0)
MF = Theory("mf", "MF", ":", 3e-5, 0)

THEORIES = {theory.name: theory for theory in (DAME, PRINTED, PA, MF)}
METHODS = tuple(THEORIES)
DEFAULT_THEORY = METHODS[0]


def outside(
    method: str,
    process: Process,
    games: Iterable[Game] = (),
    weighted: bool = False,
    timed: bool = False,
) -> str:
    """Why the theory `method` does not describe this; empty if it does."""
    check_choice("method", method, METHODS)
    if timed or (process.model and process.model.changes_links):
        return (
            "a network that changes is outside the theory, which needs each node to keep its degree"
        )
    if process.model:
        return f"the model {process.model.name} is outside the theory"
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
    method: str,
    process: Process,
    games: Sequence[Game] = (),
    weighted: bool = False,
    timed: bool = False,
) -> None:
    """Refuse a theory that does not describe this."""
    if reason := outside(method, process, games, weighted, timed):
        others = [name for name in METHODS if not outside(name, process, games, weighted, timed)]
        remedy = f"use {' or '.join(others)}" if others else "simulate it instead"
        raise InputError(f"{reason}; {remedy}")
