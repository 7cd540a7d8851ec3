"""`watch`: a picture of one run."""

from collections.abc import Sequence
from pathlib import Path

from netgames.analysis.nodes import film_of
from netgames.analysis.request import Request
from netgames.errors import InputError, check_integer
from netgames.files import PLOT_ENDINGS, FilePath, check_destination
from netgames.model.games import Games, parse_games
from netgames.model.places import Places
from netgames.model.schedule import Schedule
from netgames.networks.generate import Recipe
from netgames.networks.load import Source, is_recipe

#: The most nodes that can be told apart in each kind of picture, and the most edges to draw.
_NODES, _EDGES = {"lattice": 1_000_000, "ring": 10_000, "graph": 2_000}, 20_000
_FRAMES, _MOST_FRAMES = 100, 1000


def _check_size(shape: str, nodes: int, edges: float) -> None:
    if nodes > _NODES[shape] or (shape == "graph" and edges > _EDGES):
        most = f"{_NODES[shape]:,} nodes" + f" and {_EDGES:,} edges" * (shape == "graph")
        raise InputError(
            f"{nodes:,} nodes and {edges:,.0f} edges are too many to draw; the most is {most}. "
            "Watch a smaller network, or use `simulate --by-node --plot`"
        )


def watch(
    network: Source,
    game: Games,
    *,
    out: FilePath,
    replicate: int = 0,
    generations: int = 100,
    every: int | None = None,
    alpha: float = 1.0,
    rho0: float = 0.5,
    update: str = "async",
    rule: str = "fermi",
    payoff: str = "accumulated",
    mutation: float = 0.0,
    self_play: bool = False,
    start: Places = None,
    zealots: Places = None,
    seed: int = 0,
    largest_component: bool = False,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: bool = False,
    header: bool | None = None,
    part: str | None = None,
    progress: bool = False,
) -> None:
    """Draw one run beside its time course: a lattice as pixels, a ring against time, or a graph.

    Parameters
    ----------
    out
        A ``.gif`` for an animation, or a ``.png``, ``.pdf`` or ``.svg`` for a row of snapshots.
    every
        Generations between frames. By default there are about 100 frames.

    The other parameters are those of `history`.
    """
    options = dict(locals())
    check_destination(out, (".gif", *PLOT_ENDINGS))
    recipe = Recipe.parse(str(network)) if is_recipe(network) else None
    shape = recipe.family if recipe and recipe.family in _NODES else "graph"
    if recipe:
        _check_size(shape, recipe.n, recipe.n * recipe.z / 2)
    request = Request("watch", options, parse_games(game))
    graph = request.ensemble.graph()
    _check_size(shape, graph.nodes, len(graph.edges))
    length = Schedule.regular(generations, None).generations
    animated = Path(out).suffix.lower() == ".gif"
    frames = _FRAMES if animated or graph.nodes > 100_000 else _MOST_FRAMES
    step = (
        max(-(-length // frames), 1) if every is None else check_integer("every", every, 1, 2**62)
    )
    if length > step * _MOST_FRAMES:
        raise InputError(f"that makes over {_MOST_FRAMES:,} frames; raise `every`")
    times = Schedule.regular(length, step).recorded
    film = film_of(request, replicate, times)

    from netgames.plots.population import Run, draw_run

    draw_run(Run(graph, shape, request.games[0], times, film), *request.about(), out)
