"""One graph and one process, ready to run any games on: alone, or side by side in the lanes."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from netgames.compiler.randomness import stream
from netgames.compiler.vector import new_rows
from netgames.model import Process, rules
from netgames.model.game_kinds import Game
from netgames.model.placement import Placement
from netgames.model.points import Point
from netgames.model.rules import UPDATE_RULES
from netgames.networks.graph import Network
from netgames.simulation.birth_death import BirthDeath
from netgames.simulation.draws import Settings, new_block
from netgames.simulation.engine import advance
from netgames.simulation.lanes import Lanes
from netgames.simulation.layout import lay_out
from netgames.simulation.population import COUNTED, UNLIKE, Population, Record, SkipIdle
from netgames.simulation.rules import Best, DeathBirth, Fermi, Proportional, RulePiece
from netgames.simulation.screen import NoScreen, Screen
from netgames.simulation.starts import first_states, plan_start
from netgames.simulation.tally import denominators
from netgames.simulation.threads import DONE, STOP

_STOPS = 20_000  # observations that the lanes hold at a time
WIDTHS = (16, 32, 64)  # of a vector of games. The widest fills a cache line.
LANES = WIDTHS[-1]
_REPACK = 1_000_000  # updates in a run, from which absorbed games are worth clearing from the lanes

PIECES: dict[rules.Rule, type[RulePiece]] = {
    rules.FERMI: Fermi,
    rules.PROPORTIONAL: Proportional,
    rules.DEATH_BIRTH: DeathBirth,
    rules.BEST: Best,
    rules.BIRTH_DEATH: BirthDeath,
}


def fits_lanes(game: Game, process: Process, weighted: bool) -> bool:
    return game.is_plain and not weighted and UPDATE_RULES[process.rule].in_lanes is not None


def _lanes_for(games: int) -> int:
    return min(width for width in WIDTHS if width >= games)


def _split(places: np.ndarray) -> list[np.ndarray]:
    return [places[first : first + LANES] for first in range(0, len(places), LANES)]


class _Team(NamedTuple):
    """Games that share a vector."""

    places: np.ndarray  # among the points
    population: Lanes
    rule: Any
    screen: Any
    rows: np.ndarray  # the strategies of each replicate


class Simulator:
    def __init__(
        self,
        network: Network,
        process: Process,
        seed: int,
        places: tuple[Placement | None, Placement | None],
    ) -> None:
        self.graph, self.sizes = lay_out(network), denominators(network)
        self.process, self.key = process, stream(seed, "replicates")
        self.rule = PIECES[UPDATE_RULES[process.rule]]
        self._start = cache(lambda names: plan_start(network, names, process.rho0, *places))

    def first_states(self, game: Game, replicates: np.ndarray) -> np.ndarray:
        return first_states(self._start(game.strategies), self.graph.degree, self.key, replicates)

    def _settings(self, game: Game) -> Settings:
        sync = self.process.update == "sync"
        return Settings(
            self.process.mutation,
            sync,
            self.process.zealots is not None,
            len(game.strategies),
            self.key,
        )

    def alone(
        self,
        point: Point,
        replicates: np.ndarray,
        times: np.ndarray,
        control: np.ndarray,
        **wanted: Any,
    ) -> Record:
        """Run one game. `wanted` are further arrays for the `Record`."""
        shape = len(replicates), len(times), COUNTED, len(point.game.reported)
        record = Record(np.zeros(shape, np.int32), **wanted)
        population = Population.make(self.graph, point.game, self.process, record)
        rule = self.rule.make(
            np.array([point.alpha]), np.array([population.model.span]), population
        )
        states, run = self.first_states(point.game, replicates), self._settings(point.game)
        advance(
            population, rule, SkipIdle(), run, new_block(), replicates, states, 0, times, control
        )
        return record

    def _team(self, points: Sequence[Point], places: np.ndarray, states: np.ndarray) -> _Team:
        """Those of the points at `places`, from the `states` of each, or one for all."""
        own, lanes = [points[place] for place in places], _lanes_for(len(places))
        population = Lanes.make(self.graph, [point.game for point in own], self.process, lanes)
        alphas, spans = np.array([(p.alpha, np.ptp(p.game.payoffs)) for p in own]).T
        rule = self.rule.make(alphas, spans, population)
        screen = Screen.make(population, rule) if hasattr(rule, "cuts") else NoScreen()
        rows = new_rows(states[0].size, lanes, np.int8)
        columns = states.reshape(len(states), -1).T
        rows["lanes"] = columns if len(states) == 1 else columns[:, np.arange(lanes) % len(states)]
        return _Team(places, population, rule, screen, rows)

    def together(
        self,
        points: Sequence[Point],
        replicates: np.ndarray,
        times: np.ndarray,
        control: np.ndarray,
    ) -> np.ndarray:
        """Run games that fit the lanes. Returns counts of (replicate, time, quantity, game).

        A long run stops now and then. If the games that have not absorbed would fit fewer lanes,
        they are packed anew.
        """
        start, end = self.first_states(points[0].game, replicates), int(times[-1])
        counts = np.zeros((len(replicates), len(times), COUNTED, len(points)), np.int32)
        teams = [self._team(points, part, start[None]) for part in _split(np.arange(len(points)))]
        absorbs = teams[0].rule.only_copies() and not self.process.mutation
        repacks = absorbs and end * start.shape[1] >= _REPACK
        run, first, latest = self._settings(points[0].game), 0, np.zeros_like(counts[:, :1])
        while not control[STOP]:
            lanes = sum(team.population.lanes for team in teams)
            last = min(max(16, first * 3 // 2), end) if repacks and lanes > WIDTHS[0] else end
            low = int(np.searchsorted(times, first))
            last = min(last, int(times[min(low + _STOPS, len(times) - 1)]))
            high = np.searchsorted(times, last + 1)
            stops, going = np.append(times[low:high], last), []
            for places, population, rule, screen, rows in teams:
                seen = new_rows(len(replicates) * len(stops) * COUNTED, population.lanes, np.int32)
                population = population._replace(counts=seen, times=len(stops))
                advance(
                    population,
                    rule,
                    screen,
                    run,
                    new_block(),
                    replicates,
                    rows,
                    first,
                    stops,
                    control,
                )
                found = seen["lanes"].reshape(len(replicates), len(stops), COUNTED, -1)[
                    ..., : len(places)
                ]
                counts[:, low:high, :, places], latest[:, 0][..., places] = (
                    found[:, :-1],
                    found[:, -1],
                )
                mixed = found[:, -1, UNLIKE].any(axis=0) | (not absorbs)
                going.append(np.flatnonzero(mixed & (last < end)))
            first, left = last, sum(map(len, going))
            parts = _split(np.arange(left))
            if sum(_lanes_for(len(part)) for part in parts) < lanes:
                pairs = list(zip(teams, going, strict=True))
                ended = np.concatenate([np.delete(team.places, kept) for team, kept in pairs])
                counts[:, high:, :, ended] = latest[..., ended]
                control[DONE] += len(ended) * len(replicates) * (end - last)
                if not left:
                    break
                places = np.concatenate([team.places[kept] for team, kept in pairs])
                states = np.concatenate([team.rows["lanes"].T[kept] for team, kept in pairs])
                teams = [self._team(points, places[part], states[part]) for part in parts]
        return counts
