"""Sensors that drift.

A rig that still settles, or that drifts as a whole, moves several channels together, and ever
more slowly in the first case. A drifting sensor moves alone, at one rate, in hold after hold.

The drift must add up to 0.25 K or 0.25 %, and to more than the channel's `uncertainty`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mrjt.experiment.ingest.clocks import HOUR
from mrjt.experiment.ingest.sheet import Sheet
from mrjt.experiment.ingest.signals import (
    binned,
    glides,
    is_temperature,
    resolution,
    subject,
    thinned,
    unit_change,
)
from mrjt.experiment.rig import RigFile
from mrjt.experiment.run import FLOWS, Accuracy, Floats, Point
from mrjt.results.notices import Notice

_BINS, _FEWEST = 36, 6  # in a window
_CLEAR, _SURE = 2.0, 6.0  # standard errors, for the slope in one window and in all
_LEAST = 0.25  # K or percent, that a drift must add up to
_AS_SURE = 0.97  # of the surest slope, for one that takes in earlier windows
_FADING = 0.66  # of a slope, by which it may fall from the windows' first halves to their second
_LONG = 480.0  # s, that a window must last to tell a drift from a slow settling
_ALONE = 0.4  # of the slope that a witness would have if the rig drifted


class _Slope(NamedTuple):
    """In K or percent a second, with its standard error."""

    rate: float
    error: float


def with_drifts(
    points: list[Point], sheet: Sheet, rig: RigFile, warnings: list[str]
) -> list[Point]:
    """The points, with a flag on each at which a sensor has drifted."""
    if sheet.time is None:
        return points
    time, texts = sheet.time, []
    windows = [point.rows for point in thinned(points)]
    trends = {role: _Trend(time, values, role, windows) for role, values in sheet.values.items()}
    for role, witnesses in _witnesses(trends, glides(rig)).items():
        found = trends[role].drift([(trends[name], share) for name, share in witnesses.items()])
        if not found or not rig.channels.measured[role].check:
            continue
        (rate, first), channel = found, sheet.channels[role]
        # It may have begun at any time since the last window that did not show it.
        since = time[windows[first - 1][-1]] if first else 0.0
        total = abs(rate) * (time[windows[-1][-1]] - since)
        reading = trends[role].level - channel.zero
        if total < max(_LEAST, (channel.accuracy or Accuracy()).at(reading) / trends[role].unit):
            continue
        name, unit = role.replace("_", " "), "K" if is_temperature(role) else "%"
        texts.append(
            f"{subject(role, channel)} {'rises' if rate > 0 else 'falls'} by "
            f"{abs(rate) * HOUR:.2g} {unit} an hour in the steady windows from {since / 60:.0f} "
            f"min on, and the other channels do not follow. If its sensor drifts, it is "
            f"{total:.2g} {unit} off by the end. Check it against a reference."
        )
        for index, point in enumerate(points):
            if point.window and (lasted := np.mean(point.window) - since) > 0:
                flag = f"The {name} drifts, and may be {rate * lasted:+.2g} {unit} off here."
                points[index] = replace(point, flags=(*point.flags, flag))
    if texts:
        warnings.append(Notice("drifting-sensor", " ".join(texts)))
    return points


def _witnesses(roles: Mapping[str, object], is_wide: bool) -> dict[str, dict[str, float]]:
    """By role, the channels that a real change would move, and by about what share of it."""
    flows = dict.fromkeys(FLOWS, 0.5)
    moved = {
        "inlet_temperature": {"outlet_temperature": 0.6} if is_wide else flows,
        "outlet_temperature": {
            "inlet_temperature": 1.0,
            "outlet_pressure": 5,
            "inlet_pressure": 10,
        },
        "inlet_pressure": dict.fromkeys(FLOWS, 1.0),
        "outlet_pressure": {"outlet_temperature": 0.15},
        **{flow: {"inlet_pressure": 1.0, "inlet_temperature": 1.0} for flow in FLOWS},
    }
    present = {
        role: {name: share for name, share in each.items() if name in roles}
        for role, each in moved.items()
    }
    return {role: each for role, each in present.items() if role in roles and each}


class _Trend:
    """The slopes of one channel in the steady windows, whose first third may still settle."""

    def __init__(self, time: Floats, values: Floats, role: str, windows: Sequence[range]) -> None:
        self.unit, self._thermal = unit_change(role, values), is_temperature(role)
        self._step = resolution(values) / self.unit
        self._series = []
        for rows in windows:
            inside = slice(rows.start, rows.stop)
            step = float(time[rows[-1]] - time[rows.start]) / _BINS
            times, means = binned(time[inside], values[inside], step)
            settled = min(len(times) // 3, max(len(times) - 2 * _FEWEST, 0))
            self._series.append((times[settled:], means[settled:] / self.unit))
        self.level = self.unit * max(means.max(initial=0.0) for _, means in self._series)
        self._slopes = [self._fit(*series) for series in self._series]

    def drift(self, witnesses: Sequence[tuple["_Trend", float]]) -> tuple[float, int] | None:
        """The rate and the first window of a drift that lasts to the end, if there is one."""
        seen = [i for i, slope in enumerate(self._slopes) if np.isfinite(slope.error)]
        each = [self.pooled(seen[start:]) for start in range(max(len(seen) - 1, 1))]
        sureness = np.array([abs(slope.rate) / slope.error for slope in each])
        if sureness.max() <= _SURE:
            return None
        start = int((sureness >= _AS_SURE * sureness.max()).argmax())
        which, rate = seen[start:], each[start].rate
        slopes = [self._slopes[i] for i in which]
        shows = sum(s.rate / rate > 0.5 and abs(s.rate) > _CLEAR * s.error for s in slopes)
        hides = sum(s.rate / rate < 0.5 - _CLEAR * s.error / abs(rate) for s in slopes)
        if shows < min(len(which), 2) or hides > len(which) / 5:
            return None
        for trend, share in witnesses:
            theirs, error = trend.pooled(which)
            # The two thermometers move the same way. Other pairs may move either way.
            along = theirs * np.sign(rate) if self._thermal and trend._thermal else abs(theirs)
            if along + error >= _ALONE * share * abs(rate):
                return None
        early, late = (self._pooled_half(which, half) for half in (0, 1))
        fading = (early.rate - late.rate) / rate
        is_even = fading < _FADING
        if self._may_settle(which, rate):
            alike = all(abs(s.rate - rate) < abs(rate) / 4 + _CLEAR * s.error for s in slopes)
            long = all(np.ptp(self._series[i][0]) > _LONG for i in which)
            allowed = _FADING / 3 + np.hypot(early.error, late.error) / abs(rate)
            is_even &= alike and long and len(which) > 1 and fading < allowed
        return (rate, which[0] * bool(start)) if is_even else None

    def _may_settle(self, which: Sequence[int], rate: float) -> bool:
        """Whether the slope carries on the step before each window, as a slow sensor's would."""
        first = self._slopes[0]  # no step comes before the first window
        if abs(first.rate - rate) < abs(rate) / 4 and abs(first.rate) > _CLEAR * first.error:
            return False
        levels = [means.mean() if len(means) else np.nan for _, means in self._series]
        return all(i and (levels[i] - levels[i - 1]) * rate > 0 for i in which)

    def pooled(self, which: Sequence[int]) -> _Slope:
        """The mean slope of these windows."""
        return _pooled([self._slopes[i] for i in which])

    def _pooled_half(self, which: Sequence[int], half: int) -> _Slope:
        parts = ([np.array_split(axis, 2)[half] for axis in self._series[i]] for i in which)
        return _pooled([self._fit(times, means, _FEWEST // 2) for times, means in parts])

    def _fit(self, times: Floats, means: Floats, fewest: int = _FEWEST) -> _Slope:
        """The error allows for noise that wanders, and for a step that the readings may hide."""
        if len(times) < fewest or times[-1] == times[0]:
            return _Slope(0.0, np.inf)
        x, y = times - times.mean(), means - means.mean()
        rate = float(x @ y / (x @ x))
        left = y - rate * x
        alike = float(np.clip(left[1:] @ left[:-1] / (left @ left or 1), 0, 0.9))
        variance = left @ left / (len(x) - 2) / (x @ x) * (1 + alike) / (1 - alike)
        hidden = max(self._step**2 / 8 - left @ left / len(x), 1e-18) / (x[-1] - x[0]) ** 2
        return _Slope(rate, float(np.sqrt(variance + hidden)))


def _pooled(slopes: Sequence[_Slope]) -> _Slope:
    """No window weighs more than the typical one, since its error is itself an estimate."""
    if not (fitted := [slope for slope in slopes if np.isfinite(slope.error)]):
        return _Slope(0.0, np.inf)
    rates, errors = np.array(fitted).T
    weights = np.maximum(errors, np.median(errors)) ** -2
    return _Slope(float(rates @ weights / weights.sum()), float(weights.sum() ** -0.5))
