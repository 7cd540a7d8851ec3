"""On a first run, compile the simulation on a second core while the theories use the first."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_PROGRAM = "import netgames; netgames.simulate('regular:n=8,z=3', {!r}, generations=1, threads=1)"


@contextmanager
def compiling_ahead(points: int) -> Iterator[None]:
    """Another process fills the cache with the Fermi kernel for this many games, if it is empty."""
    from netgames.compiler.jit import is_uncached

    if not is_uncached("advance"):
        yield
        return
    games = [f"pd:b={b}" for b in range(min(points, 64))]
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM.format(games)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as child:
        try:
            yield
        except BaseException:
            child.kill()
            raise
