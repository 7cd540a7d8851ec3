"""How strategies start and spread, in simulation and theory alike."""

from dataclasses import dataclass

from netgames import limits
from netgames.errors import check_choice, check_number
from netgames.model import theories

UPDATES = ("async", "sync")
RULES = ("fermi", "proportional", "death-birth", "best")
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

    def outside(self, method: str) -> str:
        """Why the theory `method` does not describe this process; empty if it does."""
        return theories.outside(method, self)

    def check_theory(self, method: str) -> None:
        """Refuse a theory that does not describe this process."""
        theories.check_theory(method, self)
