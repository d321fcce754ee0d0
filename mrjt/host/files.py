"""Reading users' text files however they were saved, and writing files all or nothing.

An output that cannot be written is refused before the work starts. If a spreadsheet has locked the
file when the result is ready, it goes to a name like `results (2).csv`, with a warning. In any CSV
file, text that a spreadsheet would run as a formula gets a leading apostrophe.
"""

import codecs
import os
import stat
import tomllib
import uuid
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mrjt.errors import FileInUseWarning, InputError
from mrjt.results.notices import Notice

if TYPE_CHECKING:
    import pandas as pd

PAGE_SUFFIXES = (".html", ".htm")
FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
_FORMULA_MARKS = ("=", "+", "-", "@")

_BINARY_STARTS = {
    b"\x89HDF": "a run file or another HDF5 file",
    b"PK\x03\x04": "a spreadsheet or another zip file",
    b"\x89PNG": "a picture",
    b"%PDF": "a PDF document",
}
_SPARE_NAMES = 10_000

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def bundled(folder: str) -> Path:
    """A data folder that ships with mrjt: inside the package once installed, else beside it."""
    package = Path(__file__).parents[1]
    installed = package / "data" / folder
    return installed if installed.is_dir() else package.parent / folder


def detect_encoding(data: bytes) -> str:
    """The encoding of text that starts with `data`: as marked, else UTF-8, else Windows-1252."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def encoding_notices(path: Path) -> list[Notice]:
    """A warning if the file's encoding has to be presumed."""
    with suppress(OSError):
        if detect_encoding(path.read_bytes()) == "cp1252":
            return [
                Notice(
                    "file-reading",
                    f"{path.name} is not UTF-8, and is read as Windows-1252. If that garbles its "
                    "text, save it as UTF-8.",
                )
            ]
    return []


def unknown_encoding(name: str | None) -> InputError:
    """The error for a name that is no text encoding's."""
    return InputError(f"{name!r} is not an encoding. Use a name like utf-8, utf-16 or cp1252.")


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text with Unix line ends, or `UnicodeError`. The encoding is found, if it is not named."""
    try:
        text = data.decode(encoding or detect_encoding(data))
    except LookupError:
        raise unknown_encoding(encoding) from None
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_text(path: Path) -> str:
    """The text of a file, with Unix line ends."""
    try:
        data = path.read_bytes()
        for start, kind in _BINARY_STARTS.items():
            if data.startswith(start):
                raise InputError(f"{path} is {kind}, but a text file is wanted here.")
        return decode(data)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except UnicodeError as error:
        raise InputError(f"{path} is not text in a known encoding. Save it as UTF-8.") from error


def read_toml(path: Path) -> dict[str, Any]:
    """The tables of a TOML file."""
    try:
        return tomllib.loads(read_text(path).replace("\N{NO-BREAK SPACE}", " "))
    except tomllib.TOMLDecodeError as error:
        notices = encoding_notices(path)  # a byte of another code page can be a quote
        raise InputError(" ".join([f"{path} is not valid TOML: {error}.", *notices])) from error


def toml_value(value: object) -> str:
    """A text, a number or a list as TOML writes it."""
    import tomlkit

    return str(tomlkit.item(value).as_string())


def write_toml(tables: Mapping[str, Any], path: Path, comment: str = "") -> None:
    """Save these tables, whole or not at all."""
    import tomlkit

    check_destination(path, (".toml",))
    text = f"# {comment}\n{tomlkit.dumps(tables)}" if comment else tomlkit.dumps(tables)
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace")


def relative(path: Path, folder: Path) -> str:
    """The name by which a file in this folder refers to the path."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return path.absolute().as_posix()


def inert(cell: object) -> object:
    """A CSV cell, with an apostrophe before any text that a spreadsheet would run."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_MARKS)
    return f"'{cell}" if risky else cell


def check_destination(path: Path, suffixes: Sequence[str] = ()) -> None:
    """Refuse a path that cannot become a file, before any work is spent on its content."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"Cannot write {path}: its name must end in {' or '.join(suffixes)}.")
    try:
        with suppress(FileNotFoundError):  # from Python 3.14, `is_dir` would hide a bad name
            if stat.S_ISDIR(path.stat().st_mode):
                raise InputError(f"Cannot write {path}: it is a folder. Give a file name.")
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
        (probe := _scratch(path)).touch()
        probe.unlink()
    except OSError as error:
        raise cannot_write(path, error) from error


def check_folder(folder: Path) -> None:
    """Refuse a path that cannot become a folder to write in, without making it."""
    try:
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise InputError(f"Cannot write in {folder}: {nearest} is a file. Give a folder.")
        (probe := _scratch(nearest / "probe")).touch()
        probe.unlink()
    except OSError as error:
        raise cannot_write(folder, error) from error


def make_folder(folder: Path) -> None:
    """Make a folder and those above it, unless it exists."""
    check_folder(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(folder, error) from error


def figure_suffix(name: str) -> str:
    """The suffix of the figure format of this name."""
    suffix = "." + str(name).lower().removeprefix(".")
    if suffix not in FIGURE_SUFFIXES:
        raise InputError(f"Unknown figure format {name!r}. Choose pdf, svg or png.")
    return suffix


def cannot_write(path: Path, error: OSError) -> InputError:
    """The error for a write that the system refused."""
    return InputError(f"Cannot write {path}: {error.strerror or error}.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that becomes `path` only if the block succeeds.

    Windows refuses to replace a file that a spreadsheet has open. The work then goes under a
    spare name, with a warning.
    """
    check_destination(path)
    scratch = _scratch(path)
    try:
        yield scratch
        try:
            scratch.replace(path)
        except PermissionError:
            scratch.rename(spare := spare_name(path))
            message = f"Another program has {path} open, so the result is in {spare}."
            warnings.warn(message, FileInUseWarning, stacklevel=3)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        scratch.unlink(missing_ok=True)


def write_numbers(table: "pd.DataFrame", path: Path) -> None:
    """Save a table that holds no user's text as plain CSV."""
    with replacing(path) as scratch:
        table.to_csv(scratch, index=False)


def spare_name(path: Path) -> Path:
    """A free name beside a file, such as "results (2).csv"."""
    for number in range(2, _SPARE_NAMES):
        name = path.with_stem(f"{path.stem} ({number})")
        if not name.exists():
            return name
    raise InputError(f"Cannot write {path}: it is in use, and so is every name beside it.")


def _scratch(path: Path) -> Path:
    return path.with_name(f".{path.name[:100]}.{uuid.uuid4().hex[:8]}.part")
