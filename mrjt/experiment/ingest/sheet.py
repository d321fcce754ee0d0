"""The columns that a rig names, taken from one or more logs and joined end to end."""

import datetime
import hashlib
import math
import re
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrjt import units
from mrjt.errors import InputError
from mrjt.experiment.logs import Column, Log, read_log
from mrjt.experiment.rig import (
    ChannelTable,
    CompositionColumns,
    Moment,
    RigFile,
    TimeTable,
    is_gauge,
)
from mrjt.experiment.run import Channel, Floats, Source

_SECOND = np.timedelta64(1, "s")
_HASH_BLOCK = 2**22  # bytes
_LONG_TABLE = 200  # rows, beyond which a log is more likely a time series
_SIGNAL = re.compile(r"[mk]?(v|a|volts?|amps?|ohms?|ω|hz) ?(dc|ac)?|%")
_SAYS_ABSOLUTE = re.compile(r"(pa|bar|psi)\s*\(?(a|abs)\)?")


@dataclass(frozen=True, eq=False)
class Sheet:
    """Columns of equal length: `raw` by role, and `cells` by name for labels and compositions.

    `time` is in seconds from the first row. `origin` is that row's date and time or, if the log
    counts elapsed time, its reading in seconds.
    """

    sources: tuple[Source, ...]
    channels: dict[str, Channel]
    raw: dict[str, Floats]
    cells: dict[str, NDArray[Any]]
    time: Floats | None
    origin: datetime.datetime | float
    warnings: tuple[str, ...]

    @property
    def start(self) -> str:
        """The first row's ISO date and time, or "" if the log has none."""
        return self.origin.isoformat() if isinstance(self.origin, datetime.datetime) else ""

    def seconds(self, moment: Moment) -> float:
        """The time of a moment, from the first row."""
        if isinstance(moment, float):
            return moment
        if not isinstance(self.origin, datetime.datetime):
            raise InputError(
                f"The log has no dates, so {moment} cannot be found in it. Give the time from "
                'its first row, like "35 min".'
            )
        if isinstance(moment, datetime.datetime):
            return (moment - self.origin).total_seconds()
        assert self.time is not None
        day, end = 86400, self.time[-1]
        same_day = datetime.datetime.combine(self.origin, moment)
        after = (same_day - self.origin).total_seconds() % day
        if after + day <= end:
            raise InputError(f"The log passes {moment} on several days. Give the date too.")
        return after if after - end < day - after else after - day


def read_sheet(paths: Sequence[Path], rig: RigFile, progress: Callable[[float], None]) -> Sheet:
    """The rig's columns from these logs. Logs with dates are put in order of time."""
    sheets = []
    for index, path in enumerate(paths):

        def report(share: float, done: int = index) -> None:
            progress((done + share) / len(paths))

        with _hashing(path) as digest:
            log = read_log(path, **rig.log.model_dump(), progress=report)
            sheets.append(_extract(log, digest.result(), rig))
    return sheets[0] if len(sheets) == 1 else _join(sheets)


@contextmanager
def _hashing(path: Path) -> Iterator[Future[str]]:
    """The file's SHA-256, worked out on another core and given up if the block ends first."""
    ended = threading.Event()

    def work() -> str:
        digest = hashlib.sha256()
        if path.is_file():  # the reader refuses anything else, and opening a pipe would block
            with path.open("rb") as file:
                while not ended.is_set() and (block := file.read(_HASH_BLOCK)):
                    digest.update(block)
        return digest.hexdigest()

    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit(work)
        finally:
            ended.set()


def _extract(log: Log, digest: str, rig: RigFile) -> Sheet:
    if not log.rows:
        raise InputError(f"{log.path} has no rows of data.")
    warnings = list(log.notes)
    clock = rig.channels.time
    time, origin, rows = _clock(log, clock, warnings) if clock else (None, 0.0, slice(None))
    if not clock and log.rows > _LONG_TABLE:
        warnings.append(
            f"Each of its {log.rows} rows was taken as a steady point. For a time series, add "
            'time = { column = "..." } under [channels].'
        )
    channels: dict[str, Channel] = {}
    raw = {}
    for role, table in rig.channels.measured.items():
        column = _numbers(log, table.column, f"channels.{role}")
        if owner := next((r for r, c in channels.items() if c.column == column.name), None):
            _check_shared(owner, role, rig)
            channels[role] = channels[owner]
        else:
            channels[role] = _channel(role, table, column, rig.atmosphere.value, warnings)
        raw[role] = column.values[rows]
        if column.missing == log.rows and role != "outlet_temperature":
            raise InputError(f"channels.{role}: {column.name!r} in {log.path} has no values.")
    cells = {name: column.values[rows] for name, column in _other_columns(log, rig).items()}
    name = log.path.name.encode(errors="replace").decode()
    source = Source(name, digest, len(raw["inlet_pressure"]))
    notes = tuple(f"{name}: {warning}" for warning in warnings)
    return Sheet((source,), channels, raw, cells, time, origin, notes)


def _check_shared(owner: str, role: str, rig: RigFile) -> None:
    """Only a rotameter's gas may be described by a sensor that already has another role."""
    first, second = rig.channels.measured[owner], rig.channels.measured[role]
    both = f"channels.{owner} and channels.{role} both name the column {first.column!r}."
    if not role.startswith("meter_") or first.dimension is not second.dimension:
        raise InputError(f"{both} Give each its own.")
    for key in second.model_fields_set - {"column"}:
        if getattr(first, key) != getattr(second, key):
            raise InputError(f"{both} That is one sensor, so leave the {key} out of {role}.")


def _column(log: Log, name: str, key: str) -> Column:
    try:
        return log.column(name)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _numbers(log: Log, name: str, key: str) -> Column:
    column = _column(log, name, key)
    if column.kind == "number":
        return column
    texts = (str(cell) for cell in column.values if cell != "")
    example = next((text for text in texts if not re.fullmatch(r"[-+\d.]+", text)), "")
    raise InputError(
        f"{key}: the column {column.name!r} of {log.path} holds "
        f"{'dates' if column.kind == 'time' else 'text'}, such as {example!r}, where numbers are "
        "needed. Name another column, or correct the log."
    )


def _other_columns(log: Log, rig: RigFile) -> dict[str, Column]:
    labels = rig.channels.label.column if rig.channels.label else []
    columns = {name: _column(log, name, "channels.label") for name in labels}
    for key in ("charge", "circulating"):
        source = getattr(rig.mixture, key)
        if isinstance(source, CompositionColumns):
            if source.column:
                columns[source.column] = _column(log, source.column, f"mixture.{key}")
            for name in (source.columns or {}).values():
                columns[name] = _numbers(log, name, f"mixture.{key}")
    return columns


def _channel(
    role: str, table: ChannelTable, column: Column, atmosphere: float, warnings: list[str]
) -> Channel:
    key = f"channels.{role}"
    if table.gain is None:
        text, unit = _unit(key, table.unit, column, table.dimension, warnings)
    else:
        assert table.unit
        text, unit = column.unit, units.parse_unit(table.unit, table.dimension)
    gauge = is_gauge(unit, table.dimension)
    zero = atmosphere if gauge else unit.offset
    scale, offset = (table.gain or 1.0) * unit.scale, (table.offset or 0.0) * unit.scale + zero
    return Channel(column.name, text, scale, offset, zero, gauge, table.uncertainty)


def _unit(
    key: str, stated: str | None, column: Column, dimension: units.Dimension, warnings: list[str]
) -> tuple[str, units.Unit]:
    """The unit of a column, from the rig or the log. Where both give one, they must agree."""
    try:
        logged = units.parse_unit(column.unit, dimension)
    except InputError:
        logged = None
    if stated is None:
        if logged is None:
            found = f"the unit {column.unit!r}" if column.unit else "no unit"
            serials = ', or "days" for date serial numbers' if dimension is units.TIME else ""
            raise InputError(
                f"{key}: the log gives {column.name!r} {found}. Add its unit of {dimension.name} "
                f'to the channel, such as unit = "{dimension.si_unit}"{serials}.'
            )
        return column.unit, logged
    unit = units.parse_unit(stated, dimension)
    label = column.unit.casefold()
    if logged is None:
        agree = not _SIGNAL.fullmatch(label)
        if label and agree:
            warnings.append(
                f"The log gives {column.name!r} the unit {column.unit!r}, which is not one of "
                f"{dimension.name}. It was read in {stated}, as the rig says."
            )
    else:
        # Loggers write a plain "bar" for gauge and absolute transducers alike.
        open_to_gauge = is_gauge(unit, dimension) and not _SAYS_ABSOLUTE.search(label)
        agree = math.isclose(unit.scale, logged.scale) and (
            open_to_gauge or math.isclose(unit.offset, logged.offset)
        )
    if not agree:
        remedy = "" if dimension is units.TIME else (
            " If the column is a raw signal or is mislabelled, give the channel a gain, the "
            f"{stated} in one logged unit; gain = 1 takes the numbers as they are."
        )  # fmt: skip
        raise InputError(
            f"{key}: the rig says that {column.name!r} is in {stated}, but the log says "
            f"{column.unit}. Correct or remove the rig's unit.{remedy}"
        )
    return stated, unit


def _clock(
    log: Log, table: TimeTable, warnings: list[str]
) -> tuple[Floats, datetime.datetime | float, slice | NDArray[np.intp]]:
    """Seconds from the first row, that row's own time, and the rows that have a time, in order."""
    column = _column(log, table.column, "channels.time")
    if column.kind == "text":
        column = _numbers(log, table.column, "channels.time")
    rows: slice | NDArray[np.intp] = slice(None)
    if column.missing == log.rows:
        raise InputError(f"channels.time: {column.name!r} in {log.path} has no values.")
    if column.missing:
        rows = np.flatnonzero(~np.isnan(column.values))
        warnings.append(f"Left out {column.missing} of {log.rows} rows, which have no time.")
    stamps = column.values[rows]
    if stamps[0] > stamps[-1] and (stamps[1:] <= stamps[:-1]).all():  # saved newest first
        rows, stamps = np.arange(log.rows)[rows][::-1], stamps[::-1]
    if len(back := np.flatnonzero(stamps[1:] < stamps[:-1])):
        raise InputError(
            f"Time runs backwards in {log.path}, from {stamps[back[0]]} to {stamps[back[0] + 1]} "
            f"at data row {np.arange(log.rows)[rows][back[0] + 1] + 1}. If the clock was reset, "
            "use a column of elapsed time, or split the log there."
        )
    if column.kind == "time":
        return (stamps - stamps[0]) / _SECOND, stamps[0].astype("datetime64[us]").item(), rows
    scale = _unit("channels.time", table.unit, column, units.TIME, warnings)[1].scale
    return (stamps - stamps[0]) * scale, float(stamps[0] * scale), rows


def _join(sheets: list[Sheet]) -> Sheet:
    if len({bool(sheet.start) for sheet in sheets}) > 1:
        raise InputError("Some logs have dates and others elapsed time. Ingest them separately.")
    if sheets[0].start:
        sheets = sorted(sheets, key=lambda sheet: sheet.start)
    first = sheets[0]
    seen: dict[str, str] = {}
    for sheet in sheets:
        (source,) = sheet.sources
        if source.sha256 in seen:
            raise InputError(f"{seen[source.sha256]} and {source.name} are the same. Give it once.")
        seen[source.sha256] = source.name
        for role, ours in sheet.channels.items():
            theirs = first.channels[role]
            if (ours.scale, ours.offset) != (theirs.scale, theirs.offset):
                raise InputError(
                    f"{ours.column!r} is in {theirs.unit} in {first.sources[0].name} but in "
                    f"{ours.unit} in {source.name}. Ingest them separately."
                )
    warnings = [warning for sheet in sheets for warning in sheet.warnings]
    time = None if first.time is None else _join_times(sheets, warnings)
    return replace(
        first,
        sources=tuple(sheet.sources[0] for sheet in sheets),
        raw={role: np.concatenate([s.raw[role] for s in sheets]) for role in first.raw},
        cells={name: np.concatenate([s.cells[name] for s in sheets]) for name in first.cells},
        time=time,
        warnings=tuple(warnings),
    )


def _join_times(sheets: list[Sheet], warnings: list[str]) -> Floats:
    assert sheets[0].time is not None
    parts = [sheets[0].time]
    for early, late in pairwise(sheets):
        assert early.time is not None and late.time is not None
        names = early.sources[0].name, late.sources[0].name
        step = early.seconds(late.origin) - (0.0 if early.start else early.seconds(early.origin))
        if step < early.time[-1]:
            if early.start:
                raise InputError(
                    f"{names[0]} and {names[1]} overlap in time. The logs of one run must follow "
                    "each other; ingest them separately and pool them with mrjt compare."
                )
            step = early.time[-1] * (1 + 1 / max(len(early.time) - 1, 1))
            warnings.append(
                f"The clock of {names[1]} starts again, so it was placed straight after {names[0]}."
            )
        parts.append(parts[-1][0] + step + late.time)
    return np.concatenate(parts)
