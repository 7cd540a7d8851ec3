"""Check a fresh run against a reference run, wherever their settings match."""

from pathlib import Path

import numpy as np
import pandas as pd

from netgames.errors import InputError
from netgames.files import read_provenance
from netgames.networks.families import FAMILIES

THEORY_TOLERANCE = 1e-4
STANDARD_ERRORS = 6  # Thousands of correlated points are compared, with few replicates each.
_FLOOR = 5e-4  # where every replicate agrees and the standard error is 0
_PROCESS = ("alpha", "rho0", "update", "rule", "payoff", "mutation")
_DEGREES = {"seed": 0, "draws": 1, "degree_grid": None}  # decide the P(k) of a random family
_KEYS = ["network", "n", "z", "spec", "alpha", "method", "generation"]


def _points(folder: Path) -> tuple[pd.DataFrame, dict[str, object]]:
    """Trajectories, and equilibria as the negative of the run's length."""
    if not (folder / "equilibria.parquet").is_file():
        raise InputError(f"reference: {folder} holds no tables; name a study's results folder")
    settings = read_provenance(folder / "equilibria.parquet")["settings"]
    equilibria = pd.read_parquet(folder / "equilibria.parquet")
    parts = [
        equilibria.assign(generation=-settings["generations"]),
        pd.read_parquet(folder / "edges.parquet"),
    ]
    return pd.concat([part[[*_KEYS, "cooperators", "cooperators_se"]] for part in parts]), settings


def compare_runs(fresh: Path, reference: Path) -> pd.DataFrame:
    """A row for each point that both runs have, with its `difference`, `allowed` and `agrees`."""
    (new, ours), (old, theirs) = _points(fresh), _points(reference)
    if differing := [key for key in _PROCESS if ours[key] != theirs[key]]:
        raise InputError(f"reference: {', '.join(differing)} differs, so nothing can be compared")
    if any(ours.get(key, usual) != theirs.get(key, usual) for key, usual in _DEGREES.items()):
        drawn = [name for name, family in FAMILIES.items() if family.random_degrees]
        new = new[~new.network.str.split(":").str[0].isin(drawn)]
    both = new.merge(old, on=_KEYS, suffixes=("", "_reference"))
    if both.empty:
        raise InputError("reference: it shares no network and game with this study; add some")

    # A few replicates can agree by chance, so their error is at least what the reference implies.
    ratio = float(theirs["replicates"]) / float(ours["replicates"])  # type: ignore[arg-type]
    known = both.cooperators_se_reference.fillna(0)
    error = np.hypot(np.fmax(both.cooperators_se, known * np.sqrt(ratio)), known)
    simulated = both.method == "simulation"
    both["difference"] = both.cooperators - both.cooperators_reference
    both["allowed"] = (STANDARD_ERRORS * error + _FLOOR).where(simulated, THEORY_TOLERANCE)
    both["agrees"] = both.difference.abs() <= both.allowed
    both["scope"] = np.where(both.generation < 0, "equilibrium", "trajectory")
    return both.assign(generation=both.generation.abs())


def disagreement(table: pd.DataFrame) -> str:
    """A description of the worst points that disagree; empty if there are none."""
    wrong = table[~table.agrees]
    if wrong.empty:
        return ""
    worst = wrong.loc[(wrong.difference.abs() / wrong.allowed).nlargest(10).index]
    listing = worst[[*_KEYS, "scope", "difference", "allowed"]].to_string(index=False)
    return f"{len(wrong)} of {len(table)} points differ from the reference. The worst:\n{listing}"
