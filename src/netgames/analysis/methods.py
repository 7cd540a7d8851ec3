"""Decide which methods an analysis runs."""

from collections.abc import Iterable

from netgames.analysis.experiment import as_list
from netgames.analysis.request import Request
from netgames.errors import InputError, check_choice, notify
from netgames.model import METHODS
from netgames.model.theories import DEFAULT_THEORY
from netgames.networks.ensemble import Ensemble


def choose_theories(
    request: Request, asked: str | Iterable[str] | None, usual: Iterable[str]
) -> list[str]:
    """The theories asked for, which must apply; or those of the usual ones that do."""
    if asked is not None:
        for method in (methods := as_list(asked)):
            request.check_theory(method)
        return methods
    reasons = {method: request.outside(method) for method in usual}
    if left_out := [method for method, reason in reasons.items() if reason]:
        notify(f"{reasons[left_out[0]]}; leaving out {', '.join(left_out)}")
    return [method for method in reasons if method not in left_out]


def split_methods(request: Request) -> tuple[bool, list[str]]:
    """Whether to simulate, and which theories to solve. By default simulation and `dame`."""
    method = request.options["method"]
    is_graph = isinstance(request.source, Ensemble)
    if method is None:
        asked = None if is_graph else DEFAULT_THEORY
        return is_graph, choose_theories(request, asked, [DEFAULT_THEORY])
    methods = as_list(method)
    if not methods:
        raise InputError("no method is given; name at least one, such as simulation or dame")
    for name in methods:
        check_choice("method", name, ["simulation", *METHODS])
    if "simulation" in methods and not is_graph:
        raise InputError("a degree distribution has no edges to simulate on; give a network")
    theories = [name for name in methods if name != "simulation"]
    return "simulation" in methods, choose_theories(request, theories, [])
