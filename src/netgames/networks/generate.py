"""Generated networks, named like `regular:n=10000,z=4`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from netgames import limits
from netgames.errors import InputError, check_choice, check_integer, check_number
from netgames.model.specs import parse_number, parse_settings, show_number
from netgames.networks.graph import Network, check_size

FAMILIES = ("regular", "ring", "scale-free", "barabasi-albert", "erdos-renyi", "lattice")
#: Families that are one degree sequence with many wirings. The others are a single graph.
ENSEMBLES = ("regular", "scale-free", "erdos-renyi")


@dataclass(frozen=True)
class Recipe:
    """A family of graphs with `n` nodes of mean degree `z`."""

    family: str
    n: int
    z: float

    @classmethod
    def parse(cls, spec: str) -> "Recipe":
        """Read and check a specification.

        >>> Recipe.parse("lattice:side=10")
        Recipe(family='lattice', n=100, z=4)
        """
        family = spec.partition(":")[0].strip()
        check_choice("network family", family, FAMILIES)
        keys, example = (["side"], "side=100") if family == "lattice" else (["n", "z"], "n=100,z=4")
        settings = parse_settings(spec, keys, f"{family}:{example}")
        if missing := [key for key in keys if key not in settings]:
            raise InputError(f"{spec!r} lacks {', '.join(missing)}; write {family}:{example}")
        values = {key: parse_number(text, repr(spec)) for key, text in settings.items()}
        if family == "lattice":
            side = check_integer(f"{spec!r}: side", values["side"], 3, int(limits.NODES**0.5))
            return cls(family, side**2, 4)
        n = check_integer(f"{spec!r}: n", values["n"], 2, limits.NODES)
        if family == "erdos-renyi":
            z = check_number(f"{spec!r}: z", values["z"], 0, n - 1)
        else:
            z = check_integer(f"{spec!r}: z", values["z"], 1, n - 1)
        if family == "regular" and n * z % 2:
            raise InputError(f"{spec!r}: n·z is odd, but every edge has two ends; make n or z even")
        if family in ("ring", "scale-free", "barabasi-albert") and z % 2:
            raise InputError(f"{spec!r}: z is odd, but each node adds z/2 links; make z even")
        check_size(n, n * z / 2, repr(spec))
        return cls(family, n, z)

    def __str__(self) -> str:
        if self.family == "lattice":
            return f"lattice:side={round(self.n**0.5)}"
        return f"{self.family}:n={self.n},z={show_number(self.z)}"

    def wirings(self, seed: int) -> Callable[[int], Network]:
        """A function from a wiring's number to its graph. All wirings have the same degrees."""
        from netgames.compiler.randomness import stream
        from netgames.networks.wiring import attach, rewire

        n, z = self.n, int(self.z)
        if self.family == "lattice":
            base = _lattice(round(n**0.5))
        elif self.family == "erdos-renyi":
            base = _erdos_renyi(n, round(n * self.z / 2), int(stream(seed, str(self))))
        elif self.family in ("regular", "ring"):
            base = _ring(n, z)
        else:
            base = Network.from_pairs(n, attach(n, z // 2, stream(seed, "attach", n, z)))
        if self.family not in ENSEMBLES:
            return lambda wiring: base
        return lambda wiring: rewire(base, stream(seed, str(self), wiring))


def _ring(n: int, z: int) -> Network:
    """Each node joined to its z nearest on a circle; for odd z, the last is the one opposite."""
    steps = np.append(np.arange(1, z // 2 + 1), np.full(z % 2, n // 2))
    nodes = np.repeat(np.arange(n), len(steps))
    pairs = np.stack([nodes, (nodes + np.tile(steps, n)) % n], axis=1)
    return Network(n, Network.from_pairs(n, pairs).edges)


def _lattice(side: int) -> Network:
    grid = np.arange(side**2).reshape(side, side)
    pairs = [np.stack([grid, np.roll(grid, 1, axis)], axis=-1) for axis in (0, 1)]
    return Network.from_pairs(side**2, pairs)


def _erdos_renyi(n: int, edges: int, key: int) -> Network:
    """G(n, m): pair number c joins node c mod n to the node c // n + 1 further round a circle."""
    codes = np.random.default_rng(key).choice(n * (n - 1) // 2, edges, replace=False)
    step, node = np.divmod(codes, n)
    return Network.from_pairs(n, np.stack([node, (node + step + 1) % n], axis=1))
