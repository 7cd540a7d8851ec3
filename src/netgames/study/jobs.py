"""The jobs that make a study's intermediate files, and the readers of those files."""

from dataclasses import fields
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from netgames.errors import InputError
from netgames.files.archives import read_arrays, write_arrays
from netgames.model import Process
from netgames.model.games import Game, parse_games
from netgames.model.schedule import Schedule
from netgames.networks.generate import Recipe
from netgames.networks.graph import Network
from netgames.networks.load import degrees_of, is_recipe, load_source
from netgames.networks.store import save_network, stored_degrees, stored_wiring

if TYPE_CHECKING:
    from netgames.simulation.tally import Tally


def make_network(settings: dict[str, Any], out: str) -> None:
    if is_recipe(settings["source"]):
        wiring = Recipe.parse(settings["source"]).wirings(settings["seed"])
        save_network(out, degrees_of(wiring(0)), map(wiring, range(settings["wirings"])))
    else:
        loaded = load_source(settings["source"], largest_component=settings["largest_component"])
        save_network(out, degrees_of(loaded), [loaded] if isinstance(loaded, Network) else [])


def _unpack(settings: dict[str, Any]) -> tuple[list[Game], Process, Schedule]:
    schedule = Schedule.logarithmic(settings["generations"])
    return parse_games(settings["games"]), Process(**settings["process"]), schedule


def simulate_batch(
    settings: dict[str, Any], network: str, replicates: range, threads: int, out: str
) -> None:
    from netgames.simulation.run import run_replicates

    tally = run_replicates(
        partial(stored_wiring, network),
        *_unpack(settings),
        replicates,
        seed=settings["seed"],
        wirings=settings["wirings"],
        threads=threads,
    )
    write_arrays(out, vars(tally).items())


def read_batch(path: str, replicates: range) -> "Tally":
    """The tally in `path`, which must be whole and of exactly these replicates."""
    from netgames.simulation.tally import Tally

    tally = Tally(*read_arrays(path, *(field.name for field in fields(Tally))))
    if not np.array_equal(tally.replicates, replicates):
        raise InputError(
            f"{path} holds other replicates than its name says; delete it and run again"
        )
    return tally


def solve_theory(settings: dict[str, Any], network: str, method: str, out: str) -> None:
    from netgames.theory.classes import make_classes
    from netgames.theory.integrate import integrate

    games, process, schedule = _unpack(settings)
    classes = make_classes(stored_degrees(network))
    values = [integrate(classes, game, process, method, schedule.times) for game in games]
    write_arrays(out, [("values", np.array(values))])
