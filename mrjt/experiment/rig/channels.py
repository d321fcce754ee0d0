"""The [channels] of rig.toml: which column holds what, and how well."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import (
    BeforeValidator,
    Field,
    FiniteFloat,
    ValidationInfo,
    field_validator,
    model_validator,
)

from mrjt import units
from mrjt.errors import InputError
from mrjt.experiment.rig import values
from mrjt.experiment.run import FLOWS, ROLES, Accuracy
from mrjt.inputs import checks
from mrjt.inputs.toml_tables import TomlTable, difference


def _listed(given: object) -> object:
    return [given] if isinstance(given, str) else given


Names = Annotated[list[str], BeforeValidator(_listed), Field(min_length=1)]


class ColumnTable(TomlTable):
    """A column of the log. Its name alone stands for the whole table."""

    @model_validator(mode="before")
    @classmethod
    def _name_alone(cls, given: Any) -> Any:
        return {"column": given} if isinstance(given, str) else given


class TimeTable(ColumnTable):
    column: str
    unit: str | None = None


class LabelTable(ColumnTable):
    column: Names


class ChannelTable(ColumnTable):
    dimension: ClassVar[units.Dimension]

    column: str
    """The column's name, in any letter case. `role = "name"` is short for this key alone."""
    file: str | None = None
    """A name or a pattern, if several logs have a column of that name, such as the `Column 3` of
    files with no header."""
    unit: str | None = None
    """Needed if the log gives none. `barg`, `psig` and `kPag` are gauge pressures."""
    gain: FiniteFloat | None = None
    """For a raw signal. The reading in `unit` is `gain * number + offset`."""
    offset: FiniteFloat | None = None
    """For a raw signal, in `unit`."""
    full_scale: float | None = None
    """The instrument's span, for `% FS`."""
    uncertainty: Accuracy | None = None
    """Terms joined by `+`: a quantity (`0.1 K`), a percent of the reading (`0.5 %`) or a percent of
    full scale (`0.1 % FS`)."""
    check: bool = True
    """`false` turns off the checks for a frozen or a drifting sensor."""

    @field_validator("unit")
    @classmethod
    def _unit(cls, given: str) -> str:
        units.parse_unit(given, cls.dimension)
        return given

    @field_validator("full_scale", mode="plain")
    @classmethod
    def _full_scale(cls, given: object) -> float:
        return checks.positive("full scale", difference(given, cls.dimension))

    @field_validator("uncertainty", mode="plain")
    @classmethod
    def _uncertainty(cls, given: object, info: ValidationInfo) -> Accuracy:
        return values.accuracy(given, cls.dimension, info.data.get("full_scale"))

    @model_validator(mode="after")
    def _signal(self) -> Self:
        if self.gain == 0:
            raise InputError("A gain of zero would erase the signal.")
        if (self.gain is not None or self.offset is not None) and not self.unit:
            raise InputError("Give the unit that gain and offset convert to.")
        return self


class TemperatureChannel(ChannelTable):
    dimension = units.TEMPERATURE


class PressureChannel(ChannelTable):
    dimension = units.PRESSURE


class MassFlowChannel(ChannelTable):
    dimension = units.MASS_FLOW


class VolumeFlowChannel(ChannelTable):
    dimension = units.VOLUME_FLOW


class StandardFlowChannel(ChannelTable):
    dimension = units.STANDARD_FLOW


class ChannelsTable(TomlTable):
    time: TimeTable | None = None
    """Dates, or elapsed time with a `unit`. It makes the log a time series."""
    label: LabelTable | None = None
    """Names the points, which are otherwise numbered. `{ column = ["Table", "Row"] }` joins columns
    with a point, which keeps 3.10 apart from 3.1."""
    inlet_temperature: TemperatureChannel
    """The temperature upstream of the tube."""
    outlet_temperature: TemperatureChannel | None = None
    """The temperature downstream of the tube, which the isenthalpic check needs."""
    inlet_pressure: PressureChannel
    """The pressure upstream of the tube."""
    outlet_pressure: PressureChannel
    """The pressure downstream of the tube."""
    mass_flow: MassFlowChannel | None = None
    """The reading of a mass flow meter. A rig has at most one of the three kinds of flow."""
    volume_flow: VolumeFlowChannel | None = None
    """The reading of a rotameter."""
    standard_flow: StandardFlowChannel | None = None
    """The reading of a thermal meter, in `slpm`, `sccm`, `scfm`, `Nl/min`, `Nm3/h` or the like."""
    meter_temperature: TemperatureChannel | None = None
    """The temperature of the gas in a rotameter."""
    meter_pressure: PressureChannel | None = None
    """The pressure of the gas in a rotameter. Either of these may name another channel's column,
    and then shares its unit and its error."""

    @property
    def measured(self) -> dict[str, ChannelTable]:
        """The channels that hold a quantity, by role."""
        return {role: table for role in ROLES if (table := getattr(self, role))}

    @model_validator(mode="after")
    def _one_flow(self) -> Self:
        if len(self.measured.keys() & FLOWS) > 1:
            raise InputError(
                "Give exactly one of mass_flow, a rotameter's volume_flow and a thermal meter's "
                "standard_flow."
            )
        return self
