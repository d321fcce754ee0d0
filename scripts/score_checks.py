"""Score ingest's checks of clocks and sensors on simulated days. Nothing in them was measured.

    python scripts/score_checks.py [--days 200] [--seed 0] [--modelled] [--verbose]

Each seed makes a day of three to six holds, which three loggers record at their own rates. The day
is ingested as it is, and then with a frozen sensor, a shifted clock or a drifting thermometer.
The rig follows simple power laws. With --modelled it follows mrjt's model of the tube instead, for
several charges and with inlets from gas to liquid, which tries what the checks assume of a tube.
"""

import argparse
import re
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import mrjt

Floats = NDArray[np.float64]

CHARGES = (
    "N2:33,CH4:29,C2H6:21,C3H8:17",
    "N2:32,CH4:24,C2H6:14,C3H8:12,iC4H10:18",
    "CH4:30,C2H6:30,C3H8:20,iC4H10:20",
    "N2:60,CH4:40",
    "N2",
)
RIG = """
simulated = true
[tube]
length = "1.2 m"
diameter = "0.7 mm"
[mixture]
charge = "CHARGE"
[channels]
time = "Time"
inlet_temperature = { column = "T in", uncertainty = "0.1 K" }
outlet_temperature = { column = "T out", uncertainty = "0.1 K" }
inlet_pressure = { column = "P in", uncertainty = "0.25 %" }
outlet_pressure = { column = "P out", uncertainty = "0.25 %" }
mass_flow = { column = "Flow", uncertainty = "1 %" }
"""
LOGGERS = {
    "temperatures": ("T in [K]", "T out [K]"),
    "pressures": ("P in [bar]", "P out [bar]"),
    "flow": ("Flow [kg/h]",),
}
# By the first letter of a column: its noise, its longest lag in s, and its fine and coarse steps.
SENSORS = {
    "T": (0.02, 120, 0.001, (0.1, 0.1, 0.5)),
    "P": (0.003, 20, 0.0001, (0.01, 0.05, 0.1)),
    "F": (0.003, 40, 0.0001, (0.01, 0.02)),
}
CHECKS = {"clock-offset", "frozen-sensor", "drifting-sensor"}
START = np.datetime64("2026-01-20T09:00:00")


class Day:
    """The logs of one simulated day, with sound sensors and clocks."""

    charge = CHARGES[0]

    def __init__(self, seed: int) -> None:
        self.random = random = np.random.default_rng(seed)
        count = random.integers(3, 7)
        self.has_equal_holds, self.is_coarse = random.random() < 0.5, random.random() < 0.3
        holds = random.uniform(900, 2700, count)
        if self.has_equal_holds:
            holds[:] = random.choice([1200, 1800, 3600])
        self.steps, self.end = np.cumsum(holds)[:-1], holds.sum()
        self.ramp = random.choice([1, 60, 300])
        self.logs, self.resolutions = {}, {}
        levels, shared = self._levels(count), random.choice([0, 10, 60])
        for name, columns in LOGGERS.items():
            every = shared or random.choice([2, 5, 10, 30, 60])
            late, early = random.choice([0, 60, 600], p=[0.5, 0.3, 0.2]) * random.random(2)
            times = np.arange(round(late), self.end - early, every)
            readings = {column: self._read(times, levels[column], column) for column in columns}
            stamps = START + times.astype("timedelta64[s]")
            self.logs[name] = pd.DataFrame({"Time": stamps, **readings})

    def _levels(self, count: int) -> dict[str, Floats]:
        """Some steps leave the temperature or the pressure alone, and the flow may hardly move."""
        random = self.random
        kind = random.choice(3, count, p=[0.7, 0.15, 0.15])
        inlet = 240 - np.cumsum(random.uniform(8, 20, count) * (kind != 1))
        turns = random.choice([-1, 1], count, p=[0.75, 0.25])
        high = 20 + np.cumsum(turns * random.choice([0.5, 1, 2], count) * (kind != 2))
        low = 2.5 + random.choice([0, 0.15]) * (high - 20) / 2
        outlet = inlet - 26 * (high - low) / 17.5 * (inlet / 210) ** 0.8
        flow = 1.7 * high / 20 * (210 / inlet) ** 0.8
        columns = (column for own in LOGGERS.values() for column in own)
        return dict(zip(columns, (inlet, outlet, high, low, flow), strict=True))

    def _read(self, times: Floats, levels: Floats, column: str) -> Floats:
        """Ramps seen through a lag, with noise that may wander, rounded to the sensor's step."""
        random = self.random
        noise, slowest, fine, coarse = SENSORS[column[0]]
        lag = random.uniform(1, slowest)

        def followed(since: Floats) -> Floats:
            since = np.maximum(since, 0)
            return since + lag * np.expm1(-since / lag)

        since = times[:, None] - self.steps
        values = (
            levels[0]
            + (followed(since) - followed(since - self.ramp)) @ np.diff(levels) / self.ramp
        )
        memory = np.exp(-(times[1] - times[0]) / random.choice([0.1, 0.1, 30]))
        weights = memory ** np.arange(100) * (1 - memory**2) ** 0.5
        wander = np.convolve(random.normal(size=len(times) + 99), weights, "valid")
        step = self.resolutions[column] = random.choice(coarse) if self.is_coarse else fine
        return np.round((values + noise * random.uniform(0.5, 2) * wander) / step) * step

    def flags(self, rig: Path, **changed: pd.DataFrame) -> dict[str, str]:
        """The text of each check that fires, by its code."""
        try:
            notices = mrjt.ingest(self.logs | changed, rig).notices
        except mrjt.InputError as error:  # a shift can leave no window that is steady in all logs
            return {"clock-offset" if "misaligned" in str(error) else "refused": str(error)}
        return {notice.code: notice.text for notice in notices if notice.code in CHECKS}

    def with_frozen_sensor(self, rig: Path) -> tuple[bool, object]:
        """One sensor sticks before the last change, so that some reading is two steps off."""
        for _ in range(100):
            name = self.random.choice(list(LOGGERS), p=[0.4, 0.4, 0.2])
            column, log = self.random.choice(LOGGERS[name]), self.logs[name].copy()
            row = round(len(log) * self.random.uniform(0.15, self.steps[-1] / self.end - 0.05))
            if np.ptp(log[column][row:]) > 1.5 * self.resolutions[column]:
                break
        log.loc[row:, column] = log.loc[row, column]
        flags = self.flags(rig, **{name: log})
        named = re.findall(r"'(.*?)'", flags.get("frozen-sensor", ""))
        return named == [column.partition(" [")[0]] and len(flags) == 1, (column, row, flags)

    def with_shifted_clock(self, rig: Path) -> tuple[bool, object]:
        """One clock is off by 3 to 20 min, or by half an hour or an hour."""
        random, name = self.random, self.random.choice(list(LOGGERS))
        size = random.choice([round(random.uniform(180, 1200)), 1800, 3600], p=[0.6, 0.15, 0.25])
        shift = random.choice([-1, 1]) * (size if size < self.end * 0.6 else 900)
        log = self.logs[name].assign(Time=self.logs[name]["Time"] + np.timedelta64(shift, "s"))
        flags = self.flags(rig, **{name: log})
        text = flags.get("clock-offset", "")
        advice = re.findall(r'add "(\S+) s" to the clock_offset of (.*?) under', text)
        right = [(abs(int(s) + shift) <= 90, log) for s, log in advice] == [(True, name)]
        return right and "which clock" not in text and len(flags) == 1, (name, shift, flags)

    def with_drift(self, rig: Path) -> tuple[bool, object]:
        """One thermometer drifts by 0.5 to 2 K an hour."""
        column, log = self.random.choice(LOGGERS["temperatures"]), self.logs["temperatures"].copy()
        rate = self.random.choice([-1, 1]) * self.random.uniform(0.5, 2)
        step = self.resolutions[column]
        hours = (log["Time"] - START).dt.total_seconds() / 3600
        log[column] = np.round((log[column] + rate * hours) / step) * step
        flags = self.flags(rig, temperatures=log)
        named = re.findall(r"'(.*?)'", flags.get("drifting-sensor", ""))
        return named == [column.partition(" [")[0]] and len(flags) == 1, (column, rate, flags)


class ModelledDay(Day):
    """A day on which each step changes some of the three settings, and the tube's model answers."""

    def _levels(self, count: int) -> dict[str, Floats]:
        random = self.random
        self.charge = str(random.choice(CHARGES))
        moves = random.random((count, 3)) < [0.6, 0.5, 0.25]
        moves[~moves.any(axis=1), 0] = True
        sizes = random.uniform([4, 0.5, 0.1], [20, 2, 0.3], (count, 3))
        signs = np.where(random.random((count, 3)) < [0.8, 0.6, 0.5], -1, 1)
        first = random.uniform([120, 14, 2], [290, 22, 3])
        settings = first + np.cumsum(moves * sizes * signs, axis=0)
        inlet, high, low = np.maximum(settings, [100, 8, 1.2]).T
        tubes = [
            mrjt.predict_flow(
                mixture=self.charge,
                inlet_temperature=temperature,
                inlet_pressure=upstream * 1e5,
                outlet_pressure=downstream * 1e5,
                length=1.2,
                diameter=0.7e-3,
                preset="cryogenic",
            )
            for temperature, upstream, downstream in zip(inlet, high, low, strict=True)
        ]
        outlet = np.array([tube.isenthalpic_outlet_temperature for tube in tubes])
        flow = np.array([tube.mass_flow * 3600 for tube in tubes])
        columns = (column for own in LOGGERS.values() for column in own)
        return dict(zip(columns, (inlet, outlet, high, low, flow), strict=True))


def score(seeds: range, verbose: bool = False, make: type[Day] = Day) -> Counter[tuple[str, str]]:
    """How many days of each kind there are, and in how many each trial came out right."""
    tally: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        rig = Path(folder) / "rig.toml"
        for seed in seeds:
            day = make(seed)
            rig.write_text(RIG.replace("CHARGE", day.charge), encoding="utf-8")
            kind, flags = "coarse" if day.is_coarse else "fine", day.flags(rig)
            trials = {
                "days": (True, None),
                "sound, with no flag": (not flags, flags),
                "frozen sensor named": day.with_frozen_sensor(rig),
                "shifted clock named": day.with_shifted_clock(rig),
                "drifting thermometer named": day.with_drift(rig),
            }
            for trial, (right, details) in trials.items():
                tally[trial, kind] += right
                if verbose and not right:
                    print(seed, kind, trial, details)
    return tally


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--days", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0, help="that of the first day")
    parser.add_argument("--modelled", action="store_true", help="use the model of the tube")
    parser.add_argument("--verbose", action="store_true", help="print each miss")
    given = parser.parse_args()
    seeds = range(given.seed, given.seed + given.days)
    found = score(seeds, given.verbose, ModelledDay if given.modelled else Day)
    print(f"{'Simulated days':28}{'fine':>6}{'coarse':>8}{'all':>6}")
    for trial in dict.fromkeys(trial for trial, _ in found):
        fine, coarse = found[trial, "fine"], found[trial, "coarse"]
        print(f"{trial:28}{fine:6}{coarse:8}{fine + coarse:6}")
