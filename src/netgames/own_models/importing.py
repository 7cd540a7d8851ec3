"""Run a model's file afresh, with the modules beside it, and note every file that it reads.

Python's own import would serve a module from memory, or from a stale `.pyc`.
"""

import ast
import hashlib
import linecache
import os
import sys
from contextvars import ContextVar
from functools import cache
from importlib.machinery import PathFinder, SourceFileLoader
from importlib.util import decode_source
from pathlib import Path
from threading import RLock
from types import CodeType, ModuleType
from typing import Any

from netgames.files.messages import naming
from netgames.files.text import check_pin
from netgames.sources import PACKAGE

_REDUCING = ("sum", "min", "max", "any", "all")
_opened: ContextVar[list[str] | None] = ContextVar("opened", default=None)
_one_at_a_time = RLock()


class _Lists(ast.NodeTransformer):
    """`sum(x for …)` becomes `sum([x for …])`, since the compiler has no generator expressions."""

    def visit_Call(self, call: ast.Call) -> ast.AST:
        self.generic_visit(call)
        if (
            getattr(call.func, "id", "") in _REDUCING
            and call.args
            and isinstance(inner := call.args[0], ast.GeneratorExp)
        ):
            call.args[0] = ast.copy_location(ast.ListComp(inner.elt, inner.generators), inner)
        return call


@cache
def _watch_opening() -> None:
    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and (opened := _opened.get()) is not None:
            path, _, flags = arguments
            if isinstance(path, str | os.PathLike) and not flags & (os.O_WRONLY | os.O_RDWR):
                opened.append(os.fspath(path))

    sys.addaudithook(hook)


def _is_data(path: str) -> bool:
    """Whether it is a file of the user's, and none that Python or a library needs."""
    place = Path(path).resolve()
    system = (sys.prefix, sys.base_prefix, PACKAGE, "/proc", "/sys", "/dev", "/etc", "/usr")
    foreign = any(place.is_relative_to(Path(home).resolve()) for home in system)
    foreign |= any(part.startswith(".") or part.endswith("-packages") for part in place.parts[-4:])
    return place.is_file() and not foreign and place.suffix not in (".py", ".pyc", ".so")


class Importer:
    """While it runs a file, it finds and loads the modules in that file's folder."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.sources, self.digests = folder, dict[str, str](), dict[str, str]()

    def _read(self, path: str) -> bytes:
        with naming(path):
            check_pin(path, data := Path(path).read_bytes())
        self.digests[path] = hashlib.sha256(data).hexdigest()
        return data

    def code_of(self, path: str) -> CodeType:
        self.sources[path] = text = decode_source(self._read(path))
        linecache.cache[path] = len(text), None, text.splitlines(keepends=True), path
        return compile(_Lists().visit(ast.parse(text, path)), path, "exec", dont_inherit=True)

    def is_beside(self, name: str) -> bool:
        top = name.partition(".")[0]
        if top in ("netgames", "__main__") or top in sys.stdlib_module_names:
            return False
        place, loaded = self.folder / top, getattr(sys.modules.get(top), "__file__", None)
        library = loaded and any(part.endswith("-packages") for part in Path(loaded).parts)
        return not library and (
            place.with_suffix(".py").is_file() or (place / "__init__.py").is_file()
        )

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        importer = self

        class Loader(SourceFileLoader):
            def get_code(self, fullname: str) -> CodeType:
                return importer.code_of(self.path)

        found = (
            PathFinder.find_spec(name, path or [str(self.folder)]) if self.is_beside(name) else None
        )
        if found and isinstance(found.loader, SourceFileLoader):
            found.loader = Loader(name, found.loader.path)
        return found

    def _take_modules(self) -> dict[str, ModuleType]:
        tops = set(filter(self.is_beside, {name.partition(".")[0] for name in list(sys.modules)}))
        return {n: sys.modules.pop(n) for n in list(sys.modules) if n.partition(".")[0] in tops}

    def run(self, path: str) -> ModuleType:
        module, opened = ModuleType(Path(path).stem), list[str]()
        module.__file__ = path
        _watch_opening()
        with _one_at_a_time:
            hidden, token = self._take_modules(), _opened.set(opened)
            PathFinder.invalidate_caches()
            sys.meta_path.insert(0, self)
            try:
                exec(self.code_of(path), vars(module))
            finally:
                _opened.reset(token)
                sys.meta_path.remove(self)
                self._take_modules()
                sys.modules.update(hidden)
        for other in dict.fromkeys(filter(_is_data, opened)):
            if os.path.abspath(other) not in self.digests:
                self._read(os.path.abspath(other))
        return module
