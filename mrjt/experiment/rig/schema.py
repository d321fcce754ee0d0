"""The tables and keys of rig.toml. Each value leaves validation in SI units."""

import datetime
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    FiniteFloat,
    PlainValidator,
    TypeAdapter,
    ValidationInfo,
    field_validator,
    model_validator,
)

from mrjt import units
from mrjt.capillary.laws import VISCOSITIES
from mrjt.errors import InputError, choose, suggestion
from mrjt.experiment.rig import values
from mrjt.experiment.rig.channels import ChannelsTable, TimeTable
from mrjt.experiment.run import ROLES, Accuracy, Estimate
from mrjt.inputs.toml_tables import (
    Composition,
    TomlTable,
    beside,
    composition,
    difference,
    parsed,
    quantity,
    read,
)
from mrjt.properties import Mixture


def _lower(given: object) -> object:
    return given.strip().casefold() if isinstance(given, str) else given


Length = Annotated[Estimate, parsed(values.estimate, units.LENGTH)]
Pressure = Annotated[Estimate, parsed(values.estimate, units.PRESSURE)]
Temperature = Annotated[Estimate, parsed(values.estimate, units.TEMPERATURE)]
Duration = Annotated[float, parsed(difference, units.TIME)]
Moment = Annotated[values.Moment, PlainValidator(values.moment)]
TimeZone = Annotated[Any, PlainValidator(values.time_zone)]
FractionAccuracy = Annotated[Accuracy, parsed(values.accuracy, values.MOLE_FRACTION)]


class LogTable(TomlTable):
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark: `"point"` or `"comma"`."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """`"dmy"`, `"mdy"` or `"ymd"`."""
    sheet: str | None = None
    """The name of a worksheet, or of a TDMS group."""
    encoding: str | None = None
    """The code page of a text, such as `"cp1251"`."""


class TubeTable(TomlTable):
    length: Length
    """With its tolerance, such as `"500 +/- 2 mm"`."""
    diameter: Length
    """The bore, as `"1.14 +/- 0.01 mm"`, `"1.14 mm +/- 10 um"` or `"1.14 mm +/- 1 %"`."""
    roughness: Annotated[float, parsed(difference, units.LENGTH)] | None = None
    """The wall's roughness, with no tolerance. It overrides the preset's."""

    @model_validator(mode="after")
    def _is_a_tube(self) -> Self:
        if self.diameter.value >= self.length.value:
            raise InputError("The diameter is not less than the length. Check their units.")
        if (self.roughness or 0) >= self.diameter.value / 2:
            raise InputError("The roughness would close the bore. Check its unit.")
        for name, size in (("length", self.length), ("diameter", self.diameter)):
            if (size.uncertainty or 0) >= size.value:
                raise InputError(f"The tolerance is as large as the {name}. Check its unit.")
        return self


class OneLogTable(LogTable):
    file: str
    """The log's name, or a pattern."""
    time: TimeTable | None = None
    """Its own column of times."""
    clock_offset: Annotated[float, parsed(quantity, units.TIME)] = 0.0
    """What to add to its clock, such as `"-97 s"`."""
    start: Annotated[datetime.datetime, PlainValidator(values.date_and_time)] | None = None
    """When its elapsed time was zero, such as `"2026-03-04 09:00:00"`."""
    time_zone: TimeZone | None = None
    """The zone of its clock."""


class RotameterTable(TomlTable):
    calibration_gas: Composition
    """The gas for which the scale was made."""
    calibration_temperature: Annotated[float, parsed(values.exact, units.TEMPERATURE)]
    """The temperature for which the scale was made."""
    calibration_pressure: Annotated[float, parsed(values.exact, units.PRESSURE)]
    """The pressure for which the scale was made."""
    temperature: Temperature | None = None
    """Of the gas in the meter, with its tolerance, unless a channel logs it."""
    pressure: Pressure | None = None
    """Of the gas in the meter, with its tolerance, unless a channel logs it."""


class ThermalMeterTable(TomlTable):
    standard_temperature: Annotated[float, parsed(values.exact, units.TEMPERATURE)]
    """Of the meter's standard state. Makers use 0, 20 and 25 C."""
    standard_pressure: Annotated[float, parsed(values.exact, units.PRESSURE)] = units.ATMOSPHERE
    """Of the meter's standard state. The default is 1 atm."""
    calibration_gas: Composition | None = None
    """The gas that the meter is set for. If it is left out, the meter reads the real gas."""
    temperature: Annotated[float, parsed(values.exact, units.TEMPERATURE)] = 298.15
    """Of the gas in the meter. The default is 25 C."""
    structure_factors: Annotated[Literal["mks", "none"], BeforeValidator(_lower)] | None = None
    """`"mks"` applies that maker's factors for molecular structure. Write `"none"` if the meter
    needs none, or if a `gain` holds them. Without this key none is applied, and a warning says if
    they would change the flow by over 0.5 %."""

    @model_validator(mode="after")
    def _is_a_standard(self) -> Self:
        if not (270 < self.standard_temperature < 305 and 9e4 < self.standard_pressure < 11e4):
            raise InputError("A standard state is near 0 to 25 C and 1 atm. Check the units.")
        if self.structure_factors == "mks" and not self.calibration_gas:
            raise InputError(
                "structure_factors convert the reading from another gas. Name that calibration_gas."
            )
        return self


class CompositionColumns(TomlTable):
    """Where a log holds compositions: as text in one column, or in one column a fluid."""

    column: str | None = None
    columns: Annotated[dict[str, str], Field(min_length=1)] | None = None

    @field_validator("columns", mode="before")
    @classmethod
    def _named_as_fluids(cls, given: object) -> object:
        return {str(name): name for name in given} if isinstance(given, list) else given

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.column is None) == (self.columns is None):
            raise InputError("Give exactly one of column and columns.")
        return self


def _composition_source(given: object, info: ValidationInfo) -> Mixture | CompositionColumns:
    if isinstance(given, dict) and any(isinstance(v, str | list | dict) for v in given.values()):
        return CompositionColumns.model_validate(given)
    return composition(given, info)


CompositionSource = Annotated[Mixture | CompositionColumns, PlainValidator(_composition_source)]


class SampleTable(TomlTable):
    point: str | int | None = None
    """The label of its point. Give this or `time`."""
    time: Moment | None = None
    """As `"35 min"` from the log's first row, a time of day, or `"2026-03-04 10:35"`."""
    composition: str | dict[str, Any]
    """The fractions, as a text or a table."""

    @field_validator("point", mode="plain")
    @classmethod
    def _label(cls, given: object) -> str:
        if isinstance(given, bool) or not isinstance(given, str | int):
            raise InputError(f'Write the label in quotes, like "{given}".')
        return str(given)

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if (self.point is None) == (self.time is None):
            raise InputError("Give exactly one of point and time.")
        return self


class MixtureTable(TomlTable):
    basis: Literal["mole", "mass"] = "mole"
    """`"mole"`, the default, or `"mass"`. It holds for the fractions in this table, and for columns
    that state no basis."""
    charge: CompositionSource
    """What was filled. Give whatever `--mixture` takes, with a file relative to this one; or
    fractions, as `{ N2 = 30, CH4 = 70 }`; or a column of text, as `{ column = "Charge" }`; or a
    column for each fluid, as `{ columns = ["N2", "CH4"] }` or `{ columns = { N2 = "x1", CH4 = "x2"
    } }`. Those are read like a sheet of samples."""
    charge_uncertainty: FractionAccuracy | None = None
    """Of each mole fraction: a relative error (`2 %`), an amount (`0.1 mol%`), or their sum."""
    circulating: CompositionSource | None = None
    """What flows through the tube, in any form that `charge` takes. An empty row is no sample."""
    circulating_uncertainty: FractionAccuracy | None = None
    """The same as `charge_uncertainty`, for what circulates and for the samples."""
    samples: list[SampleTable] | Path = []
    """In place of `circulating`: a list of samples, or the name of a sheet of them."""
    sample_reach: Duration = 300.0
    """How far outside a window a sample may be drawn. The default is `"5 min"`."""

    @field_validator("samples", mode="plain")
    @classmethod
    def _listed_or_in_a_sheet(cls, given: object, info: ValidationInfo) -> list[SampleTable] | Path:
        if isinstance(given, str):
            return Path(beside(given, info))
        return TypeAdapter(list[SampleTable]).validate_python(given, strict=True)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.circulating and self.samples:
            raise InputError("Give the circulating composition or samples of it, not both.")
        return self


class WindowTable(TomlTable):
    start: Moment
    """In any form that the time of a sample takes."""
    end: Moment
    """In the same form."""
    label: str | None = None
    """The name of the point."""


def _tolerances(given: object) -> dict[str, Accuracy | None]:
    if not isinstance(given, dict):
        raise InputError('Write a table, like { inlet_temperature = "1 K" }.')
    return {role: _tolerance(role, size) for role, size in given.items()}


def _tolerance(role: str, given: object) -> Accuracy | None:
    if role not in ROLES:
        raise InputError(f"Unknown channel {role!r}.{suggestion(role, ROLES)}")
    if given == "ignore":
        return None
    try:
        tolerance = values.accuracy(given, ROLES[role].dimension)
    except InputError as error:
        raise InputError(f"{role}: {error}") from None
    if bool(tolerance.absolute) == bool(tolerance.relative):
        raise InputError(f'Give {role} one quantity or percentage above zero, or "ignore".')
    return tolerance


class SteadyTable(TomlTable):
    duration: Annotated[Duration, Field(gt=0)] | None = None
    """The shortest steady window. The default is 3 min, or four rows if that is longer."""
    tolerance: Annotated[dict[str, Accuracy | None], PlainValidator(_tolerances)] = {}
    """For each channel, a quantity, a percentage or `"ignore"`. The defaults are 0.5 K for both
    temperatures, 1 % of the absolute inlet pressure, and 2 % for the outlet pressure and the flow.
    A default widens up to five times to fit its channel's noise, but a given tolerance does not."""
    windows: list[WindowTable] = []
    """A list of windows, which replaces the search. They are still judged, and flagged if they are
    unsteady or overlap."""


class PublishedTable(TomlTable):
    source: str
    """Where the scores were printed."""
    mean_absolute_error_percent: dict[str, Annotated[FiniteFloat, Field(ge=0)]]
    """For each viscosity, as `{ mcadams = 16.07, lin = 12.17 }`."""
    note: str = ""
    """Which points they cover, and why they may differ."""

    @field_validator("mean_absolute_error_percent")
    @classmethod
    def _models(cls, given: dict[str, float]) -> dict[str, float]:
        return {choose("viscosity model", name, VISCOSITIES)[0]: e for name, e in given.items()}


class RigFile(TomlTable):
    """A whole rig.toml, before it has met a log."""

    name: str = ""
    """The run's name in reports. The default is the name of the run file."""
    rig: str = ""
    """The rig's name. Runs with the same name, or with none, share the errors of what they describe
    alike."""
    description: str = ""
    """Free text, such as credit."""
    simulated: bool = False
    """`true` marks the data as simulated wherever they are shown."""
    time_zone: TimeZone | None = None
    """The zone of every clock that states none. The default is that of the logs which state one."""
    atmosphere: Pressure = Estimate(units.ATMOSPHERE)
    """What gauge pressures are relative to, such as `"98.5 +/- 0.5 kPa"`. The default is 1 atm."""
    log: LogTable = LogTable()
    """A table that settles what the logs leave ambiguous."""
    logs: list[OneLogTable] = []
    """A table for each log that needs settings of its own."""
    tube: TubeTable
    """A table of the tube's sizes."""
    mixture: MixtureTable
    """A table of what was filled and what circulates."""
    channels: ChannelsTable
    """A table that gives the column of each measurement."""
    rotameter: RotameterTable | None = None
    """A table that a `volume_flow` channel needs. A point at which the gas would partly condense in
    the meter is unusable."""
    thermal_meter: ThermalMeterTable | None = None
    """A table that a `standard_flow` channel needs."""
    steady: SteadyTable = SteadyTable()
    """A table that says what counts as steady."""
    published: PublishedTable | None = None
    """A table of scores that someone has printed for the same data, for reports to show."""

    @property
    def is_series(self) -> bool:
        """Whether the logs are time series, and not tables of points."""
        return bool(self.channels.time) or any(log.time for log in self.logs)

    @property
    def timed_samples(self) -> bool:
        """Whether a sample that is listed here has a time."""
        listed = self.mixture.samples
        return isinstance(listed, list) and any(sample.time is not None for sample in listed)

    @property
    def names_times(self) -> bool:
        """Whether a window or a sample may be placed by its time."""
        in_a_sheet = isinstance(self.mixture.samples, Path)
        return bool(self.steady.windows) or self.timed_samples or in_a_sheet

    @field_validator("atmosphere")
    @classmethod
    def _on_earth(cls, given: Estimate) -> Estimate:
        if given.gauge or not 40e3 < given.value < 120e3:
            raise InputError('Give the absolute pressure of the room, like "98.5 +/- 0.5 kPa".')
        return given

    @model_validator(mode="after")
    def _thermal_meter_is_whole(self) -> Self:
        if self.channels.standard_flow and not self.thermal_meter:
            raise InputError(
                "A standard_flow channel needs a [thermal_meter] table with the meter's "
                'standard_temperature, such as "0 C". Makers use 0, 20 and 25 C.'
            )
        if self.thermal_meter and not self.channels.standard_flow:
            raise InputError("[thermal_meter] needs a standard_flow channel in place of mass_flow.")
        return self

    @model_validator(mode="after")
    def _rotameter_is_whole(self) -> Self:
        if self.channels.volume_flow and not self.rotameter:
            raise InputError(
                "A volume_flow channel needs a [rotameter] table, with calibration_gas, "
                "calibration_temperature and calibration_pressure."
            )
        if self.rotameter and not self.channels.volume_flow:
            raise InputError("[rotameter] needs a volume_flow channel in place of mass_flow.")
        for name in ("temperature", "pressure"):
            logged = f"meter_{name}" in self.channels.measured
            if logged and not self.rotameter:
                raise InputError(f"A meter_{name} channel is only for a [rotameter]. Remove it.")
            if self.rotameter and logged == bool(getattr(self.rotameter, name)):
                raise InputError(
                    f"Give the {name} of the gas in the rotameter once: as {name} under "
                    f"[rotameter], or as a meter_{name} channel."
                )
        return self

    @model_validator(mode="after")
    def _times_have_a_clock(self) -> Self:
        timed = self.timed_samples
        if not self.is_series and (timed or self.steady.model_fields_set):
            raise InputError(
                f"{'A sample with a time' if timed else '[steady]'} needs a time series. Add "
                'time = { column = "..." } under [channels].'
            )
        for role in self.steady.tolerance.keys() - self.channels.measured.keys():
            raise InputError(f"[steady] has a tolerance for {role}, which is not in [channels].")
        return self


def read_rig(path: Path) -> RigFile:
    """The validated content of a rig.toml."""
    return read(RigFile, path)
