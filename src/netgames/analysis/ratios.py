"""`critical`: the benefit-to-cost ratio above which weak selection favours cooperation."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from netgames import limits
from netgames.analysis.experiment import as_list
from netgames.analysis.invasions import connected, pooled
from netgames.analysis.progress import progress_bar
from netgames.analysis.request import Request
from netgames.errors import InputError, check_integer, notify
from netgames.model import PAYOFFS, Process
from netgames.model.games import Game, Games, parse_games
from netgames.model.invasions import ABSORBING_RULES, check_absorbs, in_words
from netgames.networks.ensemble import Ensemble
from netgames.networks.generate import Recipe
from netgames.networks.graph import Network
from netgames.networks.load import Source, is_recipe

if TYPE_CHECKING:
    from netgames.invasion.weak import Slopes

_TRIES = 50  # at a connected rewiring


def _rewirings(ensemble: Ensemble, count: int, seed: int) -> Iterator[Network]:
    """Connected random graphs with the degrees of each draw in turn, or their largest parts."""
    rewired, partial = ensemble.rewired(seed, limits.WIRINGS * _TRIES), 0
    for number in range(count):
        draw, turn = number % ensemble.draws, number // ensemble.draws
        for attempt in range(_TRIES):
            if not (graph := rewired.make(draw, turn * _TRIES + attempt)).components().any():
                break
        else:
            graph, partial = graph.largest_component(), partial + 1
        yield graph
    if partial:
        notify(
            f"these degrees rarely connect, so {partial} rewirings are cut to their largest part"
        )


def _columns(slopes: Sequence["Slopes"], prefix: str = "") -> dict[str, float]:
    """The ratio and σ of some graphs together, and with several, their standard errors."""
    mean = pooled(slopes)
    found = {"critical_ratio": mean.critical_ratio, "sigma": mean.sigma}
    if len(slopes) > 1:  # The inverse of the ratio stays finite, so its error is taken first.
        residuals = [s.benefit - s.cost * mean.benefit / mean.cost for s in slopes]
        error = np.std(residuals, ddof=1) / len(slopes) ** 0.5 / abs(mean.cost)
        found["critical_ratio_se"] = error * mean.critical_ratio**2 if mean.benefit else np.nan
        found["sigma_se"] = 2 * error / (1 - mean.benefit / mean.cost) ** 2
    return {prefix + name.removeprefix("critical_" * bool(prefix)): x for name, x in found.items()}


def critical_rows(
    ensemble: Ensemble,
    rules: Sequence[str],
    payoffs: Sequence[str],
    games: Sequence[Game] = (),
    rewirings: int = 0,
    seed: int = 0,
    threads: int = 1,
    progress: bool = False,
) -> pd.DataFrame:
    from netgames.invasion.weak import weak_selection

    rewirings = -(-rewirings // ensemble.draws) * ensemble.draws
    found: list[dict[tuple[str, str], Slopes]] = []
    with progress_bar("meeting times", progress) as report:
        drawn = (connected(ensemble.graph(draw)) for draw in range(ensemble.draws))

        def advance(share: float) -> None:
            report((len(found) + share) / (ensemble.draws + rewirings))

        for graph in chain(drawn, _rewirings(ensemble, rewirings, seed)):
            found.append(weak_selection(graph, rules, None, threads, advance))
    rows: list[dict[str, Any]] = []
    for key in product(rules, payoffs):
        slopes = [one[key] for one in found]
        own, others = slopes[: ensemble.draws], slopes[ensemble.draws :]
        row: dict[str, Any] = {"rule": key[0], "payoff": key[1], **_columns(own)}
        row |= _columns(others, "rewired_") if others else {}
        row["favoured"] = in_words(row["critical_ratio"])
        signs = {str(game): int(np.sign(pooled(own).advantage(game))) for game in games}
        rows += [
            row | {"game": g, "favours": ("neither", "C", "D")[s]} for g, s in signs.items()
        ] or [row]
    return pd.DataFrame(rows)


def critical(
    network: Source,
    *,
    rule: str | Iterable[str] | None = None,
    payoff: str | Iterable[str] | None = None,
    game: "Games | None" = None,
    rewirings: int = 0,
    draws: int = 1,
    seed: int = 0,
    largest_component: bool = False,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: bool = False,
    header: bool | None = None,
    part: str | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """The critical ratio (b/c)* and the structure coefficient σ, exactly, on this very graph.

    Under weak selection, one cooperator in the donation game takes over more often than a neutral
    mutant when b/c is above a positive ratio, and never if the ratio is negative or infinite.

    Parameters
    ----------
    rule, payoff
        One or more of each. Default: every rule that must absorb, and both kinds of payoff.
    game
        2 × 2 games. `favours` then says whether C or D takes over more often, by the sign of
        σR + S − T − σP.
    rewirings
        Also give the `rewired_ratio` of this many random unweighted graphs with the same degrees.
    draws
        Give the ratio for a mutant on a graph drawn from this many, with its standard error.

    The other parameters are those of `simulate`.

    Examples
    --------
    >>> table = critical("ring:n=10,z=2", rule="death-birth", payoff="averaged")
    >>> table.favoured[0]
    'when b/c > 2.66667'
    """
    options = {**locals(), "alpha": 0.0, "rule": ABSORBING_RULES[0], "payoff": PAYOFFS[0]}
    from netgames.invasion.meeting import check_size

    rules = as_list(ABSORBING_RULES if rule is None else rule)
    payoffs = as_list(PAYOFFS if payoff is None else payoff)
    if not rules or not payoffs:
        raise InputError("no rule or no payoff is given; name at least one of each")
    for one, kind in product(rules, payoffs):
        check_absorbs(Process(rule=one, payoff=kind))
    games = [] if game is None else parse_games(game)
    if odd := [one for one in games if not one.is_two_by_two]:
        raise InputError(f"σ decides 2 × 2 games, and {odd[0]} is none; use `fixation`")
    rewirings = check_integer("rewirings", rewirings, 0, limits.WIRINGS)
    if is_recipe(network) and not largest_component:
        check_size(Recipe.parse(str(network)).n)
    request = Request("critical", options, games)
    work = rewirings, request.sampling.seed, request.sampling.workers, progress
    return critical_rows(request.ensemble, rules, payoffs, games, *work)
