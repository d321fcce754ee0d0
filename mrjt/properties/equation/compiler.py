"""Compiling with numba: once, with a notice, and kept for every later process.

numba's own cache would miss a change in another file, cannot be moved or be read-only, and fails on
a damaged file. So mrjt keeps a cache of its own.

A pure fluid needs no compiling. The machine code goes to the first of these places that takes it:
`NUMBA_CACHE_DIR`, the package's `__pycache__`, the user's cache folder, and the temporary folder.

- It is compiled again if the solver's source, the processor, Python, numba or NumPy differs, or if
  the file fails its checksum. File times and the install's path do not count.
- A copied or read-only install uses its cache, if that belongs to the user or to the owner of
  mrjt's files and is not writable by everyone. If no place can be written, mrjt says so, and
  compiles in every run.
- If processes start together, one compiles and the others wait for up to ten minutes. Ctrl-C stops
  at the compiler's next step, and keeps nothing.
- After compiling, mrjt removes neighbouring caches that have been unused for 30 days, and those in
  `__pycache__` from an earlier source. A running process keeps its copy in memory.

To build one image for several kinds of processor, set `NUMBA_CPU_NAME=generic` both when a mixture
is first run in it and when it is used.
"""

import getpass
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, registry, serialize

from mrjt.properties.equation import cache_folder
from mrjt.properties.equation.interrupts import deferred_interrupts

F = TypeVar("F", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[2]
_SOURCES = (  # all compiled code, and every module that it takes a constant from
    "properties/equation/*.py",
    "properties/equilibrium/*.py",
    "properties/transport/*.py",
    "properties/components.py",
    "numerics.py",
    "units.py",
)
_LONGEST_WAIT = 600.0  # s for another process, before this one does the work itself


@dataclass
class _MachineCode:
    """What this process has read or compiled. Once it is complete, each addition is kept too."""

    entries: cache_folder.Entries = field(default_factory=dict)
    is_complete: bool = False


_code = _MachineCode()


class _FunctionCache(caching.NullCache):  # type: ignore[misc]
    """What numba asks before it compiles a function, and tells afterwards."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = f"{function.__module__}.{function.__qualname__}"

    def load_overload(self, signature: object, context: Any) -> Any:
        entry = _code.entries.get(f"{self._function}{signature}")
        if entry is None:
            return None
        with deferred_interrupts():
            context.refresh()
            return compiler.CompileResult._rebuild(context, *pickle.loads(entry))

    def save_overload(self, signature: object, result: Any) -> None:
        if result.library.has_dynamic_globals:  # it holds addresses in this process
            return
        _code.entries[f"{self._function}{signature}"] = serialize.dumps(result._reduce())
        if _code.is_complete:
            _write()


def compiled(function: F) -> F:
    """The function in machine code. Its arithmetic is NumPy's: a fault gives NaN, not an error."""
    dispatcher = numba.njit(function, error_model="numpy")
    dispatcher._cache = _FunctionCache(function)
    return cast(F, dispatcher)


@contextmanager
def compiling() -> Iterator[bool]:
    """Whether the block should compile everything. Other processes wait for it meanwhile."""
    if _read():
        yield False
        return
    with _lock():
        if _read():
            yield False
            return
        when = "once" if _folder() else "in every run, as no cache folder can be written"
        _say(f"mrjt is compiling its solver for mixtures. This happens {when}.")
        with deferred_interrupts():
            yield True
        _code.is_complete = _write()
        if _folder() and not _code.is_complete:
            _say(
                "mrjt could not save its solver, and will compile it again in the next run. Free "
                "some disk space, or set NUMBA_CACHE_DIR to a folder that can be written."
            )


def _read() -> bool:
    """Take the machine code from the first place that has it sound, and say if one has."""
    for place in _places():
        entries = cache_folder.read(place / _name())
        if entries is not None:
            _code.entries.update(entries)
            _code.is_complete = True
            return True
    return False


def _write() -> bool:
    """Keep the machine code in the first place that takes it, and say if one did."""
    for place in _places():
        with suppress(OSError):
            cache_folder.write(place / _name(), _code.entries)
            cache_folder.remove_old(beside=place / _name())
            return True
    return False


@contextmanager
def _lock() -> Iterator[None]:
    """The lock only saves work, so a process that cannot have it goes on without."""
    from filelock import FileLock, Timeout

    folder = _folder()
    with ExitStack() as stack:
        if folder:
            lock = FileLock(folder / "lock")
            with suppress(OSError, NotImplementedError):  # a `Timeout` is an `OSError`
                try:
                    stack.enter_context(lock.acquire(timeout=0))
                except Timeout:
                    _say("mrjt is waiting for another process to compile its solver for mixtures.")
                    stack.enter_context(lock.acquire(timeout=_LONGEST_WAIT))
        yield


@cache
def _folder() -> Path | None:
    """The first folder that can be written."""
    for place in _places():
        with suppress(OSError):
            cache_folder.prepare(place / _name())
            return place / _name()
    return None


@cache
def _name() -> str:
    """A name for exactly this code on this processor, wherever and whenever it was installed."""
    sources = (path for pattern in _SOURCES for path in sorted(_PACKAGE.glob(pattern)))
    processor = registry.cpu_target.target_context.codegen().magic_tuple()
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    settings = numba.config.OPT, numba.config.BOUNDSCHECK, numba.config.DISABLE_JIT
    target = repr((processor, versions, settings))
    return cache_folder.name(b"\0".join(path.read_bytes() for path in sources), target.encode())


def _places() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR)
    yield cache_folder.IN_PACKAGE
    import platformdirs

    with suppress(OSError, KeyError, RuntimeError):  # there may be no home folder
        users_cache = platformdirs.user_cache_path("mrjt")
        if users_cache.is_absolute():
            yield users_cache
    with suppress(OSError, KeyError):
        user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
        yield Path(tempfile.gettempdir(), f"mrjt-{user}")


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
