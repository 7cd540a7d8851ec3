"""Every key that a config may hold, with its type, range and default."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict

from netgames import limits
from netgames.config.fields import alphas, choice, folder_name, listed, number, whole
from netgames.config.figures import FIGURES
from netgames.errors import InputError, suggest
from netgames.model import METHODS, PAYOFFS, RULES, UPDATES, Process
from netgames.model.games import parse_games
from netgames.model.points import Point, make_points, parse_alphas
from netgames.model.schedule import Schedule
from netgames.networks.families import FAMILIES
from netgames.networks.generate import Recipe
from netgames.networks.load import DEGREES, is_recipe

#: The families that a config may name bare, to mean its `n` and each `z`.
_SIZED = [name for name, family in FAMILIES.items() if family.keys == ["n", "z"]]

Name = Annotated[str, BeforeValidator(folder_name)]
Nodes = Annotated[int, whole(2, limits.NODES)]
Generations = Annotated[int, whole(1, limits.GENERATIONS)]
Result = TypeVar("Result")


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)


def _under(key: str, action: Callable[[], Result]) -> Result:
    try:
        return action()
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


class Sweep(_Strict):
    """Every game on every network, by simulation and by each of `methods`."""

    networks: Annotated[list[str], listed()] = []
    n: Nodes = 10_000
    z: Annotated[list[Annotated[float, number(0, limits.NODES)]], listed()] = [4.0]
    largest_component: bool = False
    games: Annotated[list[str], listed()] = []
    methods: Annotated[list[Annotated[str, choice(["simulation", *METHODS])]], listed(True)] = [
        "dame",
        "pa",
    ]
    degree_grid: Annotated[float | None, number(1, 10, "auto")] = None
    alpha: Annotated[float | list[float], BeforeValidator(alphas)] = 1.0
    rho0: Annotated[float, number(0, 1)] = 0.5
    update: Annotated[str, choice(UPDATES)] = "async"
    rule: Annotated[str, choice(RULES)] = "fermi"
    payoff: Annotated[str, choice(PAYOFFS)] = "accumulated"
    mutation: Annotated[float, number(0, 1)] = 0.0
    generations: Generations = 2000
    replicates: Annotated[int, whole(1, limits.REPLICATES)] = 100
    draws: Annotated[int, whole(1, limits.DRAWS)] = 1
    wirings: Annotated[int, whole(1, limits.WIRINGS)] = 20
    seed: Annotated[int, whole(0, limits.SEED)] = 0

    @property
    def alphas(self) -> list[float]:
        return parse_alphas(self.alpha)

    @property
    def points(self) -> list[Point]:
        return make_points(parse_games(self.games), self.alphas)

    @property
    def process(self) -> Process:
        """The process at the first α."""
        return Process.from_options(dict(self), self.alphas[0])

    @property
    def theories(self) -> list[str]:
        return [method for method in dict.fromkeys(self.methods) if method != "simulation"]

    def sources(self) -> list[str]:
        """`networks`, with each bare family written out for `n` and every `z`."""
        found = []
        for entry in self.networks:
            if entry in _SIZED:
                found += [str(Recipe.parse(f"{entry}:n={self.n},z={z:.15g}")) for z in self.z]
            else:
                found.append(str(Recipe.parse(entry)) if is_recipe(entry) else entry)
        return list(dict.fromkeys(found))

    def check(self) -> None:
        """The checks that involve more than one key."""
        if not self.networks:
            raise InputError("networks is missing; list files, or families such as regular")
        _under("networks, n and z", self.sources)
        games = len(_under("games", lambda: self.points))
        for method in self.theories:
            if reason := self.process.outside(method):
                raise InputError(f"methods: {reason}; remove {method}, or set `methods: []`")
        schedule = Schedule.logarithmic(self.generations)
        key, groups = ("draws", self.draws) if self.draws > 1 else ("wirings", self.wirings)
        _under(key, lambda: schedule.check_rows(games * groups))
        _under("replicates", lambda: limits.check_sample(games, self.replicates))

    def _located(self, folder: Path) -> dict[str, Any]:
        """`networks`, with files that lie beside the config found there."""
        found = []
        for entry in self.networks:
            path = entry.removeprefix(DEGREES)
            prefix, path = entry.removesuffix(path), os.path.expanduser(path)
            if entry in _SIZED or is_recipe(entry) or (prefix and "=" in path):
                found.append(entry)
            elif existing := [p for p in (folder / path, Path(path)) if os.path.isfile(p)]:
                found.append(prefix + os.path.join(".", os.path.relpath(existing[0])))
            else:
                raise InputError(
                    f"networks: there is no file {path!r}, here or beside the config; "
                    f"for a generated network, {suggest(entry, FAMILIES)}"
                )
        return {"networks": found} if "networks" in self.model_fields_set else {}


class Cost(_Strict):
    """The sizes at which each method is timed."""

    n: Annotated[list[Annotated[int, whole(10, limits.NODES)]], listed()]
    generations: Generations = 200


class Config(Sweep):
    """A study: its main sweep, variations on it, and what to make of them."""

    name: Name
    variations: dict[Name, Sweep] = {}
    batch_size: Annotated[int | None, whole(1, limits.REPLICATES, "auto")] = None
    figures: Annotated[list[Annotated[str, choice(FIGURES)]], listed(True)] = ["comparison"]
    figure2_b: Annotated[float, number(-limits.PAYOFF, limits.PAYOFF)] = 1.4
    figure3_b: Annotated[list[Annotated[float, number(0, limits.PAYOFF)]], listed()] = [
        1.2,
        1.4,
        1.8,
    ]
    figure3_r: Annotated[list[Annotated[float, number(0, 1)]], listed()] = [0.1, 0.3, 0.9]
    cost: Cost | None = None
    claims: bool = False
    reference: str | None = None

    def sweeps(self) -> dict[str, Sweep]:
        """The main sweep under the name "", then each variation with the keys it leaves out."""
        main = Sweep.model_construct(**{key: getattr(self, key) for key in Sweep.model_fields})
        changes = {name: v.model_dump(exclude_unset=True) for name, v in self.variations.items()}
        return {"": main} | {name: main.model_copy(update=keys) for name, keys in changes.items()}

    def beside(self, folder: Path) -> "Config":
        """This config, with its network files looked for in `folder` first."""
        variations = {
            n: v.model_copy(update=v._located(folder)) for n, v in self.variations.items()
        }
        return self.model_copy(update={**self._located(folder), "variations": variations})
