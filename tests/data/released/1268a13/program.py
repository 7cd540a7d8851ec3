"""A user's program over the released interface. It prints its results as JSON."""

import json

import netgames
from netgames import Game, Network

graph = netgames.load_network("scale-free:n=200,z=4", seed=3)
ring = Network.from_pairs(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])
short = {"generations": 20, "replicates": 6}
tables = {
    "simulate": netgames.simulate(graph, "pd:b=1:2:3", every=10, by_degree=True, **short),
    "rule": netgames.simulate(ring, Game("sg", (0.3,)), rule="best", update="sync", **short),
    "solve": netgames.solve({2: 0.7, 6: 0.3}, "sg:r=0.5", method=["dame", "pa"], equilibria=True),
    "states": netgames.solve_states({3: 1}, "pd:b=1.2", generations=2),
    "compare": netgames.compare(graph, "donation:b=9,c=1", rewirings=2, equilibria=True, **short),
    "info": netgames.info(graph),
    "phase": netgames.phase(graph, T="0:2:2", S="-1:1:2", **short),
    "threshold": netgames.threshold(
        "regular:n=100,z=4", "pd:b=0.5:2", method="simulation", **short
    ),
}
print(json.dumps({name: json.loads(table.to_json()) for name, table in tables.items()}))
