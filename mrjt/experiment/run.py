"""A run: a rig, what it logged, and the steady points found there. Values are in SI units.

Every uncertainty is at 95 %, Moffat's odds of 20 to 1.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mrjt import __version__, units
from mrjt.properties import Mixture
from mrjt.results.keys import Plain
from mrjt.results.notices import Notice
from mrjt.results.summaries import Result

Floats = NDArray[np.float64]


class Role(NamedTuple):
    """What a channel measures, and the plain name of its instrument in an uncertainty budget."""

    dimension: units.Dimension
    instrument: str
    readable: tuple[float, float]
    """What such an instrument could show on a capillary's rig. Anything else is a fault's sign."""


_TEMPERATURES, _PRESSURES = (1.0, 1000.0), (-2e5, 1e8)
ROLES = {
    "inlet_temperature": Role(units.TEMPERATURE, "inlet temperature", _TEMPERATURES),
    "outlet_temperature": Role(units.TEMPERATURE, "outlet temperature", _TEMPERATURES),
    "inlet_pressure": Role(units.PRESSURE, "inlet pressure", _PRESSURES),
    "outlet_pressure": Role(units.PRESSURE, "outlet pressure", _PRESSURES),
    "mass_flow": Role(units.MASS_FLOW, "flow meter", (-0.02, 0.5)),
    "volume_flow": Role(units.VOLUME_FLOW, "flow meter", (-0.01, 0.2)),
    "standard_flow": Role(units.STANDARD_FLOW, "flow meter", (-0.01, 0.2)),
    "meter_temperature": Role(units.TEMPERATURE, "meter temperature", _TEMPERATURES),
    "meter_pressure": Role(units.PRESSURE, "meter pressure", _PRESSURES),
}
FLOWS = "mass_flow", "volume_flow", "standard_flow"


@dataclass(frozen=True)
class Estimate:
    """A value that holds for a whole run. Its uncertainty is None if the rig states none."""

    value: float
    uncertainty: float | None = None
    gauge: bool = False
    """Whether this absolute pressure was given as a gauge one, and so follows the atmosphere."""


@dataclass(frozen=True)
class Accuracy:
    """An instrument's systematic uncertainty: a fixed part plus a share of its reading."""

    absolute: float = 0.0
    relative: float = 0.0

    def at(self, reading: float) -> float:
        """The uncertainty of one reading."""
        return self.absolute + self.relative * abs(reading)


@dataclass(frozen=True)
class Channel:
    """A logged column. A number in it is `number * scale + offset` in absolute SI units.

    `zero` is the SI value at which the instrument reads zero, such as 273.15 K or the atmosphere.
    """

    column: str
    unit: str
    scale: float
    offset: float = 0.0
    zero: float = 0.0
    gauge: bool = False
    accuracy: Accuracy | None = None

    def in_si(self, raw: Floats, role: str) -> Floats:
        """The numbers in SI units, with NaN for those that no such instrument could read."""
        values = raw if (self.scale, self.offset) == (1, 0) else raw * self.scale + self.offset
        low, high = ROLES[role].readable
        impossible = (values < low) | (values > high)
        return np.where(impossible, np.nan, values) if impossible.any() else values


@dataclass(frozen=True)
class ThermalMeter:
    """The state that a meter's standard volume refers to, and the gas that it was set for.

    With no `calibration_gas` it reads the real gas. `temperature` is that of the gas in it.
    """

    standard_temperature: float
    standard_pressure: float
    calibration_gas: Mixture | None
    temperature: float
    structure_factors: str | None = None
    """The maker whose factors for the structure of a molecule apply, if any do."""


@dataclass(frozen=True)
class Rotameter:
    """What a rotameter's scale was made for, and its gas's state unless channels log that."""

    calibration_gas: Mixture
    calibration_temperature: float
    calibration_pressure: float
    temperature: Estimate | None
    pressure: Estimate | None


@dataclass(frozen=True)
class Rig:
    """The tube and its instruments. `text` is rig.toml as written, for the record only."""

    length: Estimate
    diameter: Estimate
    roughness: float | None
    atmosphere: Estimate
    channels: dict[str, Channel]
    rotameter: Rotameter | None = None
    composition_accuracy: Accuracy | None = None
    charge_accuracy: Accuracy | None = None
    text: str = field(default="", repr=False)
    thermal_meter: ThermalMeter | None = None
    name: str = ""
    """Runs whose rigs have the same name, or none, share the errors of their instruments."""

    @property
    def uses_gauge_pressure(self) -> bool:
        """Whether any pressure depends on the atmosphere."""
        fixed = self.rotameter.pressure if self.rotameter else None
        return any(c.gauge for c in self.channels.values()) or bool(fixed and fixed.gauge)


@dataclass(frozen=True)
class Source:
    """A log or a sheet of samples: its name without folders, its hash, and the rows taken."""

    name: str
    sha256: str
    rows: int
    is_samples: bool = False


@dataclass(frozen=True)
class Average:
    """One channel at one point. `effective_count` samples, if independent, would tell as much."""

    mean: float
    standard_deviation: float = 0.0
    count: int = 1
    effective_count: float = 1.0


@dataclass(frozen=True)
class Point:
    """A steady window or a row of a table. A channel with no value there has no average."""

    label: str
    rows: range
    window: tuple[float, float] | None
    averages: dict[str, Average]
    charge: Mixture | None
    circulating: Mixture | None = None
    flags: tuple[str, ...] = ()
    problem: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The point as JSON-ready values, with the unit in each key."""
        mixture = self.circulating or self.charge
        return {
            "label": self.label,
            "window_s": list(self.window) if self.window else None,
            "rows": len(self.rows),
            **{_key(role): average.mean for role, average in self.averages.items()},
            "composition": "measured" if self.circulating else "charged",
            "mixture": mixture.describe() if mixture else None,
            "flags": list(self.flags),
            "problem": self.problem,
        }


@dataclass(frozen=True, eq=False)
class Series:
    """Channels by role, in absolute SI units with NaN where missing, against time.

    A channel is also NaN in the rows that another logger wrote. `time` is in seconds from the
    first row. `start` is that row's ISO date and time, or "".
    """

    time: Floats
    start: str
    channels: dict[str, Floats]


@dataclass(frozen=True)
class Published:
    """Someone's printed scores for these data, by viscosity model, to show beside ours."""

    source: str
    mean_absolute_error_percent: dict[str, float]
    note: str = ""


@dataclass(frozen=True, repr=False)
class Run(Result):
    """The measurements of one run. Make one with `ingest`, or open one with `read_run`.

    Attributes
    ----------
    name, description : str
        As the rig gives them.
    rig : Rig
        The tube and the instruments, with their uncertainties.
    sources : tuple of Source
        The files that were read.
    points : tuple of Point
        One for each steady window, or for each row of a table. Each has a ``label``, and the
        ``averages`` of its channels in SI units.
    raw : dict of array
        Each channel's numbers as they were logged.
    time : array or None
        The time of each row, in s. It is None for a table of points.
    start, time_zone : str
        When the log began, and the zone of that clock, if they are known.
    criteria : str
        What counted as steady, in words. It is empty for a table of points.
    simulated : bool
        Whether the rig says that its data are simulated.
    published : Published or None
        The scores that the authors of the data gave.
    mrjt_version : str
        The release that ingested the logs.
    notices : tuple of Notice
        The hazards, doubts and notes. ``warnings`` holds the same.

    Examples
    --------
    >>> import mrjt
    >>> day = mrjt.example("simulated-rig-day")
    >>> run = mrjt.ingest(sorted(day.glob("*.csv")), day / "rig.toml")
    >>> run.name, run.simulated
    ('Simulated rig day', True)
    """

    name: Plain[str]
    rig: Rig
    sources: tuple[Source, ...]
    points: tuple[Point, ...] = field(repr=False)
    raw: dict[str, Floats] = field(repr=False, compare=False)
    time: Floats | None = field(default=None, repr=False, compare=False)
    start: str = ""
    criteria: str = ""
    description: str = ""
    simulated: Plain[bool] = False
    published: Published | None = None
    warnings: tuple[Notice, ...] = ()
    mrjt_version: str = field(default=__version__, compare=False)
    time_zone: str = ""

    @cached_property
    def series(self) -> Series | None:
        """The log against time, or None if each row is a point."""
        if self.time is None:
            return None
        channels = self.rig.channels.items()
        values = {role: channel.in_si(self.raw[role], role) for role, channel in channels}
        return Series(self.time, self.start, values)

    @property
    def unstated_uncertainties(self) -> Plain[tuple[str, ...]]:
        """What the rig gives no uncertainty for, and so counts as exact, by its budget name."""
        rig = self.rig
        stated: dict[str, object] = {
            "bore": rig.diameter.uncertainty,
            "tube length": rig.length.uncertainty,
            **{ROLES[role].instrument: c.accuracy for role, c in rig.channels.items()},
        }
        if rig.rotameter and rig.rotameter.temperature:
            stated["meter temperature"] = rig.rotameter.temperature.uncertainty
        if rig.rotameter and rig.rotameter.pressure:
            stated["meter pressure"] = rig.rotameter.pressure.uncertainty
        if rig.uses_gauge_pressure:
            stated["atmosphere"] = rig.atmosphere.uncertainty
        for point in self.points:
            if point.circulating:
                stated["composition"] = rig.composition_accuracy
            elif point.charge and len(point.charge.components) > 1:
                stated["charged composition"] = rig.charge_accuracy
        return tuple(name for name, uncertainty in stated.items() if uncertainty is None)

    def to_dict(self) -> dict[str, Any]:
        """A summary as JSON-ready values, with the unit in each key.

        It also has `rig`, `sources`, `start`, `time_zone` and `points`.
        """
        blanks = dict.fromkeys(map(_key, self.rig.channels))
        points = [point.to_dict() for point in self.points]
        return super().to_dict() | {
            "rig": self.rig.name or None,
            "sources": [vars(source).copy() for source in self.sources],
            "start": self.start or None,
            "time_zone": self.time_zone or None,
            "points": [{"label": None} | blanks | point for point in points],
        }

    @property
    def rows(self) -> Plain[int]:
        """The number of rows in the logs."""
        return sum(source.rows for source in self.sources if not source.is_samples)

    @property
    def steady_criteria(self) -> Plain[str | None]:
        """What counted as steady, in words."""
        return self.criteria or None

    def _rows(self) -> dict[str, object]:
        logs = (source.name for source in self.sources if not source.is_samples)
        unusable = sum(bool(point.problem) for point in self.points)
        return {
            "Run": f"{self.name} (simulated data)" if self.simulated else self.name,
            "Rig": self.rig.name,
            "Read": f"{self.rows:,} rows of {', '.join(logs)}",
            "Samples": ", ".join(f"{s.rows} from {s.name}" for s in self.sources if s.is_samples),
            "Points": f"{len(self.points)}"
            + (f", of which {unusable} unusable" if unusable else ""),
            "Tube": f"{self.rig.length.value:.4g} m of {self.rig.diameter.value * 1e3:.4g} mm",
            "Steady": self.criteria,
            "Taken as exact": ", ".join(self.unstated_uncertainties),
        }


def _key(role: str) -> str:
    return f"{role}_{ROLES[role].dimension.si_unit}".replace("/", "_").replace("^", "")
