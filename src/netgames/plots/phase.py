"""Phase diagrams over two parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netgames.plots.style import footnote, grid, scale_of, select, title
from netgames.plots.words import (
    COOPERATORS,
    NAMES,
    caption,
    game_title,
    literal,
    parameter_label,
    sample_size,
)


def _edges(centres: pd.Index) -> np.ndarray:
    """The borders of cells around these values, halfway between them on the axis's scale."""
    log = scale_of(centres) == "log"
    x = np.log(centres.to_numpy()) if log else centres.to_numpy()
    step = np.diff(x) if len(x) > 1 else np.ones(1)
    borders = np.concatenate([x[:1] - step[0] / 2, x[:-1] + np.diff(x) / 2, x[-1:] + step[-1] / 2])
    return np.exp(borders) if log else borders


def _has_four_dilemmas(rows: pd.DataFrame, plane: list[str]) -> bool:
    return (
        plane == ["T", "S"]
        and rows.game.str.fullmatch("matrix:R=1,.*,P=0").all()
        and rows["T"].min() < 1 < rows["T"].max()
        and rows.S.min() < 0 < rows.S.max()
    )


def _map(axes: Axes, rows: pd.DataFrame, plane: list[str], column: str, **colours: Any) -> Any:
    cells = rows.pivot(index=plane[1], columns=plane[0], values=column)
    mesh = axes.pcolormesh(_edges(cells.columns), _edges(cells.index), cells, **colours)
    mesh.set(edgecolor="face", linewidth=0.1)  # PDF viewers show seams otherwise.
    axes.set(xscale=scale_of(cells.columns), yscale=scale_of(cells.index))
    if _has_four_dilemmas(rows, plane):
        axes.axvline(1, color="0.5", linewidth=0.6)
        axes.axhline(0, color="0.5", linewidth=0.6)
    return mesh


def phase_figure(
    table: pd.DataFrame, plane: list[str], kind: str, name: str, settings: Mapping[str, Any]
) -> Figure:
    """A row for each theory: the simulation, the theory, and their difference."""
    of_table = "strategy" in table
    if of_table:  # A panel for each strategy, as if each were a method.
        table = table.assign(method=" " + table.strategy, cooperators=table.fraction)
    methods = list(table.method.unique())
    theories = [method for method in methods if method != "simulation"]
    both = 0 < len(theories) < len(methods)
    layout = [["simulation", theory, theory] for theory in theories] if both else [methods]
    if of_table:
        layout = [methods[first : first + 4] for first in range(0, len(methods), 4)]
    width = max(2.4 * len(layout[0]), 4)
    figure, axes = grid(
        len(layout), len(layout[0]), 2.5 * len(layout) + 1.3, width=width, sharey=True
    )
    limit = max(table.error.abs().max(), 0.01) if both else 0
    for row, names in enumerate(layout):
        axes[row, 0].set_ylabel(parameter_label(kind, plane[1]))
        for column, method in enumerate(names):
            panel, rows = axes[row, column], select(table, method=method)
            if both and column == 2:
                difference = _map(
                    panel, rows, plane, "error", cmap="RdBu_r", vmin=-limit, vmax=limit
                )
            else:
                level = _map(panel, rows, plane, "cooperators", cmap="viridis", vmin=0, vmax=1)
            panel.set_xlabel(parameter_label(kind, plane[0]))
            less = " − simulation" if both and column == 2 else ""
            title(
                panel, row * len(names) + column, NAMES.get(method, literal(method.strip())) + less
            )
    for spare in axes.flat[len(methods) :] if of_table else ():
        spare.set_axis_off()
    bar: dict[str, Any] = {"location": "bottom", "shrink": 0.8}
    figure.colorbar(
        level,
        ax=axes[:, :2] if both else axes,
        label="Fraction of nodes" if of_table else COOPERATORS,
        aspect=40,
        **bar,
    )
    if both:
        figure.colorbar(difference, ax=axes[:, 2], label="Theory − simulation", aspect=20, **bar)
    fixed = [
        part
        for part in table.game.iloc[0].partition(":")[2].split(",")
        if part.partition("=")[0] not in plane
    ]
    corners = (
        "clockwise from top left of (T, S) = (1, 0): harmony, snowdrift, prisoner's dilemma, "
        "stag hunt"
    )
    notes = game_title(f"{kind}:{','.join(fixed)}"), sample_size(table)
    footnote(
        figure, caption(name, settings, *notes, corners * bool(_has_four_dilemmas(table, plane)))
    )
    return figure
