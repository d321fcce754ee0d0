"""When each row of one log was written.

- A stamp may be like `2025-03-21T14:05:06.5`, `21.03.2025 14:05`, `3/21/2025 2:05:06 PM`, `21 Mar
  2025 14:05:06`, `2025-03-21-14-05-06` or `2025-03-21 14:05:06+01:00`. Zone names other than UTC
  and GMT, and times like `12:34.5`, are read as text.
- If several orders of the date fit, `ingest` stops. `inspect` shows the order that makes the log
  shortest, with a warning.
- With a column of dates and a column of clock times, the clock column holds both, and is the one to
  name as `time`.
- Clock times alone start on 1970-01-01, with a new day wherever the clock falls back by over 12
  hours.
- Elapsed time needs its unit. Unix time in s or ms, LabVIEW's seconds since 1904, and serial dates
  with the unit `d` are taken as dates. The first two are in UTC.
- A clock that goes back one hour, on the hour at night, shows the end of summer time. It is read
  on, with a warning.
"""

import datetime
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrjt import units
from mrjt.errors import InputError
from mrjt.experiment.ingest.channels import find_column, find_numbers, unit_of
from mrjt.experiment.ingest.zones import offsets_of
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
    """What the clock showed just before it went back an hour, if it did and has no zone."""
    zone: datetime.tzinfo | None = None
    """That of `origin`, if the log or the rig gives it."""
    local_zones: tuple[datetime.tzinfo, ...] = ()
    """The zones in which the times were written."""
    states_zone: bool = False
    """Whether the log itself gives the zone, as a count of Unix time does."""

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

    clock = _started(_seconds(stamps, rows, column, table, key, warnings), own, log)
    clock = _in_zone(clock, own.time_zone, log)
    time, origin, set_back = clock.time, clock.origin, None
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
    if isinstance(origin, float):
        return replace(clock, origin=origin + own.clock_offset)
    origin += datetime.timedelta(seconds=own.clock_offset)
    return replace(clock, origin=origin, set_back=None if clock.zone else set_back)


def epoch_of(first: float, scale: float) -> tuple[str, datetime.datetime] | None:
    """What a count of time is, and the moment that it gives, if it is so large as to be a date."""
    for name, (epoch, low, high) in [_SERIAL] if scale == DAY else _EPOCHS.items():
        if low < first * scale < high:
            moment = epoch + datetime.timedelta(seconds=round(first * scale, 3))
            return name, moment.replace(tzinfo=None if scale == DAY else datetime.UTC)
    return None


def scale_of(column: Column, unit: str | None, key: str, warnings: list[str]) -> float:
    """The seconds in one unit of a column of times. Unix time needs no unit."""
    first = float(column.values[np.isnan(column.values).argmin()])
    if unit or column.unit.casefold() not in ("", "utc") or not 1e9 < first < 5e12:
        return unit_of(key, unit, column, units.TIME, warnings)[1].scale
    return 1.0 if first < 1e10 else 1e-3


def _seconds(
    stamps: NDArray[Any],
    rows: slice | NDArray[np.intp],
    column: Column,
    table: TimeTable,
    key: str,
    warnings: list[str],
) -> Clock:
    if column.kind == "time":
        time = (stamps - stamps[0]) / np.timedelta64(1, "s")
        origin = stamps[0].astype("M8[us]").item()
        return Clock(time, rows, origin, None, column.zone, column.local_zones, bool(column.zone))
    first, scale = float(stamps[0]), scale_of(column, table.unit, key, warnings)
    clock = Clock((stamps - first) * scale, rows, first * scale)
    if found := epoch_of(first, scale):
        warnings.append(f"{column.name!r} is read as {found[0]}.")
        return _from(clock, found[1])
    return clock


def _from(clock: Clock, origin: datetime.datetime) -> Clock:
    """The clock with this origin, whose zone is then the clock's own."""
    clock, zone = replace(clock, origin=origin.replace(tzinfo=None)), origin.tzinfo
    return replace(clock, zone=zone, local_zones=(zone,), states_zone=True) if zone else clock


def _started(clock: Clock, own: OneLogTable, log: Log) -> Clock:
    """The clock with the dates that its `start` gives it."""
    if not own.start:
        return clock
    if isinstance(clock.origin, datetime.datetime):
        if not clock.lacks_date:
            raise InputError(f"{log.path} has its own dates. Give it a clock_offset, not a start.")
        zone = clock.zone or own.start.tzinfo
        return _from(clock, datetime.datetime.combine(own.start, clock.origin.time(), zone))
    # Elapsed time knows no summer time, so it keeps the offset of its start.
    start = own.start.replace(tzinfo=own.start.tzinfo or own.time_zone)
    if (ahead := start.utcoffset()) is not None:
        start = start.replace(tzinfo=datetime.timezone(ahead))
    started = _from(clock, start + datetime.timedelta(seconds=clock.origin))
    return replace(started, states_zone=bool(own.start.tzinfo))


def _in_zone(clock: Clock, zone: datetime.tzinfo | None, log: Log) -> Clock:
    """A clock that states no zone, in the one that the rig gives it."""
    if clock.zone or not zone or not isinstance(clock.origin, datetime.datetime):
        return clock
    if clock.lacks_date:
        return replace(clock, zone=zone, local_zones=(zone,))
    stamps = np.datetime64(clock.origin) + (clock.time * 1e6).round().astype("m8[us]")
    try:
        ahead = offsets_of(stamps, zone)
    except InputError as error:
        raise InputError(f"{log.path}: {error}") from None
    fixed = datetime.timezone(datetime.timedelta(seconds=float(ahead[0])))
    return replace(clock, time=clock.time - (ahead - ahead[0]), zone=fixed, local_zones=(zone,))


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
