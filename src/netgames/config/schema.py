"""Every key that a config may hold, with its type, range and default."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Tag

from netgames import limits
from netgames.config.fields import alphas, choice, folder_name, listed, number, whole
from netgames.config.figures import FIGURES
from netgames.errors import InputError, suggest
from netgames.model import METHODS, PAYOFFS, RULES, UPDATES, Process
from netgames.model.games import parse_games
from netgames.model.invasions import FIXATION_METHODS, check_absorbs
from netgames.model.payoff_tables import split_spec
from netgames.model.places import is_file, parse_places
from netgames.model.points import Point, check_meaning, make_points, parse_alphas, series_of
from netgames.model.schedule import Schedule
from netgames.model.theories import outside
from netgames.networks.families import FAMILIES
from netgames.networks.formats import READABLE, Reading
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


class FileOptions(_Strict):
    """How to read network files; see `Reading`."""

    format: Annotated[str, choice(READABLE)] | None = None
    columns: str | list[str | int] | None = None
    weights: bool = False
    header: bool | None = None
    part: str | None = None


class NetworkFile(FileOptions):
    """An entry of `networks` with options of its own, which replace the sweep's."""

    file: str


def _file_or_text(entry: Any) -> str:
    return "file" if isinstance(entry, dict | NetworkFile) else "text"


Entry = Annotated[
    Annotated[str, Tag("text")] | Annotated[NetworkFile, Tag("file")], Discriminator(_file_or_text)
]


class Fixation(_Strict):
    """Runs from one mutant, at each of a sweep's points."""

    replicates: Annotated[int, whole(1, limits.REPLICATES)] = 100_000
    mutants: Annotated[list[Annotated[str, choice(["C", "D"])]], listed()] = ["C"]
    methods: Annotated[list[Annotated[str, choice(FIXATION_METHODS)]], listed()] | None = None
    generations: Annotated[int | None, whole(1, 10**12, "auto")] = None
    batch_size: Annotated[int | None, whole(1, limits.REPLICATES, "auto")] = None


def _switch(value: Any) -> Any:
    """`true` means a section with its defaults, and `false` none."""
    return ({} if value else None) if isinstance(value, bool) else value


class Sweep(FileOptions):
    """Every game on every network, by simulation and by each of `methods`."""

    networks: Annotated[list[Entry], listed(key="file")] = []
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
    self_play: bool = False
    start: str | dict[str, str] | None = None
    zealots: str | dict[str, str] | None = None
    by_node: bool = False
    hubs: bool = False
    equilibria: bool = True
    fixation: Annotated[Fixation | None, BeforeValidator(_switch)] = None
    critical: bool = False
    generations: Generations = 2000
    replicates: Annotated[int, whole(1, limits.REPLICATES)] = 100
    draws: Annotated[int, whole(1, limits.DRAWS)] = 1
    wirings: Annotated[int, whole(1, limits.WIRINGS)] = 20
    copies: Annotated[int, whole(1, limits.NODES)] = 1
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
        return [
            method
            for method in dict.fromkeys(self.methods)
            if method != "simulation" and self.equilibria
        ]

    def inputs(self) -> list[tuple[str, Reading]]:
        """Each network and how to read it. A bare family is written out for `n` and every `z`."""
        common, found = self.model_dump(include=set(FileOptions.model_fields)), []
        for entry in self.networks:
            if isinstance(entry, NetworkFile):
                found.append(
                    (entry.file, Reading.among(common | entry.model_dump(exclude_unset=True)))
                )
            elif entry in _SIZED or is_recipe(entry):
                sized = [f"{entry}:n={self.n},z={z:.15g}" for z in self.z]
                found += [
                    (str(Recipe.parse(s)), Reading())
                    for s in (sized if entry in _SIZED else [entry])
                ]
            else:
                found.append(
                    (entry, Reading() if entry.startswith(DEGREES) else Reading.among(common))
                )
        return list(dict.fromkeys(found))

    def sources(self) -> list[str]:
        return [source for source, _ in self.inputs()]

    def check(self) -> None:
        """The checks that involve more than one key."""
        if not self.networks:
            raise InputError("networks is missing; list files, or families such as regular")
        _under("networks, n and z", self.sources)
        process = _under("rule", lambda: self.process)
        plays = self.equilibria or self.fixation or self.by_node or self.hubs
        if not (plays or self.critical):
            raise InputError(
                "equilibria is false, which leaves nothing to do; add fixation or critical"
            )
        if self.critical:
            _under("critical", lambda: check_absorbs(process))
            if self.self_play:
                raise InputError("critical: the ratio is for games without self-play")
            if not (self.games or plays):
                return
        games = len(series_of(_under("games", lambda: self.points)))
        played, weighted = parse_games(self.games), any(r.weights for _, r in self.inputs())
        _under("games", lambda: check_meaning(played, process, weighted))
        if self.fixation:
            _under("fixation", lambda: check_absorbs(process, played))
        if self.hubs and (weighted or not all(game.is_two_by_two for game in played)):
            raise InputError("hubs follows 2 × 2 games without weights only; drop it, or those")
        for option in "start", "zealots":
            parse_places(option, getattr(self, option))
        for method in self.theories:
            if reason := outside(method, process, played, weighted):
                raise InputError(f"methods: {reason}; remove {method}, or set `methods: []`")
        schedule = Schedule.logarithmic(self.generations)
        key, groups = ("draws", self.draws) if self.draws > 1 else ("wirings", self.wirings)
        _under(key, lambda: schedule.check_rows(games * groups))
        _under("replicates", lambda: limits.check_sample(games, self.replicates))

    def _located(self, folder: Path) -> dict[str, Any]:
        """The keys that name files, with those that lie beside the config found there."""
        found: list[str | NetworkFile] = []
        for entry in self.networks:
            if isinstance(entry, NetworkFile):
                found.append(entry.model_copy(update={"file": _locate(entry.file, folder)}))
            else:
                # A file beside the config wins over a name without settings, such as karate.
                named = is_recipe(entry) and not (folder / entry).is_file()
                listed = entry.startswith(DEGREES) and "=" in entry
                found.append(
                    entry if entry in _SIZED or named or listed else _locate(entry, folder)
                )
        located: dict[str, Any] = {"networks": found, "games": list(self.games)}
        for place, game in enumerate(self.games):
            if game.startswith("table:"):
                path, settings = split_spec(game)
                located["games"][place] = (
                    f"table:{os.path.normpath(_locate(path, folder, 'games'))}{settings}"
                )
        for option in "start", "zealots":
            if is_file(places := getattr(self, option)):
                located[option] = _locate(places, folder, option)
        return {key: value for key, value in located.items() if key in self.model_fields_set}

    def other_files(self) -> list[str]:
        """The files that it reads, besides networks."""
        tables = [split_spec(game)[0] for game in self.games if game.startswith("table:")]
        return tables + [str(places) for places in (self.start, self.zealots) if is_file(places)]


def _locate(entry: str, folder: Path, key: str = "networks") -> str:
    path = entry.removeprefix(DEGREES)
    prefix, path = entry.removesuffix(path), os.path.expanduser(path)
    for place in folder / path, Path(path):
        if os.path.isfile(place):
            return prefix + os.path.join(".", os.path.relpath(place))
    hint = f"; for a generated network, {suggest(entry, FAMILIES)}" * (key == "networks")
    raise InputError(f"{key}: there is no file {path!r}, here or beside the config{hint}")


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

    @property
    def drawn(self) -> list[str]:
        """The kinds of figure. Unless they are listed, each thing that is computed has its own."""
        if "figures" in self.model_fields_set:
            return list(dict.fromkeys(self.figures))
        wanted = {"comparison": self.equilibria, "nodes": self.by_node, "fixation": self.fixation}
        return [kind for kind, given in wanted.items() if given]

    def sweeps(self) -> dict[str, Sweep]:
        """The main sweep under the name "", then each variation with the keys it leaves out."""
        main = Sweep.model_construct(**{key: getattr(self, key) for key in Sweep.model_fields})
        changes = {
            name: {k: getattr(v, k) for k in v.model_fields_set}
            for name, v in self.variations.items()
        }
        return {"": main} | {name: main.model_copy(update=keys) for name, keys in changes.items()}

    def beside(self, folder: Path) -> "Config":
        """This config, with its network files looked for in `folder` first."""
        variations = {
            n: v.model_copy(update=v._located(folder)) for n, v in self.variations.items()
        }
        return self.model_copy(update={**self._located(folder), "variations": variations})
