"""Read network files. A reading needs evidence; where several remain, the user chooses."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from netgames.errors import InputError
from netgames.files import FilePath
from netgames.networks.degrees import DegreeDistribution
from netgames.networks.formats import Reading
from netgames.networks.read.distribution import read_distribution
from netgames.networks.read.found import Found
from netgames.networks.read.text import read_bytes, read_text


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name before any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_file(path: FilePath, reading: Reading | None = None) -> Found | DegreeDistribution:
    """The edges in a file, or the degree distribution if that is what it holds."""
    from netgames.networks.read.detect import read_content  # It brings in SciPy and Arrow.

    with naming(path):
        return read_content(Path(path).name, read_bytes(path), reading or Reading())


def read_degrees(path: FilePath) -> DegreeDistribution:
    """A file of degrees and their counts or probabilities."""
    with naming(path):
        return read_distribution(read_text(path))
