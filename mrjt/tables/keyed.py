"""Logs in which every value carries its name, such as `t=30,Tin=150.0` or a line of JSON."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np

from mrjt.tables.cells import Cells, RawTable
from mrjt.tables.columns import interpret
from mrjt.tables.dialects import STAMP
from mrjt.tables.headings import split_heading
from mrjt.tables.layout import Layout, is_value
from mrjt.tables.reading import check_width
from mrjt.tables.table import Column
from mrjt.tables.text import Text
from mrjt.tables.times import is_time

_KEY = r"[^\W\d][^=:,;|\t]*"
_PAIR = re.compile(rf"({_KEY})[=:] *(.*?)[,;| ]*")
_BETWEEN = re.compile(rf"[,;|\t]\s*(?={_KEY}[=:])")
_BETWEEN_WORDS = re.compile(r" +(?=[^\W\d][^=:\s]* ?[=:])")
_PUNCTUATION = str.maketrans("", "", '{}"\0')


def is_keyed(head: Sequence[str]) -> bool:
    """Whether most lines name their readings, and use the same names again."""
    rows = [_pairs(line) for line in head if line.strip()][-60:]
    keyed = [row for row in rows if any(map(is_value, row.values()))]
    names = list(chain(*keyed))
    return 2 * len(keyed) > len(rows) and 2 * len(set(names)) <= len(names)


def read_keyed(text: Text) -> list[Column]:
    """A column for each name, in the order in which they first occur."""
    reading = text.reading
    cells: dict[str, tuple[list[int], list[str]]] = defaultdict(lambda: ([], []))
    lines: list[int] = []
    skipped, before = [], ""
    for number, line in enumerate(chain(text.head, text.stream), 1):
        if not line.endswith("\n") and len(line) < len(before) - 1:
            reading.note_skipped([number], "it looks cut off")
        elif pairs := _pairs(line):
            for name, value in pairs.items():
                cells[name][0].append(len(lines))
                cells[name][1].append(value)
            check_width(len(cells))
            lines.append(number)
        elif line.strip():
            skipped.append(number)
        before = line
    reading.note_skipped(skipped, "text without readings")
    # A name that only the first line has is what was left of one when the recording began.
    names = [name for name, (rows, _) in cells.items() if rows != [0]]
    columns = []
    for name in names:
        texts = np.full(len(lines), "", object)
        texts[cells[name][0]] = cells[name][1]
        columns.append(Cells.of_text(texts, None if reading.decimal == "," else "."))
    layout = Layout(list(map(split_heading, names)), [names], 0)
    return interpret(RawTable(layout, columns, np.array(lines), presumed_mark="."), reading)


def _pairs(line: str) -> dict[str, str]:
    """The values of a line by name, or nothing unless all of it is such. A time may lead."""
    line = STAMP.sub(lambda stamp: f"{stamp[1] or stamp[2]},", line).translate(_PUNCTUATION).strip()
    fields = _BETWEEN.split(line)
    stamp = {"Time": fields.pop(0)} if is_time(fields[0]) else {}
    if len(fields) == 1 and len(words := _BETWEEN_WORDS.split(fields[0])) > 1:
        if is_time(words[0]):
            stamp["Time"] = words.pop(0)
        fields = words if _PAIR.fullmatch(words[0]) else fields
    matches = [_PAIR.fullmatch(field) for field in fields]
    pairs = {match[1].strip(): match[2] for match in matches if match}
    return stamp | pairs if pairs and all(matches) else {}
