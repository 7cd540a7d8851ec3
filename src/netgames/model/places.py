"""Where strategies are put at the start: by count, on the hubs, or node by node."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from netgames import limits
from netgames.errors import InputError, check_integer, suggest
from netgames.model.specs import parse_number, parse_settings

#: "count=5", "hubs=5" or either with ",strategy=D"; a file of node,strategy; or a mapping of those.
Places: TypeAlias = "str | os.PathLike[str] | Mapping[Any, str] | None"

_WORDS = {
    **dict.fromkeys(["c", "cooperator", "cooperate", "cooperators"], "C"),
    **dict.fromkeys(["d", "defector", "defect", "defectors"], "D"),
}


@dataclass(frozen=True)
class Placement:
    """Either `count` nodes of one `strategy`, or those that are `listed`."""

    option: str  # start or zealots
    count: int | None = None
    on_hubs: bool = False
    strategy: str | None = None  # by default the game's first
    listed: tuple[tuple[str, str, str], ...] = ()  # a node, its strategy, and where that is said


def is_file(places: Places) -> bool:
    counted = (
        isinstance(places, str) and re.match(r"\s*\w+\s*=", places) and not os.path.exists(places)
    )
    return isinstance(places, str | os.PathLike) and not counted


def parse_places(option: str, places: Places) -> Placement | None:
    """Read what was given for `start` or `zealots`."""
    if places is None:
        return None
    if hasattr(places, "items"):
        listed = tuple((str(node), str(strategy), option) for node, strategy in places.items())
        return Placement(option, listed=listed)
    if not isinstance(places, str | os.PathLike):
        raise InputError(f"{option} is {places!r}; give count=K, hubs=K, a file or a dictionary")
    if is_file(places):
        from netgames.networks.read.assignments import read_assignments

        return Placement(option, listed=read_assignments(places))
    settings = parse_settings(f"{option}:{places}", ["count", "hubs", "strategy"], "count=5")
    if len(keys := settings.keys() - {"strategy"}) != 1:
        raise InputError(f"{option} is {places!r}; give either count=K or hubs=K")
    count = parse_number(settings[key := keys.pop()], option)
    count = check_integer(f"{option}: {key}", count, 0, limits.NODES)
    return Placement(option, count, key == "hubs", settings.get("strategy"))


def strategy_number(name: str | None, strategies: Sequence[str], where: str) -> int:
    """The place of a strategy among a game's, in any case, and for C and D also in words."""
    if name is None or name in strategies:
        return strategies.index(name) if name else 0
    folded = [strategy.casefold() for strategy in strategies]
    meant = (
        name.casefold() if name.casefold() in folded else _WORDS.get(name.casefold(), "").lower()
    )
    if folded.count(meant) != 1 or (meant != name.casefold() and len(strategies) > 2):
        raise InputError(f"{where}: unknown strategy {name!r}; {suggest(name, strategies)}")
    return folded.index(meant)
