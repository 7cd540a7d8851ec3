"""The options that the public functions share, checked and turned into the objects that run."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import pandas as pd

from netgames import limits
from netgames.analysis.experiment import Experiment, Sampling
from netgames.analysis.outcome import Outcome, by_strategy
from netgames.analysis.progress import progress_bar
from netgames.errors import check_integer, check_number, notify
from netgames.files import PLOT_ENDINGS, check_destination
from netgames.model import Process, theories
from netgames.model.games import Game
from netgames.model.points import (
    check_meaning,
    is_axis,
    make_points,
    parse_alphas,
    warn_of_empty_start,
)
from netgames.model.schedule import Schedule
from netgames.networks.degrees import DegreeDistribution
from netgames.networks.ensemble import Ensemble
from netgames.networks.formats import Reading
from netgames.networks.generate import Recipe
from netgames.networks.load import degrees_of, is_recipe, load_ensemble, name_of, need_graph

#: A command's usual replicates, and the most when a tolerance is given.
_REPLICATES = {"phase": (20, 10_000), "threshold": (20, 10_000), "fixation": (100_000, 10**7)}


def replicates_for(command: str, options: Mapping[str, Any]) -> int:
    """The number of replicates that a call names, or else its default."""
    if (replicates := options.get("replicates")) is not None:
        return replicates
    usual = _REPLICATES.get(command, (100, 10_000))[bool(options.get("tolerance"))]
    return max(usual, options.get("draws", 1))


class Request:
    """One call of a public function, made from its `locals()`. The network is read when needed."""

    def __init__(self, command: str, options: Mapping[str, Any], games: Sequence[Game]) -> None:
        self.options = options = dict(options)
        self.games, self.alphas = games, parse_alphas(options["alpha"])
        self.points = make_points(games, self.alphas)
        self.process = Process.from_options(options, self.alphas[0])
        self.draws = check_integer("draws", options.get("draws", 1), 1, limits.DRAWS)
        self.reading = Reading.among(options)
        self.plot = options.get("plot")
        if self.plot is not None:
            check_destination(self.plot, PLOT_ENDINGS)
        if options.get("degree_grid") is not None:
            check_number("degree_grid", options["degree_grid"], 1, 10)
        replicates, tolerance = replicates_for(command, options), options.get("tolerance")
        self.sampling = Sampling(replicates, options["seed"], options.get("threads"), tolerance)
        if self.draws > self.sampling.replicates:
            notify(f"{replicates} replicates can run on only {replicates} of {self.draws} draws")
            self.draws = self.sampling.replicates

    def experiment(self) -> Experiment:
        """It records the whole trajectory only if the table or the plot can show that."""
        options = self.options
        families = (point.game.family for point in self.points)
        # A family of several points is drawn as equilibria.
        drawn = self.plot is not None and 1 in Counter(families).values()
        whole = "every" in options and (not options.get("equilibria") or drawn)
        schedule = Schedule.regular(options["generations"], options["every"] if whole else None)
        return Experiment(self.points, self.process, schedule, options.get("progress", False))

    @cached_property
    def source(self) -> Ensemble | DegreeDistribution:
        network = self.options["network"]
        loaded = load_ensemble(
            network, self.draws, self.sampling.seed, self.options["largest_component"], self.reading
        )
        if (
            "draws" in self.options
            and self.draws == 1
            and is_recipe(network)
            and Recipe.parse(network).kind.random_degrees
        ):
            notify(
                f"this is one draw of {network}, and no error shown covers how another would "
                "differ; --draws 50 averages over 50"
            )
        return loaded

    @cached_property
    def weighted(self) -> bool:
        return self.reading.weights or getattr(self.options["network"], "weights", None) is not None

    @cached_property
    def ensemble(self) -> Ensemble:
        """The graphs to simulate on."""
        ensemble = need_graph(self.source)
        check_meaning(self.games, self.process, self.weighted)
        if "rho0" in self.options:
            warn_of_empty_start(self.process, ensemble.graph().nodes, self.games)
        return ensemble

    def outside(self, method: str) -> str:
        return theories.outside(method, self.process, self.games, self.weighted)

    def check_theory(self, method: str) -> None:
        theories.check_theory(method, self.process, self.games, self.weighted)

    @cached_property
    def degrees(self) -> DegreeDistribution:
        """P(k) as the theories get it."""
        from netgames.theory.grid import for_theory

        source = self.source
        with progress_bar("degrees", self.options.get("progress", False)):
            pooled = degrees_of(source)
        return for_theory(pooled, self.options.get("degree_grid"))

    def finish(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table for the caller, in which α has a column only if it is an axis."""
        table = by_strategy(table)
        return table if is_axis(self.options["alpha"]) else table.drop(columns="alpha")

    def tabulate(self, outcomes: Sequence[Outcome]) -> pd.DataFrame:
        """The outcomes' table, after drawing them if that was asked for."""
        self.draw_outcomes(outcomes)
        shape = self.options["equilibria"], self.options["by_degree"]
        return self.finish(pd.concat([o.frame(*shape) for o in outcomes], ignore_index=True))

    def about(self) -> tuple[str, dict[str, Any]]:
        """The network's name and the settings, for a caption."""
        settings = {**self.options, **vars(self.process), "alpha": self.alphas}
        name = Path(name_of(self.options["network"])).name
        if isinstance(self.source, Ensemble) and not is_recipe(self.options["network"]):
            name += f" ({self.source.graph().nodes:,} nodes)"
        draws = self.source.draws if isinstance(self.source, Ensemble) else 1
        return name, settings | {"weights": self.weighted, "draws": draws}

    def draw(self, figure: Callable[[str, dict[str, Any]], Any]) -> None:
        """Save `figure(*self.about())` to the plot's file."""
        from netgames.plots.style import save

        assert self.plot is not None
        save(lambda: figure(*self.about()), self.plot)

    def draw_outcomes(self, outcomes: Sequence[Outcome]) -> None:
        if self.plot is None:
            return
        from netgames.plots.comparison import comparison_figure

        families = {str(game): game.family for game in self.games}
        levels, paths = (
            pd.concat([o.frame(flag, self.options["by_degree"]) for o in outcomes])
            .rename(columns={"game": "spec"})
            .assign(family=lambda table: table.spec.map(families))
            for flag in (True, False)
        )
        self.draw(partial(comparison_figure, levels, paths))
