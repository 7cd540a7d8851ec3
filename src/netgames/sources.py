"""Fingerprints of the code behind each stage, so that no cache or result outlives an edit."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
#: The folder that holds `workflow`, `scripts` and `envs`: inside a wheel, or the checkout's root.
PIPELINE = PACKAGE / "pipeline" if (PACKAGE / "pipeline").is_dir() else PACKAGE.parents[1]

_COMPILED = ("compiler/*.py", "model/quantities.py")
_RUNS = (
    *_COMPILED,
    "model/process.py",
    "model/games.py",
    "model/points.py",
    "model/payoff_tables.py",
    "model/schedule.py",
    "study/jobs.py",
)
_GRAPHS = ("networks/graph.py", "networks/degrees.py", "networks/store.py", "study/jobs.py")
_GENERATORS = tuple(
    f"networks/{name}.py" for name in ("builders", "ensemble", "families", "generate", "wiring")
)
_SIMULATION = (*_RUNS, "model/rules.py", "model/places.py", "simulation/*.py")
_INVASION = (*_SIMULATION, "invasion/*.py", "model/invasions.py", "study/extras.py")
_STAGES = {
    "compiled": (
        *_COMPILED,
        "simulation/*.py",
        "theory/*.py",
        "invasion/*.py",
        "networks/wiring.py",
    ),
    "generate": (*_GRAPHS, "compiler/randomness.py", *_GENERATORS),
    "read": (*_GRAPHS, "networks/load.py", "networks/formats.py", "networks/read/*.py"),
    "simulation": _SIMULATION,
    "theory": (*_RUNS, "model/theories.py", "theory/*.py"),
    "nodes": (*_SIMULATION, "analysis/nodes.py", "study/extras.py"),
    "hubs": (*_SIMULATION, "analysis/hubs.py", "study/extras.py"),
    "fixation": (*_INVASION, "analysis/invasions.py"),
    "critical": (*_INVASION, "analysis/ratios.py"),
    "tables": (
        "study/tables.py",
        "study/extras.py",
        "invasion/sampling.py",
        "study/accuracy.py",
        "analysis/outcome.py",
        "files/tables.py",
    ),
    "cost": (*_RUNS, "simulation/*.py", "theory/*.py", "study/cost.py"),
    "claims": ("claims/*.py",),
    "regeneration": ("study/regeneration.py",),
    "plots": ("plots/*.py", "plots/matplotlibrc"),
}


def source_files(stage: str) -> list[Path]:
    """The files whose contents decide what `stage` produces."""
    return sorted(path for pattern in _STAGES[stage] for path in PACKAGE.glob(pattern))


@cache
def source_digest(stage: str) -> str:
    """A short hash of `source_files(stage)`."""
    digest = hashlib.sha256()
    for path in source_files(stage):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
