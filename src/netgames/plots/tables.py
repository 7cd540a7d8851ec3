"""The figure of any table: its command's own where that fits, and otherwise seaborn's."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netgames.errors import InputError
from netgames.plots.charts import chart_of, result_column, result_label, swept_columns
from netgames.plots.comparison import comparison_figure
from netgames.plots.fixation import fixation_figure
from netgames.plots.nodes import node_figure
from netgames.plots.phase import phase_figure
from netgames.plots.sweeps import Chart, sweep_figure
from netgames.plots.threshold import threshold_figure
from netgames.plots.tidy import tidy
from netgames.plots.words import about, caption, game_title, sample_size


def _own_figure(
    rows: pd.DataFrame, paths: pd.DataFrame | None, record: Mapping[str, Any]
) -> Figure | None:
    """These have room for the games and α, and for no other setting."""
    (name, settings), swept = about(record), swept_columns(rows)
    if set(swept) - {"alpha"} or not {"method", "spec"} <= set(rows):
        return None
    if "threshold" in rows:
        if not record.get("tried"):
            return None
        runs = f"{settings['replicates']:,} replicates; shaded: 95% interval"
        text = caption(name, settings, runs if "simulation" in record["tried"] else "")
        return threshold_figure(rows, record["tried"], settings["strategy"], text)
    rows = rows if "alpha" in rows else rows.assign(alpha=0.0)
    if "mutant" in rows:
        return fixation_figure(rows, name, settings)
    if "node" in rows:
        return node_figure(rows, name, settings)
    games = rows.groupby("family").spec.nunique()
    if {"replicate", "degree_class"} & set(rows) or "cooperators" not in rows:
        return None
    if "generation" in rows:
        fits = not swept and games.max() == 1
        return comparison_figure(rows, rows, name, settings) if fits else None
    fits = games.max() == 1 if swept else games.min() > 1 or paths is not None
    if "drift" not in rows or not fits:
        return None
    return comparison_figure(rows, rows[:0] if paths is None else tidy(paths), name, settings)


def _notes(chart: Chart) -> list[str]:
    rows = chart.rows
    bars = "low" in rows and rows.low.notna().any()
    meaning = "95% intervals" if chart.y == "threshold" else "± 1 standard error"
    return [
        "equilibria are means over the last tenth" if "drift" in rows else "",
        "a value for each run" if "replicate" in rows else sample_size(rows),
        f"bars and bands: {meaning}" if bars else "",
    ]


def table_figure(
    table: pd.DataFrame,
    ax: Axes | None = None,
    show: str | None = None,
    paths: pd.DataFrame | None = None,
) -> Figure:
    """`paths` are the trajectories behind a table of equilibria, for games that have no range."""
    if table.empty:
        raise InputError("the table has no rows to draw")
    record = table.attrs.get("netgames", {})
    rows, text = tidy(table), partial(caption, *about(record))
    lone = paths is not None and rows.spec.nunique() == 1
    column = result_column(tidy(paths) if lone else rows, show)
    if {"error", "drift"} <= set(table) and "parameter" not in table:
        return phase_figure(rows, column, result_label(rows, column), text, ax)
    if ax is None and show is None and (figure := _own_figure(rows, paths, record)):
        return figure
    chart = chart_of(tidy(paths) if lone else rows, column)
    games = chart.rows.get("family" if "parameter" in (chart.x, *chart.others) else "spec")
    game = game_title(games.iloc[0]) if games is not None and games.nunique() == 1 else ""
    return sweep_figure(chart, partial(text, game, *_notes(chart)), ax)
