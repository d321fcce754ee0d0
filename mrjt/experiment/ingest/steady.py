"""Steady windows in a time series.

The log is averaged in blocks of a sixth of the duration, so that noise does not hide a plateau. A
window is steady if it lasts long enough and, in every channel, its block means all lie within a
tolerance of each other. A rotameter's own temperature and pressure are not judged.

The longest windows are taken first, and what remains of a transient is trimmed from their ends. A
plateau gives one point, without the slow approach to it or short pieces that a glitch splits off. A
return to it after five durations, or after a break, is a new point. No window spans a gap in a
required channel, a zero flow, or an inlet pressure less than 5 % above the outlet's.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mrjt import units
from mrjt.errors import InputError
from mrjt.experiment.ingest.signals import RUNNING_RATIO, interval
from mrjt.experiment.run import FLOWS, ROLES, Accuracy, Floats, Series

Indices = NDArray[np.intp]

_DURATION = 180.0  # s
_TOLERANCES = {
    "inlet_temperature": Accuracy(absolute=0.5),
    "outlet_temperature": Accuracy(absolute=0.5),
    "inlet_pressure": Accuracy(relative=0.01),
    "outlet_pressure": Accuracy(relative=0.02),
    "mass_flow": Accuracy(relative=0.02),
    "volume_flow": Accuracy(relative=0.02),
    "standard_flow": Accuracy(relative=0.02),
}
_BLOCKS = 6  # in the shortest window
_NOISE_SPREAD = 8.0  # standard deviations that a thousand means of pure noise stay within
_MOST_WIDENING = 5.0  # of a default tolerance; more than that is a swing, not noise
_SETTLED = 3.0  # standard deviations from the median, for the blocks at a window's ends
_NEGLIGIBLE = 0.02  # of a tolerance
_APART = 1.5  # tolerances between the medians of two plateaus
_LONGEST_PAUSE = 5.0  # durations, after which a return to the same plateau is a repeat
_SIGMA_PER_MEDIAN_DEVIATION = 1.4826


class Steadiness:
    """The criteria for one series, and the stretches of it that meet them.

    `tolerances` override the defaults by role, with None for a channel to ignore. A default
    widens to fit its channel's noise; a given tolerance is used as it is. `sampled` has the rows of
    the channels that were not read in all of them.
    """

    def __init__(
        self,
        series: Series,
        duration: float | None,
        tolerances: Mapping[str, Accuracy | None],
        sampled: Mapping[str, NDArray[np.bool_]] | None = None,
    ) -> None:
        self._time = time = series.time
        clocks = {role: time[rows] for role, rows in (sampled or {}).items()}
        needed = [role for role in series.channels if role != "outlet_temperature"]
        self._interval = max(interval(clocks.get(role, time)) for role in needed)
        self.duration = duration or max(_DURATION, 4 * self._interval)
        block = (time * _BLOCKS / self.duration).astype(np.int64)
        self._first = np.append(0, np.flatnonzero(block[1:] != block[:-1]) + 1)
        self._stop = np.append(self._first[1:], len(time))

        means = {role: self._block_means(values) for role, values in series.channels.items()}
        self._idle = means["inlet_pressure"] < RUNNING_RATIO * means["outlet_pressure"]
        for role in means.keys() & FLOWS:
            self._idle |= means[role] <= 0
        self._unlogged = {role: self._in_gaps(clock) for role, clock in clocks.items()}
        self._blind = np.zeros_like(self._idle)
        for role in self._unlogged.keys() & needed:
            self._blind |= self._unlogged[role]
        self._tolerances: dict[str, Accuracy] = {}
        levels = []
        for role, tolerance in (_TOLERANCES | dict(tolerances)).items():
            if tolerance is None or role not in means:
                continue
            level = np.where(self._idle, np.nan, means[role])
            if tolerance.relative:  # a ratio of values is a difference of logarithms
                level = np.log(np.maximum(level, 1e-30))
            self._tolerances[role] = tolerance if role in tolerances else _widened(tolerance, level)
            levels.append(level / _width(self._tolerances[role]))
        # A row for each channel and a column for each block, in units of the channel's tolerance.
        self._levels = np.reshape(levels, (len(levels), len(self._first)))

    def describe(self) -> str:
        """The criteria in words."""
        limits = (f"{_words(r)} within {_size(r, t)}" for r, t in self._tolerances.items())
        return ", ".join([f"at least {_minutes(self.duration)}", *limits])

    def find(self) -> list[range]:
        """The rows of each steady window, in order. There is at least one."""
        windows = [self._settled(window) for window in self._distinct(self._longest_first())]
        if not windows:
            raise InputError(
                f"No window of the log is steady. {self._obstacle()} Or set windows by hand under "
                '[steady], like windows = [{ start = "20 min", end = "30 min" }].'
            )
        return [range(self._first[w.start], self._stop[w.stop - 1]) for w in windows]

    def faults(self, rows: range) -> list[str]:
        """A sentence for each criterion that these rows do not meet."""
        first = np.searchsorted(self._first, rows.start)
        stop = np.searchsorted(self._stop, rows.stop, side="right")
        faults = []
        lasts = self._time[rows.stop - 1] - self._time[rows.start]
        if lasts + self._interval < self.duration:
            faults.append(f"The window lasts less than {_minutes(self.duration)}.")
        if self._idle[first:stop].any():
            faults.append("The window is not steady: the flow stops in it.")
        inside = self._inside(range(first, stop))
        spreads = np.fmax.reduce(inside, 1, initial=-np.inf)
        spreads -= np.fmin.reduce(inside, 1, initial=np.inf)
        faults += (f"The window is not steady: its {e}." for e in self._excesses(spreads).values())
        return faults

    def gaps(self, rows: range) -> list[str]:
        """A sentence for each channel whose logger was silent in part of these rows."""
        blocks = slice(*np.searchsorted(self._first, [rows.start, rows.stop]))
        silent = (role for role, gaps in self._unlogged.items() if len(set(gaps[blocks])) > 1)
        return [f"The {_words(role)} was not logged in part of the window." for role in silent]

    def _in_gaps(self, clock: Floats) -> NDArray[np.bool_]:
        """The blocks that lie in a pause of one logger, or before or after its record."""
        begins, ends = self._time[self._first], self._time[self._stop - 1]
        padded = np.concatenate([self._time[:1], clock, self._time[-1:]])
        before, after = np.searchsorted(clock, begins), np.searchsorted(clock, ends, side="right")
        pause = padded[after + 1] - padded[before]
        return np.asarray((before == after) & (pause > max(self.duration / 2, 3 * interval(clock))))

    def _excesses(self, spreads: Floats) -> dict[str, str]:
        """By role, a clause for each channel that spreads over more than its tolerance."""
        return {
            role: f"{_words(role)} moves by {_size(role, _times(tolerance, spread))}, where "
            f"{_size(role, tolerance)} is allowed"
            for (role, tolerance), spread in zip(self._tolerances.items(), spreads, strict=True)
            if spread > 1
        }

    def _block_means(self, values: Floats) -> Floats:
        means: Floats = np.add.reduceat(values, self._first) / (self._stop - self._first)
        if np.isnan(means).any():
            known = ~np.isnan(values)
            counts = np.add.reduceat(known, self._first, dtype=np.intp)
            sums = np.add.reduceat(np.where(known, values, 0.0), self._first)
            means = np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)
        return means

    @cached_property
    def _unbroken(self) -> Indices:
        """For each block, where the flow next stops or a log next has a gap."""
        count = len(self._first)
        pauses = self._time[self._first[1:]] - self._time[self._first[1:] - 1]
        gaps = np.flatnonzero(pauses > max(self.duration / 2, 3 * self._interval)) + 1
        stops = np.full(count, count)
        stops[gaps - 1] = gaps
        stops[self._idle | self._blind] = np.flatnonzero(self._idle | self._blind)
        return np.minimum.accumulate(stops[::-1])[::-1]

    def _lasts(self, first: Indices | int, stop: Indices | int) -> Floats:
        """The time that each stretch of blocks covers."""
        span = self._time[self._stop[stop - 1] - 1] - self._time[self._first[first]]
        return np.where(stop > first, span + self._interval, 0.0)

    def _longest_first(self) -> list[range]:
        """Stretches of blocks: the longest steady one, then the longest of what is left."""
        reach = self._unbroken
        for level in self._levels:
            reach = _reach(level, reach)
        starts = np.flatnonzero(self._lasts(np.arange(len(reach)), reach) >= self.duration)
        overlapping = np.split(starts, np.flatnonzero(starts[1:] >= reach[starts[:-1]]) + 1)
        pending = [(group, len(reach)) for group in overlapping]
        found = []
        while pending:
            starts, limit = pending.pop()
            stops = np.minimum(reach[starts], limit)
            lasts = self._lasts(starts, stops)
            if lasts.max(initial=0.0) >= self.duration:
                best = lasts.argmax()
                found.append(range(starts[best], stops[best]))
                pending += [(starts[:best], starts[best]), (starts[starts >= stops[best]], limit)]
        return sorted(found, key=lambda window: window.start)

    def _distinct(self, windows: list[range]) -> Iterator[range]:
        """One window for each plateau, without its other pieces and the slow approach to it."""
        centres = {window: _median(self._inside(window)) for window in windows}
        chains = [windows[:1]]
        for early, late in pairwise(windows):
            if not self._linked(early, late, np.abs(centres[late] - centres[early])):
                chains.append([])
            chains[-1].append(late)
        for chain in chains:
            kept: list[range] = []
            for window in sorted(chain, key=len, reverse=True):
                new = all((np.abs(centres[window] - centres[k]) > _APART).any() for k in kept)
                if not kept or (new and self._is_flat(window)):
                    kept.append(window)
            yield from sorted(kept, key=lambda window: window.start)

    def _linked(self, early: range, late: range, change: Floats) -> bool:
        """Whether one window soon follows another, with no more than a slow drift between."""
        pause = float(self._lasts(early.stop, late.start)) / self.duration
        unbroken = self._unbroken[early.start] > late.start
        return unbroken and pause < _LONGEST_PAUSE and not (change > _APART * (2 + pause)).any()

    def _is_flat(self, window: range) -> bool:
        """Whether a window is a plateau. On a ramp, its halves differ by half a tolerance."""
        early, late = map(_median, np.array_split(self._inside(window), 2, axis=1))
        long = self._lasts(window.start, window.stop) >= 2 * self.duration
        return bool(long) and not (np.abs(late - early) > 1 / 4).any()

    def _settled(self, window: range) -> range:
        """The window without the ends that still belong to a transient, if enough is left."""
        inside = self._inside(window)
        deviation = np.abs(inside - _median(inside)[:, None])
        limit = np.maximum(_SETTLED * _SIGMA_PER_MEDIAN_DEVIATION * _median(deviation), _NEGLIGIBLE)
        astray = np.logical_or.reduce(deviation > limit[:, None])
        first, stop = window.start + int(astray.argmin()), window.stop - int(astray[::-1].argmin())
        return range(first, stop) if self._lasts(first, stop) >= self.duration else window

    def _inside(self, window: range) -> Floats:
        return self._levels[:, window.start : window.stop]

    def _obstacle(self) -> str:
        """What keeps the steadiest stretch from being a window, and the setting that admits it."""
        blocks = np.arange(len(self._first))
        if self._idle.all():
            return (
                "Nothing flows in it: the flow is zero, or the inlet pressure is not above the "
                "outlet pressure. Check those columns and their units."
            )
        running = self._lasts(blocks, self._unbroken)
        if running.max() < self.duration:
            return (
                f"It runs without a break for {_minutes(running.max())} at most, and a window "
                f"must last {_minutes(self.duration)}. Set a shorter duration under [steady], or "
                "remove the time channel if each row is a steady point."
            )
        firsts = blocks[running >= self.duration]
        ends = self._time[self._first[firsts]] + self.duration - self._interval
        stops = np.minimum(np.searchsorted(self._time[self._stop - 1], ends), len(blocks) - 1) + 1
        bounds = np.column_stack((firsts, stops)).ravel()
        padded = np.pad(self._levels, ((0, 0), (0, 1)))
        spreads = np.fmax.reduceat(padded, bounds, 1) - np.fmin.reduceat(padded, bounds, 1)
        spreads = np.nan_to_num(spreads[:, ::2])
        best = spreads.max(axis=0).argmin()
        excesses = self._excesses(spreads[:, best])
        settings = (
            f'{role} = "{_size(role, _times(tolerance, 1.2 * spread))}"'
            for (role, tolerance), spread in zip(
                self._tolerances.items(), spreads[:, best], strict=True
            )
            if role in excesses
        )
        return (
            f"In its steadiest {_minutes(self.duration)}, from "
            f"{_minutes(self._time[self._first[firsts[best]]])} on, the "
            f"{'; the '.join(excesses.values())}. To accept that, set tolerance = "
            f"{{ {', '.join(settings)} }} or a shorter duration under [steady]."
        )


def _reach(level: Floats, limits: Indices) -> Indices:
    """For each start, the stop of the longest stretch within its limit that spreads by at most 1.

    The extremes of every stretch of 1, 2, 4, ... values are tabled, and each start then grows by
    the largest steps that fit. NaN fits anywhere.
    """
    stops = np.arange(len(level))
    high = low = np.append(level, np.nan)
    tables, size = [], 1
    while size <= (limits - stops).max() and not (high[:-size] - low[:-size] > 1).all():
        tables.append((size, high, low))
        high = np.append(np.fmax(high[:-size], high[size:]), high[-size:])
        low = np.append(np.fmin(low[:-size], low[size:]), low[-size:])
        size *= 2
    top = bottom = level
    for size, high, low in reversed(tables):
        higher, lower = np.fmax(top, high[stops]), np.fmin(bottom, low[stops])
        fits = ~(higher - lower > 1) & (stops + size <= limits)
        top, bottom = np.where(fits, higher, top), np.where(fits, lower, bottom)
        stops += size * fits
    return stops


def _widened(tolerance: Accuracy, level: Floats) -> Accuracy:
    """A default tolerance that noise alone will not break.

    Third differences are blind to smooth transients, and have 20 times the variance of noise.
    They skip every other block, since neighbours share some of theirs.
    """
    known = level[~np.isnan(level)]
    differences = np.concatenate([np.diff(known[first::2], 3) for first in (0, 1)])
    if not len(differences):
        return tolerance
    noise = _SIGMA_PER_MEDIAN_DEVIATION * float(np.median(np.abs(differences))) / 20**0.5
    factor = min(_NOISE_SPREAD * noise / _width(tolerance), _MOST_WIDENING)
    return _times(tolerance, factor) if factor > 1 else tolerance


def _median(rows: Floats) -> Floats:
    """Each row's median, ignoring NaN. It is several times quicker than `np.nanmedian`."""
    ordered, known = np.sort(rows, axis=1), (rows == rows).sum(axis=1)
    index = np.arange(len(rows))
    middle: Floats = (ordered[index, (known - 1) // 2] + ordered[index, known // 2]) / 2
    return middle


def _width(tolerance: Accuracy) -> float:
    """A tolerance on the scale of its channel's levels."""
    return tolerance.absolute or float(np.log1p(tolerance.relative))


def _times(tolerance: Accuracy, factor: float) -> Accuracy:
    """A tolerance that is wider by this factor."""
    width = float(factor * _width(tolerance))
    return Accuracy(relative=float(np.expm1(width))) if tolerance.relative else Accuracy(width)


def _size(role: str, tolerance: Accuracy) -> str:
    if tolerance.relative:
        return f"{100 * tolerance.relative:.3g} %"
    dimension = ROLES[role].dimension
    unit = {"Pa": "kPa", "kg/s": "kg/h", "m^3/s": "m3/h"}.get(dimension.si_unit, "K")
    return f"{tolerance.absolute / units.parse_unit(unit, dimension).scale:.3g} {unit}"


def _words(role: str) -> str:
    return role.replace("_", " ")


def _minutes(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds < 60 else f"{round(seconds / 60, 1):g} min"
