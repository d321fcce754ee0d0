"""The tables and keys of system.toml. Each value leaves validation in SI units."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, PlainValidator, model_validator

from mrjt import checks, files, units
from mrjt.capillary.laws import CORRELATIONS, build_model
from mrjt.cycles.parts import Compressor
from mrjt.errors import InputError, choose
from mrjt.toml_tables import Composition, Table, beside, difference, parsed, quantity, read


def _positive(dimension: units.Dimension) -> PlainValidator:
    return PlainValidator(
        lambda given: checks.positive(dimension.name, quantity(given, dimension), dimension.si_unit)
    )


def _checked(check: Callable[[str, object], float], name: str) -> PlainValidator:
    return PlainValidator(partial(check, name))


Length = Annotated[float, _positive(units.LENGTH)]
Volume = Annotated[float, _positive(units.VOLUME)]
Pressure = Annotated[float, _positive(units.PRESSURE)]
Temperature = Annotated[float, _positive(units.TEMPERATURE)]
Difference = Annotated[float, parsed(difference, units.TEMPERATURE_DIFFERENCE)]
Efficiency = Annotated[float, _checked(checks.efficiency, "efficiency")]
Correlation = Annotated[str, AfterValidator(lambda x: choose("correlation", x, CORRELATIONS)[0])]


class CompressorTable(Table):
    displacement: Volume
    speed: Annotated[float, _positive(units.SPEED)]
    volumetric_efficiency: Efficiency
    isentropic_efficiency: Efficiency
    clearance: Annotated[float, _checked(checks.share, "clearance")] = 0.0

    def build(self) -> Compressor:
        efficiencies = self.volumetric_efficiency, self.isentropic_efficiency
        return Compressor(self.displacement * self.speed, *efficiencies, self.clearance)


class TubeTable(Table):
    length: Length
    diameter: Length
    preset: str | None = None
    viscosity: str | None = None
    gradient: str | None = None
    friction: str | None = None
    roughness: Annotated[float, parsed(difference, units.LENGTH)] | None = None
    entrance_loss: Any = "preset"
    flow_model: str | None = None
    coil_diameter: Length | None = None
    correlation: Correlation | None = None
    calibration: Annotated[str, PlainValidator(beside)] | None = None

    @model_validator(mode="after")
    def _is_a_tube(self) -> Self:
        build_model(**self.model_dump(exclude={"length", "diameter", "correlation"}))
        if self.diameter >= self.length:
            raise InputError("The diameter is not less than the length. Check their units.")
        return self


class EvaporatorTable(Table):
    conductance: Annotated[float, _positive(units.CONDUCTANCE)]
    air_temperature: Temperature
    volume: Volume | None = None


class CondenserTable(EvaporatorTable):
    subcooling: Difference | None = None


class CoolerTable(Table):
    low_pressure: Pressure
    cold: Temperature
    warm: Temperature
    approach: Difference = 0.0
    precool: Temperature | None = None


class SystemFile(Table):
    description: str = ""
    basis: str = "mole"
    mixture: Composition
    compressor: CompressorTable
    tube: TubeTable


class VaporCompressionFile(SystemFile):
    condenser: CondenserTable
    evaporator: EvaporatorTable
    charge: Annotated[float, _positive(units.MASS)] | None = None

    @model_validator(mode="after")
    def _is_closed(self) -> Self:
        checks.exactly_one({"charge": self.charge, "subcooling": self.condenser.subcooling})
        if self.charge and None in (self.condenser.volume, self.evaporator.volume):
            raise InputError("A charge needs the volume of the condenser and of the evaporator.")
        return self


class JouleThomsonFile(SystemFile):
    cooler: CoolerTable


def read_system(path: Path, changes: Mapping[str, Any]) -> VaporCompressionFile | JouleThomsonFile:
    """The system that a file describes, with changes. Its tables tell which kind it is."""
    content = files.read_toml(path)
    for key, value in changes.items():
        name, _, inner = key.partition(".")
        table = content.get(name)
        content[name] = (
            (table if isinstance(table, dict) else {}) | {inner: value} if inner else value
        )
    is_cooler = "cooler" in content
    if is_cooler == ("condenser" in content or "evaporator" in content):
        raise InputError(
            f"{path} needs either a [cooler] table, for a Joule-Thomson cooler, or [condenser] and "
            "[evaporator] tables, for vapour compression. `mrjt example` has one of each."
        )
    if is_cooler:
        return read(JouleThomsonFile, path, content)
    return read(VaporCompressionFile, path, content)
