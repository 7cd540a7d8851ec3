"""Draw any of a study's figures from its folder of tables."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from netgames.config.figures import FIGURES
from netgames.files import read_provenance
from netgames.plots import cost, of_network, paper, size, transitions, variations
from netgames.plots.style import save, select

#: Each function's parameters name the tables and the options that it takes.
DRAWINGS: dict[str, Callable[..., Figure]] = {
    "comparison": of_network.comparison,
    "phase": of_network.phase,
    "nodes": of_network.nodes,
    "replicates": of_network.replicates,
    "fixation": of_network.fixation,
    "topology": variations.topology,
    "sensitivity": variations.sensitivity,
    "closures": variations.closures,
    "size": size.size_figure,
    "cost": cost.cost_figure,
    "transitions": transitions.transitions,
    "figure1": paper.figure1,
    "figure2": paper.figure2,
    "figure3": paper.figure3,
}


def make_figure(results: Path, kind: str, **options: Any) -> Figure:
    """Call the kind's function with what its parameters name: options, `settings`, or tables."""
    figure = FIGURES[kind]

    def argument(name: str) -> Any:
        if name in (given := figure.fixed | options):
            return given[name]
        if name == "settings":
            record = read_provenance(results / "degrees.parquet")
            return record["settings"] | {"own_model": record.get("model")}
        if name in options.get("absent", ()):
            return pd.DataFrame()
        table = pd.read_parquet(results / f"{name}.parquet")
        if figure.for_each_network:
            return select(table, network=options["network"], **options["size"])
        return table if name == "cost" else select(table, n=options["n"])

    function = DRAWINGS[figure.drawing]
    return function(*map(argument, inspect.signature(function).parameters))


def draw(results: Path, paths: list[str], **options: Any) -> None:
    save(lambda: make_figure(results, **options), *paths)
