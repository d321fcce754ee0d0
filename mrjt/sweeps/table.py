"""A table of cases, from a file, a DataFrame or a list of dicts, as inputs and other cells.

A file is read like a rig's log. Each input is given as an option or as a column, not both.

- Headings are option names or JSON keys, in any letter case and spacing. `Bore`, `Fluid`,
  `Refrigerant` and `Mass flow rate` work too. Other columns are copied to the results, with a
  warning if one looks like an input. So is a `Capacity` or `Condensing` column that has nothing to
  replace.
- Units go in the heading, in a row below it, or in the cells. A cell's own unit wins.
- An empty cell, `n/a`, `NaN` or a workbook's error leaves that input out, so rows may differ in
  what is solved for. Any other unreadable cell fails its case.
"""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from mrjt import units
from mrjt.errors import InputError
from mrjt.sweeps.headings import Meaning, near_miss, recognise, with_unit
from mrjt.sweeps.job import Job
from mrjt.sweeps.tubes import TUBES
from mrjt.tables import read_cells

Cases: TypeAlias = pd.DataFrame | Iterable[Mapping[str, Any]] | str | os.PathLike[str]


@dataclass
class Row:
    """The checked inputs of one row, its other cells, and the first fault in it."""

    inputs: dict[str, Any] = field(default_factory=dict)
    others: dict[str, Any] = field(default_factory=dict)
    fault: str = ""


@dataclass
class CaseTable:
    """Rows of cases, with the names of their inputs and the headings of their other columns."""

    rows: list[Row]
    inputs: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    near_misses: dict[str, str] = field(default_factory=dict)
    """The input that each of these headings resembles."""


def read_table(
    cases: Cases,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    given: Collection[str] = (),
    job: Job = TUBES,
    keep_index: bool = False,
) -> CaseTable:
    """The table of `cases`. A bare number is in SI units in Python, and is refused in a file.

    `given` names the inputs that come from elsewhere. A DataFrame's index becomes its first
    columns, unless it is to be kept as an index.
    """
    if isinstance(cases, str | os.PathLike):
        options = {"decimal": decimal, "sheet": sheet, "encoding": encoding}
        found = read_cells(Path(cases), _remedy, lambda name: bool(recognise(name, job)), **options)
        if not found.headings:
            first = next(x for x in job.inputs.values() if x.dimension is units.PRESSURE)
            example = f"{first.name.replace('_', ' ').capitalize()} (bar)"
            raise InputError(
                f"Cannot read {cases}: no row names any input. Head the columns like the options, "
                f"such as 'Mixture' or '{example}'. {' '.join(found.notes)}"
            )
        headings = [
            with_unit(*pair, job) for pair in zip(found.headings, found.units, strict=False)
        ]
        return _sort(headings, found.rows, [*found.notes], given, job)
    if isinstance(cases, pd.DataFrame):
        table = _sort(
            list(map(str, cases.columns)), cases.astype(object).to_numpy().tolist(), [], given, job
        )
        return table if keep_index else _with_index(table, cases.index)
    listed: list[Any] = list(cases) if isinstance(cases, Iterable) else [cases]
    if not all(isinstance(case, Mapping) for case in listed):
        raise InputError("The cases must be a DataFrame, a list of dicts or the name of a file.")
    keys = list(dict.fromkeys(key for case in listed for key in case))
    return _sort(
        list(map(str, keys)), [[case.get(key) for key in keys] for case in listed], [], given, job
    )


def _remedy(option: str, values: Sequence[str]) -> str:
    if values == ("NAME",):
        return f"Name one with --{option}."
    return f"Use --{option} {'|'.join(values)}."


def _with_index(table: CaseTable, index: Any) -> CaseTable:
    """The table, with the labels of a DataFrame's rows as its first columns."""
    if index.name is None and index.equals(pd.RangeIndex(len(index))):
        return table  # they only count the rows
    for level in reversed(range(index.nlevels)):
        name = index.names[level]
        name = str(name) if name is not None else f"level_{level}" if index.nlevels > 1 else "index"
        name += " (index)" * (name in table.others)
        table.others.insert(0, name)
        for row, label in zip(table.rows, index.get_level_values(level), strict=True):
            row.others[name] = label
    return table


def _sort(
    headings: Sequence[str],
    rows: Sequence[Sequence[Any]],
    notes: list[str],
    given: Collection[str],
    job: Job,
) -> CaseTable:
    if not rows:
        raise InputError("The table has no cases. Put one in each row below the headings.")
    table = CaseTable([Row() for _ in rows], notes=notes)
    meanings = [recognise(heading, job) for heading in headings]
    carried = job.carried({*given, *(m.input.name for m in meanings if m)})
    for number, (heading, meaning, *cells) in enumerate(
        zip(headings, meanings, *rows, strict=True), 1
    ):
        names_files = any(str(cell).strip().casefold().endswith(".toml") for cell in cells)
        is_text = all(isinstance(cell, str | Real) or _is_empty(cell) for cell in cells)
        mere_labels = {"calibration", "machine"} if is_text else {"calibration"}
        unread = carried if names_files else carried | mere_labels
        if meaning and meaning.input.name not in unread:
            _add_input(table, heading, meaning, cells)
        elif heading or not all(map(_is_empty, cells)):
            name = None if meaning or heading in job.results else near_miss(heading, job)
            if name and name not in carried:
                table.near_misses[heading] = name
            if not heading or heading in table.others:
                heading = f"{heading or 'Column'} {number}"
            table.others.append(heading)
            for row, cell in zip(table.rows, cells, strict=True):
                row.others[heading] = None if _is_empty(cell) else cell
    return table


def _add_input(table: CaseTable, heading: str, meaning: Meaning, cells: Sequence[Any]) -> None:
    item, unit = meaning
    if item.name in table.inputs:
        raise InputError(
            f"{heading!r} is the second column of {item.name}. Remove or rename one of the two."
        )
    table.inputs.append(item.name)
    for row, cell in zip(table.rows, cells, strict=True):
        is_default = str(cell).casefold() == "none" and item.name != "entrance_loss"
        if not (_is_empty(cell) or is_default):
            try:
                row.inputs[item.name] = item.value(cell, unit)
            except InputError as error:
                row.fault = row.fault or f"Column {heading!r}: {error}"


def _is_empty(cell: object) -> bool:
    return not cell.strip() if isinstance(cell, str) else pd.isna(cell) is True
