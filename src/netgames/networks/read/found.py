"""What a reader returns, and how it refuses."""

import math
import re
import shlex
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from netgames.errors import InputError
from netgames.networks.formats import FORMATS


@dataclass
class Found:
    """Edges as a source lists them: `pairs` of node numbers, with any loops and repeats."""

    nodes: int
    pairs: Any
    directed: bool = False
    weighted: bool = False  # It has weights or other columns, whether or not they were read.
    names: Any = None
    weights: Any = None  # one for each pair, if they were asked for
    is_matrix: bool = False  # so (i, j) and (j, i) are one edge, not a repeat
    remarks: list[str] = field(default_factory=list)
    how: dict[str, str] = field(default_factory=dict)  # the format, the columns, …


def refuse(line: int, problem: str) -> InputError:
    return InputError(f"line {line}: {problem}")


class Unclear(InputError):
    """More than one reading remains. Each is a format's name, or a flag and what it would mean."""

    def __init__(self, doubt: str, *readings: str | tuple[str, str]) -> None:
        self.formats = [reading for reading in readings if isinstance(reading, str)]
        choices = [
            (f"--format {r}", FORMATS[r].label) if isinstance(r, str) else r for r in readings
        ]
        listed = "; or ".join(f"`{flag}` for {meaning}" for flag, meaning in choices)
        super().__init__(f"{doubt}. Say which reading is right: {listed}" if choices else doubt)


def choose_part(kind: str, names: Sequence[str], likely: Sequence[str], asked: str | None) -> str:
    """The part that was `asked` for, or else the one `likely` one."""
    if asked is not None and asked not in names:
        raise InputError(f"it has no {kind} {shown(asked)}; it has {listing(names)}")
    if asked is not None or len(likely) == 1:
        return likely[0] if asked is None else asked
    if not names:
        raise InputError(f"it has no {kind} that could be a network")
    choices = [
        (f"--part {shlex.quote(printable(name))}", f"that {kind}") for name in likely or names
    ]
    raise Unclear(f"it has {len(choices)} {kind}s that could be the network", *choices[:8])


def printable(text: object) -> str:
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


def shown(text: object) -> str:
    """A piece of the file, short and safe to print."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(names: Sequence[object]) -> str:
    return ", ".join(map(shown, names[:12])) + ", …" * (len(names) > 12)


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"


def weight_of(text: object, where: str) -> float:
    """A weight, from a number or its text. 0 is allowed, and means no tie."""
    if text is None or text == "":
        raise InputError(f"{where}: an edge has no weight; give it one, or drop --weights")
    try:
        weight = float(str(text).replace(",", ".").replace("−", "-"))
    except ValueError:
        weight = math.nan
    if not 0 <= weight < math.inf or "_" in str(text):
        kind = "negative" if weight < 0 else "missing or not a finite number"
        raise InputError(f"{where}: the weight {shown(text)} is {kind}; weights must be positive")
    return weight


def best_names(ids: Sequence[str], labels: Sequence[str | None]) -> Sequence[Any]:
    """The labels, if they tell all nodes apart and the ids are mere numbers; otherwise the ids."""
    usable = all(labels) and len(set(labels)) == len(ids)
    return labels if usable and all(re.fullmatch(r"n?-?\d+", name) for name in ids) else ids


class Collector:
    """Gathers a graph whose nodes have names. If it is `strict`, each must be declared, once."""

    def __init__(self, strict: bool = True) -> None:
        self.directed = False
        self.labels: dict[str, str] = {}
        self._strict = strict
        self._numbers: dict[str, int] = {}
        self._awaited: dict[str, str] = {}  # ids that an edge named first, and where
        self._pairs = array("q")
        self._weights: list[tuple[object, str]] = []

    def node(self, name: str | None, where: str) -> None:
        if name is None:
            raise InputError(f"{where}: a node has no id; give it one")
        if name in self._numbers and self._awaited.pop(name, None) is None and self._strict:
            raise InputError(f"{where}: two nodes have the id {shown(name)}; make the ids distinct")
        self._numbers.setdefault(name, len(self._numbers))

    def edge(
        self, source: str | None, target: str | None, where: str, weight: object = None
    ) -> None:
        for name in source, target:
            if name is None:
                raise InputError(f"{where}: an edge lacks its source or target; give both")
            if name not in self._numbers and self._strict:
                self._awaited[name] = where
            self._pairs.append(self._numbers.setdefault(name, len(self._numbers)))
        self._weights.append((weight, where))

    def finish(self, weights: bool, default: object = None) -> Found:
        """`default` is the weight that the format gives an edge that has none."""
        for name, where in self._awaited.items():
            raise InputError(
                f"{where}: an edge ends at {shown(name)}, which is no node; declare it"
            )
        ids = list(self._numbers)
        weighted = any(weight is not None for weight, _ in self._weights)
        found = Found(len(ids), self._pairs, self.directed, weighted)
        found.names = best_names(ids, [self.labels.get(name) for name in ids])
        if weights and weighted:
            found.weights = [weight_of(default if w is None else w, at) for w, at in self._weights]
        return found
