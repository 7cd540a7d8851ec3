"""What netgames raises and warns, and the checks that word its messages."""

import difflib
import inspect
import numbers
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A value, file or config that cannot be used. The message names the cause and the remedy."""


class IntegrationError(RuntimeError):
    """The solver did not produce a trustworthy solution."""


class NetgamesWarning(UserWarning):
    """Something was changed or left out on the user's behalf."""


def notify(message: str) -> None:
    """Tell the user of something that does not stop the work."""
    frame, level = inspect.currentframe(), 1
    # A Snakefile's module name is None, and Python drops a warning that is blamed on such a frame.
    while frame and (frame.f_globals.get("__name__", "") or "netgames.").startswith("netgames."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, NetgamesWarning, stacklevel=level)  # at the user's own line


def suggest(word: object, known: Iterable[str]) -> str:
    """The remedy for an unknown word.

    >>> suggest("alhpa", ["alpha", "seed"])
    "did you mean 'alpha'?"
    """
    known = list(known)
    close = difflib.get_close_matches(str(word).lower(), [k.lower() for k in known], n=1)
    if close:
        return f"did you mean {next(k for k in known if k.lower() == close[0])!r}?"
    return f"choose from {', '.join(known)}"


def check_choice(name: str, value: object, known: Iterable[str]) -> None:
    """Refuse a value that is not one of `known`."""
    known = list(known)
    if value not in known:
        raise InputError(f"unknown {name} {value!r}; {suggest(value, known)}")


def check_number(name: str, value: object, low: float, high: float) -> float:
    """Return `value` as a float, or refuse it if it is no number from `low` to `high`."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        if low <= value <= high:  # type: ignore[operator]
            return float(value)
        value = str(value)
    else:
        value = repr(value)
    raise InputError(f"{name} is {value}; give a number from {low:g} to {high:g}")


def check_integer(name: str, value: object, low: int, high: int) -> int:
    """Return `value` as an int, or refuse it if it is no whole number from `low` to `high`."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e18:
        value = int(value)
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if whole and low <= (number := int(value)) <= high:  # type: ignore[call-overload]
        return number
    raise InputError(f"{name} is {value!r}; give a whole number from {low:,} to {high:,}")
