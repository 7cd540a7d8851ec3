"""The files that netgames writes."""

from netgames.files.tables import TABLE_FORMAT, read_provenance, write_table
from netgames.files.writing import (
    PLOT_ENDINGS,
    FilePath,
    atomic,
    check_destination,
    check_room,
    write_text,
)

__all__ = [
    "PLOT_ENDINGS",
    "TABLE_FORMAT",
    "FilePath",
    "atomic",
    "check_destination",
    "check_room",
    "read_provenance",
    "write_table",
    "write_text",
]
