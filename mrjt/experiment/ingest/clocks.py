"""When each row of one log was written."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrjt import units
from mrjt.errors import InputError
from mrjt.experiment.ingest.channels import find_column, find_numbers, unit_of
from mrjt.experiment.logs import Column, Log, clock_columns
from mrjt.experiment.rig import OneLogTable, TimeTable
from mrjt.experiment.run import Floats

HOUR, DAY = 3600.0, 86400.0
UNIX = datetime.datetime(1970, 1, 1)

# Counts of seconds so large that they are dates from 2001 to 2037, by where they count from.
_EPOCHS = {
    "Unix time, in UTC": (UNIX, 1e9, 2.14e9),
    "LabVIEW's time since 1904, in UTC": (datetime.datetime(1904, 1, 1), 3.08e9, 4.23e9),
}
_SERIAL = "a spreadsheet's serial dates", (datetime.datetime(1899, 12, 30), 3.19e9, 4.35e9)


@dataclass(frozen=True, eq=False)
class Clock:
    """The `rows` of a log that have a time, in order, and their seconds from the first.

    `origin` is that row's date and time or, if the log counts elapsed time, its reading in seconds.
    """

    time: Floats
    rows: slice | NDArray[np.intp]
    origin: datetime.datetime | float
    set_back: datetime.datetime | None = None
    """What the clock showed just before it went back an hour, if it did."""

    @property
    def lacks_date(self) -> bool:
        """Whether the log has times of day alone."""
        return isinstance(self.origin, datetime.datetime) and self.origin.year <= UNIX.year


def read_clock(
    log: Log, shared: TimeTable | None, own: OneLogTable, alone: bool, warnings: list[str]
) -> Clock:
    """The clock of a log, moved by its `own` start and offset."""
    table, key = (own.time, "logs.time") if own.time else (shared, "channels.time")
    if not own.time and not (table and (alone or log.matching(table.column))):
        if len(found := clock_columns(log)) != 1:
            missing = f"no column {table.column!r}" if table else "no time column"
            raise InputError(
                f"{log.path} has {missing}. Name its own under [[logs]], with "
                f'file = "{log.path.name}" and time = "...".'
            )
        table = TimeTable(column=found[0].heading)
        warnings.append(f"Its times are taken from {found[0].name!r}.")
    assert table is not None
    column = find_column(log, table.column, key)
    if column.kind == "text":
        column = find_numbers(log, table.column, key)
    if column.missing == log.rows:
        raise InputError(f"{key}: {column.name!r} in {log.path} has no values.")
    rows: slice | NDArray[np.intp] = slice(None)
    if column.missing:
        rows = np.flatnonzero(~np.isnan(column.values))
        warnings.append(f"Left out {column.missing} of {log.rows} rows, which have no time.")
    stamps = column.values[rows]
    if stamps[0] > stamps[-1] and (stamps[1:] <= stamps[:-1]).all():  # saved newest first
        rows, stamps = np.arange(log.rows)[rows][::-1], stamps[::-1]

    time, origin = _seconds(stamps, column, table, key, warnings)
    set_back = None
    for back in np.flatnonzero(time[1:] < time[:-1]).tolist():
        if set_back or not (set_back := _end_of_summer_time(time, back, origin)):
            raise InputError(
                f"Time runs backwards in {log.path}, from {stamps[back]} to {stamps[back + 1]} "
                f"at data row {np.arange(log.rows)[rows][back + 1] + 1}. If the clock was reset, "
                "use a column of elapsed time, or split the log there."
            )
        time[back + 1 :] += HOUR
        warnings.append(
            f"The clock goes back an hour after {set_back}, as it does when summer time ends. "
            "The later rows are taken to follow without a break."
        )
    if own.start and isinstance(origin, float):
        origin = own.start + datetime.timedelta(seconds=origin)
    elif own.start and isinstance(origin, datetime.datetime):
        if origin.year > UNIX.year:
            raise InputError(f"{log.path} has its own dates. Give it a clock_offset, not a start.")
        origin = datetime.datetime.combine(own.start, origin.time())
    if isinstance(origin, float):
        return Clock(time, rows, origin + own.clock_offset)
    return Clock(time, rows, origin + datetime.timedelta(seconds=own.clock_offset), set_back)


def _seconds(
    stamps: NDArray[Any], column: Column, table: TimeTable, key: str, warnings: list[str]
) -> tuple[Floats, datetime.datetime | float]:
    if column.kind == "time":
        return (stamps - stamps[0]) / np.timedelta64(1, "s"), stamps[0].astype("M8[us]").item()
    first = float(stamps[0])
    if table.unit or column.unit or not 1e9 < first < 5e12:
        scale = unit_of(key, table.unit, column, units.TIME, warnings)[1].scale
    else:
        scale = 1.0 if first < 1e10 else 1e-3
    time = (stamps - first) * scale
    for name, (epoch, low, high) in [_SERIAL] if scale == DAY else _EPOCHS.items():
        if low < first * scale < high:
            warnings.append(f"{column.name!r} is read as {name}.")
            return time, epoch + datetime.timedelta(seconds=round(first * scale, 3))
    return time, first * scale


def _end_of_summer_time(
    time: Floats, last: int, origin: datetime.datetime | float
) -> datetime.datetime | None:
    """The time of row `last`, if the clock then goes back one hour, on the hour at night."""
    if isinstance(origin, float | int):
        return None
    step = float(time[last + 1] - time[last]) + HOUR
    usual = float(np.median(np.abs(np.diff(time[max(last - 20, 0) : last + 22]))))
    before = origin + datetime.timedelta(seconds=float(time[last]))
    after = before + datetime.timedelta(seconds=step)
    on_the_hour = after.hour <= 4 and after.hour != before.hour
    return before if 0 < step <= 3 * usual and on_the_hour else None
