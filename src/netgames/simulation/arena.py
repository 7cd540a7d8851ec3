"""One graph and one process, ready to run any games on: alone, or side by side in the lanes."""

from collections.abc import Sequence
from functools import cache
from pkgutil import resolve_name
from typing import Any

import numpy as np

from netgames.compiler.randomness import stream
from netgames.compiler.vector import new_rows
from netgames.model import Process
from netgames.model.games import Game
from netgames.model.places import Placement, parse_places
from netgames.model.points import Point
from netgames.model.rules import UPDATE_RULES
from netgames.networks.graph import Network
from netgames.simulation.draws import Settings, new_block
from netgames.simulation.engine import advance
from netgames.simulation.lanes import Lanes
from netgames.simulation.layout import lay_out
from netgames.simulation.population import COUNTED, Population, Record, SkipIdle
from netgames.simulation.screen import NoScreen, Screen
from netgames.simulation.starts import first_states, plan_start
from netgames.simulation.tally import denominators
from netgames.simulation.threads import DONE, STOP

WIDTHS = (16, 32, 64)  # of a vector of games. The widest fills a cache line.
LANES = WIDTHS[-1]
_REPACK = 1_000_000  # updates in a run, from which absorbed games are worth clearing from the lanes
_CD = COUNTED - 1


def placements(process: Process) -> tuple[Placement | None, Placement | None]:
    return parse_places("start", process.start), parse_places("zealots", process.zealots)


def fits_lanes(game: Game, process: Process, weighted: bool) -> bool:
    return game.is_two_by_two and not weighted and UPDATE_RULES[process.rule].in_lanes is not None


class Arena:
    def __init__(
        self,
        network: Network,
        process: Process,
        seed: int,
        places: tuple[Placement | None, Placement | None],
    ) -> None:
        self.graph, self.sizes = lay_out(network), denominators(network)
        self.process, self.key = process, stream(seed, "replicates")
        self.rule = resolve_name(f"netgames.simulation.{UPDATE_RULES[process.rule].piece}")
        self._start = cache(lambda names: plan_start(network, names, process.rho0, *places))

    def first_states(self, game: Game, replicates: np.ndarray) -> np.ndarray:
        return first_states(self._start(game.strategies), self.graph.degree, self.key, replicates)

    def _settings(self, game: Game) -> Settings:
        sync = self.process.update == "sync"
        return Settings(self.process.mutation, sync, len(game.strategies), self.key)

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

    def _in_lanes(
        self,
        points: Sequence[Point],
        replicates: np.ndarray,
        states: np.ndarray,
        first: int,
        times: np.ndarray,
        control: np.ndarray,
    ) -> np.ndarray:
        """Advance `states`, of (replicate, node, game). Returns the counts."""
        games, lanes = [point.game for point in points], min(w for w in WIDTHS if w >= len(points))
        population = Lanes.make(self.graph, games, self.process, lanes, len(replicates), len(times))
        alphas, spans = np.array(
            [(p.alpha, max(p.game.payoffs) - min(p.game.payoffs)) for p in points]
        ).T
        rule = self.rule.make(alphas, spans, population)
        zealous = self.process.zealots is not None
        screen = Screen.make(population, rule, zealous) if hasattr(rule, "cuts") else NoScreen()
        rows = new_rows(states[..., 0].size, lanes, np.int8)
        table = rows["lanes"].reshape(*states.shape[:2], lanes)
        for lane in range(0, lanes, len(games)):
            table[..., lane : lane + len(games)] = states[..., : lanes - lane]
        run = self._settings(games[0])
        advance(population, rule, screen, run, new_block(), replicates, rows, first, times, control)
        states[:] = table[..., : len(games)]
        return population.counts["lanes"].reshape(len(replicates), len(times), COUNTED, -1)[
            ..., : len(games)
        ]

    def together(
        self,
        points: Sequence[Point],
        replicates: np.ndarray,
        times: np.ndarray,
        control: np.ndarray,
    ) -> np.ndarray:
        """Run games that fit the lanes. Returns counts of (replicate, time, quantity, game).

        A long run stops now and then, and those games that have not absorbed are packed anew.
        """
        start, end = self.first_states(points[0].game, replicates), int(times[-1])
        states = np.repeat(start[..., None], len(points), axis=2)
        counts = np.zeros((len(replicates), len(times), COUNTED, len(points)), np.int32)
        repacks = end * start.shape[1] >= _REPACK and not self.process.mutation
        active, first = np.arange(len(points)), 0
        while len(active) and not control[STOP]:
            last = min(max(16, first * 3 // 2), end) if repacks and len(active) > WIDTHS[0] else end
            low, high = np.searchsorted(times, [first, last + 1])
            stops, going = np.append(times[low:high], last), []
            for batch in np.split(active, range(LANES, len(active), LANES)):
                part = states[..., batch] if len(batch) < len(points) else states
                found = self._in_lanes(
                    [points[g] for g in batch], replicates, part, first, stops, control
                )
                states[..., batch], counts[:, low:high, :, batch] = part, found[:, :-1]
                counts[:, high:, :, batch] = found[:, -1:]
                going.append(batch[found[:, -1, _CD].any(axis=0) & (last < end)])
            control[DONE] += (len(active) - sum(map(len, going))) * len(replicates) * (end - last)
            active, first = np.concatenate(going), last
        return counts
