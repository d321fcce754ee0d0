"""Time zones: the one in which a clock that states none is read, and the way to UTC.

Under `[[logs]]`, `time_zone` holds for one log or for the sheet of samples. At the top of
`rig.toml` it holds for every other clock, and for the times in that file.

A time that states its zone keeps it, and so does a column with a heading like `Time, GMT+01:00`.
Without `time_zone`, a clock that states none is taken to be in the zone of the other logs, or else
in UTC, and a note says so. If they state several zones, the key is required. If a `clock_offset`
already makes up for the stated zone, the other clocks are read as UTC.
"""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mrjt.errors import InputError
from mrjt.experiment.run import Floats

_QUARTER = np.timedelta64(15, "m")  # every zone changes its offset on a quarter of an hour
_NEARLY = 900.0  # s, by which an offset that stands in for a zone may also mend a clock


@dataclass(frozen=True)
class LocalTime:
    """The zone of a run's clocks that state none. With no `zone`, they are read as they stand."""

    zone: datetime.tzinfo | None = None
    rivals: tuple[datetime.tzinfo, ...] = ()
    """The logs' zones, if the rig gives none and they differ."""

    def utc(
        self, moment: datetime.datetime, own: datetime.tzinfo | None = None
    ) -> datetime.datetime:
        """A moment in UTC, without its zone. It may carry one, or have its clock's `own`."""
        zone = moment.tzinfo or own or self.zone
        if zone is None and self.rivals:
            raise InputError(
                f"The logs are in several time zones ({', '.join(map(name_of, self.rivals))}), and "
                f'{moment} states none. Give its zone as time_zone, such as "Europe/Berlin", at '
                "the top of rig.toml."
            )
        aware = moment.replace(tzinfo=zone or datetime.UTC)
        return aware.astimezone(datetime.UTC).replace(tzinfo=None)

    def shown(self, utc: datetime.datetime) -> datetime.datetime:
        """What a local clock shows at a moment in UTC."""
        local = utc.replace(tzinfo=datetime.UTC).astimezone(self.zone or datetime.UTC)
        return local.replace(tzinfo=None)


def presume(
    stated: Iterable[Sequence[datetime.tzinfo]], near: datetime.datetime, offsets: Iterable[float]
) -> LocalTime:
    """The local time of a rig that gives none, from the zones of each log that has some.

    UTC says nothing of where a rig stands. A rig whose clock `offsets` already make up for the
    zone keeps its meaning.
    """
    local = (zones for zones in stated if any(map(_is_local, zones)))
    zones = tuple(dict.fromkeys(zone for zones in local for zone in zones))
    ahead = {_ahead(zone, near) for zone in zones}
    if any(abs(abs(given) - abs(own)) < _NEARLY for given in offsets for own in ahead if own):
        return LocalTime()
    return LocalTime(zones[0]) if len(ahead) == 1 else LocalTime(rivals=zones)


def name_of(zone: datetime.tzinfo) -> str:
    """A zone as rig.toml spells it."""
    return str(zone).removeprefix("UTC") or "UTC"


def offsets_of(stamps: NDArray[np.datetime64], zone: datetime.tzinfo) -> Floats:
    """The seconds by which each row of a clock that follows this zone is ahead of UTC."""
    quarters = (stamps - np.datetime64(0, "m")) // _QUARTER
    firsts = np.flatnonzero(np.append(True, quarters[1:] != quarters[:-1]))
    moments = stamps[firsts].astype("M8[us]").tolist()
    early, late = (
        np.repeat(
            [_ahead(zone, moment.replace(fold=fold)) for moment in moments],
            np.diff(firsts, append=len(stamps)),
        )
        for fold in (0, 1)
    )
    twice = early > late
    if not (early != late).any():
        return early
    back = np.append(False, stamps[1:] < stamps[:-1]) & twice
    if (early < late).any() or not (back.any() or twice[0] or twice[-1]):
        shown = stamps[(early != late).argmax()].astype("M8[s]")
        raise InputError(
            f"Its clock runs on through {shown}, when those of {zone} were changed. If it ignores "
            'summer time, give its time_zone as an offset, such as "+01:00".'
        )
    second = np.cumsum(back) > 0 if back.any() else bool(twice[0])
    return np.where(second, late, early)


def _is_local(zone: datetime.tzinfo) -> bool:
    return zone.utcoffset(None) != datetime.timedelta(0)


def _ahead(zone: datetime.tzinfo, moment: datetime.datetime) -> float:
    return (moment.replace(tzinfo=zone).utcoffset() or datetime.timedelta(0)).total_seconds()
