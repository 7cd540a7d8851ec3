"""Files of groups: a group on each row, a two-mode list or matrix, and HIF."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from netgames.errors import InputError
from netgames.files.messages import counted, refuse, shown
from netgames.files.rows import MISSING, Row, is_number, is_whole, plain, plain_number
from netgames.networks.read.declarations import konect_kind
from netgames.networks.read.edge_list import read_edge_list
from netgames.networks.read.header import Header, find_columns
from netgames.networks.read.listed_edges import ListedEdges, Unclear
from netgames.networks.read.lists import group_rows, has_header
from netgames.networks.read.matrix import read_two_mode
from netgames.networks.read.names import in_natural_order
from netgames.networks.reading import Reading

_GROUP = re.compile(r"(hyper)?(group|edge|team|event|committee|club|paper|simplex)s?(id|name|no)?")
_AS_ROWS = "--format groups", "a group on each row"


def _listed(pairs: Sequence[tuple[str, Any]], others: Iterable[str] = ()) -> ListedEdges:
    """From each membership's node and group. `others` are further nodes."""
    texts = list(dict.fromkeys([*(node for node, _ in pairs), *others]))
    numbers, names = in_natural_order(pa.array(texts, pa.string()))
    node_of = dict(zip(texts, numbers.tolist(), strict=True))
    groups = {group: n for n, group in enumerate(dict.fromkeys(g for _, g in pairs), len(names))}
    ends = [(node_of[node], groups[group]) for node, group in pairs]
    found = ListedEdges(len(names) + len(groups), ends, first_mode=len(names), are_groups=True)
    found.names = [*map(str, names), *map(str, groups)]
    return found


def _hif_name(entry: Any, key: str, place: int) -> str:
    name = entry.get(key) if isinstance(entry, dict) else None
    if isinstance(name, bool) or not isinstance(name, str | int | float):
        raise InputError(f"entry {place} of this HIF lacks its {key}; give text or a number")
    return str(name)


def read_hif(data: dict[str, Any]) -> ListedEdges:
    """The Hypergraph Interchange Format, once it is parsed."""
    incidences, nodes = data["incidences"], data.get("nodes", [])
    if not (isinstance(incidences, list) and isinstance(nodes, list)):
        raise InputError("in HIF, `incidences` and `nodes` are lists")
    pairs = [
        (_hif_name(entry, "node", place), _hif_name(entry, "edge", place))
        for place, entry in enumerate(incidences, 1)
    ]
    found = _listed(pairs, [_hif_name(entry, "node", n) for n, entry in enumerate(nodes, 1)])
    edges = data["edges"] if isinstance(data.get("edges"), list) else []
    found.directed = data.get("network-type") == "directed"
    found.weighted = any(
        isinstance(entry, dict) and entry.get("weight", 1) != 1 for entry in (*incidences, *edges)
    )
    if data.get("network-type") == "asc":
        found.remarks.append("only the listed simplices taken as groups, and not their faces")
    found.how["format"] = "hif"
    return found


def _of_rows(rows: list[Row]) -> ListedEdges:
    cells = [(cell, row.line) for row in rows for cell in row.cells if cell]
    found = _listed(kept := [pair for pair in cells if pair[0] not in MISSING])
    if padding := len(cells) - len(kept):
        found.remarks.append(f"{counted(padding, 'missing value')} skipped")
    found.how["format"] = "groups"
    return found


def _of_columns(rows: list[Row], member: int, group: int) -> ListedEdges:
    for line, cells, _ in rows:
        if len(cells) <= max(member, group) or {cells[member], cells[group]} & {"", *MISSING}:
            raise refuse(line, "this row lacks its node or its group; complete or remove it")
    found = _listed([(row.cells[member], row.cells[group]) for row in rows])
    found.weighted = any(len(row.cells) > 2 for row in rows)
    found.how |= {"format": "edgelist", "columns": f"column {member + 1} and column {group + 1}"}
    found.remarks.append(f"column {member + 1} taken for the nodes, and {group + 1} for the groups")
    return found


def _is_matrix(rows: list[Row]) -> bool:
    """Whether most rows hold a value twice, as no group holds a member twice."""
    filled = [[cell for cell in row.cells if cell not in ("", *MISSING)] for row in rows]
    return 2 * sum(len(set(cells)) < len(cells) for cells in filled) >= len(rows)


def _has_only_marks(rows: list[Row]) -> bool:
    """Whether, besides any names of rows and columns, it has only cells like 0 and 1."""
    cells = {cell.lower() for row in rows[1:] for cell in row.cells[1:]}
    numbers = {float(plain_number(cell)) for cell in cells if is_number(cell)}
    words = {cell for cell in cells if not is_number(cell)}
    return numbers <= {0, 1} and words <= {"", "na", "x", "true", "false"}


def _named_columns(header: Header) -> tuple[int, int] | None:
    """Those of the node and the group, if the header calls one of them a group."""
    named = [place for place, name in enumerate(header.cells) if _GROUP.fullmatch(plain(name))]
    if not named:
        return None
    if len(header.cells) == 2 and len(named) == 1:
        return 1 - named[0], named[0]
    raise refuse(
        header.line,
        f"{shown(header.cells[named[0]])} heads a column that holds no members. If each row is a "
        "membership, give --columns NODE,GROUP; if it is a group, remove that column",
    )


def _of_pairs(rows: list[Row]) -> ListedEdges:
    """Rows that all have two cells."""
    left, right = ({row.cells[place] for row in rows} for place in (0, 1))
    if left.isdisjoint(right) and not all(map(is_whole, left | right)):
        return _of_columns(rows, 0, 1)
    raise Unclear(
        "each row has two cells",
        ("--columns 1,2", "a node and its group"),
        ("--columns 2,1", "a group and its node"),
        ("--format groups", "a group of two"),
    )


def _titles(rows: list[Row]) -> int:
    """How many rows of at most one cell stand above a header that calls a column a group."""
    for place, row in enumerate(rows):
        if sum(map(bool, row.cells)) > 1:
            return place if any(_GROUP.fullmatch(plain(cell)) for cell in row.cells) else 0
    return 0


def read_memberships(text: str, reading: Reading) -> ListedEdges:
    """A table that is known to be of groups."""
    if reading.format == "two-mode":
        return read_two_mode(text, reading)
    is_konect = konect_kind(text[:1000]) == "bip" and not reading.columns
    if is_konect and (found := read_edge_list(text, reading)).first_mode:
        return found
    if not (rows := group_rows(text, reading.format is not None)):
        raise InputError("it holds only comments; give a file that lists groups")
    rows = rows[_titles(rows) if reading.header is not False else 0 :]
    is_open = not (reading.format or reading.columns)
    if is_open and len(rows) > 1 and max(len(row.cells) for row in rows) > 2:
        if _has_only_marks(rows) and (_is_matrix(rows) or any("" in row.cells for row in rows)):
            found = read_two_mode(text, replace(reading, format="two-mode"))
            found.how["format"] = "two-mode"
            return found
        if _is_matrix(rows):
            raise Unclear("most rows hold a value twice", "two-mode", _AS_ROWS)
    names = [name for name in reading.columns or () if not name.isdecimal()]
    calls_one_a_group = any(_GROUP.fullmatch(plain(cell)) for cell in rows[0].cells)
    is_headed = bool(names) or calls_one_a_group or has_header(rows)
    header, remarks = Header(), []
    if is_headed if reading.header is None else reading.header:
        header, rows = Header(rows[0].line, tuple(rows[0].cells)), rows[1:]
        remarks.append(f"line {header.line} taken for a header (`--header no` reads it)")
    width = max((len(row.cells) for row in rows), default=0)
    if reading.columns:
        if len(reading.columns) > 2:
            raise InputError("a membership has a node and a group, and no weight; give two columns")
        found = _of_columns(rows, *find_columns(reading.columns, header, width))
    elif reading.format == "groups":
        found = _of_rows(rows)
    elif places := _named_columns(header):
        found = _of_columns(rows, *places)
    elif reading.format == "edgelist" or is_konect:
        found = _of_columns(rows, 0, 1)
    elif {len(row.cells) for row in rows} == {2}:
        found = _of_pairs(rows)
    else:
        _check_no_weights(rows)
        found = _of_rows(rows)
    found.remarks[:0] = remarks
    return found


def _check_no_weights(rows: list[Row]) -> None:
    """Refuse three columns whose last has too few values, or the wrong kind, to name members."""
    if {len(row.cells) for row in rows} != {3}:
        return
    firsts, _, lasts = map(set, zip(*(row.cells for row in rows), strict=True))
    fractions = any(is_number(cell) and not is_whole(cell) for cell in lasts)
    unlike = all(map(is_number, lasts)) and not any(map(is_number, firsts))
    if fractions or unlike or (len(rows) > 5 and len(lasts) <= max(np.sqrt(len(firsts)) / 2, 1)):
        doubt = "its third column looks like weights, and not like members"
        raise Unclear(doubt, ("--columns 1,2", "a node and its group"), _AS_ROWS)
