"""Say when a theory is used where it is known to be unreliable, with no simulation beside it."""

from typing import Any

import numpy as np

from netgames.analysis.request import Request
from netgames.errors import notify
from netgames.model.game_kinds import Game
from netgames.model.model_games import OWN_PAYOFFS
from netgames.networks.ensemble import Ensemble
from netgames.networks.structure import short_cycles

# docs/accuracy.md has the measurements behind these.
_STRONG = 2.5  # α times the stake
_SMALL = 500  # nodes
_TRIANGLES, _CYCLES = 0.1, 0.04


def _stake(game: Game) -> float:
    """What one strategy gains on another when they meet, unless that is unusually little."""
    if game.declared is OWN_PAYOFFS:
        return 0.0
    table = np.reshape(game.matrix, (len(game.strategies), -1))
    return float(max((table - table.T).max(), np.ptp(table) / 4))


def warn_of_theory(request: Request[Any]) -> None:
    """Give one notice with every reason that applies."""
    reasons = []
    strength = max(point.alpha * _stake(point.game) for point in request.points)
    if request.process.payoff == "averaged":
        strength /= max(request.exact_degrees.mean, 1)
    if strength > _STRONG:
        reasons.append("selection is strong")
    if isinstance(request.source, Ensemble):
        graph = request.source.graph()
        triangles, cycles = short_cycles(graph)
        if graph.nodes < _SMALL:
            reasons.append(f"the network has only {graph.nodes} nodes")
        elif triangles > _TRIANGLES or cycles > _CYCLES:
            reasons.append("the network is clustered, which its degrees do not show")
    if reasons:
        notify(
            f"the theory can be far off here, as {' and '.join(reasons)}; "
            "`netgames compare` on the network measures how far"
        )
