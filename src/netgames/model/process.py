"""How strategies start and spread, in simulation and theory alike."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from netgames import limits
from netgames.errors import check_choice, check_number
from netgames.model import theories

UPDATES = ("async", "sync")
RULE_LABELS = {
    "fermi": "Fermi rule",
    "proportional": "proportional imitation",
    "death-birth": "death–birth",
    "best": "imitation of the best",
}
RULES = tuple(RULE_LABELS)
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

    def __post_init__(self) -> None:
        for name, high in ("alpha", limits.ALPHA), ("rho0", 1), ("mutation", 1):
            object.__setattr__(self, name, check_number(name, getattr(self, name), 0, high))
        check_choice("update", self.update, UPDATES)
        check_choice("rule", self.rule, RULES)
        check_choice("payoff", self.payoff, PAYOFFS)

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
