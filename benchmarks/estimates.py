"""A study's time estimates, which set its cluster limits, against what the work takes."""

from functools import partial

from timing import race, report

import netgames
from netgames.config import validate
from netgames.model import METHODS, RULES
from netgames.study.effort import START_SECONDS
from netgames.study.plan import Case, Plan

_NETWORKS = "scale-free:n=10000,z=4", "scale-free:n=5000,z=32", "regular:n=600,z=200"


def _case(network: str, game: str, **settings: object) -> Case:
    config = {"name": "x", "networks": [network], "games": [game], "methods": []}
    return Plan(validate(config | settings)).cases[0]


def simulation_estimates() -> None:
    """Estimate over measurement on each of three networks. At α = 0.1, few games absorb so soon."""
    for rule in RULES:
        for game in "sg:r=0.5", "sg:r=0.3:0.9:32", "pgg:r=4":
            if rule == "birth-death" and game.endswith("32"):
                continue
            ratios = []
            for spec in _NETWORKS:
                options = {"rule": rule, "alpha": 0.1}
                each = _case(spec, game, generations=1, **options).replicate_seconds
                options["generations"] = min(max(round(0.05 / each), 1), 200)
                run = partial(
                    netgames.simulate,
                    netgames.load_network(spec),
                    game,
                    threads=1,
                    equilibria=True,
                    **options,
                )
                run(replicates=1)
                (seconds,) = race(partial(run, replicates=3), rounds=1)
                ratios.append(_case(spec, game, **options).replicate_seconds / (seconds / 3))
            report(f"{rule}, {game}", ", ".join(f"{ratio:.2f}" for ratio in ratios), "⅓ to 3")


def theory_estimates() -> None:
    """The same for each theory, and also on a wide distribution."""
    games = "sg:r=0.3:0.9:2"
    for method in METHODS:
        ratios = []
        for spec in *_NETWORKS, "power-law:n=10000,gamma=2.3,kmin=2":
            solve = partial(netgames.solve, game=games, method=method, equilibria=True)
            solve({3: 1})
            try:
                (seconds,) = race(partial(solve, netgames.load_network(spec)), rounds=1)
            except netgames.IntegrationError:
                seconds = float("nan")
            ratios.append(
                (_case(spec, games).theory_effort(method).seconds - START_SECONDS) / seconds
            )
        report(method, ", ".join(f"{ratio:.2f}" for ratio in ratios), "⅓ to 3")


BENCHMARKS = simulation_estimates, theory_estimates
