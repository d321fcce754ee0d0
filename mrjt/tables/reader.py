"""The ways to read a table. Each checks the options, and tells the format from the content.

- Text is separated by commas, semicolons, tabs, bars or spaces, and its columns may be lined up
  with runs of tabs or spaces. It is in UTF-8, UTF-16, UTF-32 or Windows-1252. Mac Roman and DOS
  text are recognised by a degree sign.
- In a terminal's log, a banner is skipped, as is a first line whose start was lost. A stamp before
  each line, as in `09:00:30.120 -> ` or in square brackets, becomes the column `Time`.
- Lines like `t=30,Tin=150.0` or `Tin: 150.0`, and lines of flat JSON, give a column for each name.
  Nested JSON is refused.
- A long table, with a time, a series and a value in each row, gives a column for each series.
- Of a workbook, the only sheet with a table is read, or the one that is named. Formulas give their
  saved values, and error cells are missing.
- The segments of a LabVIEW .lvm file are joined. An empty `X_Value` is rebuilt from `X0` and
  `Delta_X`, unless the file was written one sample at a time.
- One group of a TDMS file is read, and scaled. `Time` is built from the waveform's start and
  interval, in UTC. Each channel keeps its own times, but one at twice the usual rate or more is
  left out.
- BenchLink's alarm columns are left out if they show no alarm. Its default title, which has the
  month first, settles the order of dates.
- A TOA5 file has its units in the third header row.

A log may be up to 2 GB, on disk and, for a workbook, unpacked. It may have up to 2,000 columns.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import pandas as pd

from mrjt.errors import InputError, choose
from mrjt.host import files
from mrjt.tables import lvm
from mrjt.tables.columns import distinguish, with_units
from mrjt.tables.delimited import read_delimited
from mrjt.tables.frames import frame_columns
from mrjt.tables.keyed import is_keyed, read_keyed
from mrjt.tables.reading import OpenChoiceError, Reading, check_size
from mrjt.tables.series import widened
from mrjt.tables.spreadsheet import open_sheet, sheet_columns, sheet_rows
from mrjt.tables.table import Column, Table
from mrjt.tables.text import Text, start_text
from mrjt.tables.times import ORDERS
from mrjt.tables.typed import Sheet, typed_table

T = TypeVar("T")
Remedy = Callable[[str, Sequence[str]], str]
"""The sentence that tells a user how to give an option one of these values."""

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PRESUMED = "The text is not UTF-8, and is read as "
# Code pages by their degree sign, which is the one character beyond ASCII that most logs have.
_CODE_PAGES = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS code page 850"}
_SCALE = rb" ?[CFK](?![A-Za-z])"


def read_columns(
    path: Path,
    remedy: Remedy,
    progress: Callable[[float], None] | None = None,
    guess_dates: bool = False,
    /,
    **options: str | None,
) -> Table:
    """The table in a file, as columns of numbers, times or text.

    The options settle what a file leaves open: `decimal` is "point" or "comma", `date_order` is
    "dmy", "mdy" or "ymd", `sheet` names a worksheet or a TDMS group, and `encoding` a code page.
    With `guess_dates`, an open date order gives a doubt in place of an error.
    """
    with _opened(path, remedy, **options) as (reading, start):
        reading.progress, reading.guesses_dates = progress or reading.progress, guess_dates
        if start.startswith(_WORKBOOKS):
            name, columns = "spreadsheet", sheet_columns(open_sheet(reading), reading)
        elif start.startswith(b"TDSm"):
            from mrjt.tables.tdms import read_tdms  # npTDMS sets up logging when imported

            name, columns = "TDMS", read_tdms(reading)
        else:
            name, columns = _decoded(reading, start, _text_columns)
        return _table(name, columns, reading)


def read_frame(frame: pd.DataFrame, name: str, remedy: Remedy, **options: str | None) -> Table:
    """A DataFrame as a table, under a name that stands for its file's in messages."""
    with _explained(Path(name), remedy, **options) as reading:
        return _table("DataFrame", frame_columns(frame, reading), reading)


def read_cells(
    path: Path, remedy: Remedy, is_known: Callable[[str], bool], **options: str | None
) -> Sheet:
    """The cells of a table that a person typed, under the row with the most known headings."""

    def text_cells(text: Text) -> Sheet:
        text.read_whole()
        return typed_table(text.rows(), "." if text.separator in ", " else None, text.reading)

    with _opened(path, remedy, **options) as (reading, start):
        reading.is_known = is_known
        if start.startswith(_WORKBOOKS):
            sheet = typed_table(sheet_rows(open_sheet(reading), None), ".", reading)
        else:
            sheet = _decoded(reading, start, text_cells) if start.strip() else Sheet([], [], [])
    return sheet._replace(notes=reading.notes)


def _table(name: str, columns: list[Column], reading: Reading) -> Table:
    distinct = distinguish(with_units(widened(columns, reading)), reading)
    reading.progress(1.0)
    rows = len(distinct[0].values)
    return Table(reading.path, name, rows, distinct, tuple(reading.notes), tuple(reading.titles))


@contextmanager
def _opened(path: Path, remedy: Remedy, **options: str | None) -> Iterator[tuple[Reading, bytes]]:
    """The checked options and the file's first bytes."""
    with _explained(path, remedy, **options) as reading:
        check_size(path.stat().st_size, "its size is")
        if not path.is_file():
            raise InputError("it is not a file. Give the name of the file itself.")
        with path.open("rb") as file:
            start = file.read(2**16)
        yield reading, start


@contextmanager
def _explained(
    path: Path,
    remedy: Remedy,
    decimal: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Iterator[Reading]:
    """The checked options. An error within the block names the file."""
    if decimal is not None:
        decimal = choose("decimal mark", decimal, {"point": ".", "comma": ","})[1]
    if date_order is not None:
        date_order = choose("date order", date_order, dict.fromkeys(ORDERS))[0]
    reading = Reading(path, decimal, date_order, sheet, encoding, lambda share: None, remedy=remedy)
    try:
        yield reading
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    except InputError as error:
        advice = [remedy(error.option, error.values)] if isinstance(error, OpenChoiceError) else []
        advice += (note for note in reading.notes if note.startswith(_PRESUMED))
        raise InputError(" ".join([f"Cannot read {path}: {error}", *advice])) from error


def _decoded(reading: Reading, start: bytes, read: Callable[[Text], T]) -> T:
    """What `read` makes of the text, in the first encoding that fits all of it."""
    detected = files.detect_encoding(start)
    page = max(_CODE_PAGES, key=lambda page: len(re.findall("°".encode(page) + _SCALE, start)))
    encodings = {"utf-8": [detected, page], "cp1252": [page]}.get(detected, [detected])
    for encoding in [reading.encoding] if reading.encoding else encodings:
        presumed = encoding == page and not reading.encoding
        reading.notes[:] = [f"{_PRESUMED}{_CODE_PAGES[page]}."] * presumed
        try:
            stream = reading.path.open(encoding=encoding)
        except LookupError:
            raise files.unknown_encoding(encoding) from None
        with stream, suppress(UnicodeError):
            return read(start_text(stream, replace(reading)))
    reading.notes.clear()
    message = f"it is not text in {reading.encoding or detected}. Name its encoding"
    raise OpenChoiceError(f"{message}, such as cp1251 or shift_jis.", "encoding", "NAME")


def _text_columns(text: Text) -> tuple[str, list[Column]]:
    if text.head[0].startswith(lvm.SIGNATURE):
        return "LabVIEW LVM", lvm.read_lvm(text)
    if is_keyed(text.head):
        return "named values", read_keyed(text)
    return read_delimited(text)
