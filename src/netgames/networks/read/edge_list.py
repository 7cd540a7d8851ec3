"""Edge lists: a table with one edge to a row, and its ends in any two columns."""

import re
from dataclasses import replace

import numpy as np

from netgames.networks.formats import Reading
from netgames.networks.read.body import Body
from netgames.networks.read.declarations import apply_declarations, konect_kind
from netgames.networks.read.ends import Evidence, Profile, as_flag
from netgames.networks.read.found import Found, Unclear, counted, shown
from netgames.networks.read.header import find_columns
from netgames.networks.read.names import number_nodes
from netgames.networks.read.ties import apply_ties, column_name

_HEADER_OR_EDGE = ("--header yes", "a first row that is no edge"), ("--header no", "an edge")


def _choose_columns(body: Body, head: str) -> tuple[list[int], bool]:
    """The columns to read, and whether something other than their contents vouches for them."""
    if body.reading.columns:
        return find_columns(body.reading.columns, body.header, body.width), True
    if body.header.ends and not _names_other_things(body):
        return list(body.header.ends), True
    from_networkx = body.width == 3 and re.fullmatch(r"\{.*\}", body.cells(0)[2])
    if konect_kind(head) or from_networkx or re.search(r"^#\s*FromNodeId", head, re.M):
        return [0, 1], True
    if body.width == 2 and not body.header.cells and all(map(str.isdecimal, body.cells(0))):
        return [0, 1], body.reading.format is not None
    return list(Evidence(body).ends()), body.reading.format is not None and body.width == 2


def _names_other_things(body: Body) -> bool:
    """Whether `start` and `end`, or `x1` and `x2`, turn out to be times or measurements."""
    assert body.header.ends
    profiles = [Profile(body.column(place)) for place in body.header.ends]
    if body.width < 3 or body.header.name(body.header.ends[0]).lower() in ("source", "from"):
        return False
    spans = body.width > 3 and body.header.name(body.header.ends[0]).lower() == "start"
    odd = any(p.no_name or p.unix_times for p in profiles)
    return min(body.header.ends) > 0 and (odd or (spans and all(p.numeric for p in profiles)))


def read_edge_list(text: str, reading: Reading) -> Found:
    body, head = Body(text, reading), text[:10_000]
    places, vouched = _choose_columns(body, head)
    found, rows = number_nodes(body, *places[:2])
    if reading.header is None and not body.header.cells and len(rows) and rows[0] == 0:
        if _first_row_is_header(body, found, places):
            doubt = (
                f"line {body.lines[0]}, {shown(','.join(body.cells(0)))}, taken for pandas's header"
            )
            found = read_edge_list(text, replace(reading, header=True))
            found.remarks.append(f"{doubt} (`--header no` reads it as an edge)")
            return found
    elif body.header.line and not body.header.ends and reading.header is None:
        found.remarks.append(f"line {body.header.line} taken for a header or title")
    if not vouched:
        _check_result(body, found, places)
    found.weighted = body.width > 2 and body.cells(0)[2:] != ["{}"]
    found.how["columns"] = " and ".join(column_name(body, place) for place in places[:2])
    if places[:2] != [0, 1] and not vouched:
        found.remarks.append(f"the ends taken to be {found.how['columns']}")
    apply_declarations(head, found, body.lines[-1])
    if body.width > 2 or reading.weights:
        apply_ties(body, found, places, rows, bool(konect_kind(head)))
    found.remarks += body.remarks
    return found


def _first_row_is_header(body: Body, found: Found, places: list[int]) -> bool:
    """Whether it is pandas's `0,1`. Refuse one that stands apart in some other way."""
    cells, pairs, line = body.cells(0), found.pairs, body.lines[0]
    alone = np.array([np.count_nonzero(pairs == end) == 1 for end in pairs[0]])
    if cells == list(map(str, range(body.width))) and not body.spaced and line == 1 < len(pairs):
        if alone.all() and len(pairs) > 2:
            return True
        if not (np.sort(pairs[1:], axis=1) == np.sort(pairs[0])).all(axis=1).any():
            found.remarks.append(
                f"line 1, {shown(','.join(cells))}, taken for an edge, though pandas writes such "
                "a header (`--header yes` skips it)"
            )
    elif all(cells[place].isdecimal() for place in places[:2]):
        sizes = [str(found.nodes - alone.sum()), str(len(pairs) - 1)]
        if len(pairs) > 5 and alone[1] and cells[:2] == sizes:
            doubt = f"line {line}: {shown(' '.join(cells))} could be the numbers of nodes and edges"
            raise Unclear(doubt, *_HEADER_OR_EDGE)
    elif (
        alone.all()
        and len(pairs) > 2
        and (np.bincount(pairs.ravel())[pairs] == 1).all(axis=1).sum() == 1
    ):
        if (
            len({len(str(name)) for name in found.names}) > 1
        ):  # Letters or codes of one length are of one kind.
            names = shown(", ".join(cells[place] for place in places[:2]))
            doubt = f"line {line}: {names} could be a header, or an edge that touches no other"
            raise Unclear(doubt, *_HEADER_OR_EDGE)
    elif alone.all() and len(pairs) > 2 and not any(map(str.isdigit, "".join(cells[:2]))):
        found.remarks.append(f"line {line} taken for an edge (`--header yes` skips it)")
    return False


def _check_result(body: Body, found: Found, places: list[int]) -> None:
    """Look for signs of a misread in the graph itself."""
    most = (8 if body.width == 2 else 3) * found.nodes
    if found.nodes <= 2 and (places != [0, 1] or body.width > 4):
        most = 2
    if found.nodes <= 3 and len(body) > most:
        doubt = (
            f"line {body.lines[0]}: {len(body)} rows would give only {counted(found.nodes, 'node')}"
        )
        raise Unclear(doubt, *["matrix", "two-mode"] * (body.width > 2), as_flag(body, *places))
    if len(body) > 2 and sum(column.distinct for column in body.columns(*places)) == found.nodes:
        first = Profile(body.column(places[0]))
        if body.width == 2 and len(body) > 4 and first.rising and first.times:
            doubt = (
                f"line {body.lines[0]}: column 1 looks like times, and shares no name with column 2"
            )
            raise Unclear(doubt, as_flag(body, *places))
        found.remarks.append("the two columns share no name, so this is a two-mode network")
