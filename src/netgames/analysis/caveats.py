"""Say when a theory is used where it is known to be unreliable, with no simulation beside it."""

from typing import Any

from netgames.analysis.request import Request
from netgames.errors import notify
from netgames.networks.ensemble import Ensemble
from netgames.networks.structure import short_cycles

# docs/accuracy.md has the measurements behind these.
_STRONG = 2.5  # α times the stake
_SMALL = 500  # nodes
_TRIANGLES, _CYCLES = 0.1, 0.04


def _stake(R: float, S: float, T: float, P: float) -> float:
    """What a defector gains on a cooperator when they meet, unless that is unusually little."""
    return max(abs(T - S), (max(R, S, T, P) - min(R, S, T, P)) / 4)


def warn_of_theory(request: Request[Any]) -> None:
    """Give one notice with every reason that applies."""
    reasons = []
    strength = max(point.alpha * _stake(*point.game.payoffs) for point in request.points)
    if request.process.payoff == "averaged":
        strength /= max(request.degrees.mean, 1)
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
