"""A user's program over the released interface. It prints its results as JSON."""

import contextlib
import inspect
import io
import json
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import netgames
from netgames.cli import main
from netgames.files import read_provenance

club, drawn = nx.karate_club_graph(), "scale-free:n=100,z=4"
cycle = np.array([[0, -1, 1], [1, 0, -1], [-1, 1, 0]])
short = {"generations": 20, "replicates": 24}
levels = {"equilibria": True, **short}
tables = {
    "draws": netgames.simulate(drawn, "pd:b=1:2:2", alpha="0.5:1:2", draws=12, **levels),
    "tolerance": netgames.simulate("regular:n=200,z=4", "sg:r=0.5", tolerance=0.02, **levels),
    "weights": netgames.simulate(club, "pd:b=1.2", weights=True, zealots="hubs=1", **levels),
    "groups": netgames.simulate("lattice:side=6", "pgg:r=4", start="count=9", every=10, **short),
    "table": netgames.simulate("wheel:n=9", cycle, mutation=0.01, rule="birth-death", **levels),
    "two": netgames.simulate("star:n=9", [[3, 0], [5, 1]], self_play=True, **levels),
    "nodes": netgames.simulate(club, "sg:r=0.5", start={0: "C"}, by_node=True, **short),
    "history": pd.DataFrame(netgames.history("ring:n=8,z=2", "pd:b=1.1", generations=3)),
    "solve": netgames.solve(drawn, "pd:b=1.4", draws=3, degree_grid=1.5, generations=3),
    "copies": netgames.compare(drawn, "pd:b=1.4", copies=2, **levels),
    "phase": netgames.phase(drawn, game="pd:b=1:2:2", alpha=[0.5, 1], **short),
    "threshold": netgames.threshold({4: 1}, "sg:r=0.01:1", strategy="D", generations=200),
    "fixation": netgames.fixation("wheel:n=6", "donation:b=3,c=1", alpha=0.01, replicates=500),
    "critical": netgames.critical(club, game="pd:b=1.1", rewirings=2),
    "info": netgames.info(drawn, draws=3),
}
with tempfile.TemporaryDirectory() as folder:
    edges, out = Path(folder, "edges.csv"), Path(folder, "out.parquet")
    edges.write_text("day,a,b,gifts\n1,x,y,2\n1,y,z,3\n2,z,x,1\n")
    flags = f"--weights {edges} --columns a,b,gifts --game pd:b=1.2 --generations 4 --out {out}"
    assert main(["simulate", *flags.split()]) == 0
    tables["command"] = pd.read_parquet(out)
    assert read_provenance(out)["settings"]["generations"] == 4
    assert netgames.watch(club, "pd:b=1.2", generations=2, out=Path(folder, "run.png")) is None

offered = {}
for name in netgames.__all__:
    if inspect.isfunction(function := getattr(netgames, name)):
        parameters = inspect.signature(function).parameters.values()
        offered[name] = [f"{p.name}={p.default!r}" for p in parameters if p.default is not p.empty]
        with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
            main([name, "--help"])
        offered[name] += sorted({w for w in text.getvalue().split() if w.replace("-", "").isalpha()
                                 and w.startswith("--")})  # fmt: skip
results = {name: json.loads(table.to_json()) for name, table in tables.items()}
print(json.dumps({"offered": offered, **results}))
