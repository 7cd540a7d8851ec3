"""Run a struct that holds a model's functions, compiled or not, and locate what goes wrong."""

import reprlib
import traceback
from bdb import BdbQuit
from collections.abc import Callable, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.errors import NumbaError

from netgames.compiler.fingerprint import Fingerprint
from netgames.compiler.packing import Packed, failures
from netgames.compiler.polling import Polling
from netgames.compiler.structs import Struct, is_pointer, make_plain
from netgames.compiler.threads import STOP
from netgames.errors import InputError
from netgames.own_models.helpers import Copier, reached_from
from netgames.own_models.mistakes import (
    Fault,
    in_function,
    mistake,
    not_compiled,
    place_of,
    raised_in,
    unsupported,
)
from netgames.own_models.model import Model
from netgames.own_models.world import Constants, Node

_OPTIONS = {
    "nogil": True,
    "boundscheck": True,
    "error_model": "python",  # These two would otherwise be inherited from the engine.
    "_nrt": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


class Task(Struct):
    """It makes the runs from `_run` on. It can pause, and go on later, after any step."""

    _run: int
    _steps: int

    def _main(self) -> None:
        while self._run < self._runs and self._steps != self._pause and not self._control[STOP]:
            if self._step():
                self._run, self._steps = self._run + 1, 0
            else:
                self._steps += 1


def task_fields(runs: int, control: np.ndarray) -> dict[str, Any]:
    return {"_run": 0, "_runs": runs, "_steps": 0, "_pause": -1, "_control": control, "_value": 0.0}


def _compile(function: Any) -> Any:
    """Compiled functions are linked by name, so the name says what is in it."""
    fingerprint = Fingerprint()
    fingerprint.add_function(function)
    function.__qualname__ = f"{function.__name__}_{str(fingerprint)[:16]}"
    return numba.njit(**_OPTIONS, forceinline=True, pipeline_class=Polling)(function)


def _checked(name: str, function: Any) -> Any:
    """In plain Python, a function whose result must be a number."""

    def checked(*arguments: Any) -> Any:
        if not isinstance(result := function(*arguments), Real | np.bool_):
            raise in_function(
                function, f"{name} gave {reprlib.repr(result)}; it must return a number"
            )
        return result

    return checked if name in ("payoff", "update", "chance") else function


def own_methods(model: Model, plain: bool) -> dict[str, Any]:
    """The model's functions, as the methods `_own_update` and so on."""
    if ("methods", plain) not in model.made:
        copier = Copier(None if plain else _compile)
        copies = {name: copier.function(function) for name, function in model.functions.items()}
        model.made["methods", plain] = {
            f"_own_{n}": _checked(n, f) if plain else f for n, f in copies.items()
        }
    return model.made["methods", plain]


def class_of(model: Model, name: str, parts: Sequence[type], plain: bool, **constants: int) -> type:
    """A struct made of these parts, with the model's functions."""
    key = name, tuple(parts), plain, tuple(constants.items())
    if key not in model.made:
        own = own_methods(model, plain) if name != "Node" else {}
        model.made[key] = type(name, tuple(parts), own | constants)
    return model.made[key]


def local_fields(
    model: Model, alpha: float, strategies: int, around: np.ndarray, plain: bool
) -> dict[str, Any]:
    """What `Asking` needs. `around` counts the neighbours of each node, or of each class."""
    node = class_of(model, "Node", [Node], plain, _STRATEGIES=strategies)
    me, other = (node(strategy=0, payoff=0.0, degree=0, _row=0, _around=around) for _ in range(2))
    constants = class_of(model, "Constants", [Constants], plain)(alpha=float(alpha), **model.values)
    return {"_me": me, "_other": other, "_constants": constants}


class Machine:
    """`build(plain)` makes the struct anew. Its arrays can be read in `struct` after each `run`."""

    def __init__(self, model: Model, build: Callable[[bool], Struct], plain: bool) -> None:
        self.model, self.build, self.plain = model, build, plain
        self.restart(0)

    def restart(self, run: int) -> None:
        self.struct = self.build(self.plain)
        self.struct._run = run
        self.packed = None if self.plain else Packed(self.struct)
        if self.plain:
            make_plain(self.struct)

    def __getitem__(self, name: str) -> Any:
        return self.packed[name] if self.packed else getattr(self.struct, name)

    def run(self, pause: int = -1, passing: tuple[type[Exception], ...] = ()) -> None:
        """To the end, or until a run has made `pause` steps. Errors of `passing` types get out."""
        try:
            if self.packed:
                self.packed["_pause"] = pause
                self.packed.run()
            else:
                self.struct._pause = pause
                self.struct._main()
        except Exception as error:
            if isinstance(error, (*passing, InputError, MemoryError, BdbQuit)):
                raise
            if self.plain:
                raise self._located(error) from error
            raise self._explained(error) from None

    @property
    def _files(self) -> list[str]:
        reached = reached_from(self.model.functions.values())
        return [function.__code__.co_filename for function in reached] or [self.model.name]

    def _located(self, error: Exception) -> InputError:
        if not isinstance(error, Fault):
            return raised_in(self._files, error)
        value, names = self["_value"], self.model.measured()
        name = names[int(value)] if "{name}" in error.args[0] else ""
        problem = error.args[0].format(value=f"{value:.10g}", name=name)
        path, line = place_of(self._files, error)
        if not line and (blamed := self.model.functions.get(error.args[-1])):
            return in_function(blamed, problem)
        return mistake(path, line, problem)

    def _explained(self, error: Exception) -> InputError:
        """Compiled code has no line numbers, so the step that failed is made again in Python."""
        uncompiled = self["_run"] == self["_steps"] == 0 and self._is_compilers(error)
        if uncompiled:
            causes, failures[:] = [*failures, error], []
            found = unsupported(reached_from(self.model.functions.values()))
            if found := found or next(
                filter(None, (not_compiled(self._files, c) for c in causes)), None
            ):
                return found
        steps, replay = self["_steps"], Machine(self.model, self.build, plain=True)
        replay.struct._run = self["_run"]
        if steps:
            self.restart(self["_run"])
            self.run(steps)
            assert self.packed
            self.packed.unpack()
            _copy_state(self.struct, replay.struct)
        replay.struct._runs = replay.struct._run + 1
        try:
            replay.run(steps + 1 + uncompiled)
        except InputError as located:
            return located
        problem = str(error).strip().split("\n")[0][:200]
        return mistake(
            self._files[0], None, f"{type(error).__name__}: {problem}; try `--no-compile`"
        )

    @staticmethod
    def _is_compilers(error: Exception) -> bool:
        frames = traceback.extract_tb(error.__traceback__)
        return isinstance(error, NumbaError) or any(
            "numba" in Path(f.filename).parts for f in frames
        )


def _copy_state(source: Struct, target: Struct) -> None:
    for name, value in vars(source).items():
        if isinstance(value, int | float):
            setattr(target, name, value)
        elif isinstance(value, np.ndarray) and is_pointer(name):
            np.asarray(getattr(target, name))[:] = value.reshape(-1)
