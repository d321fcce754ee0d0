"""A short table as a person typed it, cell by cell.

Typed columns would not do for it. They have one unit each, and take a cell that cannot be read for
a gap, where the caller may have to refuse it.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mrjt.errors import InputError
from mrjt.tables.header import Rows
from mrjt.tables.headings import bare_unit, tidy
from mrjt.tables.layout import find_layout, is_value
from mrjt.tables.numbers import DecimalEvidence, is_gap, spell
from mrjt.tables.reading import Reading

_NUMBER = re.compile(r"([-+−]?[.,]?\d(?:[\d.,'\u2019]|\s(?=\d))*(?:e[-+]?\d+)?)(.*)", re.IGNORECASE)
_REMARK = re.compile(r"#(\s|$)|//")
_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum):?")


class Sheet(NamedTuple):
    """The headings, the row of units if there is one, the rows of cells, and what was skipped.

    Under a known heading, a number is spelled with a decimal point, and a gap is empty.
    """

    headings: list[str]
    units: list[str]
    rows: list[list[str]]
    notes: Sequence[str] = ()


def typed_table(rows: Rows, mark: str | None, reading: Reading) -> Sheet:
    """The table among these rows. `mark` is the decimal mark that the format implies."""
    layout = find_layout(rows, reading)
    header = [list(map(tidy, row)) for row in layout.header_rows]
    if not header:
        return Sheet([], [], [])
    names, width = header[0], len(header[0])
    body, remarks, short = {}, [], []
    for line, cells in enumerate(rows[layout.start :], layout.start + 1):
        if not any(row := list(map(tidy, cells))):
            continue
        lone = not any(row[1:]) and not is_value(row[0]) and reading.known(names) > 2
        if lone or row in header or _REMARK.match(row[0]) or _TOTAL.fullmatch(row[0]):
            remarks.append(line)
        elif any(row[width:]):
            raise InputError(
                f"{reading.place(line)} has {len(row)} cells, but the header has {width}. Put any "
                "cell that holds the separator in quotation marks."
            )
        elif reading.known(row) > 1:
            raise InputError(f"{reading.place(line)} starts another table. Keep one in the file.")
        else:
            body[line] = (row + [""] * width)[:width]
            short += [line] * bool(reading.known(names[len(row) :]))
    reading.note_skipped(remarks, "not a row of the table")
    if short:
        reading.notes.append(f"Check {reading.place(*short)}: the last columns have no cells.")
    _respell([i for i in range(width) if reading.known([names[i]])], body, mark, reading)
    units = [bare_unit(unit).strip("-–") for row in header[1:] for unit in row] + [""] * width
    return Sheet(names, units[:width], list(body.values()))


def _respell(
    columns: list[int], body: dict[int, list[str]], mark: str | None, reading: Reading
) -> None:
    """Rewrite "1.234,5 kPa" as "1234.5 kPa". The word "none" is left, as it may be meant."""
    numbers = []
    for column in columns:
        for line, row in body.items():
            if is_gap(row[column]) and row[column].casefold() != "none":
                row[column] = ""
            elif match := _NUMBER.fullmatch(row[column]):
                numbers.append((line, row, column, re.sub(r"\s", "'", match[1]), match[2]))
    evidence = DecimalEvidence()
    evidence.add((line, digits) for line, _, _, digits, _ in numbers)
    mark = evidence.mark(reading, mark) or "."
    for _, row, column, digits, unit in numbers:
        if (number := spell(digits)) and not re.match(r"[-\w]*\.[a-z]|[-_]", unit):  # not a name
            row[column] = f"{number.value(mark)!r} {unit.strip()}".strip()
