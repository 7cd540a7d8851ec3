"""Zip archives and workbooks, which are read in memory and within the limit on size."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath

import numpy as np

from netgames import limits
from netgames.errors import InputError
from netgames.networks.degrees import DegreeDistribution
from netgames.networks.formats import FORMATS, Reading
from netgames.networks.read.arrays import read_npz
from netgames.networks.read.detect import ending_of, read_content, read_text_content
from netgames.networks.read.found import Found, best_names, choose_part, shown
from netgames.networks.read.header import plain
from netgames.networks.read.table import find_delimiter, table_rows
from netgames.networks.read.text import decode, over_limit, unpack

_NOT_DATA = re.compile(
    r"(^|/)(\.|__MACOSX)|readme|licen[sc]e|citation|\.(html?|pdf|md|png|jpg)$", re.I
)
_EDGES, _NODES = re.compile(r"edge|link|ties|(^|/)out\.", re.I), re.compile(r"node|vertices", re.I)
_NETWORK_ENDINGS = {".net", ".graph", *(e for f in FORMATS.values() for e in f.endings.split())} - {
    ".json"
}


def members(data: bytes) -> dict[str, Callable[[], bytes]]:
    """For each file in a zip, a function that unpacks it. None is longer than it declares."""

    def read(entry: zipfile.ZipInfo) -> bytes:
        if entry.flag_bits & 1:
            raise InputError("the archive is encrypted; unpack it first")
        try:
            with archive.open(entry) as file:
                return unpack(file)
        except InputError:
            raise
        except Exception as error:  # Each method of compression fails in its own way.
            raise InputError(f"{shown(entry.filename)} cannot be unpacked ({error})") from None

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError):
        raise InputError(
            "the archive's index is missing or damaged, so it may be cut off"
        ) from None
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
    if sum(entry.file_size for entry in entries) > limits.FILE_BYTES:
        raise over_limit(limits.FILE_BYTES)
    if any(
        entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries
    ):
        # Python unpacks the other methods a whole block at a time, whatever that comes to.
        raise InputError("the archive is not compressed in the usual way; unpack it first")
    return {entry.filename: partial(read, entry) for entry in entries}


def _inner(reading: Reading) -> Reading:
    """What is said of the text inside an archive or a workbook."""
    binary = reading.format and isinstance(FORMATS[reading.format].sign, bytes)
    return replace(reading, part=None, format=None if binary else reading.format)


def _read_part(
    kind: str,
    parts: Mapping[str, Callable[[], Found | DegreeDistribution]],
    likely: list[str],
    text_of: Callable[[str], str],
    reading: Reading,
) -> Found | DegreeDistribution:
    """The one part that is the network, with any nodes that a part beside it lists."""
    edges = [name for name in likely if _EDGES.search(PurePosixPath(name).name)]
    name = choose_part(kind, list(parts), edges or likely, reading.part)
    try:
        found = parts[name]()
    except InputError as error:
        raise InputError(f"{kind} {shown(name)}: {error}") from None
    if isinstance(found, Found):
        found.how = {"part": name, "holding": found.how.pop("format"), **found.how}
        nodes = [
            other for other in parts if other != name and _NODES.search(PurePosixPath(other).name)
        ]
        if len(nodes) == 1 and found.how["holding"] == "edgelist":
            _add_nodes(found, nodes[0], text_of(nodes[0]))
        elif len(likely) > 1 and reading.part is None:
            found.remarks.append(f"the {kind} {shown(name)} taken for the network")
    return found


def _add_nodes(found: Found, source: str, text: str) -> None:
    """Add the nodes without edges, and the names, from a table of nodes such as Netzschleuder's."""
    text = text.removeprefix("#").lstrip(" ")
    header, *rows = [row.cells for row in table_rows(text, find_delimiter(text)) or ()] or [[]]
    columns = {
        plain(name): [(row[i : i + 1] or [""])[0] for row in rows] for i, name in enumerate(header)
    }
    used = list(map(str, found.names))
    ids = next((c for c in columns.values() if len(set(c)) == len(c) and set(c) >= set(used)), None)
    if ids is None or not all(ids):
        found.remarks.append(f"{shown(source)} ignored, as no column of it lists each node once")
        return
    number = {name: place for place, name in enumerate(ids)}
    found.pairs = np.array([number[name] for name in used], np.int64)[found.pairs]
    found.nodes, found.names = (
        len(ids),
        best_names(ids, columns.get("name") or columns.get("label") or [None]),
    )
    found.how["nodes_from"] = source


def read_zip(data: bytes, reading: Reading) -> Found | DegreeDistribution:
    files = members(data)
    if "xl/workbook.xml" in files:
        return _as("xlsx", read_workbook(data, reading))
    if files and all(name.endswith(".npy") for name in files):
        return _as("npz", read_npz(data, reading))
    for marker, what in (
        ("content.xml", "an OpenDocument file"),
        ("word/document.xml", "a Word file"),
    ):
        if marker in files:
            raise InputError(f"this is {what}, which is not read; save the sheet as CSV or .xlsx")

    def read(name: str) -> Found | DegreeDistribution:
        content = files[name]()
        if content.startswith(b"PK\x03\x04") and ending_of(name) not in (".xlsx", ".npz"):
            raise InputError("this is an archive in an archive; unpack the outer one")
        if content.startswith(b"PK\x03\x04"):
            reader = read_npz if ending_of(name) == ".npz" else read_workbook
            return _as(ending_of(name)[1:], reader(content, _inner(reading)))
        return read_content(PurePosixPath(name).name, content, _inner(reading))

    likely = [name for name in files if not _NOT_DATA.search(name)]
    likely = [name for name in likely if ending_of(name) in _NETWORK_ENDINGS] or likely
    parts = {name: partial(read, name) for name in files if "__MACOSX" not in name}
    return _read_part("file", parts, likely, lambda name: decode(files[name]()), reading)


def _as(name: str, found: Found | DegreeDistribution) -> Found | DegreeDistribution:
    if isinstance(found, Found):
        found.how = {"format": name, **found.how}
    return found


def _sheets(data: bytes) -> dict[str, str]:
    """Each sheet that holds something, as tab-separated text."""
    from openpyxl import load_workbook

    sheets, room = {}, limits.FILE_BYTES
    for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # A sheet's declared size can be anything.
        rows = []
        for values in sheet.iter_rows(values_only=True):
            rows.append(["" if value is None else str(value) for value in values])
            if (room := room - 16 - 8 * len(values) - sum(map(len, rows[-1]))) < 0:
                raise over_limit(limits.FILE_BYTES)
        if filled := [row for row in rows if any(row)]:
            left = min(next(i for i, cell in enumerate(row) if cell) for row in filled)
            text = io.StringIO()
            csv.writer(text, delimiter="\t", lineterminator="\n").writerows(r[left:] for r in rows)
            sheets[sheet.title] = decode(text.getvalue().encode(errors="replace"))
    return sheets


def sheets_of(data: bytes) -> dict[str, str]:
    members(data)  # refuses one that would unpack past the limit
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions
            return _sheets(data)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise InputError(f"the workbook is damaged ({error}); save it again") from None


def read_workbook(data: bytes, reading: Reading) -> Found | DegreeDistribution:
    sheets = sheets_of(data)
    parts = {
        name: partial(read_text_content, "", text, _inner(reading)) for name, text in sheets.items()
    }
    return _read_part("sheet", parts, list(sheets), sheets.__getitem__, reading)
