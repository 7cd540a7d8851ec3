"""The functions that a model's own functions call, and copies of them all that are fit to run."""

import dis
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from netgames.compiler.fingerprint import names_in
from netgames.compiler.structs import Plain

_LIBRARIES = {"numpy", "numba", "scipy", "pandas", "networkx", *sys.stdlib_module_names}


def _unwrapped(value: Any) -> Any:
    return getattr(value, "py_func", value)


def is_own(value: Any) -> bool:
    """Whether it is a function, a module or a plain class that the user wrote."""
    if isinstance(value, FunctionType):
        file = value.__code__.co_filename
    elif isinstance(value, ModuleType):
        file = getattr(value, "__file__", None) or ""
    else:
        return (
            type(value) is type
            and not issubclass(value, tuple | BaseException)
            and is_own_name(value.__module__)
        )
    home = value.__name__ if isinstance(value, ModuleType) else value.__module__ or ""
    installed = "-packages" in file or file.startswith((sys.base_prefix, "<frozen")) or not file
    return is_own_name(home) or not installed


def is_own_name(module: str) -> bool:
    return module == "__main__" or module.partition(".")[0] not in _LIBRARIES


def named_by(function: Any) -> dict[str, Any]:
    """The values of its global names, and of those that it closes over."""
    code, known = function.__code__, function.__globals__
    cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
    loaded = {step.argval for step in steps_of(code) if step.opname == "LOAD_GLOBAL"}
    found = {name: known[name] for name in sorted(loaded) if name in known}
    return {
        name: _unwrapped(x) for name, x in (found | {n: c.cell_contents for n, c in cells}).items()
    }


def steps_of(code: CodeType) -> Iterator[dis.Instruction]:
    """Its instructions, and those of the comprehensions and functions inside it."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from steps_of(constant)


def called_by(function: Any) -> list[Any]:
    """The user's functions that it names, also as `module.function`."""
    found, waiting, seen = [], list(named_by(function).values()), set()
    while waiting:
        if is_own(value := _unwrapped(waiting.pop())) and value not in seen:
            seen.add(value)
            if isinstance(value, FunctionType):
                found.append(value)
            else:
                waiting += [getattr(value, name, None) for name in names_in(function.__code__)]
    return found


def reached_from(functions: Iterable[Any]) -> list[Any]:
    reached = list(dict.fromkeys(functions))
    for function in reached:
        reached += [other for other in called_by(function) if other not in reached]
    return reached


def _exp(x: float) -> float:
    """As in compiled code, it overflows to infinity."""
    return math.inf if x > 709.782712893384 else math.exp(x)


def _any(values: Any) -> bool:
    return len([1 for value in values if value]) > 0


def _all(values: Any) -> bool:
    return len([1 for value in values if not value]) == 0


class Copier:
    """Copies functions with what they name as it is now, and passes each through `finish`."""

    def __init__(self, finish: Callable[[Any], Any] | None) -> None:
        self.finish, self.copies = finish, dict[Any, Any]()

    def function(self, function: Any) -> Any:
        if function not in self.copies:
            code, names = function.__code__, names_in(function.__code__)
            values = {name: self._value(x, names) for name, x in named_by(function).items()}
            if self.finish:  # Compiled code is filed under this module, and not the user's.
                lacking = {
                    n: self.function(f) for n, f in (("any", _any), ("all", _all)) if n in names
                }
                known = lacking | values | {"__name__": __name__}
            else:
                known = function.__globals__ | values
            cells = tuple(CellType(values[name]) for name in code.co_freevars)
            copy = FunctionType(code, known, function.__name__, function.__defaults__, cells)
            copy.__kwdefaults__ = function.__kwdefaults__
            self.copies[function] = self.finish(copy) if self.finish else copy
        return self.copies[function]

    def _value(self, value: Any, names: list[str], within: tuple[Any, ...] = ()) -> Any:
        if value is math.exp and not self.finish:
            return _exp
        if isinstance(value, FunctionType) and is_own(value):
            return self.function(value)
        if (is_own(value) or (value is math and not self.finish)) and value not in within:
            stand_in = ModuleType(value.__name__)
            for name in filter(partial(hasattr, value), names):
                member = _unwrapped(getattr(value, name))
                setattr(stand_in, name, self._value(member, names, (*within, value)))
            return stand_in
        if isinstance(value, list):  # A table of numbers is a constant, as an array is.
            with suppress(ValueError):
                value = array if (array := np.array(value)).dtype.kind in "biuf" else value
        if isinstance(value, np.ndarray):
            value = np.array(value)
            value.flags.writeable = False
            return value if self.finish else value.view(Plain)
        return value
