"""The jobs and files of a study.

An intermediate file's name holds a hash of the settings and the code that made it. So a change
reruns exactly what it affects, and a stale file cannot be mistaken for a fresh one.
"""

import math
import os
import re
from collections import Counter
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from netgames import limits
from netgames.config import Config, Sweep
from netgames.errors import InputError
from netgames.model.games import Game, parse_games
from netgames.model.points import Point
from netgames.networks.formats import Reading
from netgames.sources import source_digest
from netgames.study import effort
from netgames.study.effort import Effort
from netgames.study.further import Extra, extras_of
from netgames.study.subjects import Size, Subject, digest, file_digest, slug, subject
from netgames.theory.grid import for_theory

TABLES = ("equilibria", "degree_classes", "edges", "accuracy", "degrees", "variations")
BY_STRATEGY = ("strategies", "strategy_paths")  # for games from a table of payoffs

# Automatic batches aim at this many jobs in all, within these bounds on the seconds of each.
_JOBS, _SHORTEST, _LONGEST = 250, 20, 1800


@dataclass(frozen=True, eq=False)
class Case:
    """One network under one sweep."""

    variation: str
    sweep: Sweep
    subject: Subject

    @cached_property
    def games(self) -> list[Game]:
        return parse_games(self.sweep.games) if self.sweep.games else []

    @cached_property
    def points(self) -> list[Point]:
        return self.sweep.points if self.games else []

    def settings(self, **more: Any) -> dict[str, Any]:
        common = self.sweep.model_dump(include={"games", "generations"})
        return {**common, "alphas": self.sweep.alphas, "process": vars(self.sweep.process), **more}

    def _key(self, stage: str, settings: dict[str, Any]) -> str:
        settings = {**settings, "games": [str(game) for game in self.games]}
        settings.pop("network", None)  # The subject's key stands for it, wherever its file lies.
        settings["files"] = [file_digest(path) for path in self.sweep.other_files()]
        own = digest(self.subject.key, settings, source_digest(stage))
        return f"{slug(self.subject.title)}-{own}"

    @property
    def simulation_settings(self) -> dict[str, Any]:
        sweep = self.sweep
        return self.settings(seed=sweep.seed, network=asdict(self.subject), copies=sweep.copies)

    @property
    def theory_settings(self) -> dict[str, Any]:
        return self.settings(degree_grid=self.sweep.degree_grid)

    @cached_property
    def classes(self) -> int:
        """Roughly, the size of the master equation. Refuses one that is too large."""
        return for_theory(self.subject.size.degrees, self.sweep.degree_grid, quiet=True).classes

    @cached_property
    def simulation_key(self) -> str:
        return self._key("simulation", self.simulation_settings)

    @cached_property
    def theory_key(self) -> str:
        return self._key("theory", self.theory_settings)

    @cached_property
    def extras(self) -> dict[str, Extra]:
        """Its further jobs, by their keys."""
        found = extras_of(self) if self.subject.has_edges else []
        return {self._key(extra.kind, extra.settings): extra for extra in found}

    @property
    def size(self) -> Size:
        """Of the graphs that it simulates on."""
        size, copies = self.subject.size, self.sweep.copies
        return replace(size, nodes=size.nodes * copies, edges=size.edges * copies)

    @property
    def replicate_seconds(self) -> float:
        size, sweep = self.size, self.sweep
        new_graphs = min(self.subject.draws * self.subject.wirings / sweep.replicates, 1)
        playing = effort.replicate_seconds(size, self.points, sweep.process, sweep.generations)
        return playing + new_graphs * effort.graph_seconds(size)

    def batch_effort(self, replicates: int) -> Effort:
        states = len(self.points) * (100 * self.subject.groups + replicates)
        return effort.batch_effort(self.size, self.replicate_seconds, replicates, states)

    def theory_effort(self, method: str) -> Effort:
        return effort.theory_effort(self.classes, self.subject.size.z, method, len(self.points))


def tile(replicates: int, size: int, done: list[range]) -> list[range]:
    """Cover the replicates with batches that are `done`, and new ones of at most `size`.

    >>> tile(10, 4, [range(0, 3), range(8, 20)])
    [range(0, 3), range(3, 7), range(7, 10)]
    """
    stops = {b.start: b.stop for b in sorted(done, key=len) if b and b.stop <= replicates}
    batches, start = [], 0
    while start < replicates:
        stop = stops.get(start) or min(start + size, replicates, *(s for s in stops if s > start))
        batches.append(range(start, stop))
        start = stop
    return batches


class Plan:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.results, self.figures = f"results/{config.name}", f"figures/{config.name}"
        self.work = f"{self.results}/work"
        self.cases = [
            Case(name, s, subject(source, s.seed, s.wirings, s.largest_component, s.draws, reading))
            for name, s in config.sweeps().items()
            for source, reading in s.inputs()
        ]
        self.simulated = [
            case for case in self.cases if case.subject.has_edges and case.sweep.equilibria
        ]
        self.subjects = {case.subject.key: case.subject for case in self.cases}
        self.simulations = {case.simulation_key: case for case in self.simulated}
        self.theories = {case.theory_key: case for case in self.cases}
        self.extras = {key: extra for case in self.cases for key, extra in case.extras.items()}

    @property
    def table_names(self) -> list[str]:
        named = any(game.reported[0] for case in self.simulated for game in case.games)
        extras = dict.fromkeys(extra.kind for extra in self.extras.values())
        usual = [*TABLES, *BY_STRATEGY * named] if self.config.equilibria else ["degrees"]
        larger = any(case.sweep.copies > 1 for case in self.simulated)
        return [*usual, *["size"] * larger, *extras]

    def extra_file(self, key: str) -> str:
        return f"{self.work}/extras/{key}.parquet"

    def network_file(self, network: Subject) -> str:
        return f"{self.work}/networks/{network.key}.npz"

    def theory_file(self, case: Case, method: str) -> str:
        return f"{self.work}/theory/{case.theory_key}/{method}.npz"

    def batch_file(self, case: Case, batch: range) -> str:
        return f"{self.work}/batches/{case.simulation_key}/{batch.start}-{batch.stop}.npz"

    @cached_property
    def batches(self) -> dict[Case, list[range]]:
        """Each case's batches, reusing those on disk whatever size they have."""
        total = sum(case.replicate_seconds * case.sweep.replicates for case in self.simulated)
        seconds = min(max(total / _JOBS, _SHORTEST), _LONGEST)
        sizes = {
            case: self.config.batch_size or math.ceil(seconds / case.replicate_seconds)
            for case in self.simulated
        }
        if (jobs := sum(c.sweep.replicates // size for c, size in sizes.items())) > limits.JOBS:
            raise InputError(
                f"batch_size and replicates make {jobs:,} jobs, over the limit of "
                f"{limits.JOBS:,}; raise the first or lower the second"
            )
        batches = {}
        for case, size in sizes.items():
            folder = f"{self.work}/batches/{case.simulation_key}"
            names = os.listdir(folder) if os.path.isdir(folder) else []
            matches = filter(None, (re.fullmatch(r"(\d+)-(\d+)\.npz", name) for name in names))
            done = [range(int(match[1]), int(match[2])) for match in matches]
            batches[case] = tile(case.sweep.replicates, size, done)
        return batches

    def efforts(self) -> dict[str, Effort]:
        """Every intermediate file, and what making it takes."""
        jobs = {
            self.network_file(s): effort.network_effort(s.size, s.draws)
            for s in self.subjects.values()
        }
        for case in self.cases:
            for method in case.sweep.theories:
                jobs[self.theory_file(case, method)] = case.theory_effort(method)
            for batch in self.batches.get(case, []):
                jobs[self.batch_file(case, batch)] = case.batch_effort(len(batch))
        return jobs | {self.extra_file(key): extra.effort for key, extra in self.extras.items()}

    @cached_property
    def labels(self) -> dict[tuple[str, Reading], str]:
        """What each input is called in the tables: as little as tells it apart."""
        inputs = {case.subject.input: case.subject for case in self.cases}
        titles = Counter(s.title for s in inputs.values())
        sources = Counter(source for source, _ in inputs)

        def label(s: Subject) -> str:
            if s.recipe or titles[s.title] == 1:
                return s.recipe.label if s.recipe else s.title
            options = [
                f"{k}={','.join(v) if k == 'columns' else v}"
                for k, v in vars(s.reading).items()
                if v
            ]
            return " ".join([s.source, *options * (sources[s.source] > 1)])

        return {key: label(s) for key, s in inputs.items()}

    def table_settings(self) -> dict[str, Any]:
        """The part of the config that decides the tables."""
        main = self.config.model_dump(include={"name", *Sweep.model_fields})
        main["networks"] = self.config.model_dump(include={"networks"}, exclude_unset=True)[
            "networks"
        ]
        changes = {n: v.model_dump(exclude_unset=True) for n, v in self.config.variations.items()}
        return {**main, "variations": changes}
