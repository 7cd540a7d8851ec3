"""What each command does with its options, and how it shows the result."""

import inspect
import json
import os
import sys
from typing import Any

import netgames
from netgames.errors import InputError
from netgames.files import check_destination, write_table
from netgames.files.tables import write_csv
from netgames.networks.formats import Reading


def dispatch(options: dict[str, Any]) -> None:
    command = options.pop("command")
    if command == "init":
        from netgames.study.scaffold import init

        init(options["folder"])
        return
    _spare_inputs(options)
    if command == "watch":
        netgames.watch(**options, progress=True)
    elif command == "info":
        _info(options.pop("network"), options.pop("json", False), options)
    else:
        _analyse(command, options)


def _spare_inputs(options: dict[str, Any]) -> None:
    """Refuse to write over a file that is read."""
    games = options.get("game", [])
    tables = [
        g.removeprefix("table:").split(",")[0]
        for g in ([games] if isinstance(games, str) else games)
    ]
    inputs = [
        options["network"].removeprefix("degrees:"),
        *tables,
        *map(options.get, ("start", "zealots")),
    ]
    for path in filter(None, map(options.get, ("out", "plot"))):
        for source in filter(None, inputs):
            if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
                raise InputError(f"{path!r} is itself an input; name another file")


def _info(network: str, as_json: bool, options: dict[str, Any]) -> None:
    from netgames.networks.load import load_ensemble, need_graph
    from netgames.networks.read.found import printable
    from netgames.networks.structure import describe_draws

    drawing = {
        key: options[key] for key in ("draws", "seed", "largest_component") if key in options
    }
    ensemble = need_graph(load_ensemble(network, **drawing, reading=Reading.among(options)))
    facts, reading = describe_draws(ensemble), ensemble.graph().reading
    if as_json:
        print(json.dumps(facts | ({"reading": reading} if reading else {}), indent=2))
        return
    for name, value in facts.items():
        if not name.endswith("_sd"):
            text = f"{value:z.{6 if value >= 1000 else 4}g}" if isinstance(value, float) else value
            spread = f"  (SD {sd:.2g})" if (sd := facts.get(f"{name}_sd")) else ""
            print(f"{name:<24}{'undefined' if value is None else text}{spread}")
    for name, value in reading.items():
        text = ", ".join(map(" – ".join, value)) if name == "first_edges" else printable(value)
        print(f"{name:<24}{text}")


def _analyse(command: str, options: dict[str, Any]) -> None:
    out = options.pop("out", None)
    if out not in (None, "-"):
        check_destination(out, (".parquet", ".csv"))
    if command == "compare" and not out:
        options["equilibria"] = True

    function = getattr(netgames, command)
    table = function(**options, progress=True)
    if out == "-":
        write_csv(table, sys.stdout)
        sys.stdout.flush()
    elif out:
        write_table(table, out, {"command": command, "settings": _settings(function, options)})
    else:
        from netgames.cli.display import show

        show(command, table)


def _settings(function: Any, options: dict[str, Any]) -> dict[str, Any]:
    """All that decided a result, defaults included."""
    from netgames.analysis.request import replicates_for

    parameters = inspect.signature(function).parameters.values()
    settings = {p.name: p.default for p in parameters if p.default is not p.empty} | options
    if "replicates" in settings:
        settings["replicates"] = replicates_for(function.__name__, settings)
    return {k: v for k, v in settings.items() if k not in ("progress", "threads", "plot")}
