"""The look that all figures share, and how they are saved."""

from collections.abc import Callable, Iterable
from itertools import cycle
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib as mpl
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from netgames.files import FilePath, atomic
from netgames.model.theories import THEORIES

WIDTH = 7.2  # inches: two journal columns
GREY = "0.35"
COLOURS = [sns.color_palette("colorblind")[i] for i in (0, 3, 2, 4, 1, 9, 5, 7)]
MARKERS = "os^Dv<>P"
LINES = {name: theory.line for name, theory in THEORIES.items()}
METHOD_COLOURS = dict(zip(THEORIES, cycle(COLOURS[i] for i in (0, 2, 1, 3, 5, 6)), strict=False))
NAMES = {
    "simulation": "Simulation",
    "rewired": "Simulation, rewired",
    **{name: theory.label for name, theory in THEORIES.items()},
    "regular": "Random regular",
    "scale-free": "Scale-free",
    "ring": "Ring lattice",
    "barabasi-albert": "Barabási–Albert",
    "pd": "prisoner's dilemma",
    "sg": "snowdrift",
}
PARAMETERS = {"pd": "Temptation $b$", "sg": "Cost-to-benefit ratio $r$"}
COOPERATORS = "Fraction of cooperators"
UNIT = (-0.03, 1.03)


def literal(text: str) -> str:
    """A user's text, made to print as typed."""
    return "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")


def series_look(place: int) -> dict[str, Any]:
    """The colour and marker of the series at this place in a legend."""
    return {"color": COLOURS[place % len(COLOURS)], "marker": MARKERS[place % len(MARKERS)]}


def grid(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(options.pop("width", WIDTH), height))
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def title(axes: Axes, place: int, text: str) -> None:
    """A panel's letter and title."""
    axes.set_title(rf"$\bf{{{ascii_lowercase[place % 26]}}}$  {text}", loc="left")


def markers(axes: Axes, rows: pd.DataFrame, x: str = "parameter", **style: Any) -> None:
    """Simulation means with one standard error."""
    rows = rows.sort_values(x)
    style = {"marker": "o", "mfc": "white", "linestyle": "none", "zorder": 3, **style}
    axes.errorbar(rows[x], rows.cooperators, rows.cooperators_se.fillna(0), elinewidth=0.7, **style)


def curve(axes: Axes, rows: pd.DataFrame, x: str = "parameter", **style: Any) -> None:
    rows = rows.sort_values(x)
    axes.plot(rows[x], rows.cooperators, **style)


def key(label: str, **style: Any) -> Line2D:
    """A legend entry: a marker if the style has one and no line, else a line."""
    plain = {"linestyle": "none", "mfc": "white"} if "marker" in style else {}
    return Line2D([], [], label=label, **{"color": GREY, **plain, **style})


def legend(figure: Figure, handles: list[Line2D], columns: int = 7) -> None:
    figure.legend(handles=handles, loc="outside upper center", ncols=min(len(handles), columns))


def footnote(figure: Figure, text: str) -> None:
    figure.supxlabel(text, color=GREY)


def sample_size(rows: pd.DataFrame) -> str:
    """The replicates behind the simulated points among `rows`."""
    counts = sorted(set(rows.replicates[rows.replicates > 0]))
    return " or ".join(f"{count:,}" for count in counts) + " replicates a point"


def save(draw: Callable[[], Figure], *paths: FilePath) -> None:
    """Draw in the project's style, and write the figure in the format of each path's ending."""
    with mpl.rc_context(fname=Path(__file__).with_name("matplotlibrc")):
        figure = draw()
        for path in paths:
            kind = Path(path).suffix[1:].lower()
            undated = {"CreationDate": None} if kind == "pdf" else None
            with atomic(path) as partial:
                figure.savefig(partial, format=kind, metadata=undated)


def select(table: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    """The rows whose columns have these values."""
    for column, value in wanted.items():
        table = table[table[column] == value]
    return table


def panels(axes: Any, networks: Iterable[str]) -> Iterable[tuple[int, Axes, str, str]]:
    """Label a grid with a row for each network and a column for each game, and yield its panels."""
    for row, network in enumerate(networks):
        axes[row, 0].set_ylabel(COOPERATORS)
        for column, game in enumerate(PARAMETERS):
            axes[row, column].set(ylim=UNIT, xlabel=PARAMETERS[game])
            yield 2 * row + column, axes[row, column], network, game
