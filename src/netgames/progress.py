"""One line of progress: at a terminal once the work turns out to be long, or in a notebook.

Bars nest. The line shows the innermost, and the clock is the outermost's, so that many short steps
are not silent.
"""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event, Thread
from typing import TypeVar

from netgames.notebook import in_notebook

Report = Callable[[float], None]

Item = TypeVar("Item")
COMPILING = "compiling for this processor, which later runs need not do"


@dataclass(eq=False)
class Step:
    label: str
    share: float = 0.0
    began: float = field(default_factory=time.monotonic)

    def report(self, share: float) -> None:
        self.share = share


#: What is under way, from the outside in.
steps: list[Step] = []


def _paint(finished: Event) -> None:
    from tqdm import tqdm

    stays = in_notebook()
    with tqdm(total=1000, delay=0 if stays else 1, miniters=0, leave=stays, bar_format=" ") as bar:
        while not finished.wait(0.2):
            if not (now := list(steps)):
                continue
            step = next((step for step in reversed(now) if step.share), None)
            bar.set_description_str(now[-1].label, refresh=False)
            bar.bar_format = "{desc}; {elapsed}"
            if step and now[-1].label != COMPILING:
                left = (time.monotonic() - step.began) * max(1 / step.share - 1, 0)
                bar.set_description_str(step.label, refresh=False)
                bar.bar_format = "{desc} {percentage:3.0f}% {bar:20} {elapsed}, "
                bar.bar_format += f"{tqdm.format_interval(left)} to go"
                bar.n = int(1000 * min(step.share, 1))
            bar.last_print_n = bar.n
            bar.update(0)
        bar.n, bar.bar_format = 1000, "done {percentage:3.0f}% {bar:20} {elapsed}"


@contextmanager
def progress_bar(label: str, shown: bool = False) -> Iterator[Report]:
    """Yield a function to call with the share of the work that is done.

    A step inside one that is `shown` is shown too.
    """
    step, finished = Step(label), Event()
    paints = shown and (sys.stderr.isatty() or in_notebook())
    painter = Thread(target=_paint, args=[finished], daemon=True)
    steps.append(step)
    try:
        if paints:
            painter.start()
        yield step.report
    finally:
        steps.remove(step)
        finished.set()
        if painter.is_alive():
            painter.join()


def counted_off(label: str, items: Sequence[Item]) -> Iterator[Item]:
    """The items, as a step of the work."""
    with progress_bar(label) as report:
        for done, item in enumerate(items):
            report(done / len(items))
            yield item
