"""Tables on disk: CSV, or parquet that records how it was made."""

import json
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netgames import __version__
from netgames.files.writing import FilePath, atomic

if TYPE_CHECKING:
    import pandas as pd

TABLE_FORMAT = 1


def write_table(table: "pd.DataFrame", path: FilePath, provenance: dict[str, Any]) -> None:
    """Write CSV, or parquet with `provenance` and the software versions in its metadata."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    with atomic(path) as partial:
        if Path(path).suffix.lower() == ".csv":
            table.to_csv(partial, index=False)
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
