"""Workbooks: xlsx, and the xls and ods files that the same library reads."""

import datetime
import re
import zipfile
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from mrjt.errors import InputError
from mrjt.tables.cells import Cells, RawTable
from mrjt.tables.columns import interpret
from mrjt.tables.layout import SAMPLE_ROWS, find_layout, is_value
from mrjt.tables.reading import Reading, check_size, check_width
from mrjt.tables.table import Column

_BATCH = 20_000  # rows held as Python objects at once
_CELL_SIZE = 32  # bytes that each cell of a sheet's range takes in memory, filled or not


def open_sheet(reading: Reading) -> CalamineSheet:
    """The sheet that the user named, or the only one with a table."""
    reading.line_word = "row"
    try:
        if zipfile.is_zipfile(reading.path):
            _check_unpacked_size(reading)
        with reading.path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            return _choose(book, reading)
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(
            f"it is not a workbook that can be read ({error}). Save it again as xlsx or CSV."
        ) from error


def sheet_rows(sheet: CalamineSheet, count: int | None = SAMPLE_ROWS) -> list[list[str]]:
    """The first rows as text."""
    check_width(sheet.width)
    rows = islice(sheet.iter_rows(), count) if sheet.height else ()
    return [[_cell_text(cell) for cell in row] for row in rows]


def sheet_columns(sheet: CalamineSheet, reading: Reading) -> list[Column]:
    """The typed columns of a sheet."""
    layout = find_layout(sheet_rows(sheet), reading)
    rows = islice(sheet.iter_rows(), layout.start, None)
    parts: list[list[Cells]] = []
    while batch := list(islice(rows, _BATCH)):
        parts.append([_cells(column) for column in zip(*batch, strict=True)])
        reading.progress(0.8 * min(len(parts) * _BATCH / sheet.height, 1))
    columns = [Cells.join(column) for column in zip(*parts, strict=True)]
    lines = np.arange(len(columns[0].numbers)) + layout.start + 1
    return interpret(RawTable(layout, columns, lines), reading)


def _check_unpacked_size(reading: Reading) -> None:
    with zipfile.ZipFile(reading.path) as archive:
        check_size(sum(entry.file_size for entry in archive.infolist()), "it unpacks to")
        for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, archive.namelist()):
            with archive.open(name) as file:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', file.read(4096))
            if corner:
                width = sum((c - 64) * 26**i for i, c in enumerate(reversed(corner[1])))
                what = f"a sheet reaches to cell {(corner[1] + corner[2]).decode()} and would take"
                check_size(width * int(corner[2]) * _CELL_SIZE, what)


def _choose(book: CalamineWorkbook, reading: Reading) -> CalamineSheet:
    if reading.sheet is not None:
        return book.get_sheet_by_name(reading.choose_sheet("sheet", book.sheet_names))
    sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}

    def is_tabular(row: Sequence[str]) -> bool:
        return bool(reading.known(row)) if reading.is_known else sum(map(is_value, row)) > 1

    tables = [name for name in sheets if any(map(is_tabular, sheet_rows(sheets[name])))]
    name = reading.choose_sheet("sheet", tables if len(sheets) > 1 else list(sheets))
    if len(sheets) > 1 and not reading.is_known:
        reading.notes.append(f"Read the sheet {name!r}, the only one with a table.")
    return sheets[name]


def _cells(column: Sequence[Any]) -> Cells:
    numbers = np.array([cell if type(cell) in (float, int) else np.nan for cell in column], float)
    rows = [row for row in np.flatnonzero(np.isnan(numbers)).tolist() if column[row] != ""]
    texts = [_cell_text(column[row]) for row in rows]
    return Cells(numbers, np.array(rows, np.intp), np.array(texts, object))


def _cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 6), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell)
