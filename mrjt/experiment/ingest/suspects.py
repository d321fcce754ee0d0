"""Coarse sensors that may have stuck.

A channel that shows one reading to the end of a log may be stuck, or may be held on purpose. The
steady points often tell which. None of these signs is a proof, so the readings stay in use.

- The reading has five digits or more, and never changes.
- The reading had flickered both above and below its level, so often that its silence has a chance
  of under 1 %.
- One thermometer rests while the other moves by over 1.5 K more than the pressures and the steps of
  the readings explain.
- The flow defies the inlet. It must rise by at least the power 0.45 of a higher pressure, and of a
  lower temperature if the tube cools by 10 K or more. It must stay if nothing changes. The blame
  goes to whichever of those channels rests, though a clog or a new mixture would look the same.
- The flow rests through changes of the inlet that would cancel so exactly with a chance of under 5
  %.
- One pressure had twice moved along a straight line with the other, and rests when the other moves
  on.

Only the first two signs are tried if a clock is in doubt.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from mrjt.experiment.ingest.frozen import FEWEST, FLAT_BELOW, checked, escape
from mrjt.experiment.ingest.sheet import Sheet
from mrjt.experiment.ingest.signals import glides, last_digit, step_at, subject, thinned
from mrjt.experiment.rig import RigFile
from mrjt.experiment.run import FLOWS, Floats, Point
from mrjt.results.notices import Notice

_T_IN, _T_OUT = "inlet_temperature", "outlet_temperature"
_P_IN, _P_OUT = "inlet_pressure", "outlet_pressure"
_BY_MASS = "mass_flow", "standard_flow"  # a volume flow also depends on the state in its meter

_FINE = 1e-4  # the last digit over the reading, for a sensor too fine never to flicker
_SILENCE = 0.01  # the chance that a live sensor had all its noise before its rest
_COINCIDENCE = 0.05  # the chance that a live flow meter came back to its reading each time
_NIL = 0.002  # a relative change that is none
_LEAST_POWER = 0.45  # of the inlet's pressure and temperature in the flow, as for a liquid or a gas
_LIQUID = 10.0  # K of cooling in the tube, below which a colder inlet may pass less
_BY_PRESSURE = 2.0  # at most, the share of that cooling for a share of either pressure
_BY_BOILING = 0.15  # at most, the share of a boiling point for a share of its pressure
_UNEXPLAINED = 1.5  # K
_ON_LINE, _OFF_LINE = 0.5, 0.9  # steps of the reading


def with_suspects(
    points: list[Point], sheet: Sheet, rig: RigFile, warnings: list[str]
) -> list[Point]:
    """The points, with a flag on each that uses a sensor which may be stuck."""
    if sheet.time is None:
        return points
    time, judged = sheet.time, checked(sheet, rig)
    rows = {role: _last_rest(values) for role, values in sheet.values.items()}
    rests = {r: row for r, row in rows.items() if row is not None and r not in sheet.frozen}
    usable = thinned(point for point in points if not point.problem)
    if not rests or not usable:
        return points
    day = _Day(sheet, usable, rests)
    signs = {role: sign for role in judged if role in rests and (sign := day.own_sign(role))}
    # A wrong clock pairs one hold's flow with another's pressure.
    if not any(isinstance(text, Notice) and text.code == "clock-offset" for text in warnings):
        signs = signs or day.contradiction(glides(rig)) or day.lost_company()
    texts = []
    for role, sign in signs.items():
        if role not in judged:  # its blame does not pass to the next channel
            continue
        row, channel = rests[role], sheet.channels[role]
        flag = f"The {role.replace('_', ' ')} may be frozen here."
        texts.append(
            f"{subject(role, channel)} stays at {sheet.raw[role][row]:.10g} "
            f"{channel.unit} from {time[row] / 60:.1f} min on. {sign} It was used, "
            f"but its sensor may be frozen. {escape(role)}"
        )
        points = [replace(p, flags=(*p.flags, flag)) if p.rows[-1] > row else p for p in points]
    if texts:
        warnings.append(Notice("frozen-sensor", " ".join(texts)))
    return points


def _last_rest(values: Floats) -> int | None:
    """The row from which a channel repeats one reading to the end, if it does so for long."""
    known = ~np.isnan(values)
    readings = values if known.all() else values[known]
    if len(readings) < FEWEST or np.ptp(readings[-FEWEST:]) or readings[-1] <= 0:
        return None
    moves = np.flatnonzero(readings != readings[-1])
    return int(np.flatnonzero(known)[moves[-1] + 1 if len(moves) else 0])


class _Day:
    """The steady points in order, and the row from which each channel that rests does so."""

    def __init__(self, sheet: Sheet, points: Sequence[Point], rests: dict[str, int]) -> None:
        self._sheet, self._points, self._rests = sheet, points, rests
        self._flow = next((role for role in FLOWS if role in sheet.values), "")
        self._steps = {}
        for role, values in sheet.values.items():
            if len(known := np.flatnonzero(~np.isnan(values))):
                reading = float(sheet.raw[role][known[-1]])
                self._steps[role] = step_at(sheet.channels[role], reading, values[known])

    def own_sign(self, role: str) -> str | None:
        """What in a channel's own readings speaks against its rest."""
        sheet, rest = self._sheet, self._rests[role]
        values, reading = sheet.values[role], float(sheet.raw[role][rest])
        if np.isnan(values[:rest]).all():
            kinds = (np.unique(own[~np.isnan(own)][:1000]) for own in sheet.values.values())
            is_fine = last_digit(reading) < _FINE * abs(reading)
            lively = is_fine and any(len(kind) > FEWEST for kind in kinds)
            return "A reading of so many digits would show some noise." if lively else None
        live = self._live_readings(role)
        swings = sum(map(_swings, live))
        total = sum(p.averages[role].count for p in self._points if role in p.averages)
        # If nothing changed, each swing was as likely to come at any of the readings.
        is_odd = swings and (sum(map(len, live)) / total) ** swings < _SILENCE
        return "Until then it had shown noise." if is_odd else None

    def contradiction(self, is_wide: bool) -> dict[str, str]:
        """The resting channel that would best explain the changes that no tube could make."""
        thermal: Counter[str] = Counter()
        hydraulic: Counter[str] = Counter()
        for first, second in combinations(self._points, 2):
            if first.charge != second.charge:
                continue
            resting = [role for role in (self._flow, _P_IN, _T_IN) if self._rests_at(role, first)]
            if resting and self._flow in _BY_MASS and self._flow_is_wrong(first, second):
                hydraulic.update(resting)
            for role in (_T_IN, _T_OUT) if is_wide else (_T_IN,):
                if self._rests_at(role, first) and self._other_strays(role, first, second):
                    thermal[role] += 1
        for votes, sign in (
            (thermal, "The other thermometer then moves by more than the pressures explain."),
            (hydraulic, "Unless the tube or the mixture changed, the flow and the inlet disagree."),
        ):
            if votes:
                order = (self._flow, _P_IN, _T_IN, _T_OUT)
                return {max(order, key=lambda role: votes[role]): sign}
        return {}

    def lost_company(self) -> dict[str, str]:
        """A resting channel that would hardly have stayed while another moved."""
        if self._flow in self._rests and self._chance_of_same_flow() < _COINCIDENCE:
            return {self._flow: "The inlet's pressure or temperature changes meanwhile."}
        for role, other in ((_P_OUT, _P_IN), (_P_IN, _P_OUT)):
            if role in self._rests and self._leaves_line(role, other):
                return {role: "Until then it had followed the other pressure, which moves on."}
        return {}

    def _rests_at(self, role: str, point: Point) -> bool:
        return self._rests.get(role, math.inf) < point.rows[-1]

    def _live_readings(self, role: str) -> list[Floats]:
        """The readings of each point that come before the channel's rest, if any do."""
        values = self._sheet.values[role][: self._rests[role]]
        parts = (values[point.rows.start : point.rows.stop] for point in self._points)
        return [known for part in parts if len(known := part[~np.isnan(part)])]

    def _change(self, role: str, first: Point, second: Point) -> tuple[float, float]:
        """A channel's relative change, and by how much its step and its noise may put that off."""
        if role not in first.averages:  # the rig has no flow meter
            return 0.0, math.inf
        a, b = first.averages[role], second.averages[role]
        noise = math.hypot(*(x.standard_deviation / x.effective_count**0.5 for x in (a, b)))
        return math.log(b.mean / a.mean), max(self._steps[role], 3 * noise) / a.mean

    def _flow_is_wrong(self, first: Point, second: Point) -> bool:
        """Whether the flow defies a higher inlet pressure or a colder inlet, or the opposite."""
        flow, slack = self._change(self._flow, first, second)
        ratio = first.averages[_P_OUT].mean / first.averages[_P_IN].mean
        pushes = []  # the direction of each, and the least that it moves the flow
        for role, weight, power in (
            (_P_IN, 1, _LEAST_POWER),
            (_T_IN, -1, _LEAST_POWER),
            (_P_OUT, -ratio, 0),  # a choked tube does not feel it
        ):
            change, error = self._change(role, first, second)
            if abs(weight * change) <= _NIL / 2:
                slack += error * (role != _P_OUT)
            elif role == _T_IN and min(map(_cooling, (first, second))) < _LIQUID:
                return False
            else:
                pushes.append((np.sign(weight * change), power * max(abs(change) - error, 0)))
        least = sum(size for _, size in pushes)
        return any(
            all(direction == way for direction, _ in pushes) and way * flow < least - slack - _NIL
            for way in (1, -1)
        )

    def _other_strays(self, role: str, first: Point, second: Point) -> bool:
        """Whether the other thermometer moves by more than the pressures allow if this rests."""
        if any(_T_OUT not in point.averages for point in (first, second)):
            return False
        other = _T_OUT if role == _T_IN else _T_IN
        moved = second.averages[other].mean - first.averages[other].mean
        (high, high_error), (low, _), (flow, flow_error) = (
            self._change(name, first, second) for name in (_P_IN, _P_OUT, self._flow)
        )
        outlet = first.averages[_T_OUT].mean
        if role == _T_OUT and outlet < FLAT_BELOW:
            return False
        if role == _T_IN and abs(high) < high_error and abs(flow) < flow_error:
            return False  # a load on the evaporator can move the outlet alone
        warming = np.sign(moved) * (1 if role == _T_IN else -1)  # that the pressures must supply
        high = abs(flow) if self._rests_at(_P_IN, first) else max(-warming * high, 0)
        low = max(warming * low, 0)
        cooling = max(abs(_cooling(point)) for point in (first, second))
        allowed = _BY_PRESSURE * cooling * (high + low) + _BY_BOILING * outlet * low
        return bool(
            abs(moved) > allowed + _UNEXPLAINED + self._steps[other] + 3 * self._steps[role]
        )

    def _chance_of_same_flow(self) -> float:
        """The chance that the inlet's changes left the flow on one reading, with no flicker.

        Pressure and temperature may cancel, but only by luck to within a step of the reading.
        """
        flow, chance = self._flow, 1.0
        for first, second in pairwise(self._points):
            if self._rests_at(flow, first):
                size = max(abs(self._change(role, first, second)[0]) for role in (_P_IN, _T_IN))
                step = self._steps[flow] / first.averages[flow].mean
                chance *= step / max(size, step)
        # A meter that has flickered at most points has noise enough to do so at the next.
        flickers = [bool(np.ptp(readings)) for readings in self._live_readings(flow)]
        quiet = (flickers.count(False) + 0.5) / (len(flickers) + 1) if flickers else 1.0
        return chance * max(quiet, 2 * _COINCIDENCE)  # but its silence alone is not enough

    def _leaves_line(self, role: str, other: str) -> bool:
        """Whether a pressure moved twice along a line with the other, and then left that line."""
        x, y = (np.array([p.averages[name].mean for p in self._points]) for name in (other, role))
        live = 1 + sum(not self._rests_at(role, point) for point in self._points)
        moves = np.abs(np.diff(y[:live])) > self._steps[role] / 4
        if live >= len(x) or moves.sum() < 2 or np.ptp(x[:live]) <= self._steps[other]:
            return False
        slope, offset = np.polyfit(x[:live], y[:live], 1)
        step = self._steps[role] + abs(slope) * self._steps[other]
        misses = np.abs(y - slope * x - offset) / step
        return bool(misses[:live].max() < _ON_LINE and misses[live:].max() > _OFF_LINE)


def _cooling(point: Point) -> float:
    """The fall in temperature through the tube, or zero if it is not known."""
    outlet = point.averages.get(_T_OUT, point.averages[_T_IN])
    return point.averages[_T_IN].mean - outlet.mean


def _swings(readings: Floats) -> float:
    """How often the readings leave their usual level, if they do so in both directions.

    Flicker to one side shows only that the value lies at the border of two steps. The geometric
    mean of the two sides is about what a value in the middle of a step would give.
    """
    sides = np.sign(readings - np.quantile(readings, 0.5, method="lower"))
    sides = sides[1:][np.diff(sides) != 0]
    return 2 * math.sqrt(np.count_nonzero(sides > 0) * np.count_nonzero(sides < 0))
