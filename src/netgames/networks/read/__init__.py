"""Read network files. A reading needs evidence; where several remain, the user chooses."""

from functools import partial
from pathlib import Path

from netgames.files import FilePath
from netgames.files.messages import naming
from netgames.files.text import read_bytes
from netgames.files.workbooks import table_text
from netgames.networks.degrees import DegreeDistribution
from netgames.networks.read.advice import with_effects
from netgames.networks.read.distribution import read_distribution
from netgames.networks.read.listed_edges import ListedEdges, Unclear
from netgames.networks.reading import Reading


def read_file(path: FilePath, reading: Reading | None = None) -> ListedEdges | DegreeDistribution:
    """The edges in a file, or the degree distribution if that is what it holds."""
    from netgames.networks.read.archives import read_content  # It brings in SciPy and Arrow.

    with naming(path):
        data, reading = read_bytes(path), reading or Reading()
        read = partial(read_content, Path(path).name, data)
        try:
            return read(reading)
        except Unclear as doubt:
            raise with_effects(doubt, read, reading, len(data)) from None


def read_degrees(path: FilePath) -> DegreeDistribution:
    """A file of degrees and their counts or probabilities."""
    with naming(path):
        return read_distribution(table_text(path))
