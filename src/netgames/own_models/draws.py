"""A world's random numbers: one stream for each run, the same whether compiled or not."""

import numpy as np

from netgames.compiler.randomness import plain_bits, random_below, random_bits, uniform
from netgames.compiler.structs import Struct


class CompiledDraws(Struct):
    def _seed_run(self, replicate: int) -> None:
        self._key, self._drawn = np.int64(random_bits(np.uint64(self._seed), replicate)), 0

    def _uniform(self) -> float:
        self._drawn += 1
        return uniform(random_bits(np.uint64(self._key), self._drawn))

    def _below(self, bound: int) -> int:
        self._drawn += 1
        return random_below(np.uint64(self._key), self._drawn, bound)


class PlainDraws(Struct):
    def _seed_run(self, replicate: int) -> None:
        self._key, self._drawn = plain_bits(self._seed, replicate), 0

    def _uniform(self) -> float:
        self._drawn += 1
        return ((plain_bits(self._key, self._drawn) >> 12) + 0.5) * 2.0**-52

    def _below(self, bound: int) -> int:
        self._drawn += 1
        return plain_bits(self._key, self._drawn) * bound >> 64
