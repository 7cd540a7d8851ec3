"""The column of a table that says how strong each tie is, or whether there is one."""

import re

import numpy as np

from netgames.errors import InputError
from netgames.networks.read.body import Body
from netgames.networks.read.ends import Profile, as_flag
from netgames.networks.read.found import Found, Unclear, counted, weight_of
from netgames.networks.read.header import TIME, WEIGHT, plain
from netgames.networks.read.table import MISSING

_NO = r"[-+]?0*[.,]?0+([eE][-+]?\d+)?|0\.|(?i:false|no)"
_YES = r"(?i:true|yes)"
_TIE = re.compile(r".*(tie|linked|connected|adjacent|present|exists)|(is|has)?(edge|link)")
_IN_ATTRIBUTES = re.compile(r"[{ ]'weight': (?:np\.\w+\()?([^,})]*)")  # as networkx writes it
_WIDEST = 40


def weight_in_attributes(cell: str) -> str | None:
    """The weight in a dictionary that networkx wrote, found without running it."""
    match = _IN_ATTRIBUTES.search(cell)
    return match[1] if match else None


def _measures(body: Body, ends: tuple[int, int]) -> list[int]:
    """The other columns, less those that number the rows or give times."""
    places = []
    for place in range(min(body.width, _WIDEST)):
        name = plain(body.header.name(place))
        leading = place < min(ends) and (not name or name in ("id", "index", "unnamed0"))
        if place not in ends and not leading and not TIME.fullmatch(name):
            places.append(place)
    return places


def _lists_all_pairs(found: Found) -> bool:
    """Whether nearly every pair has a row, and none has two."""
    a, b = found.pairs.T
    left, right = (np.bincount(end, minlength=found.nodes) > 0 for end in (a, b))
    every = (
        found.nodes * (found.nodes - 1) / 2 if (left & right).any() else left.sum() * right.sum()
    )
    if len(a) < 0.9 * every or min(left.sum(), right.sum()) < 2:
        return False
    return len(np.unique(a.astype(np.int64) * found.nodes + b)) == len(a)


def _weight_column(body: Body, ends: tuple[int, int], konect: bool) -> int | None:
    places = _measures(body, ends)
    for pattern in "weights?", WEIGHT:
        if named := [p for p in places if re.fullmatch(pattern, plain(body.header.name(p)))]:
            return named[0]
    places = [place for place in places if konect or not Profile(body.column(place)).unix_times]
    if len(places) > 1 and not konect:
        numeric = [place for place in places if Profile(body.column(place)).numeric]
        if len(numeric) > 1:
            flags = [(as_flag(body, *ends, p)[0], f"column {p + 1}") for p in numeric[:6]]
            raise Unclear("several columns could be the weight", *flags)
        places = numeric
    return places[0] if places else None


def _weights(body: Body, place: int, rows: np.ndarray) -> np.ndarray | None:
    column = body.column(place)
    texts: list[str | None] = column.values.to_pylist()
    if column.matching(r"\{.*\}").all():
        texts = [weight_in_attributes(text or "") for text in texts]
        if not any(texts):
            return None
    values = np.where(column.matching(_YES), 1.0, np.where(column.matching(_NO), 0.0, np.nan))
    used, first = np.unique(column.codes[rows], return_index=True)
    for code, row in zip(used.tolist(), rows[first].tolist(), strict=True):
        if values[code] != values[code]:
            values[code] = weight_of(texts[code], f"line {body.lines[row]}")
    return values[column.codes[rows]]


def apply_ties(body: Body, found: Found, places: list[int], rows: np.ndarray, konect: bool) -> None:
    """Drop the pairs that are listed as having no tie, and read the weights if they are wanted.

    `places` are the columns of the ends, and of the weight if the user named that. `rows` are the
    rows of `body` that `found.pairs` came from.
    """
    ends, tie = (places[0], places[1]), places[2] if len(places) > 2 else None
    with_zeros = [
        place
        for place in _measures(body, ends)
        if body.column(place).matching(_NO).any()
        and (Profile(body.column(place)).numeric or body.column(place).matching(_YES).any())
    ]
    if tie is None and with_zeros and not body.reading.columns and not konect:
        named = [p for p in with_zeros if _TIE.fullmatch(plain(body.header.name(p)))]
        likely = named or with_zeros * _lists_all_pairs(found)
        if len(likely) > 1:
            flags = [as_flag(body, *ends, place) for place in likely[:6]]
            doubt = "it lists pairs without a tie too, and several columns could say which"
            raise Unclear(doubt, *flags, (as_flag(body, *ends)[0], "every row"))
        tie = likely[0] if likely else None
    if body.reading.weights:
        tie = _weight_column(body, ends, konect) if tie is None else tie
        if tie is not None:
            found.weights = _weights(body, tie, rows)
            found.how["weights"] = column_name(body, tie)
    elif tie is not None:
        column = body.column(tie)
        absent = column.matching(_NO) | column.among(("", *MISSING))
        if not (Profile(column).numeric or (absent | column.matching(_YES)).all()):
            raise InputError(f"{column_name(body, tie)} is to give the ties, but holds no numbers")
        dropped = absent[column.codes[rows]]
        found.pairs = found.pairs[~dropped]
        if dropped.any():
            rows_dropped = counted(int(dropped.sum()), "row")
            found.remarks.append(
                f"{rows_dropped} with 0 or no value in {column_name(body, tie)} taken as no tie"
            )
    elif doubtful := [
        p for p in with_zeros if body.width < 5 or WEIGHT.fullmatch(plain(body.header.name(p)))
    ]:
        flag = as_flag(body, *ends, doubtful[0])[0]
        found.remarks.append(
            f"rows with 0 in {column_name(body, doubtful[0])} kept as ties (`{flag}` drops them)"
        )


def column_name(body: Body, place: int) -> str:
    name = body.header.name(place)
    return f"column {place + 1}" + f" ({name[:40]!r})" * bool(name)
