"""The names and units of a table, from the rows of its header.

The header may lie below titles, within the first 500 lines. A unit may be in the heading, as in `T
in [K]`, `P (bar)`, `T / K` or `Flow kg/h`, or in a row below it. Round brackets count only if they
hold a known unit, so `T (inlet)` is a name. If the heading and the row disagree, neither is used. A
row of units that is separated by spaces is ignored if it has too few.

Failing those, the unit comes from a following column called `Unit`, or from within the name, as in
`P_in_psig`. `Temp_C` has no unit if there is also a `Temp_B`. If a recorder's header has the rows
`Ch`, `Tag` and `Unit`, each column is named by its tag, or else by its number, with `Min` or `Max`
added where those repeat.

A column is found by its name in any letter case and spacing, with or without its unit. A second
column with the same name and unit is `T #2`, and one without a name is like `Column 3`.
"""

import re
from collections.abc import Sequence

from mrjt.tables.headings import Heading, is_unit, is_unit_label, tidy, with_unit
from mrjt.tables.numbers import is_gap, spell

Rows = Sequence[Sequence[str]]

_NAME_KEYS = [
    re.compile(r"(?i)(tag|label|(signal |channel )?name):?"),
    re.compile(r"(?i)ch(annel)?\.?( no\.?)?:?"),
]


def is_unit_row(row: Sequence[str]) -> bool:
    """Whether at least half of the filled cells are units."""
    filled = [cell for cell in row if cell.strip()]
    return bool(filled) and 2 * sum(is_unit(cell.strip()) for cell in filled) >= len(filled)


def fill(row: Sequence[str]) -> int:
    """How many cells hold something."""
    return sum(not is_gap(cell) for cell in row)


def headings_of(names: Sequence[str], units: Sequence[str], notes: list[str]) -> list[Heading]:
    """The headings from a row of names and a row of units, which may be empty."""
    header = [tidy(cell) for cell in names]
    header[0] = re.sub(r"^[#%] ?(?=\w)", "", header[0])
    padded = [*units, *[""] * len(header)]
    return [with_unit(*pair, notes) for pair in zip(header, padded, strict=False)]


def repeats(headings: Sequence[Heading]) -> int:
    """How many headings are the same as an earlier one."""
    named = [heading for heading in headings if heading.name]
    return len(named) - len(set(named))


def grouped(headings: Sequence[Heading], groups: Sequence[str]) -> list[Heading]:
    """Put "Inlet" and "Outlet", from a row of merged cells, before the names."""
    joined, group = [], ""
    for index, heading in enumerate(headings):
        group = (tidy(groups[index]) if index < len(groups) else "") or group
        joined.append(heading._replace(name=f"{group} {heading.name}".strip()))
    return joined


def over_units(names: Sequence[str], below: Sequence[str], data: Sequence[str]) -> list[Heading]:
    """The headings, if the row below the names gives units where `data` has numbers; else none."""
    cells = [cell for cell, reading in zip(below, data, strict=False) if spell(reading)]
    if len(names) != len(below) or fill(names) < fill(below) or not is_unit_row(cells):
        return []
    return headings_of(names, [cell if is_unit(cell.strip()) else "" for cell in below], [])


def from_keyed_rows(rows: Rows) -> list[Heading]:
    """The headings of a recorder whose rows start with "Ch", "Tag" and "Unit"; else none.

    A channel with no tag is named by its number. Where names repeat, another row tells them
    apart, such as that of "Min" and "Max".
    """
    table = [list(map(tidy, row)) for row in rows]
    units = [row for row in table if is_unit_label(row[0])]
    naming = [row for key in _NAME_KEYS for row in table if key.fullmatch(row[0])]
    if not units or not naming:
        return []
    names = [next(filter(None, cells), "") for cells in zip(*naming, strict=True)]
    headings = headings_of(["Time", *names[1:]], ["", *units[0][1:]], [])
    for row in reversed(table):
        qualified = [
            h._replace(name=f"{h.name} {cell}".strip()) if headings.count(h) > 1 else h
            for h, cell in zip(headings, row, strict=True)
        ]
        if repeats(qualified) < repeats(headings):
            headings = qualified
    return headings
