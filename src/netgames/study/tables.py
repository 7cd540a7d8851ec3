"""Gather a study's batches and integrations into its tidy tables."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from netgames.analysis.outcome import Outcome, by_strategy
from netgames.files import write_table
from netgames.files.archives import read_arrays
from netgames.model import DEGREE_CLASSES
from netgames.model.schedule import Schedule
from netgames.networks.store import stored_degrees
from netgames.sources import source_digest
from netgames.study import extras
from netgames.study.accuracy import accuracy, size_and_closure
from netgames.study.jobs import read_batch
from netgames.study.plan import Case, Plan

KEYS = ["network", "n", "z", "game", "parameter", "family", "spec", "alpha", "method"]
_PROCESS = ["rho0", "update", "rule", "payoff", "mutation"]
_EDGES = [f"{name}{part}" for name in ("cooperators", "cc", "cd", "dd") for part in ("", "_se")]


def _outcomes(plan: Plan, case: Case) -> Iterator[Outcome]:
    schedule = Schedule.logarithmic(case.sweep.generations)
    if batches := plan.batches.get(case):
        tallies = (read_batch(plan.batch_file(case, batch), batch) for batch in batches)
        total = next(tallies)
        for tally in tallies:
            total.extend(tally)
        draws = case.subject.draws if case.sweep.copies == 1 else 1  # A large graph joins several.
        yield Outcome.of_simulation(total, case.points, schedule, draws=draws)
    for method in case.sweep.theories:
        (values,) = read_arrays(plan.theory_file(case, method), "values")
        yield Outcome.of_theory(values, case.points, schedule, method)


def _network_keys(plan: Plan, case: Case) -> dict[str, object]:
    subject, path = case.subject, plan.network_file(case.subject)
    if subject.recipe:
        n, z = subject.recipe.n * case.sweep.copies, subject.recipe.z
    else:
        n = len(read_arrays(path, "counts0")[0]) if subject.has_edges else 0
        z = stored_degrees(path).mean
    return {"network": plan.labels[subject.input], "n": n, "z": float(z)}


def _keyed(frames: list[pd.DataFrame], case: Case, network: dict[str, object]) -> pd.DataFrame:
    frame = pd.concat(frames, ignore_index=True).rename(columns={"game": "spec"})
    return frame.assign(
        **network,
        game=frame.spec.map({str(game): game.kind for game in case.games}),
        family=frame.spec.map({str(game): game.family for game in case.games}),
    )


def _by_class(trajectories: pd.DataFrame) -> pd.DataFrame:
    """A row for each degree class that has nodes."""
    columns = {"all": "cooperators", **{name: name for name in reversed(DEGREE_CLASSES)}}
    parts = [
        trajectories.reindex(columns=[*KEYS, "generation", column, f"{column}_se"])
        .set_axis([*KEYS, "generation", "cooperators", "cooperators_se"], axis="columns")
        .assign(degree_class=name)
        for name, column in columns.items()
    ]
    table = pd.concat(parts, ignore_index=True).dropna(subset="cooperators")
    return table[[*KEYS, "generation", "degree_class", "cooperators", "cooperators_se"]]


def _extra_tables(plan: Plan) -> dict[str, pd.DataFrame]:
    parts = defaultdict(list)
    for case in plan.cases:
        files = defaultdict(list)
        for key, extra in case.extras.items():
            files[extra.kind].append(pd.read_parquet(plan.extra_file(key)))
        for kind, frames in files.items():
            rows, network = extras.joined(kind, frames), _network_keys(plan, case)
            rows = _keyed([rows], case, network) if "game" in rows else rows.assign(**network)
            if kind != "nodes":
                process = case.sweep.model_dump(include={"rule", "payoff"})
                rows = rows.assign(variation=case.variation, **process)
            first = [name for name in ["variation", *KEYS] if name in rows]
            parts[kind].append(rows[[*first, *(name for name in rows if name not in first)]])
    return {kind: by_strategy(pd.concat(rows, ignore_index=True)) for kind, rows in parts.items()}


def build_tables(plan: Plan) -> dict[str, pd.DataFrame]:
    equilibria, trajectories, degrees = [], [], []
    for case in plan.cases:
        outcomes, network = list(_outcomes(plan, case)), _network_keys(plan, case)
        if not case.variation:
            stored = stored_degrees(plan.network_file(case.subject))
            degrees.append(pd.DataFrame({**network, "k": stored.k.astype(np.int64), "P": stored.P}))
        if not outcomes:
            continue
        extra = {
            "variation": case.variation,
            **case.sweep.model_dump(include={*_PROCESS, "copies"}),
        }
        equilibria.append(_keyed([o.equilibria() for o in outcomes], case, network).assign(**extra))
        if not case.variation:
            trajectories.append(_keyed([o.trajectories(True) for o in outcomes], case, network))

    further = _extra_tables(plan) | {"degrees": pd.concat(degrees)}
    if not equilibria:
        return further
    levels, series = pd.concat(equilibria, ignore_index=True), pd.concat(trajectories)
    if "strategy" in levels:
        series = series.reindex(columns=series.columns.union(["strategy"], sort=False))
        first = {"strategies": (levels, ["variation", *KEYS]), "strategy_paths": (series, KEYS)}
        for name, (table, keys) in first.items():
            rows = by_strategy(table[table.strategy.notna()]).drop(
                columns="copies", errors="ignore"
            )
            further[name] = rows[[*keys, *(column for column in rows if column not in keys)]]
        levels, series = levels[levels.strategy.isna()], series[series.strategy.isna()]
    values = ["cooperators", "cooperators_se", "replicates", "drift"]
    values += [column for column in ("draw_sd", "draws") if column in levels]
    along = [*KEYS, "generation", *_EDGES, *["draw_sd"] * ("draw_sd" in series)]
    tables = {
        "equilibria": levels.loc[levels.variation == "", KEYS + values],
        "degree_classes": _by_class(series),
        "edges": series.reindex(columns=along),
        "variations": levels.loc[levels.variation != "", ["variation", *KEYS, *_PROCESS, *values]],
    }
    if len(enlarged := levels[levels.copies > 1]):
        tables["variations"] = tables["variations"].assign(
            copies=levels.copies[levels.variation != ""]
        )
        tables["size"] = size_and_closure(tables["equilibria"], enlarged)
    return {**tables, **further, "accuracy": accuracy(tables["equilibria"], tables["edges"])}


def write_tables(plan: Plan) -> None:
    provenance = {
        "settings": plan.table_settings(),
        "seed": plan.config.seed,
        "code": {stage: source_digest(stage) for stage in ("generate", "simulation", "theory")},
    }
    for name, table in build_tables(plan).items():
        write_table(table, f"{plan.results}/{name}.parquet", provenance)
