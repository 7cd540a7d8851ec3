"""Numba decorators, with a compilation cache that is safe to share between jobs.

Numba's own cache notices edits to a function's file but not to the files it calls into, and jobs
on different processors can overwrite each other's entries. Here each version of the source gets a
folder for each processor, outside the (perhaps read-only) installation.
"""

import hashlib
import os
import pickle
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import caching, event

from netgames.sources import source_digest


@cache
def _cache_folder() -> str | None:
    processor = (
        numba.config.CPU_NAME or llvm.get_host_cpu_name(),
        numba.config.CPU_FEATURES,
        llvm.get_host_cpu_features().flatten(),
        numba.__version__,
    )
    name = f"{source_digest('compiled')}-{hashlib.sha256(repr(processor).encode()).hexdigest()[:8]}"
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or home) / "netgames" / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(bytes(2**16))
    except OSError:
        return None  # Read-only or full: compile in every process instead.
    return str(folder)


def is_uncached(function: str) -> bool:
    """Whether there is a cache, and it has no compiled form of a function with this name."""
    folder = _cache_folder()
    return folder is not None and not any(Path(folder).glob(f"*/*.{function}-*.nbi"))


class _Activity(event.Listener):
    """Counts the compilations that are under way."""

    depth = 0

    def on_start(self, _: event.Event) -> None:
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.depth -= 1


_activity = _Activity()
event.register("numba:compile", _activity)


@contextmanager
def compiling_elsewhere() -> Iterator[None]:
    """Count the wait for another process's compiler as compiling."""
    _activity.depth += 1
    try:
        yield
    finally:
        _activity.depth -= 1


def is_compiling() -> bool:
    return _activity.depth > 0


class _Cache(caching.FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        """A file that was cut off or garbled counts as missing."""
        try:
            return super().load_overload(signature, context)
        except (EOFError, pickle.UnpicklingError):
            self.flush()
            return None


_ALWAYS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def _compiler(cached: bool, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    def decorate(function: Callable[..., Any]) -> Any:
        folder = _cache_folder() if cached else None
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
        try:
            dispatcher = numba.njit(**_ALWAYS | options)(function)
            if folder and not numba.config.DISABLE_JIT:
                dispatcher._cache = _Cache(function)
            return dispatcher
        finally:
            numba.config.CACHE_DIR = usual

    return decorate


_INTERNAL = {"_nrt": False, "no_cpython_wrapper": True}
INLINE = {**_ALWAYS, **_INTERNAL, "forceinline": True}

#: Called from Python; may allocate arrays.
compiled = _compiler(cached=True)
#: Called from Python; works in the caller's arrays, which spares it all reference counting.
kernel = _compiler(cached=True, _nrt=False)
#: A kernel whose sums may be reordered, so that they run in vectors.
summing = _compiler(cached=True, _nrt=False, fastmath={"reassoc", "contract"})
#: Called from compiled code only.
helper = _compiler(cached=False, **_INTERNAL)
#: A helper that is always inlined into its caller.
inline = _compiler(cached=False, **INLINE)

#: In compiled code, an integer of any width and sign. Unsigned ones index without a check.
Int = Any
