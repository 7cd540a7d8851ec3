"""A 16-bit estimate that settles nearly every Fermi decision.

It brackets α(π_D − π_C) − logit(u) between bounds that allow for all of its own rounding. Where
the bracket holds zero, the lane kernel decides in double precision. So the screen changes how
long a decision takes, and never the decision.

Counts are shifted to the top of their bytes, and a row of 32 bytes is read as 16 words: first for
the even lanes, in the low bytes, then for the odd ones.
"""

from typing import Any, NamedTuple

import numpy as np

from netgames.compiler.jit import inline
from netgames.compiler.vector import convert, loader, view, where
from netgames.simulation.draws import BINS, LOGIT, logit_bin
from netgames.simulation.layout import LANES, ROW_CAPACITY

TERMS = 8  # columns of the array that `prepare` fills; three are padding
_K_I, _K_J, _SCALE, _BELOW, _ABOVE = range(5)
_UNKNOWN = 32767
_load = loader(LANES // 2)

_LARGEST = 32000  # what the largest payoff entry is scaled to; sums then stay within 16 bits
# π_C and π_D each have two products, rounded down by less than 1, of entries whose own rounding
# costs at most 1/4 in all. So their difference is out by less than 2.5 either way.
_SLACK = 2.5


class Screen(NamedTuple):
    """Fixed-point tables for one set of games. Level b is for degrees of at most b bits."""

    payoffs: np.ndarray  # (R S T P, even and odd lanes, word)
    level: np.ndarray  # by degree
    bounds: np.ndarray  # (level, bin of u, below and above), flattened


def make_screen(payoffs: np.ndarray, alphas: np.ndarray) -> Screen:
    """The tables for `payoffs` of shape (4, LANES). Lanes with a smaller α get smaller payoffs."""
    alpha = alphas.max()
    payoffs = payoffs * (alphas / (alpha or 1.0))
    largest = float(np.abs(payoffs).max()) or 1.0
    entries = np.round(payoffs / largest * _LARGEST).reshape(4, -1, 2)
    levels = np.arange(ROW_CAPACITY.bit_length() + 1)
    # The logits in the screen's units. Clipping leaves each on its side of every estimate.
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        edges = np.outer(_LARGEST / 2.0 ** (levels + 1), LOGIT / alpha / largest)
    edges = np.clip(np.nan_to_num(edges, nan=0.0), -32700, 32700)
    bounds = np.stack([np.floor(edges[:, :-1] - _SLACK), np.ceil(edges[:, 1:] + _SLACK)], axis=-1)
    return Screen(
        payoffs=entries.transpose(0, 2, 1).astype(np.int16, order="C"),
        level=np.array([k.bit_length() for k in range(ROW_CAPACITY + 1)], np.uint8),
        bounds=bounds.astype(np.int16).ravel(),
    )


@inline
def prepare(screen: Screen, k_i: int, k_j: int, u: np.uint64, terms: np.ndarray, b: int) -> None:
    """Write to row b of `terms` all that `estimate` needs and that no strategy affects."""
    level = screen.level[(k_i | k_j) & ROW_CAPACITY]
    scale = 128 >> level
    place = np.uint64(2 * BINS * level) + np.uint64(2) * logit_bin(u)
    above = screen.bounds[place + np.uint64(1)]
    terms[b, _K_I], terms[b, _K_J], terms[b, _SCALE] = k_i * scale, k_j * scale, scale
    terms[b, _BELOW] = screen.bounds[place]
    terms[b, _ABOVE] = np.int16(_UNKNOWN) if k_i | k_j > ROW_CAPACITY else above


@inline
def involves_hub(terms: np.ndarray, b: int) -> bool:
    """Whether a count is spread over several rows, so that `estimate` says nothing."""
    return terms[b, _ABOVE] == _UNKNOWN


@inline
def _product(counts: Any, payoffs: np.ndarray, entry: int, odd: int) -> Any:
    words = view(counts, np.int16)
    top = convert(words & -256 if odd else words << 8, np.int32)
    return convert((top * convert(_load(payoffs, 2 * entry + odd), np.int32)) >> 16, np.int16)


@inline
def _lead(payoffs: np.ndarray, n_c: Any, m_c: Any, n_d: Any, m_d: Any, odd: int) -> Any:
    pi_c = _product(n_c, payoffs, 0, odd) + _product(m_c, payoffs, 1, odd)
    pi_d = _product(n_d, payoffs, 2, odd) + _product(m_d, payoffs, 3, odd)
    return pi_d - pi_c


@inline
def _exceed(even: Any, odd: Any, bound: int) -> Any:
    low, high = where(even > bound, np.int16(0x00FF), 0), where(odd > bound, np.int16(-256), 0)
    return view(low | high, np.int8)


@inline
def estimate(payoffs: np.ndarray, mine: Any, theirs: Any, terms: np.ndarray, b: int) -> Any:
    """Bytes that are negative where the defector surely prevails, and where it may.

    They mean something only in lanes where the rows `mine` and `theirs` differ in strategy.
    """
    k_i, k_j, scale = np.int8(terms[b, _K_I]), np.int8(terms[b, _K_J]), terms[b, _SCALE]
    i_defects = mine < 0
    m_c, m_d = where(i_defects, theirs, mine), where(i_defects, mine, theirs)
    m_c = view(view(m_c & ROW_CAPACITY, np.int16) * scale, np.int8)
    m_d = view(view(m_d & ROW_CAPACITY, np.int16) * scale, np.int8)
    n_c, n_d = where(i_defects, k_j, k_i) - m_c, where(i_defects, k_i, k_j) - m_d
    even, odd = _lead(payoffs, n_c, m_c, n_d, m_d, 0), _lead(payoffs, n_c, m_c, n_d, m_d, 1)
    return _exceed(even, odd, terms[b, _ABOVE]), _exceed(even, odd, terms[b, _BELOW])
