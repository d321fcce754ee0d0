"""Where each log of a run lies on one common clock.

A log that lacks the `time` column of `[channels]` uses its only clock. One with times of day alone
takes the date of the others. Logs that hold the same channel must follow each other, in the same
unit. One whose elapsed time starts again is placed straight after the one before, with a warning.
Tables of points are joined in the order given, and each must have all the columns.
"""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from mrjt.errors import InputError
from mrjt.experiment.ingest.clocks import DAY, HOUR, Clock
from mrjt.experiment.ingest.extract import Extract
from mrjt.experiment.ingest.zones import LocalTime, presume
from mrjt.experiment.rig import RigFile


class Placed(NamedTuple):
    """A log, and the times of its first and last rows in seconds from the run's first."""

    log: Extract
    begin: float
    end: float


def place(
    logs: Sequence[Extract], rig: RigFile, warnings: list[str]
) -> tuple[list[Placed], datetime.datetime | float, LocalTime]:
    """The logs in order of time, the first row's time in UTC or as elapsed, and the local time."""
    clocks = {log: log.clock for log in logs if log.clock}
    dates = {log: c.origin for log, c in clocks.items() if isinstance(c.origin, datetime.datetime)}
    if 0 < len(dates) < len(logs):
        name = next(log.source.name for log in logs if log not in dates)
        raise InputError(
            f"Some logs have dates and others elapsed time. Say when {name} began, under [[logs]], "
            f'with file = "{name}" and start = "{max(dates.values()):%Y-%m-%d %H:%M:%S}".'
        )
    local = LocalTime(rig.time_zone)
    if dates:
        if not local.zone:
            local = _presumed(clocks, max(dates.values()), rig, warnings)
        dates = _on_one_clock(dates, clocks, local, warnings)
        origin = min(dates.values())
        begins = {log: (date - origin).total_seconds() for log, date in dates.items()}
    else:
        begins = _one_after_another(clocks, warnings)
    first = min(begins.values())
    placed = [
        Placed(log, begins[log] - first, begins[log] - first + float(clocks[log].time[-1]))
        for log in sorted(logs, key=begins.__getitem__)
    ]
    _check_overlaps(placed)
    return placed, origin if dates else first, local


def _presumed(
    clocks: dict[Extract, Clock], near: datetime.datetime, rig: RigFile, warnings: list[str]
) -> LocalTime:
    """The local time that the logs imply, with a note if that settles anything."""
    offsets = [entry.clock_offset for entry in rig.logs]
    local = presume([clock.local_zones for clock in clocks.values()], near, offsets)
    unzoned = [log.source.name for log, clock in clocks.items() if not clock.zone]
    if len(unzoned) < len(clocks) and (unzoned or rig.names_times) and not local.rivals:
        which = f"The times in {' and '.join(unzoned)}" if unzoned else "Times that state no zone"
        warnings.append(
            f"{which} are taken to be in {local.zone or 'UTC'}. If they are not, set time_zone at "
            "the top of rig.toml."
        )
    return local


def _on_one_clock(
    dates: dict[Extract, datetime.datetime],
    clocks: dict[Extract, Clock],
    local: LocalTime,
    warnings: list[str],
) -> dict[Extract, datetime.datetime]:
    """In UTC. Times of day take the others' date, and summer time runs on past its end."""
    known = [local.utc(date, clocks[log].zone) for log, date in dates.items() if date.year > 1970]
    change = next((clock.set_back for clock in clocks.values() if clock.set_back), None)
    settled = {}
    for log, date in dates.items():
        zone = clocks[log].zone
        if known and clocks[log].lacks_date:
            date = datetime.datetime.combine(min(known), date.time())
            days = round((min(known) - local.utc(date, zone)).total_seconds() / DAY)
            date += datetime.timedelta(days)
            warnings.append(f"{log.source.name} has no dates, and is taken to begin on {date:%F}.")
        later = change is not None and not zone and date > change
        settled[log] = local.utc(date, zone) + datetime.timedelta(seconds=HOUR * later)
    return settled


def _one_after_another(clocks: dict[Extract, Clock], warnings: list[str]) -> dict[Extract, float]:
    """Where each log begins in elapsed time. One instrument's logs follow each other as given."""
    begins: dict[Extract, float] = {}
    instruments = defaultdict(list)
    for log in clocks:
        instruments[frozenset(log.raw)].append(log)
    for logs in instruments.values():
        begins[logs[0]] = _elapsed(clocks[logs[0]])
        for early, late in pairwise(logs):
            time, step = clocks[early].time, _elapsed(clocks[late]) - _elapsed(clocks[early])
            if step < time[-1]:
                step = time[-1] * (1 + 1 / max(len(time) - 1, 1))
                warnings.append(
                    f"The clock of {late.source.name} starts again, so it was placed straight "
                    f"after {early.source.name}."
                )
            begins[late] = begins[early] + step
    if len(instruments) > 1:
        warnings.append(
            "The logs count elapsed time, and are taken to count from the same moment. If they do "
            "not, give each a start or a clock_offset under [[logs]]."
        )
    return begins


def _elapsed(clock: Clock) -> float:
    assert isinstance(clock.origin, float)
    return clock.origin


def _check_overlaps(placed: Sequence[Placed]) -> None:
    """A channel comes from one log at a time, and each instrument must have run with the others."""
    by_role = defaultdict(list)
    for entry in placed:
        for role in entry.log.raw:
            by_role[role].append(entry)
    for role, entries in by_role.items():
        for early, late in pairwise(entries):
            if late.begin < early.end:
                raise InputError(
                    f"{early.log.source.name} and {late.log.source.name} overlap in time, and both "
                    f"have the column {late.log.channels[role].column!r}. Say which to use, with "
                    f'file = "..." in channels.{role}. If they are separate runs, ingest each and '
                    "pool them with mrjt compare."
                )
    for entries in by_role.values():
        others = by_role.get("inlet_pressure", entries)
        if not any(a.begin <= b.end and b.begin <= a.end for a in entries for b in others):
            ours, theirs = entries[0], others[0]
            raise InputError(
                f"{ours.log.source.name} and {theirs.log.source.name} have no time in common: the "
                f"first begins {abs(ours.begin - theirs.begin) / HOUR:.3g} h "
                f"{'later' if ours.begin > theirs.begin else 'earlier'}. If a clock is wrong, "
                "give its log a clock_offset under [[logs]]. If one is in UTC and the other in "
                "local time, set time_zone at the top of rig.toml."
            )
