"""The points of a run: the steady windows of a time series, or the rows of a table.

A table of points may have up to 10,000 rows. An impossible reading counts as missing, with a
warning. That is a temperature outside 1 to 1,000 K, a pressure outside -0.2 to 100 MPa, or a flow
above 0.5 kg/s or 0.2 m3/s. A point that lacks any value but the outlet temperature is kept as
unusable, with its reason.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mrjt.errors import InputError
from mrjt.experiment.ingest.averages import average, average_each
from mrjt.experiment.ingest.sheet import Sheet
from mrjt.experiment.ingest.steady import Steadiness
from mrjt.experiment.rig import RigFile, WindowTable
from mrjt.experiment.run import ROLES, Average, Point, Series
from mrjt.results.notices import Notice

MOST_ROWS_AS_POINTS = 10_000


def find_points(sheet: Sheet, rig: RigFile, warnings: list[str]) -> tuple[list[Point], str]:
    """The points, as yet without compositions, and what counted as steady."""
    values = sheet.values
    warnings += _impossible(sheet)
    criteria, by_hand = "", rig.steady.windows
    if sheet.time is None:
        spans = _each_row(len(values["inlet_pressure"]))
    else:
        series = Series(sheet.time, sheet.start, values)
        steadiness = Steadiness(series, rig.steady.duration, rig.steady.tolerance, sheet.sampled)
        criteria = steadiness.describe()
        spans = [_set_by_hand(sheet, n, w) for n, w in enumerate(by_hand, 1)] or steadiness.find()

    points = []
    for index, rows in enumerate(spans):
        found = average_each({role: v[rows.start : rows.stop] for role, v in values.items()})
        averages = {role: mean for role, mean in found.items() if mean}
        flags = _gaps(sheet, rows, found) + (steadiness.gaps(rows) if criteria else [])
        label = _label(sheet, rig, rows) or str(index + 1)
        if by_hand:
            label = by_hand[index].label or label
            flags += steadiness.faults(rows)
            if any(r.start < rows.stop and rows.start < r.stop for r in spans if r is not rows):
                flags.append("The window shares rows with another, so they are not independent.")
        window = None
        if sheet.time is not None:
            window = float(sheet.time[rows[0]]), float(sheet.time[rows[-1]])
        problem = _problem(sheet, rows, found)
        points.append(Point(label, rows, window, averages, None, None, (*flags,), problem))
    return _told_apart(points, warnings), criteria


def _impossible(sheet: Sheet) -> Iterator[str]:
    """A warning for each channel with numbers that no such instrument could have read."""
    for role, channel in sheet.channels.items():
        raw = sheet.raw[role]
        values = channel.in_si(raw, role) if role in sheet.frozen else sheet.values[role]
        if values is not raw and len(wrong := raw[np.isnan(values) & ~np.isnan(raw)]):
            yield Notice(
                "suspect-readings",
                f"{channel.column!r} has values that no {ROLES[role].dimension.name} here "
                f"could be, such as {wrong[0]:g} {channel.unit}. They count as missing: "
                f"{len(wrong):,} of {np.count_nonzero(~np.isnan(raw)):,}.",
            )


def _each_row(count: int) -> list[range]:
    if count > MOST_ROWS_AS_POINTS:
        raise InputError(
            f"The rig has no time channel, so each of the log's {count:,} rows would be a steady "
            f"point; the limit is {MOST_ROWS_AS_POINTS:,}. For a time series, add "
            'time = { column = "..." } under [channels].'
        )
    return [range(row, row + 1) for row in range(count)]


def _set_by_hand(sheet: Sheet, number: int, window: WindowTable) -> range:
    assert sheet.time is not None
    try:
        start, end = sheet.seconds(window.start), sheet.seconds(window.end)
        if end <= start:
            raise InputError("Its end must come after its start.")
        slack = 1e-6  # s; a time in minutes may not be a whole number of the log's seconds
        rows = range(*np.searchsorted(sheet.time, [start - slack, end + slack]).tolist())
        if not rows:
            raise InputError(
                f"The log has no rows from {start / 60:g} to {end / 60:g} min. Times count from "
                f"its first row, and it ends at {sheet.time[-1] / 60:.1f} min."
            )
    except InputError as error:
        raise InputError(f"steady.windows[{number}]: {error}") from None
    return rows


def _label(sheet: Sheet, rig: RigFile, rows: range) -> str:
    """The label columns' commonest entries in these rows, joined by points."""
    parts = []
    for name in rig.channels.label.column if rig.channels.label else ():
        cells = sheet.cells[name][rows.start : rows.stop]
        if cells.dtype.kind == "M":
            cells = np.datetime_as_string(cells[~np.isnat(cells)][:1], unit="s")
        for cell, _ in Counter(c for c in cells.tolist() if c == c and c != "").most_common(1):
            parts.append(f"{cell:.15g}" if isinstance(cell, float) else " ".join(cell.split()))
    if len(parts) > 1:  # a spreadsheet may have saved row 2 as 2.0
        parts = [re.sub(r"^(\d+)[.,]0+$", r"\1", part) for part in parts]
    return ".".join(parts).replace("\0", "")


def _told_apart(points: Sequence[Point], warnings: list[str]) -> list[Point]:
    uses, taken = Counter[str](), {point.label for point in points}
    unique = []
    for point in points:
        label = point.label
        uses[point.label] += 1
        while uses[point.label] > 1 and (label := f"{point.label} ({uses[point.label]})") in taken:
            uses[point.label] += 1
        unique.append(replace(point, label=label))
    if repeated := [label for label, count in uses.items() if count > 1]:
        warnings.append(
            f"Several points are labelled {repeated[0]!r}, so repeats are numbered. In a column "
            "of numbers, 3.10 is the same as 3.1; labels can be joined from two columns instead."
        )
    return unique


def _gaps(sheet: Sheet, rows: range, averages: Mapping[str, Average | None]) -> list[str]:
    flags = []
    for role, mean in averages.items():
        name, due = role.replace("_", " "), len(rows)
        if role in sheet.sampled:
            due = int(np.count_nonzero(sheet.sampled[role][rows.start : rows.stop]))
            if mean and mean.count == 1:
                flags.append(f"The {name} has one sample here, so its scatter is unknown.")
        if _is_frozen(sheet, role, rows):
            flags.append(f"The {name} is frozen in {'part of ' * bool(mean)}this window.")
        elif mean and mean.count < due:
            flags.append(f"{due - mean.count} of {due} samples of the {name} are missing.")
    outlet = "outlet_temperature"
    if averages.get(outlet, True) is None and not _is_frozen(sheet, outlet, rows):
        flags.append("The outlet temperature is missing.")
    return flags


def _is_frozen(sheet: Sheet, role: str, rows: range) -> bool:
    return any(r.start < rows.stop and rows.start < r.stop for r in sheet.frozen.get(role, ()))


def _problem(sheet: Sheet, rows: range, averages: Mapping[str, Average | None]) -> str | None:
    """Why no analysis could use these values, if that is so."""
    for role, mean in averages.items():
        if role == "outlet_temperature" or (mean and mean.mean > 0):
            continue
        name, unit = role.replace("_", " "), ROLES[role].dimension.si_unit
        if not mean and _is_frozen(sheet, role, rows):
            return f"The {name} is missing, since its sensor is frozen."
        channel = sheet.channels[role]
        shown = mean or average(
            sheet.raw[role][rows.start : rows.stop] * channel.scale + channel.offset
        )
        if shown is None:
            return f"The {name} is missing."
        fault = "not above zero" if shown.mean <= 0 else "beyond any such instrument"
        advice = ", and whether it is a gauge pressure" if unit == "Pa" else ""
        return f"The {name}, {shown.mean:.4g} {unit}, is {fault}. Check its unit{advice}."
    inlet, outlet = averages["inlet_pressure"], averages["outlet_pressure"]
    if inlet and outlet and outlet.mean >= inlet.mean:
        return (
            f"The outlet pressure, {outlet.mean / 1e6:.4g} MPa, is not below the inlet pressure, "
            f"{inlet.mean / 1e6:.4g} MPa."
        )
    return None
