"""Compressed NumPy archives, for a study's intermediate files."""

import zipfile
import zlib
from collections.abc import Iterable
from io import BytesIO

import numpy as np

from netgames.errors import InputError
from netgames.files import FilePath, atomic


def write_arrays(path: FilePath, arrays: Iterable[tuple[str, np.ndarray]]) -> None:
    """Write an `.npz` file, holding one array in memory at a time."""
    with (
        atomic(path) as partial,
        zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name, array in arrays:
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)


def read_arrays(path: FilePath, *names: str) -> list[np.ndarray]:
    """The named arrays, each verified against its checksum."""
    try:
        with zipfile.ZipFile(path) as archive:
            return [np.lib.format.read_array(BytesIO(archive.read(f"{n}.npy"))) for n in names]
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, OSError) as error:
        raise InputError(
            f"{path} is damaged or missing ({error}); delete it and run again to remake it"
        ) from error
