"""A progress bar on standard error that appears only when a run turns out to be long."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(label: str, shown: bool) -> Iterator[Callable[[float], None]]:
    """Yield a function to call with the share of the work that is done."""
    if not shown:
        yield lambda share: None
        return
    from tqdm import tqdm

    with tqdm(
        desc=label,
        total=1000,
        delay=2,
        miniters=0,
        mininterval=0.2 if sys.stderr.isatty() else 2,
        leave=False,
        bar_format="{desc} {percentage:3.0f}% {bar:20} {elapsed}, {remaining} to go",
    ) as bar:

        def report(share: float) -> None:
            bar.update(int(1000 * share) - bar.n)

        yield report
