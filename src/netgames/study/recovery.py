"""Clean up after a killed run, without ever disturbing a live one."""

import fcntl
import shutil
import socket
import zipfile
from pathlib import Path
from typing import IO

from netgames.errors import notify

_held: list[IO[str]] = []  # open until the process ends, however it ends


def claim_folder(state: Path = Path(".snakemake")) -> bool:
    """Register this process as a live run here. If it is the only one, clear stale locks.

    Every live run holds a shared lock on one file, and the system releases it even on SIGKILL.
    Returns whether this run is alone.
    """
    state.mkdir(exist_ok=True)
    beacon = (state / "netgames.live").open("a+")
    _held.append(beacon)
    try:
        fcntl.flock(beacon, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        fcntl.flock(beacon, fcntl.LOCK_SH)
        return False
    except OSError:  # This file system has no locks, so a live run cannot be ruled out.
        return False
    beacon.seek(0)
    # Some network file systems keep locks to one host.
    alone = beacon.read() in ("", socket.gethostname()) or not any((state / "locks").glob("*"))
    if alone:
        if any((state / "locks").glob("*")):
            notify("clearing the lock of a run that was killed")
            shutil.rmtree(state / "locks")
            (state / "locks").mkdir()
        beacon.truncate(0)
        beacon.write(socket.gethostname())
        beacon.flush()
    else:
        notify("a run on another host locked this folder; if it has ended, run with --unlock")
    fcntl.flock(beacon, fcntl.LOCK_SH)
    return alone


def discard_damaged(*folders: str) -> None:
    """Delete half-written files, and intermediate files that were cut short, so they are remade."""
    for folder in map(Path, folders):
        for path in folder.rglob(".*.partial"):
            path.unlink(missing_ok=True)
        for path in damaged(folder):
            notify(f"{path} is damaged, and will be made again")
            path.unlink()


def damaged(folder: str | Path) -> list[Path]:
    """The intermediate files that were cut short."""
    arrays = [path for path in Path(folder).glob("work/**/*.npz") if not zipfile.is_zipfile(path)]
    return arrays + [path for path in Path(folder).glob("work/extras/*.parquet") if _is_cut(path)]


def _is_cut(table: Path) -> bool:
    with table.open("rb") as file:
        file.seek(max(table.stat().st_size - 4, 4))
        return file.read() != b"PAR1"
