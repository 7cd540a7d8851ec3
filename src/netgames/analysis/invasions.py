"""`fixation`: the fate of one mutant, by each method that applies."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from netgames import limits
from netgames.analysis.experiment import as_list
from netgames.analysis.precision import stages
from netgames.analysis.progress import progress_bar
from netgames.analysis.request import Request
from netgames.errors import InputError, IntegrationError, check_choice, check_integer, notify
from netgames.files import FilePath
from netgames.model import Process
from netgames.model.games import Games, parse_games
from netgames.model.invasions import (
    FIXATION_METHODS,
    as_donation,
    check_absorbs,
    default_cap,
    inapplicable,
)
from netgames.model.places import Places, strategy_number
from netgames.model.points import Alphas, Point
from netgames.networks.ensemble import Ensemble
from netgames.networks.graph import Network
from netgames.networks.load import Source

if TYPE_CHECKING:
    from netgames.invasion.weak import Slopes

_GIVE_UP = 20  # unfinished runs


def connected(network: Network) -> Network:
    """Refuse a network on which no strategy can take over."""
    if network.nodes < 2:
        raise InputError("fixation needs at least two nodes")
    if parts := network.components().max():
        raise InputError(
            f"the network has {parts + 1:,} components, so no strategy can take over all of it; "
            "use --largest-component"
        )
    return network


def _mean_and_error(values: Sequence[float]) -> tuple[float, float]:
    error = np.std(values, ddof=1) / len(values) ** 0.5 if len(values) > 1 else np.nan
    return float(np.mean(values)), float(error)


@dataclass
class Invasions:
    """One mutant at each of some points, on each draw of a network."""

    ensemble: Ensemble
    points: Sequence[Point]
    process: Process
    mutants: Sequence[str]
    node: int | None = None
    threads: int = 1
    progress: bool = False
    generations: int | None = None

    def __post_init__(self) -> None:
        from netgames.simulation.threads import shared_cache

        self.graph = shared_cache(
            lambda draw: connected(self.ensemble.graph(draw)), self.threads + 1
        )

    @cached_property
    def cap(self) -> int:
        """The generations after which a run is unfinished."""
        return self.generations or default_cap(self.graph(0).nodes)

    @property
    def cases(self) -> Iterator[tuple[Point, str]]:
        return product(self.points, self.mutants)

    def keys(self, point: Point, mutant: str, method: str) -> dict[str, Any]:
        game = {"game": str(point.game), "parameter": point.game.parameter, "alpha": point.alpha}
        return game | {"method": method, "mutant": mutant}

    def graphs(self) -> Iterator[Network]:
        return map(self.graph, range(self.ensemble.draws))

    @cached_property
    def neutral(self) -> float:
        """The chance at α = 0: 1/N, or a chosen node's reproductive value."""
        from netgames.invasion.weak import rates_of

        def on(graph: Network) -> float:
            if self.node is None:
                return 1 / graph.nodes
            return rates_of(self.process.rule, graph.adjacency(weighted=True)).neutral()[1][
                self.node
            ]

        return float(np.mean([on(graph) for graph in self.graphs()]))

    @cached_property
    def slopes(self) -> list["Slopes"]:
        from netgames.invasion.weak import weak_selection

        found, rule, draws = list["Slopes"](), self.process.rule, self.ensemble.draws
        with progress_bar("weak", self.progress) as report:
            for graph in self.graphs():
                slopes = weak_selection(
                    graph,
                    [rule],
                    self.node,
                    self.threads,
                    lambda x: report((len(found) + x) / draws),
                )
                found.append(slopes[rule, self.process.payoff])
        return found

    def weak(self) -> list[dict[str, Any]]:
        rows = []
        for point, mutant in self.cases:
            if gift := as_donation(point.game):
                chances = [s.neutral + point.alpha * s.slope(*gift, mutant) for s in self.slopes]
                mean, error = _mean_and_error(chances)
                rows.append(
                    self.keys(point, mutant, "weak")
                    | {"probability": mean, "probability_se": error}
                )
        if far := sum(abs(row["probability"] / self.neutral - 1) > 0.5 for row in rows):
            notify(
                f"at {far} of {len(rows)} points, weak moves the neutral chance by over half, "
                "which is too far for a first order to be trusted; use a smaller alpha"
            )
        return rows

    def exact(self) -> list[dict[str, Any]]:
        from netgames.invasion.exact import exact_fixation

        cases, found = list(self.cases), list[tuple[float, float]]()
        with progress_bar("exact", self.progress) as report:
            for graph, (point, mutant) in product(self.graphs(), cases):
                found.append(
                    exact_fixation(graph, point, self.process, "CD".index(mutant), self.node)
                )
                report(len(found) / len(cases) / self.ensemble.draws)
        rows = []
        for case, (chances, times) in zip(
            cases, np.reshape(found, (-1, len(cases), 2)).transpose(1, 2, 0), strict=True
        ):
            mean, error = _mean_and_error(chances)
            shares = chances / mean if mean else np.nan  # Times are weighted by the chance to fix.
            time = float(np.mean(shares * times))
            values = {"time": time, "time_se": _mean_and_error(shares * (times - time))[1]}
            rows.append(
                self.keys(*case, "exact") | {"probability": mean, "probability_se": error} | values
            )
        return rows

    def counts(self, point: Point, mutant: str, replicates: range, seed: int) -> np.ndarray:
        from netgames.invasion.sampling import Invasion, count_runs

        case = Invasion(point, self.process, "CD".index(mutant), self.node)
        with progress_bar(f"{point.game}, to {replicates.stop:,} runs", self.progress) as report:
            return count_runs(
                self.graph,
                self.ensemble.draws,
                case,
                replicates,
                self.cap,
                seed,
                self.threads,
                report,
            )

    def simulation(
        self, most: int, tolerance: float | None, seed: int, patient: bool
    ) -> list[dict[str, Any]]:
        """Unless it is `patient`, a point stops early once most of its long runs are unfinished."""
        from netgames.invasion.sampling import cautious_error, estimates

        rows = []
        for point, mutant in self.cases:
            counts, met = np.zeros(1, object), False
            steps = stages(most, self.ensemble.draws, 100, 1.3 if tolerance else 10)
            for stage in [range(most)] if patient and not tolerance else steps:
                counts = counts + self.counts(point, mutant, stage, seed)
                _, fixed, unfinished, *_ = counts.sum(axis=0)
                met = bool(
                    tolerance
                    and cautious_error(counts) <= tolerance
                    and not np.isnan(estimates(counts)["probability"])
                )
                if met or (not patient and unfinished >= max(_GIVE_UP, fixed)):
                    break
            row = self.keys(point, mutant, "simulation") | estimates(counts)
            rows.append(row | ({"tolerance_met": met} if tolerance else {}))
        warn_of_runs(rows, self.cap)
        return rows


def warn_of_runs(rows: Sequence[dict[str, Any]], cap: int) -> None:
    of_all = f"of {len(rows)} points"
    if count := sum(row["unfinished"] > 0 for row in rows):
        notify(
            f"at {count} {of_all}, some runs still had both strategies after {cap:,} generations. "
            "They count as neither won nor lost, so see the bounds; --generations raises the cap"
        )
    if count := sum(not row["fixed"] and not row["unfinished"] for row in rows):
        notify(f"at {count} {of_all} no run fixed, so probability_high is an upper bound (95%)")
    if count := sum(row.get("tolerance_met") is False for row in rows):
        notify(f"{count} {of_all} reached the cap on replicates before the tolerance")


def fixation_table(rows: Sequence[dict[str, Any]], neutral: float) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    first = ["game", "parameter", "alpha", "method", "mutant", "probability", "probability_se"]
    first += ["time", "time_se"]
    table = table.reindex(columns=[*first, *(name for name in table if name not in first)])
    table.insert(len(first), "neutral", neutral)
    counts = [name for name in ("replicates", "fixed", "unfinished") if name in table]
    return table.fillna(dict.fromkeys(counts, 0)).astype(dict.fromkeys(counts, int))


def _find_node(network: Network, name: object) -> int | None:
    if name is None:
        return None
    if str(name) not in (names := list(map(str, network.labels))):
        raise InputError(
            f"the network has no node {str(name)!r}; its nodes are named like {names[0]!r}"
        )
    return names.index(str(name))


def fixation(
    network: Source,
    game: Games,
    *,
    method: str | Iterable[str] | None = None,
    mutant: str | Iterable[str] = "C",
    node: str | int | None = None,
    replicates: int | None = None,
    tolerance: float | None = None,
    generations: int | None = None,
    plot: FilePath | None = None,
    alpha: Alphas = 1.0,
    update: str = "async",
    rule: str = "fermi",
    payoff: str = "accumulated",
    mutation: float = 0.0,
    self_play: bool = False,
    zealots: Places = None,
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
    """The chance that one mutant takes over, and the mean generations that takes when it does.

    Parameters
    ----------
    method
        Any of ``"simulation"``; ``"weak"``, the first order in α, for donation games; and
        ``"exact"``, the whole chain, for up to 20 nodes. Default: all that apply, with ``"exact"``
        up to 16 nodes.
    mutant
        ``"C"``, ``"D"``, or both.
    node
        Where the mutant appears. Default: at a uniformly drawn node.
    replicates
        By default 100,000, or with a `tolerance` at most 10 million.
    generations
        Where a run is given up as `unfinished`. Default: 100 N, and at least 10,000.
    plot
        A file to draw the chance to, as a multiple of the neutral one.

    The other parameters are those of `simulate`. Mutation, zealots, sync updating and rules that
    can freeze are refused, since with those no strategy need ever take over.

    Examples
    --------
    >>> table = fixation("complete:n=5", "constant:r=2", rule="birth-death", method="exact")
    >>> round(float(table.probability[0]) * 31, 9)
    16.0
    """
    request = Request("fixation", locals(), parse_games(game))
    check_absorbs(request.process, request.games)
    if generations is not None:
        generations = check_integer("generations", generations, 1, 10**12)
    mutants = list(dict.fromkeys("CD"[strategy_number(m, "CD", "mutant")] for m in as_list(mutant)))
    if not (methods := as_list(FIXATION_METHODS if method is None else method)) or not mutants:
        raise InputError("no method or no mutant is given; name at least one of each")
    ensemble, sampling = request.ensemble, request.sampling
    if node is not None and ensemble.draws > 1 and largest_component:
        raise InputError("a node may be in one draw's largest component only; drop node or draws")
    place = _find_node(ensemble.graph(), node)
    invasions = Invasions(
        ensemble,
        request.points,
        request.process,
        mutants,
        place,
        sampling.workers,
        progress,
        generations,
    )
    nodes, rows = max(graph.nodes for graph in invasions.graphs()), {}
    asked, applicable = method is not None, []
    for name in methods:
        check_choice("method", name, FIXATION_METHODS)
        reason = inapplicable(name, nodes, request.games, request.process, asked)
        if not reason:
            applicable.append(name)
        elif asked:
            raise InputError(reason)
    work = sampling.replicates, sampling.tolerance, seed, replicates is not None
    for name in sorted(applicable, key=lambda name: name == "simulation"):  # Quick failures first.
        try:
            rows[name] = (
                invasions.simulation(*work) if name == "simulation" else getattr(invasions, name)()
            )
        except (IntegrationError, limits.TooLarge) as error:
            if asked:
                raise
            notify(f"leaving out {name}: {error}")
    table = fixation_table(
        [row for name in applicable for row in rows.get(name, [])], invasions.neutral
    )
    if "weak" in rows and node is None:
        table["critical_ratio"] = pooled(invasions.slopes).critical_ratio
    if plot is not None:
        from netgames.plots.fixation import fixation_figure

        families = {str(game): game.family for game in request.games}
        shown = table.rename(columns={"game": "spec"}).assign(family=table.game.map(families))
        request.options["generations"] = invasions.cap
        request.draw(partial(fixation_figure, shown))
    return request.finish(table)


def pooled(slopes: Sequence["Slopes"]) -> "Slopes":
    """Those of a mutant on a graph that is drawn at random from these."""
    return type(slopes[0])(*np.mean(slopes, axis=0))
