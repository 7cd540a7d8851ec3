"""Phase diagrams: seaborn's heat maps over two settings."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netgames.columns import plane_columns
from netgames.plots.style import footnote, grid, title
from netgames.plots.words import game_title, literal, parameter_label, sample_size, value_label

_MOST_ROWS, _TICKS = 8, 6
_CORNERS = (
    "clockwise from top left of (T, S) = (1, 0): harmony, snowdrift, prisoner's dilemma, stag hunt"
)


def _has_four_dilemmas(rows: pd.DataFrame, plane: list[str]) -> bool:
    return bool(
        plane == ["T", "S"]
        and rows.game.str.fullmatch("matrix:R=1,.*,P=0").all()
        and rows["T"].min() < 1 < rows["T"].max()
        and rows.S.min() < 0 < rows.S.max()
    )


def _place(value: float, cells: pd.Index) -> float:
    """Where a value lies along a heat map's axis, on which each cell is 1 wide."""
    return float(np.interp(value, cells, np.arange(len(cells)) + 0.5))


def _map(axes: Axes, rows: pd.DataFrame, plane: list[str], column: str, **colours: Any) -> Any:
    cells = rows.pivot(index=plane[1], columns=plane[0], values=column)
    sns.heatmap(cells, ax=axes, cbar=False, xticklabels=False, yticklabels=False, **colours)
    axes.invert_yaxis()
    kind = rows.game.iloc[0].partition(":")[0]
    for axis, values in (axes.xaxis, cells.columns), (axes.yaxis, cells.index):
        numeric = values.dtype.kind in "iuf"
        marks = np.arange(0, len(values), -(-len(values) // _TICKS) if numeric else 1)
        digits = 3 if numeric and len({f"{x:.3g}" for x in values}) == len(values) else 5
        texts = [
            f"{x:z.{digits}g}" if isinstance(x, float) else literal(str(x)) for x in values[marks]
        ]
        axis.set_ticks(marks + 0.5, [text.replace("-", "−") if numeric else text for text in texts])
        axis.set_label_text(parameter_label(kind, values.name))
    axes.tick_params(labelrotation=0)
    if _has_four_dilemmas(rows, plane):
        axes.axvline(_place(1, cells.columns), color="0.5", linewidth=0.6)
        axes.axhline(_place(0, cells.index), color="0.5", linewidth=0.6)
    mesh = axes.collections[-1]
    mesh.set(edgecolor="face", linewidth=0.1)  # PDF viewers show seams otherwise.
    return mesh


def _layout(
    table: pd.DataFrame, further: list[str], column: str
) -> list[list[tuple[str, pd.DataFrame, str]]]:
    """Rows of panels, each with its title, its rows and the column that it shows."""
    lines = []
    for values, part in (
        table.groupby(further, sort=False, dropna=False) if further else [((), table)]
    ):
        where = "".join(f", {text}" for text in map(value_label, further, values) if text)
        methods = dict(list(part.groupby("method", sort=False)))
        panels = {
            m: (value_label("method", m) + where, rows, column) for m, rows in methods.items()
        }
        if "simulation" in methods and len(methods) > 1 and column == "cooperators":
            for name in list(methods)[1:]:
                less = f"{value_label('method', name)} − simulation", methods[name], "error"
                lines.append([panels["simulation"], panels[name], less])
        else:
            lines.append(list(panels.values()))
    if len(lines[0]) > 1:
        return lines
    columns = 2 if len(lines) == 4 else 3
    return [[line[0] for line in lines[i : i + columns]] for i in range(0, len(lines), columns)]


def phase_figure(
    table: pd.DataFrame, column: str, label: str, caption: Callable[..., str], ax: Axes | None
) -> Figure:
    """A row for each theory: the simulation, the theory, and their difference.

    Axes that are given take the first panel.
    """
    x, y, *further = plane_columns(table.drop(columns=["spec", "family"]))
    plane, lines = [x, y], _layout(table, further + ["strategy"] * ("strategy" in table), column)
    low, high = (0, 1) if column == "cooperators" else table[column].agg(["min", "max"])
    levels = {"cmap": "viridis", "vmin": low, "vmax": high}
    if ax is not None:
        heading, rows, _ = lines[0][0]
        ax.figure.colorbar(_map(ax, rows, plane, column, **levels), ax=ax, label=label)
        ax.set_title(heading)
        return ax.figure.figure  # type: ignore[return-value]
    shown, columns = lines[:_MOST_ROWS], len(lines[0])
    figure, axes = grid(len(shown), columns, 2.4 * len(shown) + 1.4, width=max(2.4 * columns, 4))
    limit = max(table.error.abs().max(), 0.01)
    looks = {column: levels, "error": {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit}}
    meshes, panels = {}, [panel for line in shown for panel in line]
    for place, (heading, rows, values) in enumerate(panels):
        meshes[values] = _map(axes.flat[place], rows, plane, values, **looks[values])
        title(axes.flat[place], place, heading)
        if place % columns:
            axes.flat[place].set(ylabel="", yticklabels=[])
    for spare in axes.flat[len(panels) :]:
        spare.set_axis_off()
    bar: dict[str, Any] = {"location": "bottom", "shrink": 0.8}
    beside = axes[:, :2] if len(meshes) > 1 else axes
    figure.colorbar(meshes[column], ax=beside, label=label, aspect=40, **bar)
    if len(meshes) > 1:
        figure.colorbar(
            meshes["error"], ax=axes[:, 2], label="Theory − simulation", aspect=20, **bar
        )
    kind, _, keys = table.game.iloc[0].partition(":")
    fixed = [part for part in keys.split(",") if part.partition("=")[0] not in (x, y, *further)]
    notes = [game_title(f"{kind}:{','.join(fixed)}"), sample_size(table)]
    if _has_four_dilemmas(table, plane):
        notes.append(_CORNERS)
    if len(shown) < len(lines):
        notes.append(f"the first {len(shown)} of {len(lines)} rows of panels")
    footnote(figure, caption(*notes))
    return figure
