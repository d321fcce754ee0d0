"""Compiling with numba: once, with a notice, and kept for every later process."""

import getpass
import hashlib
import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

_PROPERTIES = Path(__file__).parents[1]
_SOURCES = "equation", "equilibrium", "transport"  # every package that has compiled code


def compiled(function: F) -> F:
    """The function in machine code. Its arithmetic is NumPy's: a fault gives NaN, not an error."""
    theirs, folder = numba.config.CACHE_DIR, _folder()
    numba.config.CACHE_DIR = str(folder)  # read only as the function is wrapped
    try:
        return cast(F, numba.njit(function, cache=folder is not None, error_model="numpy"))
    finally:
        numba.config.CACHE_DIR = theirs


@contextmanager
def compiling() -> Iterator[bool]:
    """Whether the block should compile everything. Other processes wait for it meanwhile."""
    folder = _folder()
    if folder and (folder / "complete").exists():
        yield False
        return
    from filelock import FileLock

    with FileLock(folder / "lock") if folder else nullcontext():
        needed = not (folder and (folder / "complete").exists())
        if needed:
            when = "once" if folder else "in every run, as no cache folder can be written"
            print(
                f"mrjt is compiling its solver for mixtures. This happens {when}.", file=sys.stderr
            )
        yield needed
        if folder:
            (folder / "complete").touch()


@cache
def _folder() -> Path | None:
    """A folder for exactly this code. numba alone would miss a change in another file."""
    digest = hashlib.sha256(f"{numba.__version__} {sys.version} {platform.machine()}".encode())
    for source in sorted(path for name in _SOURCES for path in (_PROPERTIES / name).glob("*.py")):
        status = source.stat()
        digest.update(f"{source} {status.st_mtime_ns} {status.st_size}".encode())
    for parent in _places():
        folder = parent / f"mrjt-{digest.hexdigest()[:16]}"
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            if not hasattr(os, "getuid") or folder.stat().st_uid == os.getuid():
                return folder  # code is loaded from here, so it must be nobody else's
    return None


def _places() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR)
    yield Path(__file__).parent / "__pycache__"
    import platformdirs

    yield platformdirs.user_cache_path("mrjt")
    with suppress(OSError, KeyError):
        yield Path(tempfile.gettempdir(), f"mrjt-{getpass.getuser()}")
