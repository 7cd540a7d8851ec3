"""Evolutionary games on networks: simulation beside theory."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from netgames._aliases import ALIASES, AliasFinder

__version__ = "0.2.0"

# Imported on first use, so that `netgames --help` does not wait for Numba and pandas.
_HOMES = {
    "DegreeDistribution": "networks.degrees",
    "Game": "model.games",
    "InputError": "errors",
    "IntegrationError": "errors",
    "Network": "networks.graph",
    "NetgamesWarning": "errors",
    "compare": "analysis.comparison",
    "critical": "analysis.ratios",
    "fixation": "analysis.invasions",
    "history": "analysis.nodes",
    "watch": "analysis.watching",
    "info": "analysis.runs",
    "load_network": "networks.load",
    "phase": "analysis.phases",
    "simulate": "analysis.runs",
    "solve": "analysis.runs",
    "solve_states": "analysis.runs",
    "threshold": "analysis.thresholds",
}
__all__ = list(_HOMES)
sys.meta_path.append(AliasFinder())

if TYPE_CHECKING:  # The same names, for editors and type checkers.
    from netgames.analysis.comparison import compare as compare
    from netgames.analysis.invasions import fixation as fixation
    from netgames.analysis.nodes import history as history
    from netgames.analysis.phases import phase as phase
    from netgames.analysis.ratios import critical as critical
    from netgames.analysis.runs import info as info
    from netgames.analysis.runs import simulate as simulate
    from netgames.analysis.runs import solve as solve
    from netgames.analysis.runs import solve_states as solve_states
    from netgames.analysis.thresholds import threshold as threshold
    from netgames.analysis.watching import watch as watch
    from netgames.errors import InputError as InputError
    from netgames.errors import IntegrationError as IntegrationError
    from netgames.errors import NetgamesWarning as NetgamesWarning
    from netgames.model.games import Game as Game
    from netgames.networks.degrees import DegreeDistribution as DegreeDistribution
    from netgames.networks.graph import Network as Network
    from netgames.networks.load import load_network as load_network
else:

    def __getattr__(name: str) -> object:
        if f"netgames.{name}" in ALIASES:
            return import_module(f"netgames.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'netgames' has no attribute {name!r}")
        return getattr(import_module(f"netgames.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
