"""LabVIEW measurement files: a file header, then segments that may each have a header."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mrjt.errors import InputError
from mrjt.tables.body import read_body
from mrjt.tables.columns import interpret
from mrjt.tables.headings import Heading, with_unit
from mrjt.tables.layout import Layout
from mrjt.tables.table import Column
from mrjt.tables.text import Block, Text
from mrjt.tables.times import group_by_shape, parse_times

SIGNATURE = "LabVIEW Measurement"

_HEADER_LINE = re.compile(r"\n(?!NaN|Inf)([A-Za-z*].*)")
_Segment = dict[str, list[str]]  # the cells of each header line, by its keyword


def read_lvm(text: Text) -> list[Column]:
    """The channels of all segments, with X_Value running on from one segment to the next."""
    reading = text.reading
    text.separator = "," if any(line.startswith("Separator,") for line in text.head) else "\t"
    text.rewrites = ()
    rows = text.rows()
    start = next((i + 1 for i, row in enumerate(rows) if row[:1] == ["X_Value"]), None)
    if start is None:
        raise InputError("it has no row of channel names that starts with X_Value.")
    header = {row[0]: row[1:] for row in rows[:start] if row}
    declared = _first(header, "Decimal_Separator")
    reading.decimal = reading.decimal or ("," if declared == "," else ".")

    names = rows[start - 1]
    units = ["", *header.get("Y_Unit_Label", []), *[""] * len(names)]
    x_unit = "s" if _first(header, "X_Dimension") in ("Time", "") else ""
    headings = [
        Heading(name, x_unit) if name == "X_Value" else with_unit(name, unit, reading.notes)
        for name, unit in zip(names, units, strict=False)
    ]
    layout = Layout(headings, [names], start)
    segments = {start: header}
    sample = [[] if row and _HEADER_LINE.match("\n" + row[0]) else row for row in rows]
    table = read_body(text, layout, sample, _data_blocks(text, start, segments))
    x, *channels = interpret(table, reading)

    channels = [c for c in channels if c.name != "Comment" or c.missing < len(c.values)]
    channels = [c for c in channels if not _repeats(c, x)]
    if any(channel.name == "X_Value" for channel in channels):
        reading.notes.append("The channels were sampled at different times: see each X_Value.")
    values = _x_values(x.values, segments, table.lines, text)
    if values is None:
        reading.notes.append("The file does not say when each row was sampled.")
        return channels
    return [replace(x, values=values, missing=int(np.isnan(values).sum())), *channels]


def _data_blocks(text: Text, start: int, segments: dict[int, _Segment]) -> Iterator[Block]:
    """The blocks with their header lines made empty. `segments` gains each header, by line."""
    first = segments[start]
    for first_line, block in text.blocks(start):
        pieces = _HEADER_LINE.split("\n" + block.decode())
        line = first_line - 1
        for data, header_line in zip(pieces[0::2], pieces[1::2], strict=False):
            line += data.count("\n") + 1
            keyword, *cells = header_line.split(text.delimiter)
            if keyword == "Channels":
                segments[line] = {}
            if keyword in ("X_Value", "Y_Unit_Label") and cells != first.get(keyword):
                raise InputError(
                    f"the channels or their units change on line {line}. Save each part as a "
                    "file of its own."
                )
            if len(segments) > 1:
                segments[next(reversed(segments))][keyword] = cells
        yield Block(first_line, "\n".join(pieces[0::2])[1:].encode())


def _x_values(
    written: NDArray[np.float64], segments: dict[int, _Segment], lines: NDArray[np.intp], text: Text
) -> NDArray[np.float64] | None:
    """X as written, or else from each segment's X0 and Delta_X. None if neither is given."""
    values = written.copy()
    unwritten = np.isnan(written).all()
    bounds = list(pairwise([*np.searchsorted(lines, list(segments)), len(lines)]))
    for (first, end), segment in zip(bounds, segments.values(), strict=True):
        if unwritten:
            if _number(segment, "Samples") == 1 < end - first:  # Delta_X is then a placeholder
                return None
            steps = np.arange(end - first)
            values[first:end] = _number(segment, "X0") + _number(segment, "Delta_X") * steps
    if len(segments) > 1 and (np.diff(values) <= 0).any():  # X starts again in each segment
        stamps = np.array([f"{_first(s, 'Date')} {_first(s, 'Time')}" for s in segments.values()])
        starts = parse_times(group_by_shape(stamps), len(stamps), "ymd", stamps.item).values
        offsets = (starts - starts[0]) / np.timedelta64(1, "s")
        values += np.repeat(offsets, [end - first for first, end in bounds])
        text.reading.notes.append("X_Value counts from the start of the first segment.")
    return None if np.isnan(values).all() else values


def _repeats(column: Column, x: Column) -> bool:
    return column.name == x.name and np.array_equal(column.values, x.values, equal_nan=True)


def _first(segment: _Segment, keyword: str) -> str:
    return next(iter(segment.get(keyword, [])), "").strip()


def _number(segment: _Segment, keyword: str) -> float:
    try:
        return float(_first(segment, keyword).replace(",", "."))
    except ValueError:
        return np.nan
