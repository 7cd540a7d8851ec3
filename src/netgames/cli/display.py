"""Tables as a person reads them at a terminal."""

import numpy as np
import pandas as pd

from netgames.analysis.phases import plane_axes
from netgames.model.invasions import in_words
from netgames.networks.read.found import printable

_SHOWN_GENERATIONS, _SHOWN_NODES = 8, 30
_HIDDEN = ["parameter", "draws", "cc_se", "cd_se", "dd_se"]


def _shorten(table: pd.DataFrame) -> pd.DataFrame:
    """A few generations of one game, or the last generation of several."""
    if "generation" not in table:
        return table
    times = table.generation.unique()
    if table.game.nunique() > 1 or ("alpha" in table and table.alpha.nunique() > 1):
        return table[table.generation == times[-1]]
    if len(times) <= 2 * _SHOWN_GENERATIONS:
        return table
    marks = np.searchsorted(times, 10 ** np.arange(_SHOWN_GENERATIONS)).clip(max=len(times) - 1)
    return table[table.generation.isin([0, *times[marks], times[-1]])]


def _show_planes(table: pd.DataFrame) -> None:
    x, y, *others = plane_axes(table)
    others += ["strategy"] * ("strategy" in table)
    for values, rows in table.groupby(["method", *others], sort=False):
        grid = rows.pivot(
            index=y, columns=x, values="fraction" if "strategy" in table else "cooperators"
        )[::-1]
        digits = 4 if min(np.diff(grid.columns), default=1) < 0.01 else 2
        grid = grid.rename(index="{:z.3g}".format, columns=f"{{:z.{digits}f}}".format)
        where = "".join(f", {key} = {v}" for key, v in zip(others, values[1:], strict=True))
        what = "fraction" if "strategy" in table else "cooperation"
        print(f"Equilibrium {what} by {values[0]}{where}")
        print(grid.to_string(float_format="{:z.2f}".format), end="\n\n")


def _show_fixation(table: pd.DataFrame) -> None:
    points = table.groupby([key for key in ("game", "alpha", "mutant") if key in table], sort=False)
    table = table.iloc[points.ngroup().argsort(kind="stable")]
    print(f"Neutral drift: {table.neutral.iloc[0]:.6g}. Times are generations, of runs that fixed.")
    if "critical_ratio" in table:
        print(f"Weak selection favours cooperation {in_words(table.critical_ratio.iloc[0])}.")
    table = table.assign(over_neutral=table.probability / table.neutral)
    hidden = ["parameter", "neutral", "critical_ratio", "fixed"]
    if "fixed" in table:
        simulated = table.method == "simulation"
        runs = table[["replicates", "unfinished"]].astype(str).where(simulated, "")
        hidden += ["unfinished"] * (not table.unfinished.any())
        hidden += ["probability_low", "probability_high"] * int(
            table.probability_se[simulated].notna().all()
        )
        table = table.assign(**runs)
    _print(table.drop(columns=hidden, errors="ignore"), "{:.5g}")


def _print(table: pd.DataFrame, numbers: str) -> None:
    errors = {name: "{:.2g}".format for name in table if name.endswith("_se") and "g" in numbers}
    formats = {"alpha": "{:g}".format} | errors
    table = table.dropna(axis="columns", how="all")
    print(table.to_string(index=False, na_rep="", float_format=numbers.format, formatters=formats))


_OWN_FORMS = {
    "phase": _show_planes,
    "fixation": _show_fixation,
    "critical": lambda table: _print(table, "{:.6g}"),
}


def show(command: str, table: pd.DataFrame) -> None:
    if command in _OWN_FORMS:
        _OWN_FORMS[command](table)
        return
    table = _shorten(table)
    if "node" in table and len(table) > 2 * _SHOWN_NODES:
        print(
            f"The {_SHOWN_NODES} rows of the largest degrees, of {len(table):,}; --out writes all."
        )
        table = table.nlargest(_SHOWN_NODES, "degree").sort_index()
    names = {
        key: table[key].map(printable, "ignore") for key in ("node", "strategy") if key in table
    }
    table = table.assign(**names)
    if command == "compare":
        print("Equilibrium: the mean over the last tenth of the run.")
        points = table.groupby([key for key in ("game", "alpha") if key in table], sort=False)
        table = table.iloc[points.ngroup().argsort(kind="stable")]
    hidden = _HIDDEN + ["replicates"] * ("tolerance_met" not in table)
    _print(table.drop(columns=hidden, errors="ignore"), "{:z.4f}")
