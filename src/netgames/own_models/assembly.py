"""Put a world together from the parts that a network, a process and a game call for."""

from functools import partial
from typing import Any

import numpy as np

from netgames.compiler.structs import Struct
from netgames.errors import InputError
from netgames.model import Process
from netgames.model.points import Point
from netgames.model.rules import UPDATE_RULES
from netgames.networks.graph import Network
from netgames.own_models.draws import CompiledDraws, PlainDraws
from netgames.own_models.games import OwnPayoff, game_part
from netgames.own_models.links import Full, Graphs
from netgames.own_models.machine import Machine, Task, class_of, local_fields
from netgames.own_models.model import NO_MODEL, Model
from netgames.own_models.rules import CHOICES, OwnChance, OwnUpdate
from netgames.own_models.world import TURNS, Shared, World


def _read_only(array: np.ndarray) -> np.ndarray:
    view = array.view()
    view.flags.writeable = False
    return view


def _variable_fields(model: Model, nodes: int, links: int) -> dict[str, Any]:
    """All are views of `_values`: the shared ones, then the plain ones, and then the arrays."""
    order = sorted(model.variables, key=lambda name: np.ndim(model.variables[name]) > 0)
    starts = {
        name: np.broadcast_to(x := model.variables[name], (nodes, *np.shape(x))) for name in order
    }
    first = np.concatenate(
        [list(model.shared.values()), *(start.ravel() for start in starts.values())]
    )
    values, link_values = first.copy(), np.zeros((len(model.link_variables), links))
    shared, *parts, _ = np.split(
        values, np.cumsum([len(model.shared), *(x.size for x in starts.values())])
    )
    return {
        "shared": Shared(model.shared, shared),
        **{name: part.reshape(starts[name].shape) for name, part in zip(order, parts, strict=True)},
        **dict(zip(model.link_variables, link_values, strict=True)),
        "_values": values,
        "_first_values": first,
        "_value_count": len(values),
        "_shared_count": len(model.shared),
        "_plain": len(model.plain_variables),
        "_link_values": link_values,
        "_link_starts": np.array(list(model.link_variables.values()), float),
        "_link_variables": len(model.link_variables),
    }


class Worlds:
    """The worlds of one process on one network."""

    def __init__(self, network: Network, process: Process, key: int) -> None:
        self.model, self.process, self.key = process.model or NO_MODEL, process, int(key)
        self.graphs = Graphs(network, self.model.changes_links)
        if network.snapshots and self.model.changes_links:
            raise InputError("the snapshots and the model would both change the links; drop one")

    def _parts(self) -> list[type[Struct]]:
        functions, found = self.model.functions, list[type[Struct]]()
        for name, part in ("payoff", OwnPayoff), ("update", OwnUpdate), ("chance", OwnChance):
            found += [part] if name in functions else []
        if self.model.uses_rule:
            found.append(CHOICES[UPDATE_RULES[self.process.rule]])
        return [*found, *self.graphs.parts]

    def _build(self, point: Point, task: type[Task], fields: dict[str, Any], plain: bool) -> Struct:
        model, process, nodes = self.model, self.process, self.graphs.nodes
        game, known, of_game = game_part(point.game, self.graphs.is_weighted)
        count, graph = len(point.game.strategies), self.graphs.fields()
        parts = [task, *self._parts(), game, PlainDraws if plain else CompiledDraws, World]
        options = {
            "_sync": process.update == "sync",
            "_mutation": float(process.mutation),
            "_has_zealots": process.zealots is not None,
            "_averaged": process.payoff == "averaged",
            "_self_play": int(process.self_play),
        }
        constants = {
            "_STRATEGIES": count,
            "_IN_GAME": known,
            "_HAS_OPTIONS": any(options.values()),
            "_ASKS_PAYOFFS": "payoff" in model.mentions,
        }
        plays, around = np.zeros(nodes, np.int8), np.zeros(nodes * count, np.int32)
        if "chance" in model.functions:
            fields = fields | local_fields(model, point.alpha, count, around, plain)
        return class_of(model, "World", parts, plain, **constants)(
            nodes=nodes,
            generation=0,
            alpha=float(point.alpha),
            strategy=_read_only(plays),
            _plays=plays,
            _around=around,
            _totals=np.zeros(count, np.int64),
            _zealot=np.zeros(nodes, np.int8),
            _noted=np.zeros(nodes, np.int8),
            _scratch=np.zeros(nodes),
            _listed_array=_read_only(graph["_listed"]),
            _turns=np.zeros(2 * TURNS, np.uint32),
            _ready_for=-1,
            _ready=0,
            _parent=0,
            _seed=self.key,
            _key=0,
            _drawn=0,
            **options,
            **graph,
            **of_game,
            **model.values,
            **_variable_fields(model, nodes, graph["_link_room"]),
            **fields,
        )

    def machine(self, point: Point, task: type[Task], fields: dict[str, Any]) -> Machine:
        return Machine(
            self.model, partial(self._build, point, task, fields), self.process.no_compile
        )

    def run(self, machine: Machine, pause: int = -1) -> None:
        """`Machine.run`, with more room for edges whenever that runs out."""
        while True:
            try:
                machine.run(pause, passing=(Full,))
                return
            except Full:
                self.graphs.grow(machine["_link_room"] // 2)
                machine.restart(machine["_run"])
