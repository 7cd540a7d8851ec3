"""Tidy rows over several settings, by seaborn: one along x, one as colours, more as panels."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from netgames.plots.comparison import SIMULATED, look
from netgames.plots.style import (
    COLOURS,
    GREY,
    LINES,
    UNIT,
    WIDTH,
    footnote,
    key,
    legend,
    scale_of,
    strategy_colours,
    title,
)
from netgames.plots.words import value_label

_MOST_PANELS, _MOST_ENTRIES = 24, 8


_OF_FIXATION = {"weak": COLOURS[1], "exact": COLOURS[0]}


@dataclass(frozen=True)
class Chart:
    """What to draw. `rows` may have `low` and `high` for error bars, and a `method`."""

    rows: pd.DataFrame
    x: str
    y: str
    others: Sequence[str]  # the further columns that vary, from colours to panels
    labels: tuple[str, str]
    kind: str = "lines"  # or dots, or histogram
    fractions: bool = False
    #: What to call a column in legends and titles, if not by its name.
    names: Mapping[str, str] = field(default_factory=dict)

    def named(self, columns: Sequence[str]) -> pd.Series:
        """For each row, its values in these columns as one text."""
        distinct = self.rows[list(columns)].drop_duplicates()
        texts = [
            ", ".join(
                filter(None, map(value_label, [self.names.get(c, c) for c in columns], values))
            )
            for values in distinct.itertuples(index=False)
        ]
        if not columns:
            return pd.Series("", self.rows.index)
        groups = self.rows.groupby(list(columns), sort=False, dropna=False).ngroup()
        return groups.map(dict(enumerate(texts)))


def _palette(rows: pd.DataFrame, by: Sequence[str]) -> dict[str, Any]:
    if list(by) == ["method"]:
        pairs = zip(rows.hue, rows.method, strict=True)
        return {hue: _OF_FIXATION.get(method) or look(method)["color"] for hue, method in pairs}
    if len(by) == 1 and rows[by[0]].dtype.kind in "iuf":
        levels = rows.sort_values(by[0]).hue.unique()
        return dict(zip(levels, sns.color_palette("viridis", len(levels) + 1), strict=False))
    levels = rows.hue.unique()
    many = len(levels) > 2 * len(COLOURS)
    colours = sns.color_palette("husl", len(levels)) if many else strategy_colours(len(levels))
    return dict(zip(levels, colours, strict=True))


def _line_style(chart: Chart, method: str, rows: pd.DataFrame) -> dict[str, Any]:
    numeric, points = chart.rows[chart.x].dtype.kind in "iuf", rows[chart.x].nunique()
    if method in LINES or method in ("weak", "exact"):
        joined = numeric and points > 1
        line = LINES.get(method, "--" if method == "weak" else "-")
        return {"linestyle": line} if joined else {"marker": "x", "linestyle": "none"}
    alone = chart.rows.method.nunique() == 1
    if points > 40:
        return {"linestyle": "-" if alone else ":", "linewidth": 1.1 if alone else 1.6}
    marker = SIMULATED.get(method, SIMULATED["simulation"])["marker"]
    line = "-" if alone and numeric else "none"
    return {"marker": marker, "linestyle": line, "linewidth": 0.7, "mfc": "white"}


def _lines(chart: Chart, rows: pd.DataFrame, axes: Axes, common: dict[str, Any]) -> None:
    for method, part in rows.groupby("method", sort=False):
        style, before = _line_style(chart, method, part), len(axes.lines)
        bars: dict[str, Any] = {"estimator": None}
        if "low" in part and part.low.notna().any():
            # seaborn draws the spread of observations, so a row becomes its value and its bounds.
            ends = [
                part.assign(**{chart.y: part[e].fillna(part[chart.y])}) for e in ("low", "high")
            ]
            part = pd.concat([part, *ends], ignore_index=True)
            bars = {"estimator": "median", "errorbar": ("pi", 100)}
            bars["err_style"] = "bars" if "marker" in style else "band"
            bars["err_kws"] = {"elinewidth": 0.7} if "marker" in style else {"linewidth": 0}
        sns.lineplot(part, x=chart.x, y=chart.y, **bars, **style, **common)
        for line in axes.lines[before:]:
            line.set(markeredgecolor=line.get_color(), markeredgewidth=0.7)


def _panel(chart: Chart, rows: pd.DataFrame, axes: Axes, palette: dict[str, Any]) -> None:
    common = {"hue": "hue", "palette": palette, "legend": False, "ax": axes}
    if chart.kind == "histogram":
        bins = {"bins": 25, "binrange": (0, 1)} if chart.fractions else {}
        sns.histplot(rows, x=chart.x, element="step", alpha=0.2, **bins, **common)
        axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
        return
    if chart.kind == "dots":
        dots = {"s": 10, "linewidth": 0, "alpha": 0.6, "rasterized": len(rows) > 500}
        sns.scatterplot(rows, x=chart.x, y=chart.y, **dots, **common)
    else:
        _lines(chart, rows, axes, common)
    values = chart.rows[chart.x]
    if values.dtype.kind in "iuf":
        long = chart.x == "generation" and values.max() > 30
        axes.set_xscale("log" if long else scale_of(values.dropna()))
        if values.dtype.kind != "f" and axes.get_xscale() == "linear":
            axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    elif sum(map(len, map(str, values.unique()))) > 30:
        axes.tick_params("x", labelrotation=30)
        pyplot.setp(axes.get_xticklabels(), ha="right", rotation_mode="anchor")
    if chart.fractions:
        axes.set_ylim(UNIT)


def _handles(chart: Chart, by: Sequence[str], palette: dict[str, Any]) -> list[Line2D]:
    """Of many colours along a range, a few stand for all."""
    methods, handles = chart.rows.groupby("method", sort=False), []
    if list(by) != ["method"] and len(palette) > 1:
        ordered = len(by) == 1 and chart.rows[by[0]].dtype.kind in "iuf"
        count = min(len(palette), _MOST_ENTRIES if ordered else 3 * _MOST_ENTRIES)
        entries = np.array(list(palette))[
            np.linspace(0, len(palette) - 1, count).round().astype(int)
        ]
        handles += [key(text, color=palette[text], linewidth=2.5) for text in entries]
    for method, rows in methods if len(methods) > 1 else ():
        text = value_label("method", method)
        handles.append(key(text, color=palette.get(text, GREY), **_line_style(chart, method, rows)))
    return handles


def _prepared(chart: Chart, colours: int) -> tuple[Chart, list[str], dict[str, Any]]:
    """With the columns `hue`, from the first so many other columns, and `panel` from the rest."""
    rows = chart.rows.reset_index(drop=True)
    rows = rows if "method" in rows else rows.assign(method="simulation")
    if chart.x == "generation" and rows.generation.max() > 30:
        rows = rows[rows.generation > 0]
    if rows[chart.x].dtype.kind == "O":
        rows = rows.assign(category=rows[chart.x].map(partial(value_label, chart.x)))
        chart = replace(chart, x="category")
    chart = replace(chart, rows=rows.replace([np.inf, -np.inf], np.nan))
    by = list(chart.others[:colours]) or ["method"]
    rows = chart.rows.assign(hue=chart.named(by), panel=chart.named(chart.others[colours:]))
    return replace(chart, rows=rows), by, _palette(rows, by)


def facets(rows: pd.DataFrame, height: float, columns: int = 3, **options: Any) -> Any:
    """seaborn's grid of the rows by their `panel`, on a figure that pyplot has let go of."""
    panels = list(rows.panel.unique()[:_MOST_PANELS])
    columns = min(len(panels), 2 if len(panels) == 4 and columns == 3 else columns)
    with pyplot.rc_context({"figure.constrained_layout.use": False}):  # seaborn sets its own.
        grid = sns.FacetGrid(rows, col="panel", col_order=panels, col_wrap=columns, **options)
    pyplot.close(grid.figure)
    grid.figure.set_size_inches(
        WIDTH if columns > 1 else 5.6, height * -(-len(panels) // columns) + 1.2
    )
    grid.figure.set_layout_engine("constrained")
    return grid.set_titles("")


def left_out(rows: pd.DataFrame) -> str:
    count = rows.panel.nunique()
    return f"the first {_MOST_PANELS} of {count} panels" if count > _MOST_PANELS else ""


def sweep_figure(chart: Chart, caption: Callable[..., str], ax: Axes | None = None) -> Figure:
    """Into `ax`, every further column goes into the colours. `caption` takes further notes."""
    chart, by, palette = _prepared(chart, 1 if ax is None else len(chart.others))
    handles = _handles(chart, by, palette)
    if ax is not None:
        _panel(chart, chart.rows, ax, palette)
        ax.set(xlabel=chart.labels[0], ylabel=chart.labels[1])
        if handles:
            ax.legend(handles=handles)
        return ax.figure.figure  # type: ignore[return-value]
    height = 2.6 if chart.rows.panel.nunique() == 1 else 2.0
    grid = facets(chart.rows, height, sharex=chart.x != "parameter")
    for place, (text, axes) in enumerate(grid.axes_dict.items()):
        _panel(chart, chart.rows[chart.rows.panel == text], axes, palette)
        if text:
            title(axes, place, text)
    grid.set_axis_labels(*chart.labels)
    if handles:
        longest = max(len(str(handle.get_label())) for handle in handles)
        legend(grid.figure, handles, max(int(15 * grid.figure.get_figwidth() / (longest + 8)), 1))
    footnote(grid.figure, caption(left_out(chart.rows)))
    return grid.figure
