"""One column of a table, stored as its distinct values and each row's place among them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


@dataclass(frozen=True, eq=False)
class Column:
    """Cell r is `values[codes[r]]`. If all are plain integers, those are `integers`, ascending."""

    codes: np.ndarray
    integers: np.ndarray | None = None
    _texts: pa.Array | None = None

    @classmethod
    def of(cls, cells: pa.ChunkedArray) -> "Column":
        if len(cells) and pc.all(pc.ascii_is_decimal(cells)).as_py():
            with suppress(pa.ArrowInvalid):  # too long for 64 bits
                column = cls._of_integers(cells.cast(pa.int64()).to_numpy())
                assert column.integers is not None
                digits = 1 + np.searchsorted(10 ** np.arange(1, 19), column.integers, "right")
                if digits @ column.counts == pc.sum(pc.binary_length(cells)).as_py():  # no 007
                    return column
        encoded = cells.dictionary_encode().combine_chunks()
        return cls(encoded.indices.to_numpy(), None, encoded.dictionary)

    @classmethod
    def _of_integers(cls, numbers: np.ndarray) -> "Column":
        if (largest := numbers.max()) > 8 * len(numbers):
            encoded = pa.array(numbers).dictionary_encode()
            integers, rank = np.unique(encoded.dictionary.to_numpy(), return_inverse=True)
            return cls(rank.astype(np.int32)[encoded.indices.to_numpy()], integers)
        seen = np.zeros(largest + 1, bool)
        seen[numbers] = True
        return cls((np.cumsum(seen, dtype=np.int32) - 1)[numbers], np.flatnonzero(seen))

    @classmethod
    def of_values(cls, a: "Column", b: "Column") -> "Column":
        """The column whose cells are the values of `a` and then those of `b`."""
        if a.integers is not None and b.integers is not None:
            return cls._of_integers(np.append(a.integers, b.integers))
        return cls.of(pa.chunked_array([a.values, b.values]))

    @cached_property
    def values(self) -> pa.Array:
        return self._texts if self.integers is None else pa.array(self.integers).cast(pa.string())

    @property
    def distinct(self) -> int:
        return len(self.values if self.integers is None else self.integers)

    @cached_property
    def counts(self) -> np.ndarray:
        return np.bincount(self.codes)

    def cell(self, row: int) -> str:
        return self.values[self.codes[row]].as_py()

    def matching(self, pattern: str) -> np.ndarray:
        """For each value, whether all of it matches."""
        return pc.match_substring_regex(self.values, f"^(?:{pattern})$").to_numpy(False)

    def among(self, words: Sequence[str]) -> np.ndarray:
        """For each value, whether it is one of these words, none of which is a number."""
        if self.integers is not None:
            return np.zeros(self.distinct, bool)
        return pc.is_in(self.values, pa.array(words, pa.string())).to_numpy(False)
