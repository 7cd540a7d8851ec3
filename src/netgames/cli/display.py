"""Tables as a person reads them at a terminal."""

import numpy as np
import pandas as pd

from netgames.analysis.phases import plane_axes

_SHOWN_GENERATIONS = 8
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
    for values, rows in table.groupby(["method", *others], sort=False):
        grid = rows.pivot(index=y, columns=x, values="cooperators")[::-1]
        digits = 4 if min(np.diff(grid.columns), default=1) < 0.01 else 2
        grid = grid.rename(index="{:z.3g}".format, columns=f"{{:z.{digits}f}}".format)
        where = "".join(f", {key} = {v:g}" for key, v in zip(others, values[1:], strict=True))
        print(f"Equilibrium cooperation by {values[0]}{where}")
        print(grid.to_string(float_format="{:z.2f}".format), end="\n\n")


def show(command: str, table: pd.DataFrame) -> None:
    if command == "phase":
        _show_planes(table)
        return
    table = _shorten(table)
    if command == "compare":
        print("Equilibrium: the mean over the last tenth of the run.")
        points = table.groupby([key for key in ("game", "alpha") if key in table], sort=False)
        table = table.iloc[points.ngroup().argsort(kind="stable")]
    hidden = _HIDDEN + ["replicates"] * ("tolerance_met" not in table)
    table = table.drop(columns=hidden, errors="ignore").dropna(axis="columns", how="all")
    formats = {"alpha": "{:g}".format}
    print(
        table.to_string(index=False, na_rep="", float_format="{:z.4f}".format, formatters=formats)
    )
