"""The jobs that make a study's intermediate files, and the readers of those files."""

from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np

from netgames.errors import InputError
from netgames.files.archives import read_arrays, write_arrays
from netgames.model import Process
from netgames.model.games import parse_games
from netgames.model.points import Point, make_points
from netgames.model.schedule import Schedule
from netgames.networks.ensemble import Ensemble
from netgames.networks.formats import Reading
from netgames.networks.generate import Recipe
from netgames.networks.graph import Network
from netgames.networks.load import degrees_of, is_recipe, load_source
from netgames.networks.store import save_network, stored_degrees, stored_wiring

if TYPE_CHECKING:
    from netgames.simulation.tally import Tally


def _generated(source: str, seed: int, draws: int, wirings: int, **_: object) -> Ensemble | None:
    if not is_recipe(source):
        return None
    return Ensemble.of_recipe(Recipe.parse(source), seed, draws, wirings)


def make_network(settings: dict[str, Any], out: str) -> None:
    """Store P(k), and a file's graph. Generated graphs are quicker to make again than to keep."""
    if ensemble := _generated(**settings):
        save_network(out, ensemble.degrees, [])
    else:
        reading = Reading.of(**settings["reading"])
        loaded = load_source(settings["source"], 0, settings["largest_component"], reading)
        save_network(out, degrees_of(loaded), [loaded] if isinstance(loaded, Network) else [])


def ensemble_of(settings: dict[str, Any], network: str) -> Ensemble:
    return _generated(**settings["network"]) or Ensemble.of_graph(stored_wiring(network, 0))


def unpack(settings: dict[str, Any]) -> tuple[list[Point], Process, Schedule]:
    points = make_points(parse_games(settings["games"]), settings["alphas"])
    return points, Process(**settings["process"]), Schedule.logarithmic(settings["generations"])


def simulate_batch(
    settings: dict[str, Any], network: str, replicates: range, threads: int, out: str
) -> None:
    from netgames.simulation.run import run_replicates

    points, process, schedule = unpack(settings)
    ensemble = ensemble_of(settings, network)
    if (copies := settings["copies"]) > 1:
        ensemble = ensemble.enlarged(settings["seed"], copies, ensemble.wirings)
    tally = run_replicates(
        ensemble.graph,
        [point.game for point in points],
        process,
        schedule,
        replicates,
        seed=settings["seed"],
        alphas=[point.alpha for point in points],
        wirings=ensemble.graphs,
        groups=ensemble.groups,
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
    from netgames.theory.grid import for_theory
    from netgames.theory.integrate import integrate_all

    points, process, schedule = unpack(settings)
    degrees = for_theory(stored_degrees(network), settings["degree_grid"])
    write_arrays(out, [("values", integrate_all(degrees, points, process, method, schedule.times))])
