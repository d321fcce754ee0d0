"""Takes out of a table the rows that are not data: blanks, remarks, repeated headers, footers.

An empty row is skipped. So are a remark, a repeated header, a footer with totals and a first row on
the header's own line, and those are reported. A last line that was cut off while it was written is
skipped, or pointed out if its last number may be whole. A second header with other columns or units
is an error.

In a time series or a long table, a line with too few or too many cells is skipped, and many of them
are an error. In a short typed table, a short line is read from the left and a long one is an error.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrjt.errors import InputError
from mrjt.tables.cells import Cells, RawTable
from mrjt.tables.header import is_unit_row
from mrjt.tables.headings import tidy
from mrjt.tables.layout import is_label, is_value, is_word
from mrjt.tables.reading import Reading

_SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|average|avg|mean|median|st(d|d?\.? ?dev))\.?:?")
_EXTREME = re.compile(r"(?i)(min|max)(imum)?\.?:?")
_LONGEST_FOOTER = 50  # rows
_MOST_PROSE = 3  # lines of text to one of data, where there is no header


def filter_rows(table: RawTable, reading: Reading) -> None:
    """Keep only the rows of data, and note what went. A second, different header is an error."""
    if not any(len(cells.texts) or np.isnan(cells.numbers.min()) for cells in table.columns):
        return  # every cell is a number
    values = np.array([_holds_value(cells) for cells in table.columns])
    worded = np.zeros_like(values)
    for flags, cells in zip(worded, table.columns, strict=True):
        flags[cells.text_rows] = True
    worded &= ~values
    keep = np.logical_or.reduce(values)
    counts = np.array(list(map(np.count_nonzero, values)))
    dense = [int(i) for i in np.flatnonzero(2 * counts >= counts.max())]
    names = [heading.name for heading in table.layout.headings]
    dense = [i for i in dense if not is_label(names[i])] or dense

    skipped: dict[str, list[int]] = defaultdict(list)
    footer = _footer(table, keep, dense)
    headers = [_key(row) for row in table.layout.header_rows]
    suspect = worded[dense[0]] | (~keep & worded.any(axis=0))
    suspect |= 2 * worded[dense].sum(axis=0, dtype=np.int16) > len(dense)
    for index in np.flatnonzero(suspect[:footer]).tolist():
        row, line = table.row(index), int(table.lines[index])
        if _key(row) in headers:
            keep[index] = False
            skipped["a repeat of the header"].append(line)
        elif _is_header(row, dense) and keep[:index].any() and keep[index + 1 : footer].any():
            raise InputError(
                f"{reading.place(line)} starts a table with other columns or units "
                f"({', '.join(filter(None, row))}). Keep one table in the file, or remove the line."
            )
        elif not keep[index] or re.match(r"#(\s|$)|//", row[0]):
            keep[index] = False
            if any(row):
                skipped["text without readings"].append(line)
                reading.titles += [" ".join(row).strip()] * (len(reading.titles) < _LONGEST_FOOTER)
    filled = keep | worded.any(axis=0)
    skipped["a footer"] = [int(line) for line in table.lines[footer:][filled[footer:]]]
    keep[footer:] = False

    if not keep.any():
        raise InputError("it has no rows of readings below its header.")
    if not headers and len(prose := skipped["text without readings"]) > _MOST_PROSE * keep.sum():
        raise InputError(
            f"it holds no table: nearly every line is text, as {reading.place(prose[0])} is. "
            "Have the logger write a row of separated values for each moment."
        )
    for why, lines in skipped.items():
        reading.note_skipped(lines, why)
    if not keep.all():
        table.lines = table.lines[keep]
        for cells in table.columns:
            cells.keep_only(keep)


def _holds_value(cells: Cells) -> NDArray[np.bool_]:
    holds = ~np.isnan(cells.numbers)
    found = cells.time_like()
    codes, distinct = pd.factorize(cells.words(~found))
    found[~found] = np.array([is_value(text) for text in distinct], bool)[codes]
    holds[cells.text_rows] = found
    return holds


def _footer(table: RawTable, keep: NDArray[np.bool_], dense: Sequence[int]) -> int:
    """The index at which totals and closing remarks follow the data."""
    labelled = dense[0] > 0
    start, summed = len(keep), False
    for index in np.flatnonzero(keep)[:0:-1][:_LONGEST_FOOTER].tolist():
        row = table.row(index)
        label = next(filter(None, row))
        if _SUMMARY.fullmatch(label) or label.endswith(":"):
            start, summed = index, True
        elif _EXTREME.fullmatch(label):  # a point may be called "max", but not one beside a mean
            start = index if summed or not labelled else start
        elif not labelled and is_word(row[0]) and not all(row[i] for i in dense):
            start = index
        else:
            break
    return start


def _is_header(row: Sequence[str], dense: Sequence[int]) -> bool:
    cells = [row[i] for i in dense]
    if any(map(is_value, cells)) or row[0].startswith("#"):
        return False
    named = all(map(is_word, cells)) and len(set(cells)) == len(cells) > 1
    return named or (is_unit_row(cells) and any(map(is_word, cells)))


def _key(row: Sequence[str]) -> list[str]:
    return [text for cell in row if (text := tidy(cell).casefold())]
