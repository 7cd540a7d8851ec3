"""A file that gives nodes their strategies."""

from netgames.errors import InputError
from netgames.files import FilePath
from netgames.networks.read import naming
from netgames.networks.read.found import refuse, shown
from netgames.networks.read.header import plain
from netgames.networks.read.table import find_delimiter, table_rows
from netgames.networks.read.text import decode, read_bytes

_NODE = ("node", "nodes", "id", "nodeid", "name", "vertex", "label")
_STRATEGY = ("strategy", "strategies", "state", "type", "action")


def _text(path: FilePath) -> str:
    if not (data := read_bytes(path)).startswith(b"PK\x03\x04"):
        return decode(data)
    from netgames.networks.read.archives import sheets_of

    if len(sheets := sheets_of(data)) != 1:
        raise InputError(f"it has {len(sheets)} sheets with contents; keep one")
    return sheets.popitem()[1]


def read_assignments(path: FilePath) -> tuple[tuple[str, str, str], ...]:
    """Each row's node and strategy, and where it stands. A header may put them in any columns."""
    with naming(path):
        text = _text(path)
        rows, columns = list(table_rows(text, find_delimiter(text))), None
        for place, row in enumerate(rows[:10]):
            names = list(map(plain, row.cells))
            found = [
                [names.index(name) for name in kind if name in names] for kind in (_NODE, _STRATEGY)
            ]
            if found[1] and (found[0] or len(names) == 2):
                rows, columns = rows[place + 1 :], ((found[0] or [1 - found[1][0]])[0], found[1][0])
                rows = [other for other in rows if other.cells != row.cells]
                break
        listed = []
        for line, cells, marked in rows:
            fits = len(cells) > max(columns) if columns else len(cells) == 2
            if not fits and not marked:
                raise refuse(line, f"{shown(' '.join(cells))} is not a node and its strategy")
            if fits:
                node, strategy = (cells[column] for column in columns or (0, 1))
                listed.append((node, strategy, f"{path}: line {line}"))
        if not listed:
            raise InputError("it lists no nodes; give rows of node,strategy")
        return tuple(listed)
