"""Simulation beside the theories, on one network."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netgames.plots.style import (
    COOPERATORS,
    LINES,
    METHOD_COLOURS,
    NAMES,
    UNIT,
    curve,
    footnote,
    grid,
    key,
    legend,
    literal,
    markers,
    sample_size,
    select,
    title,
)

_COLUMNS = 3
_MOST_PANELS = 12
_SIMULATED = {
    "simulation": {"color": "black", "marker": "o"},
    "rewired": {"color": "0.5", "marker": "s"},
}


def _thinned(rows: pd.DataFrame) -> pd.DataFrame:
    """About eight generations a decade, so that markers do not pile up."""
    return rows[~np.ceil(8 * np.log10(rows.generation)).duplicated(keep="last")]


def _draw(values: Axes, errors: Axes, rows: pd.DataFrame, x: str) -> None:
    actual = select(rows, method="simulation").set_index(x).cooperators
    for method, part in rows.groupby("method", sort=False):
        part = _thinned(part) if x == "generation" and method in _SIMULATED else part
        error = part.assign(cooperators=part.cooperators - part[x].map(actual))
        for axes, shown in (values, part), (errors, error):
            if method in _SIMULATED:
                markers(axes, shown, x, **_SIMULATED[method])
            else:
                curve(axes, shown, x, color=METHOD_COLOURS[method], linestyle=LINES[method])
    values.set_ylim(UNIT)
    if actual.empty:
        errors.text(0.5, 0.5, "no simulation", ha="center", transform=errors.transAxes)


def comparison_figure(equilibria: pd.DataFrame, trajectories: pd.DataFrame, name: str) -> Figure:
    """A panel for each family of games: its equilibria, or if it is one game, its trajectory."""
    families = list(equilibria.groupby("family", sort=False))
    shown = families[:_MOST_PANELS]
    columns = min(len(shown), _COLUMNS)
    rows = -(-len(shown) // columns)
    width = 5.6 if columns == 1 else 7.2
    figure, axes = grid(
        2 * rows, columns, 3.4 * rows + 0.7, height_ratios=[2, 1] * rows, width=width
    )
    for place in range(rows * columns):
        top = 2 * (place // columns)
        values, errors = axes[top : top + 2, place % columns]
        if place >= len(shown):
            values.set_axis_off()
            errors.set_axis_off()
            continue
        family, table = shown[place]
        errors.sharex(values)
        values.tick_params(labelbottom=False)
        if table.spec.nunique() > 1:
            _draw(values, errors, table, "parameter")
            errors.set_xlabel(next(k for k in family.split(":")[1].split(",") if "=" not in k))
        else:
            family = table.spec.iloc[0]
            path = select(trajectories, spec=family)
            _draw(values, errors, path[path.generation > 0], "generation")
            errors.set(xlabel="Generation", xscale="log" if path.generation.max() else "linear")
        title(values, place, family)
        if place % columns == 0:
            values.set_ylabel(COOPERATORS)
            errors.set_ylabel("Less simulation")
    handles = [
        key(NAMES[m], **(_SIMULATED.get(m) or {"color": METHOD_COLOURS[m], "linestyle": LINES[m]}))
        for m in equilibria.method.unique()
    ]
    legend(figure, handles, 3 if columns == 1 else 6)
    notes = [literal(name)]
    if equilibria.replicates.any():
        notes.append(f"{sample_size(equilibria)}; bars are ± 1 standard error")
    if len(families) > len(shown):
        notes.append(f"the first {len(shown)} of {len(families)} families of games")
    footnote(figure, "\n".join(notes))
    return figure


def of_study(equilibria: pd.DataFrame, edges: pd.DataFrame, title: str) -> Figure:
    return comparison_figure(equilibria, edges, title)
