"""How strategies start and spread, in simulation and theory alike."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from netgames import limits
from netgames.errors import InputError, check_choice, check_number
from netgames.model import theories
from netgames.model.rules import RULES, UPDATE_RULES

if TYPE_CHECKING:
    from netgames.model.places import Places

UPDATES = ("async", "sync")
PAYOFFS = ("accumulated", "averaged")


@dataclass(frozen=True)
class Process:
    """How strategies start and spread."""

    alpha: float = 1.0
    rho0: float = 0.5
    update: str = "async"
    rule: str = "fermi"
    payoff: str = "accumulated"
    mutation: float = 0.0
    self_play: bool = False
    start: "Places" = None
    zealots: "Places" = None

    def __post_init__(self) -> None:
        for name, high in ("alpha", limits.ALPHA), ("rho0", 1), ("mutation", 1):
            object.__setattr__(self, name, check_number(name, getattr(self, name), 0, high))
        check_choice("update", self.update, UPDATES)
        check_choice("rule", self.rule, RULES)
        check_choice("payoff", self.payoff, PAYOFFS)
        if self.self_play not in (True, False):
            raise InputError(f"self_play is {self.self_play!r}; give true or false")
        if self.update == "sync" and not UPDATE_RULES[self.rule].synchronous:
            raise InputError(f"{self.rule} makes one change at a time; it has no sync updating")

    @classmethod
    def from_options(cls, options: Mapping[str, Any], alpha: float) -> "Process":
        """From those of the `options` that are its fields, and one value of α."""
        given = {field.name: options[field.name] for field in fields(cls) if field.name in options}
        given["alpha"] = alpha
        return cls(**given)

    def outside(self, method: str) -> str:
        """Why the theory `method` does not describe this process; empty if it does."""
        return theories.outside(method, self)

    def check_theory(self, method: str) -> None:
        """Refuse a theory that does not describe this process."""
        theories.check_theory(method, self)
