"""From the cells of a table to columns of numbers, times or text.

An empty cell, `NaN`, `n/a` or `-` is a missing value. So is an overload, which is counted: 1e30 or
more in size (`-9.9E+37`), `INF`, `OVER`, `OPEN`, or a full display or register (-7999, 999999999,
3276.7, 1e10) with no reading within half of it. Other text among numbers or times is missing too,
and the first such cell is quoted.

A column with no unit and more words than numbers is text. So is one called Point, Label, Name, ID,
Run, Test, Case or Row, unless it holds only whole numbers, so that `3.1` and `3.10` stay apart.
"""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrjt.results.notices import Notice
from mrjt.tables.cells import Cells, RawTable
from mrjt.tables.headings import Heading, fits_unit, is_unit_label, tidy, unit_within
from mrjt.tables.layout import is_label
from mrjt.tables.markers import is_overload, overloads
from mrjt.tables.numbers import is_gap, spell
from mrjt.tables.reading import OpenChoiceError, Reading
from mrjt.tables.row_filter import filter_rows
from mrjt.tables.table import Column, Kind, Strays
from mrjt.tables.times import Stamps, across_midnight, parse_times, zone_within

_EPOCH = np.datetime64(0, "ns")


def interpret(table: RawTable, reading: Reading, *, sifted: bool = False) -> list[Column]:
    """The columns of a table. An unnamed column is numbered, or left out if it is empty."""
    if not sifted:
        filter_rows(table, reading)
    named = {}
    for index, (heading, cells) in enumerate(
        zip(table.layout.headings, table.columns, strict=True)
    ):
        if heading.name or not np.isnan(cells.numbers).all() or any(map(str.strip, cells.words())):
            named[index] = heading._replace(name=heading.name or f"Column {index + 1}"), cells

    columns, stamps = {}, {}
    for index, (heading, cells) in named.items():
        if _is_labels(heading, cells):
            columns[index] = text_column(heading, _strings(cells))
        elif _is_times(cells):
            stamps[index] = _stamps(heading, cells, table, reading)
        else:
            lines = table.lines[cells.text_rows].tolist()
            table.evidence.add(zip(lines, cells.words(), strict=True))
    mark = table.evidence.mark(reading, table.presumed_mark) or "."
    for index, (heading, cells) in named.items():
        if index in stamps:
            times = _complete(index, stamps, {i: h.name for i, (h, _) in named.items()}, reading)
            columns[index] = time_column(heading, times, stamps[index].zones)
        elif index not in columns:
            columns[index] = _numbers_or_text(heading, cells, mark, table, reading)
    return [columns[index] for index in named]


def number_column(heading: Heading, values: NDArray[np.float64], reading: Reading) -> Column:
    """A column of numbers, in which overload markers are missing values."""
    if count := int((marked := overloads(values)).sum()):
        reading.notes.append(
            f"{heading.name!r}: {_count(count, 'overload marker')} read as missing."
        )
        values = np.where(marked, np.nan, values)
    return _column(heading, "number", values, np.isnan(values))


def time_column(
    heading: Heading, values: NDArray[np.datetime64], zones: tuple[datetime.tzinfo, ...] = ()
) -> Column:
    """A column of times. If they were written in these `zones`, they are now in UTC."""
    times = values.astype("M8[ns]", copy=False)
    column = _column(heading._replace(unit=""), "time", times, np.isnat(times))
    if zones:
        return replace(column, zone=datetime.UTC, local_zones=zones)
    zone = zone_within(f"{heading.name} {heading.unit} {heading.caption}")
    return replace(column, zone=zone, local_zones=(zone,) if zone else ())


def text_column(heading: Heading, texts: NDArray[Any]) -> Column:
    """A column of text."""
    codes, distinct = pd.factorize(texts)
    values = np.array([tidy(text) for text in distinct], object)[codes]
    return _column(heading, "text", values, values == "")


def with_units(columns: Sequence[Column]) -> list[Column]:
    """The columns, with any unit that lies within a name or in a following column of units."""
    names, result = {column.name for column in columns}, []
    for column, following in zip(columns, [*columns[1:], None], strict=True):
        if column.kind != "number" or column.unit:
            pass
        elif following and following.kind == "text" and is_unit_label(following.name):
            column = replace(column, unit=" or ".join(filter(None, pd.unique(following.values))))
        elif found := unit_within(column.name, names):
            column = replace(column, unit=found[1], aliases=(*column.aliases, found[0]))
        result.append(column)
    return result


def distinguish(columns: Sequence[Column], reading: Reading) -> tuple[Column, ...]:
    """The columns, with "#2" after the second of two that have one name and unit."""
    seen: Counter[tuple[str, str]] = Counter()
    result = []
    for column in columns:
        seen[key := (column.name, column.unit)] += 1
        if seen[key] > 1:
            name = f"{column.name} #{seen[key]}"
            reading.notes.append(f"Another column is also called {column.name!r}; it is {name!r}.")
            column = replace(column, name=name)
        result.append(column)
    return tuple(result)


def _column(heading: Heading, kind: Kind, values: NDArray[Any], gaps: NDArray[np.bool_]) -> Column:
    name, unit, aliases, caption = heading
    return Column(name, unit, kind, values, int(gaps.sum()), aliases, caption=caption)


def _is_labels(heading: Heading, cells: Cells) -> bool:
    return is_label(heading.name) and not all(text.strip().isdigit() for text in cells.words())


def _is_times(cells: Cells) -> bool:
    if not cells.stamps():
        return False
    time_like = cells.time_like()
    others = sum(not is_gap(text) for text in cells.words(~time_like))
    return bool(time_like.sum() >= others + (~np.isnan(cells.numbers)).sum())


def _strings(cells: Cells) -> NDArray[Any]:
    texts = np.full(len(cells.numbers), "", object)
    rows = np.flatnonzero(~np.isnan(cells.numbers))
    texts[rows] = [f"{number:.15g}" for number in cells.numbers[rows]]
    texts[cells.text_rows] = cells.words()
    return texts


def _stamps(heading: Heading, cells: Cells, table: RawTable, reading: Reading) -> Stamps:
    stated = "".join(dict.fromkeys(re.findall("[dmy]", heading.unit.lower().partition(" ")[0])))
    order = reading.date_order or (stated if stated in ("dmy", "mdy", "ymd") else None)

    def cite(at: int) -> str:
        row = cells.text_rows[at]
        return f"{cells.text(row)!r} on {reading.place(table.lines[row])}"

    try:
        stamps = parse_times(cells.stamps(), len(cells.texts), order, cite)
    except OpenChoiceError as error:
        if not reading.guesses_dates:
            raise
        each = {o: parse_times(cells.stamps(), len(cells.texts), o, cite) for o in error.values}
        order = min(each, key=lambda name: _travel(each[name].values))
        stamps = each[order]
        text = f"In {heading.name!r}, {error} It is shown as {order}, but ingest needs the order."
        reading.notes.append(
            Notice("date-order", f"{text} {reading.remedy(error.option, error.values)}")
        )
    values = np.full(len(table.lines), "NaT", "M8[ns]")
    values[cells.text_rows] = stamps.values
    strays = [
        row for row in np.flatnonzero(np.isnat(values)).tolist() if not is_gap(cells.text(row))
    ]
    _note_strays(heading, "time", strays, cells, table, reading)
    if stamps.zones:
        reading.notes.append(f"{heading.name!r} has time zones, and is given in UTC.")
    return stamps._replace(values=values)


def _travel(times: NDArray[np.datetime64]) -> float:
    """The days from each time to the next, summed. A wrong order makes a log leap by months."""
    return float(np.abs(np.diff(times[~np.isnat(times)]) / np.timedelta64(1, "D")).sum())


def _complete(
    index: int, stamps: dict[int, Stamps], names: dict[int, str], reading: Reading
) -> NDArray[np.datetime64]:
    """The times of a column. A clock takes its date from the nearest column of dates."""
    values, kind, _ = stamps[index]
    if kind != "clock":
        return values
    dates = [i for i, other in stamps.items() if other.kind == "date"]
    if not dates:
        reading.notes.append(f"{names[index]!r} has no dates, so its first day is 1970-01-01.")
        return across_midnight(values)
    nearest = min(dates, key=lambda i: abs(i - index))
    reading.notes.append(f"{names[index]!r} takes its dates from {names[nearest]!r}.")
    given = pd.Series(stamps[nearest].values)
    times: NDArray[np.datetime64] = given.ffill().to_numpy() + (values - _EPOCH)
    if given.hasnans:  # a date that is written once holds until the next, or until midnight
        days = pd.Series(across_midnight(values) - values).ffill()
        times += (days - days.where(given.notna()).ffill()).to_numpy()
    return times


def _numbers_or_text(
    heading: Heading, cells: Cells, mark: str, table: RawTable, reading: Reading
) -> Column:
    """Numbers, if the column has a unit or no more words than numbers. Else text."""
    if not len(cells.texts):
        return number_column(heading, cells.numbers, reading)
    codes, distinct = pd.factorize(cells.words())
    spellings = [spell(text) for text in distinct]
    suffixes = {number.unit for number in spellings if number}
    if len(suffixes) == 1 and not heading.unit and np.isnan(cells.numbers).all():
        heading = heading._replace(unit=suffixes.pop())  # every cell is like "1.41 MPa"

    read = np.full(len(distinct), np.nan)
    for at, (text, number) in enumerate(zip(distinct, spellings, strict=True)):
        if number and (not number.unit or fits_unit(number.unit, heading.unit)):
            read[at] = number.value(mark)
        elif is_overload(text):
            read[at] = np.inf
    unread = np.isnan(read) & ~np.array([is_gap(text) for text in distinct], bool)
    strays = cells.text_rows[unread[codes]].tolist()
    values = cells.numbers.copy()
    values[cells.text_rows] = read[codes]

    said = ~np.isfinite(read) & np.array([bool(text.strip(" -–—")) for text in distinct])
    rows = cells.text_rows[said[codes]]
    odd = Strays(rows, table.lines[rows], cells.words(said[codes]))
    found = np.count_nonzero(np.isfinite(values))
    if len(strays) <= found or (found and heading.unit):
        _note_strays(heading, "number", strays, cells, table, reading)
        return replace(number_column(heading, values, reading), strays=odd)
    if found or heading.unit or suffixes:
        reading.notes.append(
            f"{heading.name!r} is read as text, because of cells like {cells.text(strays[0])!r} "
            f"on {reading.place(table.lines[strays[0]])}."
        )
    numbers = replace(number_column(heading, values, replace(reading, notes=[])), strays=odd)
    return replace(text_column(heading, _strings(cells)), as_numbers=numbers)


def _note_strays(
    heading: Heading,
    kind: str,
    rows: Sequence[int],
    cells: Cells,
    table: RawTable,
    reading: Reading,
) -> None:
    if rows:
        more = f", like {_count(len(rows) - 1, 'more cell')}" if len(rows) > 1 else ""
        reading.notes.append(
            f"{heading.name!r}: {cells.text(rows[0])!r} on {reading.place(table.lines[rows[0]])} "
            f"is not a {kind}, and is read as missing{more}."
        )


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
