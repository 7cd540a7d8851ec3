"""A study's jobs besides its batches and integrations. Each makes some rows of one table."""

import json
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from netgames.analysis.experiment import Experiment, Sampling
from netgames.analysis.invasions import Invasions, fixation_table, pooled, warn_of_runs
from netgames.analysis.ratios import critical_rows
from netgames.model import Process
from netgames.model.games import parse_games
from netgames.networks.ensemble import Ensemble
from netgames.study.jobs import unpack


def nodes(settings: dict[str, Any], ensemble: Ensemble, threads: int) -> pd.DataFrame:
    """On the first graph, since nodes differ from one draw to the next."""
    from netgames.analysis.nodes import node_rows

    sampling = Sampling(settings["replicates"], settings["seed"], threads)
    rows = node_rows(Experiment(*unpack(settings)), ensemble.graph(), sampling)
    return rows.astype({"node": str}).assign(replicates=sampling.replicates)


def hubs(settings: dict[str, Any], ensemble: Ensemble, threads: int) -> pd.DataFrame:
    from netgames.analysis.hubs import hub_rows

    sampling = Sampling(settings["replicates"], settings["seed"])
    return hub_rows(Experiment(*unpack(settings)), ensemble, sampling)


def critical(settings: dict[str, Any], ensemble: Ensemble, threads: int) -> pd.DataFrame:
    process, games = Process(**settings["process"]), settings["games"]
    decided = [game for game in (parse_games(games) if games else []) if game.is_two_by_two]
    return critical_rows(ensemble, [process.rule], [process.payoff], decided, threads=threads)


def fixation(settings: dict[str, Any], ensemble: Ensemble, threads: int) -> pd.DataFrame:
    """A theory's rows, or a batch's counts. Those are kept as text, since they outgrow 64 bits."""
    points, process, _ = unpack(settings)
    invasions = Invasions(
        ensemble, points, process, settings["mutants"], threads=threads, generations=settings["cap"]
    )
    if (method := settings["method"]) == "simulation":
        counts = partial(
            invasions.counts, replicates=range(*settings["runs"]), seed=settings["seed"]
        )
        rows = [
            invasions.keys(*case, method)
            | {"counts": json.dumps(counts(*case).tolist()), "cap": invasions.cap}
            for case in invasions.cases
        ]
    else:
        rows = getattr(invasions, method)()
    ratio = {"critical_ratio": pooled(invasions.slopes).critical_ratio} if method == "weak" else {}
    return pd.DataFrame(rows).assign(neutral=invasions.neutral, **ratio)


def _joined_fixation(parts: list[pd.DataFrame]) -> pd.DataFrame:
    from netgames.invasion.sampling import estimates

    rows, batches = [], [part for part in parts if "counts" in part]
    for same in zip(*(batch.to_dict("records") for batch in batches), strict=True):
        counts = np.sum([np.array(json.loads(row.pop("counts")), object) for row in same], axis=0)
        rows.append(same[0] | estimates(counts))
    if rows:
        warn_of_runs(rows, rows[0]["cap"])
    rows += [row for part in parts if "counts" not in part for row in part.to_dict("records")]
    left_out = ("cap", "neutral")
    table = fixation_table(
        [{k: v for k, v in row.items() if k not in left_out} for row in rows], rows[0]["neutral"]
    )
    return (
        table.assign(critical_ratio=table.critical_ratio.max())
        if "critical_ratio" in table
        else table
    )


def joined(kind: str, parts: list[pd.DataFrame]) -> pd.DataFrame:
    """One case's rows, from its jobs of one kind."""
    return _joined_fixation(parts) if kind == "fixation" else parts[0]
