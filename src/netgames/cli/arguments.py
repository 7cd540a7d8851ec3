"""The command line's grammar. An option that is left out takes the Python function's default."""

import argparse
import re
from typing import Any, NoReturn

from netgames import __version__
from netgames.errors import InputError
from netgames.model import METHODS, PAYOFFS, RULES, UPDATES
from netgames.model.invasions import FIXATION_METHODS
from netgames.networks.formats import READABLE

_NOTATION = """\
NETWORK  a file (edge list, matrix, GML, GraphML, Pajek and more; see --format), or
         regular:n=10000,z=4 (also ring, scale-free, barabasi-albert, erdos-renyi),
         power-law:n=10000,gamma=2.5,kmin=2, watts-strogatz:n=1000,z=4,p=0.1,
         lattice:side=100 (,neighbours=3, 4, 6 or 8), complete:n=50, star, wheel, karate, or
         for theory alone degrees:2=0.7,6=0.3 or degrees:FILE
G        pd:b=1.4, sg:r=0.3, donation:b=3,c=1, matrix:R=1,S=-0.2,T=1.3,P=0, dilemma:r=0.02,
         pgg:r=4, constant:r=1.1 or table:FILE;
         any value may be a range start:stop:count, as in pd:b=1:2:11
"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter,
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
            **settings,
        )
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that --S -1:1:9 is a value

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def integer(text: str) -> int:
    """A whole number, also if written like 1e4."""
    try:
        return int(text)
    except ValueError:
        if float(text).is_integer():
            return int(float(text))
        raise


def alpha(text: str) -> float | str:
    """A number, or a range for the function to read."""
    return text if ":" in text else float(text)


def yes_or_no(text: str) -> bool:
    return bool(["no", "yes"].index(text))


def _add_reading(command: _Parser) -> None:
    add = command.add_argument_group(
        "reading a file; `netgames info` shows how it is read"
    ).add_argument
    add("--format", choices=READABLE, metavar="NAME", help=", ".join(READABLE))
    add(
        "--columns", metavar="A,B", help="the ends, by name or number from 1; a third is the weight"
    )
    add("--weights", action="store_true", help="use the weights of the edges")
    add("--header", type=yes_or_no, metavar="yes|no", help="whether the first row is a header")
    add("--part", metavar="NAME", help="which file of an archive, sheet or array")


def _add_process(command: _Parser, generations: int) -> None:
    add = command.add_argument_group("the process").add_argument
    add("--alpha", type=alpha, help="intensity of selection, 1/K (1); may be a range")
    add("--rho0", type=float, help="chance that a node starts as a cooperator (0.5)")
    add("--generations", type=integer, help=f"length of a run ({generations})")
    add("--update", choices=UPDATES, help="update order (async); sync is simulation only")
    add("--rule", choices=RULES, help="update rule (fermi); the others are simulation only")
    add("--payoff", choices=PAYOFFS, help="sum or mean over a node's games (accumulated)")
    add("--mutation", type=float, metavar="MU", help="chance of a random strategy instead (0)")
    add("--self-play", action="store_true", help="each node also plays itself")
    places = "count=K or hubs=K cooperators (or add ,strategy=D), or a file of node,strategy"
    add("--start", metavar="WHO", help=places)
    add("--zealots", metavar="WHO", help="nodes that never change, given in the same ways")


def _add_model(command: _Parser, generations: int) -> None:
    _add_process(command, generations)
    _add_outputs(command)


def _add_outputs(command: _Parser, plot: bool = True) -> None:
    command.add_argument("--out", metavar="FILE", help=".parquet, .csv, or - for CSV on stdout")
    if plot:
        command.add_argument("--plot", metavar="FILE", help="draw to a .pdf, .png or .svg")


def _add_series(command: _Parser) -> None:
    add = command.add_argument
    add("--game", action="append", required=True, metavar="G", help="may be repeated")
    add("--every", type=integer, metavar="K", help="record each K-th generation and the last (1)")
    add("--equilibria", action="store_true", help="a row a game: the mean of the last tenth")
    add("--by-degree", action="store_true", help="add the cooperation of each degree class")
    _add_model(command, 1000)


def _add_sampling(command: _Parser, replicates: int, most: str = "10000") -> None:
    add = command.add_argument
    if most:
        until = f"run until each standard error is this small; --replicates is the most ({most})"
        add("--tolerance", type=float, metavar="SE", help=until)
    add("--replicates", type=integer, metavar="R", help=f"runs of each game ({replicates})")
    add("--threads", type=integer, metavar="N", help="default: all available cores")


def _add_fixation(command: _Parser) -> None:
    add = command.add_argument
    add("--game", action="append", required=True, metavar="G", help="may be repeated")
    add("--method", action="append", choices=FIXATION_METHODS, help="(all that apply)")
    add("--mutant", action="append", metavar="C|D", help="may be repeated (C)")
    add("--node", metavar="NAME", help="where the mutant appears (a random node)")
    add("--alpha", type=alpha, help="intensity of selection (1); may be a range")
    add("--rule", choices=RULES, metavar="RULE", help="fermi, death-birth or birth-death (fermi)")
    add("--payoff", choices=PAYOFFS, help="sum or mean over a node's games (accumulated)")
    add("--self-play", action="store_true", help="each node also plays itself")
    add("--generations", type=integer, help="where a run is unfinished (100 N, at least 10000)")
    for refused, kind in ("--mutation", float), ("--zealots", str), ("--update", str):
        add(refused, type=kind, help=argparse.SUPPRESS)  # so that the refusal can say why
    _add_sampling(command, 100_000, most="1e7")
    _add_outputs(command)


def _add_critical(command: _Parser) -> None:
    add = command.add_argument
    add(
        "--rule",
        action="append",
        choices=RULES,
        metavar="RULE",
        help="fermi, death-birth or birth-death (all)",
    )
    add("--payoff", action="append", choices=PAYOFFS, help="may be repeated (both)")
    add("--game", action="append", metavar="G", help="say whom weak selection favours in it")
    add("--rewirings", type=integer, help="add the ratio of random graphs with these degrees (0)")
    add("--threads", type=integer, metavar="N", help="default: all available cores")
    _add_outputs(command, plot=False)


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="netgames",
        description="Does cooperation survive on this network? Simulation beside theory.",
        epilog=_NOTATION,
    )
    parser.add_argument("--version", action="version", version=f"netgames {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def on_network(
        name: str, purpose: str, methods: tuple[str, ...] = (), usual: str = "", draws: bool = True
    ) -> Any:
        command = commands.add_parser(name, help=purpose, description=purpose, epilog=_NOTATION)
        add = command.add_argument
        add("network", metavar="NETWORK")
        add("--seed", type=integer, metavar="S", help="of the runs and generated networks (0)")
        if draws:
            add("--draws", type=integer, metavar="D", help="average over D random networks (1)")
        add("--largest-component", action="store_true", help="drop all other nodes")
        _add_reading(command)
        if methods:
            add("--method", action="append", choices=methods, help=f"may be repeated ({usual})")
            grid = "of the theories' degrees above 20; 1 keeps all (1.1 for wide distributions)"
            add("--degree-grid", type=float, metavar="RATIO", help=grid)
        return command

    _add_series(on_network("solve", "integrate a theory", METHODS, "dame"))

    simulate = on_network("simulate", "simulate, with standard errors")
    _add_series(simulate)
    _add_sampling(simulate, 100)
    each = "a row a node and game: its cooperation and payoff over the last tenth"
    simulate.add_argument("--by-node", action="store_true", help=each)

    compare = on_network("compare", "simulation beside the theories", METHODS, "all that apply")
    _add_series(compare)
    _add_sampling(compare, 100)
    compare.add_argument("--rewirings", type=integer, help="degree-preserving rewirings (10)")
    larger = "also simulate on C times the nodes, to tell size from closure"
    compare.add_argument("--copies", type=integer, metavar="C", help=larger)

    either = ("simulation", *METHODS), "simulation and dame"
    phase = on_network("phase", "equilibrium cooperation over two parameters", *either)
    ranges = "with two ranges, or one and a range of --alpha (default: the T-S plane)"
    phase.add_argument("--game", action="append", metavar="G", help=ranges)
    phase.add_argument("--T", metavar="RANGE", help="temptation (0:2:16)")
    phase.add_argument("--S", metavar="RANGE", help="sucker's payoff (-1:1:16)")
    _add_model(phase, 1000)
    _add_sampling(phase, 20)

    threshold = on_network("threshold", "where cooperators or defectors die out", *either)
    threshold.add_argument("--game", required=True, metavar="G", help="a range, like pd:b=1:2")
    threshold.add_argument("--strategy", help="who dies out: C, D, or one of a table (C)")
    threshold.add_argument("--cutoff", type=float, help="fraction that counts as extinct (0.001)")
    _add_model(threshold, 5000)
    _add_sampling(threshold, 20, most="")

    _add_fixation(on_network("fixation", "the chance that one mutant takes over"))
    _add_critical(on_network("critical", "the b/c above which weak selection favours cooperation"))

    watch = on_network("watch", "draw one run of the population", draws=False)
    watch.add_argument("--game", required=True, metavar="G")
    picture = ".gif for an animation; .png, .pdf or .svg for snapshots"
    watch.add_argument("--out", required=True, metavar="FILE", help=picture)
    watch.add_argument("--every", type=integer, metavar="K", help="generations between frames")
    watch.add_argument(
        "--replicate", type=integer, metavar="R", help="which of simulate's runs (0)"
    )
    _add_process(watch, 100)

    info = on_network("info", "a network's size and structure")
    info.add_argument("--json", action="store_true", help="print JSON")

    init = commands.add_parser("init", help="write a new study into a folder")
    init.add_argument("folder", metavar="DIR")
    commands.add_parser(
        "run",
        help="run the study in this folder; --brief prints less, and other options go to Snakemake",
    )
    return parser
