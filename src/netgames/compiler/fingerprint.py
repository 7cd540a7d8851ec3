"""A hash of all that Numba compiles into a function: its code, and every name that it reaches."""

import hashlib
import inspect
from itertools import chain
from numbers import Number
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types


def names_in(code: CodeType) -> list[str]:
    """The globals and attributes that this code names, with the functions defined inside it."""
    inner = (names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return [*code.co_names, *chain.from_iterable(inner)]


class Fingerprint:
    def __init__(self) -> None:
        self._hash, self._seen = hashlib.sha256(), dict[int, object]()

    def __str__(self) -> str:
        return self._hash.hexdigest()

    def _note(self, *facts: object) -> None:
        self._hash.update(repr(facts).encode())

    def _is_new(self, thing: object) -> bool:
        new = id(thing) not in self._seen
        self._seen[id(thing)] = thing
        return new

    def add_function(self, function: Any) -> None:
        self._note(function.__qualname__)
        if not self._is_new(function):
            return
        self.add_value(function.__code__)
        self.add_value(function.__defaults__)
        for cell in function.__closure__ or ():
            self.add_value(cell.cell_contents)
        names = names_in(function.__code__)
        for name in filter(function.__globals__.__contains__, names):
            self.add_value(value := function.__globals__[name])
            for attribute in names if isinstance(value, ModuleType) else ():
                self.add_value(vars(value).get(attribute))

    def add_class(self, kind: type) -> None:
        """A named tuple's fields and methods, or those of a `struct`."""
        self._note(kind.__module__, kind.__qualname__, getattr(kind, "_fields", ()))
        if self._is_new(kind):
            for name, method in inspect.getmembers(kind, inspect.isfunction):
                if not name.startswith(("__", "_asdict", "_replace")):
                    self._note(name)
                    self.add_function(method)

    def add_type(self, kind: Any) -> None:
        """The type of an argument, whose methods are compiled with the function that takes it."""
        self._note(str(kind))
        if isinstance(kind, types.BaseNamedTuple):
            self.add_class(kind.instance_class)
        for member in kind.types if isinstance(kind, types.BaseTuple) else ():
            self.add_type(member)

    def add_value(self, value: Any) -> None:
        if hasattr(value, "py_func"):
            self._note(
                sorted(
                    (k, repr(sorted(v)) if isinstance(v, set) else repr(v))
                    for k, v in value.targetoptions.items()
                )
            )
            self.add_function(value.py_func)
        elif hasattr(value, "_defn"):  # an intrinsic
            self.add_function(value._defn)
        elif isinstance(value, CodeType):
            self._note(value.co_code, value.co_names, value.co_varnames, value.co_argcount)
            self.add_value(value.co_consts)
        elif isinstance(value, np.ndarray):
            self._note(value.dtype, value.shape, value.tobytes())
        elif isinstance(value, tuple | list):
            self._note(type(value).__name__, getattr(value, "_fields", len(value)))
            for entry in value:
                self.add_value(entry)
        elif isinstance(value, frozenset):
            self._note(sorted(map(repr, value)))
        elif isinstance(value, type) and issubclass(value, tuple):
            self.add_class(value)
        elif isinstance(value, Number | str | bytes | np.generic | np.dtype | types.Type):
            self._note(value)
        else:  # a library's function or module
            module = value.__module__ if isinstance(value, FunctionType) else ""
            self._note(module, getattr(value, "__name__", type(value).__name__))
