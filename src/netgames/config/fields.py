"""The kinds of value that a config holds, each converted from text and checked."""

import re
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from pydantic import BeforeValidator

from netgames import limits
from netgames.errors import InputError, check_choice, check_integer, check_number
from netgames.model.points import parse_alphas


def _numeric(value: Any) -> Any:
    if not isinstance(value, str):
        return value if isinstance(value, int | float) else reprlib.repr(value)
    for convert in int, float:
        with suppress(ValueError):
            return convert(value)
    return value


def whole(low: int, high: int, otherwise: str | None = None) -> BeforeValidator:
    """A whole number in a range; the word `otherwise` gives None."""

    def convert(value: Any) -> int | None:
        if otherwise and value in (otherwise, None):
            return None
        return check_integer("it", _numeric(value), low, high)

    return BeforeValidator(convert)


def number(low: float, high: float, otherwise: str | None = None) -> BeforeValidator:
    """A number in a range; the word `otherwise` gives None."""

    def convert(value: Any) -> float | None:
        if otherwise and value in (otherwise, None):
            return None
        return check_number("it", _numeric(value), low, high)

    return BeforeValidator(convert)


def alphas(value: Any) -> float | list[float]:
    """A number; or a range or a list, which makes α an axis."""
    if isinstance(value, list):
        entries = [x if isinstance(x, str | int | float) else reprlib.repr(x) for x in value]
        values = parse_alphas(entries, "it")
    elif isinstance(value, str) and ":" in value:
        values = parse_alphas(value, "it")
    else:
        return check_number("it", _numeric(value), 0, limits.ALPHA)
    return values if len(values) > 1 else values[0]


def choice(known: Iterable[str]) -> BeforeValidator:
    def convert(value: Any) -> str:
        check_choice(
            "value", value.strip() if isinstance(value, str) else reprlib.repr(value), known
        )
        return value.strip()

    return BeforeValidator(convert)


def listed(may_be_empty: bool = False, key: str | None = None) -> BeforeValidator:
    """A list, or one value that stands for a list of one. An entry may be a mapping with `key`."""

    def convert(value: Any) -> list[Any]:
        given = [] if value in ("", None) else value if isinstance(value, list) else [value]
        entries: list[Any] = []
        for entry in given:
            if isinstance(entry, dict) and key not in entry:
                raise InputError(
                    "an entry has a space after its colon; write it like pd:b=1.4"
                    + f", or give `{key}:`" * bool(key)
                )
            # In [donation:b=3,c=1], YAML splits at the comma.
            if entries and isinstance(entry, str) and re.fullmatch(r"\w+ ?=[-+\d.:eE ]+", entry):
                entries[-1] = f"{entries[-1]},{entry}"
            else:
                entries.append(entry)
        if not entries and not may_be_empty:
            raise InputError("it is empty, which leaves nothing to run; give at least one entry")
        return entries

    return BeforeValidator(convert)


def folder_name(value: Any) -> str:
    """A name that stays inside `results/` and spares the reference."""
    name = str(value) if isinstance(value, str | int) else reprlib.repr(value)
    if not re.fullmatch(r"\w([\w .+-]{0,78}[\w+-])?", name):
        raise InputError(
            f"it is {name!r}, which is no plain folder name; use letters, digits, spaces and . _ -"
        )
    if name.lower() == "reference":
        raise InputError("it is 'reference', which would overwrite the published run; pick another")
    return name
