"""Tables on disk: CSV, or parquet that records how it was made."""

import json
import re
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from netgames import __version__
from netgames.files.writing import FilePath, atomic

if TYPE_CHECKING:
    import pandas as pd

TABLE_FORMAT = 1


def as_text(cell: object) -> object:
    """A cell, with an apostrophe before it if a spreadsheet would run it as a formula.

    >>> [as_text(cell) for cell in ("=1+1", "-5", "Ann")]
    ["'=1+1", '-5', 'Ann']
    """
    risky = isinstance(cell, str) and re.match(r"\s*[=+@-]|[\t\r]", cell)
    return f"'{cell}" if risky and not re.fullmatch(r"-\d+", str(cell)) else cell


def write_csv(table: "pd.DataFrame", destination: Path | TextIO) -> None:
    texts = [name for name in table if table[name].dtype.kind == "O"]
    safe = {name: table[name].map(as_text) for name in texts}
    table.assign(**safe).to_csv(destination, index=False)


def write_table(table: "pd.DataFrame", path: FilePath, provenance: dict[str, Any]) -> None:
    """Write CSV, or parquet with `provenance` and the software versions in its metadata."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    with atomic(path) as partial:
        if Path(path).suffix.lower() == ".csv":
            write_csv(table, partial)
            return
        versions = {name: metadata.version(name) for name in ("numba", "numpy", "scipy")}
        record = {"format": TABLE_FORMAT, "versions": {"netgames": __version__, **versions}}
        arrow = pa.Table.from_pandas(table, preserve_index=False)
        notes = {**arrow.schema.metadata, b"netgames": json.dumps({**record, **provenance})}
        pq.write_table(arrow.replace_schema_metadata(notes), partial, compression="zstd")


def read_provenance(path: FilePath) -> dict[str, Any]:
    """The settings, seed and versions that `write_table` stored."""
    import pyarrow.parquet as pq

    return json.loads(pq.read_schema(path).metadata[b"netgames"])
