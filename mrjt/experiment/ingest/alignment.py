"""Whether the loggers' clocks agree, judged by when their channels change.

A change of the operating point shows in the pressures, the flow and the temperatures at once. So
two loggers should have the most changes in common with no shift between them. Holds of equal length
match again one hold on. So a shift counts only if it matches more changes than no shift does, or as
many while it also aligns the logs' first and last rows. If several shifts fit equally well, none is
given.

A shift must exceed 20 s, a row and a half, and the uncertainty in when a slow change began.
Thermometers may be up to 4 min late, unless their log's first and last rows are as late. A time
zone is advised if a log in UTC is whole half hours from one in no known zone.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mrjt.experiment.ingest.changes import Change, changes, merged
from mrjt.experiment.ingest.clocks import HOUR
from mrjt.experiment.ingest.sheet import Sheet
from mrjt.experiment.ingest.signals import interval, is_temperature
from mrjt.experiment.run import Floats
from mrjt.results.notices import Notice

_LAG = 20.0  # s, by which one sensor may start to move after another
_THERMAL_LAG = 240.0  # s, by which the metal round a thermometer may delay it
_MOST_CHANGES = 60  # of a logger, that are compared
_MOST = 0.6  # of the changes of the logger that has fewer, that a shift must match
_TOGETHER = 120.0  # s, within which loggers that are started and stopped together do so
_SLOPPY = 0.4  # of a shift, by which the ends of two such loggers may still differ
_ZONE = 1800.0  # s, of which time zones are multiples
_SLOW = 4.0  # the slack of a change that says too little of its time, in those of the usual one


class _Record(NamedTuple):
    """One logger, or several that agree."""

    names: tuple[str, ...]
    changes: list[Change]
    begin: float
    end: float
    interval: float
    in_utc: bool
    is_thermal: bool
    """Whether it is, or holds, a logger that has only thermometers."""

    def __str__(self) -> str:
        return " and ".join(self.names)


class _Shift(NamedTuple):
    """How much later one record's changes are, and how many it has in common with the other."""

    seconds: float
    matches: int
    precision: float = 0.0
    is_unique: bool = True


def misalignments(sheet: Sheet) -> list[Notice]:
    """A doubt if the clocks disagree, which blames one only if the others agree."""
    if sheet.time is None or sum(map(bool, sheet.loggers.values())) < 2:
        return []
    records = [_record(sheet, name, roles) for name, roles in sheet.loggers.items() if roles]
    pressure = next(name for name, roles in sheet.loggers.items() if "inlet_pressure" in roles)
    records = [record for record in records if not _fits_both(record, records)]
    groups = [group for group in _groups(records) if group.changes]
    groups.sort(key=lambda group: (-len(group.names), group.in_utc, pressure not in group.names))
    found = [(group, _shift(groups[0], group)) for group in groups[1:]]
    shifted = [(group, shift) for group, shift in found if shift and shift.seconds]
    if not shifted:
        return []
    is_majority = len(groups[0].names) > len(groups[1].names)
    texts = (
        _advice(group, shift, groups[0], is_majority, len(shifted)) for group, shift in shifted
    )
    return [Notice("clock-offset", f"The clocks look misaligned: {' Also, '.join(texts)}")]


def _advice(late: _Record, shift: _Shift, rest: _Record, is_majority: bool, count: int) -> str:
    others = "the other logs, which agree" if is_majority and count == 1 else str(rest)
    if not shift.is_unique:
        return (
            f"changes do not show in {late} when they do in {others}. More than one shift would "
            "mend that, so compare the loggers' clocks, and set a clock_offset under [[logs]]."
        )
    seconds, hours = shift.seconds, abs(shift.seconds) / HOUR
    whole = "" if seconds % _ZONE else " (an hour)" if hours == 1 else f" ({hours:g} h)"
    text = (
        f"changes show in {late} about {abs(seconds):.0f} s{whole} "
        f"{'after' if seconds > 0 else 'before'} they do in {others}."
    )
    if whole and late.in_utc != rest.in_utc and -12 <= (ahead := _ahead(late, seconds)) <= 14:
        zone = f"{'+' if ahead > 0 else '-'}{int(hours):02}:{hours % 1 * 60:02.0f}"
        utc = f"{late} counts" if late.in_utc else "The others count"
        return (
            f'{text} {utc} in UTC. If local time is at {zone}, set time_zone = "{zone}" at the top '
            "of rig.toml."
        )
    if not is_majority:
        text += " The logs do not show which clock is right."
        if count > 1:
            return text
    return (
        f'{text} If the timeline in the report agrees, add "{-seconds:+.0f} s" to the clock_offset '
        f"of {late} under [[logs]]."
    )


def _ahead(late: _Record, seconds: float) -> float:
    """The hours by which local time is ahead of UTC, if that explains a shift."""
    return (-seconds if late.in_utc else seconds) / HOUR


def _record(sheet: Sheet, name: str, roles: Sequence[str]) -> _Record:
    assert sheet.time is not None
    time = sheet.time[sheet.sampled.get(roles[0], slice(None))]
    judged = (role for role in roles if not role.startswith("meter_"))
    found = merged(c for role in judged for c in changes(sheet.time, sheet.values[role], role))
    usual = np.quantile([change.slack for change in found] or [0], 0.25, method="lower")
    found = [change for change in found if change.slack <= _SLOW * usual + _TOGETHER]
    return _Record(
        (name,),
        found,
        time[0],
        time[-1],
        interval(time),
        name in sheet.in_utc,
        all(map(is_temperature, roles)),
    )


def _fits_both(record: _Record, records: Sequence[_Record]) -> bool:
    """Whether a record's changes are too vague to side with one of two that disagree."""
    vague = 2 * min((change.slack for change in record.changes), default=0)
    others = (other for other in records if other is not record)
    agreeing = [other for other in others if (s := _shift(record, other)) and not s.seconds]
    shifts = (_shift(a, b) for a, b in combinations(agreeing, 2))
    return any(s and 0 < abs(s.seconds) < vague + 2 * (s.precision + _LAG) for s in shifts)


def _groups(records: list[_Record]) -> list[_Record]:
    """The records, with those joined that are in step.

    Two that have too few changes in common are in step if a third is as far from both. Failing
    that, a record goes with the only one that it was started and stopped with.
    """
    for _ in range(len(records)):
        pairs = [(_shift(a, b), a, b) for a, b in combinations(records, 2)]
        agreed = [(shift.matches, a, b) for shift, a, b in pairs if shift and not shift.seconds]
        untold = [(0, a, b) for shift, a, b in pairs if not shift]
        agreed = agreed or [pair for pair in untold if _shifted_alike(*pair[1:], records)]
        partners = [pair for pair in untold if _ran_together(*pair[1:])]
        if not (agreed := agreed or (partners if len(partners) == 1 else [])):
            break
        _, a, b = max(agreed, key=lambda pair: (pair[0], -abs(_lead(*pair[1:]))))
        both = _Record(
            a.names + b.names,
            merged(a.changes + b.changes),
            min(a.begin, b.begin),
            max(a.end, b.end),
            min(a.interval, b.interval),
            a.in_utc and b.in_utc,
            a.is_thermal or b.is_thermal,
        )
        records = [both, *(record for record in records if record is not a and record is not b)]
    return records


def _shifted_alike(first: _Record, second: _Record, records: Sequence[_Record]) -> bool:
    thirds = (record for record in records if record is not first and record is not second)
    shifts = ((_shift(third, first), _shift(third, second)) for third in thirds)
    return any(
        a and b and a.seconds and abs(a.seconds - b.seconds) <= a.precision + b.precision + _LAG
        for a, b in shifts
    )


def _lead(first: _Record, second: _Record) -> float:
    """How much later the middle of the second record is."""
    return (second.begin + second.end - first.begin - first.end) / 2


def _ran_together(first: _Record, second: _Record, shift: float = 0.0) -> bool:
    """Whether two records begin and end alike, once the second is moved back by `shift`."""
    ends = np.array([second.begin - first.begin, second.end - first.end])
    if not shift:
        return bool(np.abs(ends).max() <= _TOGETHER + max(first.interval, second.interval))
    return bool((ends / shift).min() > _SLOPPY and abs(ends.mean() / shift - 1) < _SLOPPY)


def _shift(first: _Record, second: _Record) -> _Shift | None:
    """The shift of the second record, which is zero if they agree; None if they do not tell."""
    if not (first.changes and second.changes):
        return None
    # Where a log has very many changes, those that come first are enough.
    ours, theirs = (np.array(record.changes[:_MOST_CHANGES]).T for record in (first, second))
    apart, slack = theirs[0] - ours[0][:, None], np.hypot(theirs[1], ours[1][:, None])
    step, needed = max(first.interval, second.interval), _MOST * min(apart.shape)
    unmoved = _count(np.abs(apart) <= slack + _LAG)
    agreement = _Shift(0.0, unmoved) if unmoved >= needed else None
    found = [_rounded(shift, step) for shift in _candidates(apart, slack)]
    least = max(unmoved, needed, *(shift.matches for shift in found))
    found = [s for s in found if s.matches >= least]
    found = [s for s in found if abs(s.seconds) > max(_LAG + s.precision, 1.5 * step)]

    # A wrong clock also moves a log's first and last rows, which settles what the changes do not.
    lead = _lead(first, second)
    found.sort(key=lambda shift: abs(shift.seconds - lead))
    if not found or _ran_together(first, second, found[0].seconds):
        return found[0] if found else agreement
    best = found[0]
    if (second if best.seconds > 0 else first).is_thermal and abs(best.seconds) < _THERMAL_LAG:
        return _Shift(0.0, best.matches)
    if best.matches == unmoved:
        return agreement
    if first.in_utc == second.in_utc or best.seconds % _ZONE:
        shared = min(_within(first, second), _within(second, first))
        is_odd = abs(best.seconds - lead) > abs(lead) + _TOGETHER
        if best.matches < 2 or unmoved >= shared or (is_odd and 0 < unmoved >= best.matches - 1):
            return agreement
    rivals = (abs(s.seconds - lead) < 3 * abs(best.seconds - lead) + _TOGETHER for s in found[1:])
    return best._replace(is_unique=not any(rivals))


def _candidates(apart: Floats, slack: Floats) -> Iterator[_Shift]:
    """Each distinct shift that brings a change of one record onto one of the other."""
    left = np.ones(apart.shape, bool)
    near = [np.abs(apart - seconds) <= slack + _LAG for seconds in apart.flat]
    for index in np.argsort([-_count(pairs) for pairs in near], kind="stable")[:_MOST_CHANGES]:
        if left.flat[index]:
            pairs = near[index]
            left &= ~pairs
            weights = slack[pairs] ** -2
            seconds = float(apart[pairs] @ weights / weights.sum())
            yield _Shift(seconds, _count(pairs), float(weights.mean() ** -0.5))


def _count(pairs: np.ndarray) -> int:
    """How many changes have a partner."""
    return int(min(pairs.any(axis=0).sum(), pairs.any(axis=1).sum()))


def _within(record: _Record, other: _Record) -> int:
    """How many of a record's changes the other was there to see."""
    margin = 3 * other.interval + _TOGETHER
    return sum(other.begin + margin < c.time < other.end - margin for c in record.changes)


def _rounded(shift: _Shift, step: float) -> _Shift:
    """To a whole number of half hours if it may be one, and else to what the rows can tell."""
    whole = round(shift.seconds / _ZONE) * _ZONE
    if whole and abs(shift.seconds - whole) <= shift.precision + _LAG / 2:
        return shift._replace(seconds=whole)
    unit = 10 if step >= 10 else 5
    return shift._replace(seconds=float(round(shift.seconds / unit) * unit))
