"""What the checks of clocks and sensors know of a channel: its rate, its step and its scale."""

import math
from collections.abc import Iterable

import numpy as np

from mrjt import units
from mrjt.experiment.rig import RigFile
from mrjt.experiment.run import ROLES, Channel, Floats, Point
from mrjt.properties import Mixture

RUNNING_RATIO = 1.05  # of inlet to outlet pressure, below which the compressor is off
_MOST_READINGS = 20_000  # that are sorted to find a step
_MOST_POINTS = 40  # that are compared
_WIDE_BOILING = 0.15  # the spread of the critical temperatures, over their mean


def interval(time: Floats) -> float:
    """The usual time between rows, even if the stamps are too coarse to tell rows apart."""
    stride = max(1, len(time) // 1000)
    steps = np.diff(time[::stride]) / stride
    return float(np.median(steps)) if len(steps) else 0.0


def resolution(values: Floats) -> float:
    """The least difference between two readings, or zero if all are alike. NaN is passed over."""
    distinct = np.unique(_some(values))
    gaps = np.diff(distinct)
    gaps = gaps[gaps > 1e-12 * np.abs(distinct[1:])]
    return float(gaps.min()) if len(gaps) else 0.0


def step_at(channel: Channel, raw: float, nearby: Floats) -> float:
    """A channel's resolution at one reading, in SI units. A display may drop a digit at 100."""
    shown = np.abs((nearby - channel.offset) / channel.scale)
    decade = 10.0 ** math.floor(math.log10(abs(raw) or 1))
    alike = nearby[(decade <= shown) & (shown < 10 * decade)]
    digit = last_digit(raw) * abs(channel.scale)
    return resolution(alike) or max(resolution(nearby), digit)


def last_digit(number: float) -> float:
    digits, _, exponent = f"{number:.9e}".partition("e")
    return float(10.0 ** min(int(exponent) + 2 - len(digits.lstrip("-").rstrip("0")), 0))


def _some(values: Floats) -> Floats:
    known = values[~np.isnan(values)]
    return known[:: max(1, len(known) // _MOST_READINGS)]


def is_temperature(role: str) -> bool:
    return ROLES[role].dimension is units.TEMPERATURE


def unit_change(role: str, values: Floats) -> float:
    """A change that matters about equally in every channel: 1 K, or 1 % of the usual reading."""
    if is_temperature(role):
        return 1.0
    some = _some(values)
    some = some[some > 0]
    return 0.01 * float(np.median(some)) if len(some) else 1.0


def glides(rig: RigFile) -> bool:
    """Whether the charge boils over so wide a range that the outlet must follow the inlet."""
    charge = rig.mixture.charge
    if not isinstance(charge, Mixture):
        return False
    critical = np.array([component.critical_temperature for component in charge.components])
    mean = critical @ charge.fractions
    return bool(np.sqrt((critical - mean) ** 2 @ charge.fractions) > _WIDE_BOILING * mean)


def thinned(points: Iterable[Point]) -> list[Point]:
    """The points in order of time, or an even choice of them if there are many."""
    ordered = sorted(points, key=lambda point: point.rows.start)
    return ordered[:: math.ceil(len(ordered) / _MOST_POINTS) or 1]


def subject(role: str, channel: Channel) -> str:
    """The start of a sentence about a sensor."""
    return f"The {role.replace('_', ' ')}, {channel.column!r},"


def binned(time: Floats, values: Floats, step: float) -> tuple[Floats, Floats]:
    """The mean time and value of the readings in each step of time that has any."""
    known = ~np.isnan(values)
    if not known.all():
        time, values = time[known], values[known]
    if not len(time) or step <= 0:
        return time, values
    edges = np.arange(time[0] - step / 100, time[-1], step)
    firsts = np.unique(np.searchsorted(time, edges))
    counts = np.diff(firsts, append=len(time))
    return np.add.reduceat(time, firsts) / counts, np.add.reduceat(values, firsts) / counts
