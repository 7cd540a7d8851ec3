"""Where a strategy dies out."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from netgames.plots.comparison import look
from netgames.plots.style import footnote, grid, key, legend, scale_of, select
from netgames.plots.words import NAMES, caption, game_title, literal, parameter_label, varied_label

_WHO = {"C": "cooperators", "D": "defectors"}


def threshold_figure(
    table: pd.DataFrame, tried: pd.DataFrame, runs: int, name: str, settings: Mapping[str, Any]
) -> Figure:
    """The equilibria that each search saw; or for several α, the thresholds against α."""
    figure, panels = grid(1, 1, 3.8, width=5.6)
    axes, family = panels[0, 0], table.game.iloc[0]
    strategy = settings["strategy"]
    who = f"players of {literal(strategy)}" if family.startswith("table:") else _WHO[strategy]
    by_alpha, handles = table.alpha.nunique() > 1, []
    for method, rows in table.groupby("method", sort=False):
        style = {"marker": ".", "linewidth": 0.8, "linestyle": "-", **look(method)}
        style["mfc"], label = "white" if method == "simulation" else style["color"], NAMES[method]
        if by_alpha:
            rows = rows.sort_values("alpha")
            axes.plot(rows.alpha, rows.threshold, **style)
            axes.vlines(rows.alpha, rows.low, rows.high, color=style["color"], linewidth=0.7)
        else:
            path, found = select(tried, method=method).sort_values("parameter"), rows.iloc[0]
            axes.plot(path.parameter, path.fraction, **style)
            if found.status == "found":
                axes.axvline(found.threshold, color=style["color"], linestyle=":", linewidth=0.8)
                axes.axvspan(found.low, found.high, color=style["color"], alpha=0.15, linewidth=0)
            label += f": {found.threshold:.4g}" if found.status == "found" else ": none in range"
        handles.append(key(label, **style))
    if by_alpha:
        axes.set(xlabel=parameter_label("", "alpha"), xscale=scale_of(table.alpha))
        axes.set_ylabel(varied_label(family))
    else:
        axes.set(xlabel=varied_label(family), ylabel=f"Equilibrium fraction of {who}")
    axes.set_title(f"{literal(game_title(family))}: where {who} die out", loc="left")
    legend(figure, handles, 3)
    over = f" over {settings['draws']:,} draws" * (settings["draws"] > 1)
    interval = f"the simulation's {'bars are' if by_alpha else 'band is'} a 95% interval"
    notes = [f"{runs:,} replicates a point{over}; {interval}"] if runs else []
    notes.append(f"dying out is falling to a fraction of {settings['cutoff']:g}")
    footnote(figure, caption(name, settings, *notes))
    return figure
