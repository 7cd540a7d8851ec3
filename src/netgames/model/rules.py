"""The update rules. The command line, the config, the engine and the plots read this table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rule:
    label: str
    piece: str  # its class, in `simulation`
    #: Nanoseconds an update, as a constant and a multiple of the mean degree; for time estimates.
    alone: tuple[float, float]
    in_lanes: tuple[float, float] | None  # for 32 games; None if it cannot run in the lanes
    depth: int = 0  # of the loops over neighbours in which it works out a payoff
    uses_alpha: bool = True
    synchronous: bool = True  # It has a meaning when all nodes update at once.
    #: If it must absorb: its class in `invasion.rates`, and optionally one in `invasion.sprint`.
    rates: str = ""
    edges: str = ""


UPDATE_RULES = {
    "fermi": Rule(
        "Fermi rule", "rules:Fermi", (16, 0.3), (22, 1), rates="FermiRates", edges="FermiEdges"
    ),
    "proportional": Rule(
        "proportional imitation", "rules:Proportional", (16, 0.3), (22, 0.6), uses_alpha=False
    ),
    "death-birth": Rule(
        "death–birth",
        "rules:DeathBirth",
        (25, 18),
        (10, 55),
        depth=1,
        rates="DeathBirthRates",
        edges="DeathBirthEdges",
    ),
    "best": Rule(
        "imitation of the best", "rules:Best", (20, 6), (40, 30), depth=1, uses_alpha=False
    ),
    "birth-death": Rule(
        "birth–death",
        "birth_death:BirthDeath",
        (50, 45),
        None,
        depth=2,
        synchronous=False,
        rates="BirthDeathRates",
        edges="BirthDeathEdges",
    ),
}
RULES = tuple(UPDATE_RULES)
