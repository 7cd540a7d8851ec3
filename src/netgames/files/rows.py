"""Split delimited text into rows, whichever delimiter it uses."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from netgames.files.messages import refuse
from netgames.files.text import numbered_lines

SAMPLE = 1000  # lines that the layout is judged from
SPACE = " "  # stands for any run of white space
_LONG = 20_000  # characters of a line that is not searched for tuples
_COMMENT = ("#", "%", "//")
_NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_WHOLE = re.compile(r"[-+]?\d+(\.0*)?")
# networkx's writers end a row with a dictionary of attributes, and write a tuple as Python does.
_ATTRIBUTES = re.compile(r"[\s,;|]\s*(\{(?:'.*)?\})\s*$")
_TUPLE = re.compile(
    r"(?<![^\s,;|])\((?:[^()\"]|\([^()\"]*\))*,(?:[^()\"]|\([^()\"]*\))*\)(?![^\s,;|])"
)
_QUOTED = re.compile(r'(?<![^\s,;|])"[^"]*"(?![^\s,;|])')
#: What spreadsheets and R put where a value is missing.
ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NULL!", "#NUM!")
MISSING = ("NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", *ERRORS)


class Row(NamedTuple):
    line: int
    cells: list[str]
    marked: bool  # It starts like a comment, but might be a name such as #hashtag.


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def plain_number(cell: str) -> str:
    """A cell that `is_number`, spelled as `float` and `Decimal` want it."""
    return cell.replace(",", ".").replace("−", "-")


def has_thousands(cell: str) -> bool:
    """Whether it is written like 5,200."""
    return bool(re.fullmatch(r"[-+−]?[1-9]\d{0,2}(,\d{3})+", cell))


def is_whole(cell: str) -> bool:
    return bool(_WHOLE.fullmatch(cell))


def is_count(cell: str) -> bool:
    return cell.isascii() and cell.isdecimal() and len(cell) < 19


def _split(line: str, delimiter: str, more: Iterator[str]) -> list[str]:
    """The cells of a line. A quoted cell may run on into `more` lines."""
    if line.rstrip().endswith("}") and (attributes := _ATTRIBUTES.search(line)):
        return [*_split(line[: attributes.start()], delimiter, more), attributes[1]]
    if "(" in line and '"' not in line and len(line) < _LONG and delimiter in (SPACE, ","):
        line = _TUPLE.sub(r'"\g<0>"', line)
    if delimiter == "\t" and "\t" not in line.strip() and all(map(is_whole, line.split())):
        return line.split()  # Public files mix tabs and spaces.
    if delimiter == SPACE:
        if '"' not in line:
            return line.split()
        line = line.replace("\t", SPACE).strip()
    elif '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]

    def lines() -> Iterator[str]:
        yield line + "\n"
        yield from more
        raise csv.Error("a quotation never closes")

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    return [cell.strip() for cell in next(reader)]


def _masked(line: str) -> str:
    """The line without the punctuation inside its quoted cells, tuples and dictionaries."""
    if len(line) > _LONG:
        return line
    line = _QUOTED.sub(lambda cell: re.sub(r"[\s,;|]", "_", cell[0]), line)
    return _TUPLE.sub("tuple", _ATTRIBUTES.sub("", line))


def find_delimiter(text: str) -> str:
    """The delimiter that gives whole-number ids, or failing that, the most regular table."""
    if declared := re.match(r'\s*"?sep=([^\n])"?\n', text, re.I):
        return declared[1]
    lines = (line.strip() for _, line in numbered_lines(text))
    content = list(islice(filter(None, lines), 5 * SAMPLE))
    sample = [line for line in content if not line.startswith(_COMMENT)][:100] or content
    sample = sample[: max(30, 200_000 // max(map(len, sample), default=1))]  # Matrices are wide.
    sample = list(map(_masked, sample))
    scores = {}
    for delimiter in "\t", ";", ",", "|", SPACE:
        rows = []
        for line in sample:
            try:
                rows.append(_split(line, delimiter, iter(())))
            except csv.Error:
                continue
        widths = Counter(len(row) for row in rows if len(row) > 1)
        starts = (list(islice(filter(None, row), 2)) for row in rows)
        numeric = sum(len(cells) > 1 and all(map(is_whole, cells)) for cells in starts)
        usable = delimiter != SPACE and 2 * widths.total() >= len(rows) > 0
        regular = max(widths.values(), default=0)
        usable = usable and 2 * sum(delimiter in line for line in sample) >= len(sample)
        scores[delimiter] = (2 * numeric > len(rows), usable, delimiter == SPACE, regular)
    return max(scores, key=lambda delimiter: scores[delimiter])


def table_rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that hold something, without plain comments and empty trailing cells."""
    lines = numbered_lines(text)
    more = (line + "\n" for _, line in lines)
    for number, line in lines:
        start = line.lstrip()[:5]
        marked = start.startswith(_COMMENT)
        if re.match(r'(#+|%+|//)(\s|$)|"?sep=', start, re.I) if marked or number == 1 else False:
            continue
        try:
            cells = _split(line, delimiter, iter(()) if marked else more)
        except csv.Error as error:
            if marked:
                continue
            raise refuse(number, f"{error}; mend its quotes, or fetch the file again") from None
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells, marked)


def plain(cell: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", cell.lower())
