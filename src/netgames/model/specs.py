"""The `kind:key=value,key=value` notation that names games and generated networks."""

import math
from collections.abc import Sequence

from netgames import limits
from netgames.errors import InputError, check_integer, suggest


def parse_settings(spec: str, keys: Sequence[str], example: str) -> dict[str, str]:
    """The settings after the colon, in the order written.

    >>> parse_settings("regular:n=100, z=4", ["n", "z"], "regular:n=10000,z=4")
    {'n': '100', 'z': '4'}
    """
    settings: dict[str, str] = {}
    for part in filter(str.strip, spec.partition(":")[2].split(",")):
        key, equals, value = (piece.strip() for piece in part.partition("="))
        if not equals:
            raise InputError(
                f"{spec!r}: {key!r} is not key=value; write it like {example}, with decimal points"
            )
        if key not in keys:
            remedy = suggest(key, keys) if keys else "it takes none"
            raise InputError(f"{spec!r}: unknown key {key!r}; {remedy}")
        if key in settings:
            raise InputError(f"{spec!r}: {key} is given twice; keep one")
        settings[key] = value
    return settings


def parse_number(text: str, where: str) -> float:
    """A finite number. `where` opens the error message."""
    try:
        number = float(text.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{where}: {text!r} is not a finite number; write one like 1.4 or 1e-3")
    return number


def parse_values(text: str, where: str) -> list[float]:
    """One number, or the range `start:stop:count` with both ends included.

    With `:log` after it, each value is the same multiple of the one before.

    >>> parse_values("1:1.3:4", "b"), parse_values("0.1:10:3:log", "alpha")
    ([1.0, 1.1, 1.2, 1.3], [0.1, 1.0, 10.0])
    """
    linear = text.strip().removesuffix(":log")
    parts = [parse_number(part, where) for part in linear.split(":")]
    if len(parts) == 1 and linear == text.strip():
        return parts
    if len(parts) != 3:
        raise InputError(f"{where}: {text!r} is no range; write start:stop:count, as in 1:2:11")
    count = check_integer(f"{where}: the count in start:stop:count", parts[2], 1, limits.GAMES)
    if linear == text.strip():
        return spaced(parts[0], parts[1], count)
    if min(parts[:2]) <= 0:
        raise InputError(f"{where}: {text!r} is logarithmic, so both its ends must be above 0")
    powers = spaced(math.log10(parts[0]), math.log10(parts[1]), count)
    return [float(f"{10**power:.6g}") for power in powers]


def spaced(start: float, stop: float, count: int) -> list[float]:
    """Evenly spaced values, rounded so that each equals the number a person would type."""
    if count == 1 or start == stop:
        return [start]
    digits = 12 - math.ceil(math.log10(max(abs(start), abs(stop))))
    inner = (start + (stop - start) * i / (count - 1) for i in range(1, count - 1))
    return [start, *(round(value, digits) + 0.0 for value in inner), stop]


def show_number(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return repr(float(value) + 0.0).removesuffix(".0")
