"""Sensors that repeat one reading.

A frozen sensor repeats one reading. A coarse one does that too, so a repeat proves nothing by
itself. A repeat of at least eight rows and a minute, with the compressor running, is a fault in two
cases:

- The channel's noise before or after it spans several steps of the reading, and would give so long
  a repeat in fewer than one log in 100,000.
- One thermometer stands still while the other moves by over 8 K and 15 of its steps, and the
  pressures do not explain that. This test needs a charge that boils over a wide range, and an
  outlet above 100 K.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mrjt.experiment.ingest.sheet import Sheet
from mrjt.experiment.ingest.signals import RUNNING_RATIO, binned, glides, step_at, subject
from mrjt.experiment.rig import RigFile
from mrjt.experiment.run import Floats
from mrjt.results.notices import Notice

FEWEST, _BRIEFEST = 8, 60.0  # repeats, and their seconds
_MOST_JUDGED = 50  # of a channel's longest rests
_CONTEXT, _CONTEXTS = 60, 8  # changes of the reading that are judged together, on each side
_ZIGZAGS, _ZIGZAG_SHARE = 3, 0.1  # of those changes, for a channel to count as noisy
_WIDE = 2.5  # steps, out and back, of a swing
_ODDS = 1e5  # against a rest by chance, anywhere in the log
_MOVED, _MOVED_STEPS = 8.0, 15  # K and steps of the resting thermometer, that the other must move
_LAG = 600.0  # s, by which the outlet may follow the inlet
_SETTLED = 0.03  # of a move, that the outlet may make in the minutes before it
FLAT_BELOW = 100.0  # K; colder, boiling nitrogen can pin an outlet
_BY_PRESSURE = 3.0  # at most, the share of the drop in temperature for a share of either pressure


def without_frozen(sheet: Sheet, rig: RigFile, warnings: list[str]) -> Sheet:
    """The sheet with the repeats of each frozen sensor marked, which makes them missing."""
    if sheet.time is None:
        return sheet
    frozen, texts = {}, []
    for role in checked(sheet, rig):
        channel = sheet.channels[role]
        if stretches := sorted(_frozen(sheet, role, rig), key=lambda rows: rows.start):
            frozen[role], first = stretches, stretches[0]
            until = f"{sheet.time[first[-1]] / 60:.1f} min"
            more = f", and likewise {len(stretches) - 1} more times" * (len(stretches) > 1)
            texts.append(
                f"{subject(role, channel)} is frozen at {sheet.raw[role][first[-1]]:.10g} "
                f"{channel.unit} from {sheet.time[first.start - 1] / 60:.1f} to {until}{more}. "
                f"Those readings count as missing. {escape(role)}"
            )
    if texts:
        warnings.append(Notice("frozen-sensor", " ".join(texts)))
    return replace(sheet, frozen=frozen) if frozen else sheet


def checked(sheet: Sheet, rig: RigFile) -> list[str]:
    """The roles whose columns are not declared sound."""
    tables = rig.channels.measured.items()
    sound = {sheet.channels[role].column for role, table in tables if not table.check}
    return [role for role, channel in sheet.channels.items() if channel.column not in sound]


def escape(role: str) -> str:
    return f"If it is sound, set check = false in channels.{role}."


def _frozen(sheet: Sheet, role: str, rig: RigFile) -> Iterator[range]:
    """The rows of each rest that no live sensor would show, after its first reading."""
    assert sheet.time is not None
    values = sheet.values[role]
    known = ~np.isnan(values)
    readings = values if known.all() else values[known]
    repeats = readings[1:] == readings[:-1]
    if np.count_nonzero(repeats) < FEWEST:
        return
    firsts = np.flatnonzero(np.append(True, ~repeats))
    lengths = np.diff(firsts, append=len(readings))
    rests = np.flatnonzero(lengths >= FEWEST)
    levels, rows = readings[firsts], np.flatnonzero(known) if len(rests) else firsts
    for rest in rests[np.argsort(-lengths[rests])[:_MOST_JUDGED]].tolist():
        span = range(rows[firsts[rest]], rows[firsts[rest] + lengths[rest] - 1] + 1)
        lasts = sheet.time[span[-1]] - sheet.time[span.start]
        if lasts < _BRIEFEST or levels[rest] <= 0 or _is_idle(sheet, span):
            continue
        first, stop = max(rest - _CONTEXT * _CONTEXTS, 0), rest + 1 + _CONTEXT * _CONTEXTS
        step = step_at(sheet.channels[role], sheet.raw[role][span.start], levels[first:stop])
        sides = [slice(max(end - _CONTEXT, 0), end) for end in range(rest, first, -_CONTEXT)]
        sides += [slice(start, start + _CONTEXT) for start in range(rest + 1, stop, _CONTEXT)]
        longest = min(_longest_rest(levels[s], lengths[s], step, len(readings)) for s in sides)
        if lengths[rest] > longest or (glides(rig) and _other_moved(sheet, role, span, step)):
            yield span[1:]


def _longest_rest(levels: Floats, lengths: NDArray[np.intp], step: float, total: int) -> float:
    """The most repeats that chance could give a channel which has just read like this.

    Flicker between two neighbouring readings shows no noise, as the value may lie at their border.
    Only a leap of two steps, against the changes before and after it, does, or a swing of several.
    """
    if len(levels) <= _ZIGZAGS:
        return math.inf
    changes, usual = np.diff(levels), float(np.median(lengths))
    brief = lengths <= 3 * usual
    against = (changes[1:-1] * changes[:-2] < 0) & (changes[1:-1] * changes[2:] < 0)
    zigzags = against & (np.abs(changes[1:-1]) > 1.5 * step) & brief[1:-2] & brief[2:-1]
    wide = (np.abs(changes) > _WIDE * step) & brief[1:] & brief[:-1]
    swings = (changes[1:] * changes[:-1] < 0) & wide[1:] & wide[:-1]
    if all(
        found.sum() < max(_ZIGZAGS, share * len(levels))
        for found, share in ((zigzags, _ZIGZAG_SHARE), (swings, 2 * _ZIGZAG_SHARE))
    ):
        return math.inf
    repeat = max(1 - 1 / np.minimum(lengths, 20 * usual).mean(), 0.01)
    # The root allows for a value that lies in the middle of a step, where repeats are likelier.
    return math.log(_ODDS * total) / -math.log(math.sqrt(repeat))


def _is_idle(sheet: Sheet, rows: range) -> bool:
    """Whether the compressor is off in most of these rows."""
    inlet, outlet = (_level(sheet, role, rows) for role in ("inlet_pressure", "outlet_pressure"))
    return inlet < RUNNING_RATIO * outlet


def _level(sheet: Sheet, role: str, rows: range) -> float:
    values = sheet.values[role][rows.start : rows.stop]
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else math.nan


def _other_moved(sheet: Sheet, role: str, rows: range, step: float) -> bool:
    """Whether one thermometer rested while the other moved by far more than it could hide."""
    pair = {"inlet_temperature", "outlet_temperature"}
    if role not in pair or not pair <= sheet.values.keys():
        return False
    time, (other,) = sheet.time, pair - {role}
    assert time is not None
    begin, end = time[rows.start], time[rows[-1]]
    together = any(pair <= set(roles) for roles in sheet.loggers.values())
    if not together and end - begin < time[-1] / 2:  # a wrong clock would look the same
        return False
    is_inlet = role == "inlet_temperature"
    begin, end = (begin + _LAG, end) if is_inlet else (begin, end - _LAG)
    inside = slice(*np.searchsorted(time, [begin, end]))
    times, levels = binned(time[inside], sheet.values[other][inside], _LAG / 10)
    if len(levels) < 6:
        return False
    moved = np.median(levels[-3:]) - np.median(levels[:3])
    ends = [range(*np.searchsorted(time, times[at])) for at in ([0, 2], [-3, -1])]
    if abs(moved) < max(_MOVED, _MOVED_STEPS * step) or any(_is_idle(sheet, e) for e in ends):
        return False
    if not is_inlet and sheet.values[role][rows.start] <= FLAT_BELOW:
        return False
    if is_inlet and np.ptp(levels[:3]) > _SETTLED * abs(moved):  # the outlet may still be cooling
        return False
    # A higher inlet pressure or a lower outlet pressure would also cool the outlet.
    cooling = -np.sign(moved) if is_inlet else np.sign(moved)
    high, low = (
        _level(sheet, name, ends[1]) / (_level(sheet, name, ends[0]) or math.nan) - 1
        for name in ("inlet_pressure", "outlet_pressure")
    )
    share = np.maximum(cooling * np.array([high, -low]), 0).sum()
    drop = max(abs(sheet.values[role][rows.start] - level) for level in levels[[0, -1]])
    return bool(abs(moved) - _BY_PRESSURE * share * drop > _MOVED)
