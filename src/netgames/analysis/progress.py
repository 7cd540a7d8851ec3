"""A progress bar that appears only at a terminal, and only when a run turns out to be long."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

_BAR = "{desc} {percentage:3.0f}% {bar:20} {elapsed}, {remaining} to go"
_COMPILING = "compiling for this processor, which later runs need not do; {elapsed}"


@contextmanager
def progress_bar(label: str, shown: bool) -> Iterator[Callable[[float], None]]:
    """Yield a function to call with the share of the work that is done."""
    if not (shown and sys.stderr.isatty()):
        yield lambda share: None
        return
    from tqdm import tqdm

    from netgames.compiler.jit import is_compiling

    done, finished = [0.0], Event()

    def show() -> None:
        with tqdm(desc=label, total=1000, delay=1, miniters=0, leave=False, smoothing=0) as bar:
            while not finished.wait(0.2):
                bar.bar_format = _COMPILING if is_compiling() else _BAR
                bar.update(int(1000 * done[0]) - bar.n)

    painter = Thread(target=show, daemon=True)
    painter.start()
    try:
        yield lambda share: done.__setitem__(0, share)
    finally:
        finished.set()
        painter.join()
