"""The column of a contact list that says when, as numbers."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from netgames.errors import InputError
from netgames.files.messages import naming, shown
from netgames.files.rows import is_number, plain_number
from netgames.networks.read.data_rows import DataRows
from netgames.networks.read.ends import joined_flag
from netgames.networks.read.listed_edges import Unclear
from netgames.networks.read.profiles import Profile
from netgames.networks.read.weights import named_weight, names_a_clock

_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d(\.\d*)?)?")


def _seconds(dates: Any) -> np.ndarray:
    return np.array((dates - dates.min()) / pd.Timedelta(seconds=1), float)


def _dates(texts: Sequence[str], order: np.ndarray) -> np.ndarray:
    """Where day and month could be either way round, that needs evidence."""
    if all(map(_TIME_OF_DAY.fullmatch, texts)):
        return _seconds(pd.to_timedelta([t if t.count(":") == 2 else f"{t}:00" for t in texts]))
    if all(re.match(r"\d{4}-", text) for text in texts):
        return _seconds(pd.to_datetime(texts, format="ISO8601", utc=True))
    readings = []
    for form in {guess_datetime_format(texts[0], dayfirst=first) for first in (False, True)} | {
        guess_datetime_format(texts[-1])
    }:
        with suppress(ValueError):
            readings += [_seconds(pd.to_datetime(texts, format=form, utc=True))] if form else []
    readings = list({x.tobytes(): x for x in readings}.values())
    if len(readings) > 1:
        readings = [x for x in readings if np.diff(x[order]).min() >= 0] or readings
    if len(readings) > 1:
        raise InputError(
            f"in dates like {shown(texts[0])}, day and month could be either way round; "
            "write them as 2021-03-01"
        )
    if not readings:
        raise ValueError
    return readings[0]


def _check_thousands(texts: Sequence[str]) -> None:
    marked = [text for text in texts if not text.isdigit()]
    if not marked or not all(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text) for text in marked):
        return
    whole = [text for text in texts if text.isdigit()]
    if (whole or "," in marked[0]) and all(len(text) <= 3 for text in whole):
        raise InputError(
            f"the time {shown(marked[0])} could have a mark for thousands or for decimals; write "
            "thousands without one, and decimals with a point and a fourth digit"
        )


def as_times(values: Sequence[Any], order: np.ndarray) -> np.ndarray:
    """Distinct numbers or dates, which the rows have in this `order`. Dates become seconds."""
    texts = list(map(str, values))
    _check_thousands(texts)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of guessing a format
            numeric = all(map(is_number, texts))
            times = (
                np.array(list(map(plain_number, texts)), float) if numeric else _dates(texts, order)
            )
    except InputError:
        raise
    except (ValueError, OverflowError):
        times = np.array([np.nan])
    if not np.isfinite(times).all():
        odd = next((t for t in texts if not re.search(r"\d", t)), texts[0])
        raise InputError(f"the times, such as {shown(odd)}, are not all numbers or all dates")
    return times[order]


def times_in(data: DataRows, place: int) -> np.ndarray:
    with naming(data.name(place)):
        return as_times(data.column(place).values.to_pylist(), data.column(place).codes)


def _follows(coarse: np.ndarray, fine: np.ndarray) -> bool:
    """Whether one clock only repeats the other, as a day does a timestamp."""
    order = np.lexsort((-coarse, fine))
    return len(np.unique(coarse)) < len(np.unique(fine)) and np.diff(coarse[order]).min() >= 0


def clock_column(data: DataRows, ends: Sequence[int], konect: bool) -> int:
    """The one that is called a time or looks like one, or else the only other one."""
    profiles = {p: Profile(data.column(p)) for p in range(min(data.width, 40)) if p not in ends}
    usable = [
        p
        for p, profile in profiles.items()
        if profile.numeric or profile.clock_like or names_a_clock(data.header.name(p))
    ]
    usable = [
        p for p in usable if named_weight([data.header.name(p)]) is None and not (konect and p == 2)
    ]
    likely = [p for p in usable if names_a_clock(data.header.name(p))]
    likely = likely or [p for p in usable if profiles[p].clock_like] or usable
    if not likely:
        raise InputError("it has no column of times; drop --window")
    for place in likely:
        others = (times_in(data, other) for other in likely if other != place)
        if all(_follows(times, times_in(data, place)) for times in others):
            return place
    flags = [
        (joined_flag(data, ends[:1], ends[1:], [p]), f"times in {data.name(p)}") for p in likely[:6]
    ]
    if len(likely) == 2 and not any(profiles[p].numeric for p in likely):
        flags.insert(0, (joined_flag(data, ends[:1], ends[1:], likely), "a date and a time of day"))
    raise Unclear("several columns could be the time", *flags)
