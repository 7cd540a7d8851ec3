"""What a user may say of how to read a network."""

from collections.abc import Sequence
from typing import Any

from netgames.errors import InputError
from netgames.networks.formats import READABLE
from netgames.settings import Choice, Setting, Switch, keywords


class Columns(Setting[str | Sequence[str | int] | None, tuple[str, ...] | None]):
    def check(self, value: Any) -> Any:
        given = value.split(",") if isinstance(value, str) else value
        names = tuple(str(c).strip() for c in given) if isinstance(given, Sequence) else ()
        if len(names) not in (2, 3) or len(set(names)) < len(names):
            raise InputError(
                f"columns is {value!r}; give the two ends, and perhaps the weight, like 2,3"
            )
        return names


class Weights(Setting[bool | str, bool | str]):
    """True or false, or the name of what holds the weights."""

    def from_text(self, text: str) -> Any:
        return {"true": True, "yes": True, "false": False, "no": False}.get(text.lower(), text)

    def check(self, value: Any) -> Any:
        if isinstance(value, str):
            return self.from_text(value)
        if value not in (True, False):
            raise InputError(f"weights is {value!r}; give true, false, or their name")
        return bool(value)


@keywords
class Reading:
    """Whatever is None is worked out from the file.

    >>> Reading(columns="from, 3").columns
    ('from', '3')
    """

    format: Choice[str | None] = Choice(
        None, READABLE, "a file's format, where the file does not show it", metavar="NAME"
    )
    columns: Columns = Columns(
        None,
        "a table's two ends, by name or by number from 1, and perhaps a third for the weight; "
        "a+b takes two columns together",
        metavar="A,B",
    )
    weights: Weights = Weights(
        False,
        "use the weights of the edges; a name says which column or attribute holds them",
        metavar="NAME",
        caption="weighted edges",
    )
    header: Switch[bool | None] = Switch(
        None, "whether a table's first row is a header", metavar="yes|no"
    )
    part: Setting[str | None, str | None] = Setting(
        None, "which file of an archive, sheet of a workbook, or stored array", metavar="NAME"
    )

    missing: Setting[str | None, str | None] = Setting(
        None, "a matrix's codes for a missing value, such as 9,10; or none", metavar="CODES"
    )
