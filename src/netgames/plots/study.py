"""Draw any of a study's figures from its folder of tables."""

import inspect
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from netgames.config.figures import FIGURES
from netgames.files import read_provenance
from netgames.plots.style import save, select


def make_figure(results: Path, kind: str, **options: Any) -> Figure:
    """Call the kind's function with what its parameters name: options, `settings`, or tables."""
    figure = FIGURES[kind]

    def argument(name: str) -> Any:
        if name in (given := figure.fixed | options):
            return given[name]
        if name == "settings":
            return read_provenance(results / "degrees.parquet")["settings"]
        if name in options.get("absent", ()):
            return pd.DataFrame()
        table = pd.read_parquet(results / f"{name}.parquet")
        if figure.for_each_network:
            return select(table, network=options["network"], **options["size"])
        return table if name == "cost" else select(table, n=options["n"])

    function = resolve_name(f"netgames.plots.{figure.draw}")
    return function(*map(argument, inspect.signature(function).parameters))


def draw(results: Path, paths: list[str], **options: Any) -> None:
    save(lambda: make_figure(results, **options), *paths)
