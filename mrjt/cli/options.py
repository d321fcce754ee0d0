"""Options that several commands share. Quantities arrive with units and leave as SI floats."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from mrjt import units
from mrjt.errors import InputError


def parsed(read: Callable[[str], Any], metavar: str, help: str) -> Any:
    """An option whose text `read` turns into its value."""

    def parse(text: str) -> Any:
        try:
            return read(text)
        except InputError as error:
            raise typer.BadParameter(str(error)) from None

    return typer.Option(parser=parse, metavar=metavar, help=help)


def quantity(dimension: units.Dimension, help: str) -> Any:
    """An option whose value is a number and a unit of `dimension`."""
    metavar = dimension.name.split()[-1].upper()
    return parsed(lambda text: units.parse_quantity(text, dimension), metavar, help)


def _optional(dimension: units.Dimension, help: str) -> Any:
    return Annotated[float | None, quantity(dimension, help)]


def _name(help: str) -> Any:
    return typer.Option(metavar="NAME", help=help)


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, in SI units.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the output file if it exists.")]

Mixture = Annotated[
    str,
    typer.Option(
        "--mixture",
        metavar="MIXTURE",
        help="A fluid (R134a), a blend (R410A), a library name, a TOML file, or fractions "
        "(N2:30,CH4:30,C3H8:40).",
    ),
]
Basis = Annotated[str, _name("Whether fractions are by mole or by mass.")]
Backend = Annotated[str, _name("The property library: auto, refprop, coolprop or coolprop-stock.")]
Quality = Annotated[
    float | None, typer.Option(metavar="X", help="The vapour's mass fraction, from 0 to 1.")
]

Diameter = Annotated[float, quantity(units.LENGTH, "The bore, such as 1.14mm.")]
Length = Annotated[float, quantity(units.LENGTH, "The tube's length, such as 0.5m.")]
InletTemperature = Annotated[float | None, quantity(units.TEMPERATURE, "Upstream, such as 149.6K.")]
Subcooling = Annotated[
    float | None, quantity(units.TEMPERATURE_DIFFERENCE, "Below the bubble point, such as 5K.")
]

# In a help text, `{TABLE}` stands for the names in that table of `mrjt.capillary.laws`.
Preset = Annotated[str | None, _name("A set of model choices: {PRESETS}.")]
Viscosity = Annotated[str | None, _name("Two-phase viscosity: {VISCOSITIES}.")]
Gradient = Annotated[str | None, _name("Two-phase frictional gradient: {GRADIENTS}.")]
Friction = Annotated[str | None, _name("Friction law: {FRICTION_LAWS}.")]
Roughness = Annotated[float | None, quantity(units.LENGTH, "Wall roughness, such as 1.5um.")]
EntranceLoss = Annotated[
    str,
    typer.Option(
        metavar="K|none",
        help="Velocity heads lost at the entrance, or none if the inlet state is inside the bore.",
    ),
]
FlowModel = Annotated[str | None, _name("The two-phase flow model: homogeneous or separated.")]
CoilDiameter = Annotated[
    float | None, quantity(units.LENGTH, "Of the tube's centre line, if coiled, such as 50mm.")
]
Correlation = Annotated[
    str | None, _name("Use a correlation in place of the flow model: ashrae or fatouh.")
]

Runs = Annotated[list[Path], typer.Argument(metavar="RUN.h5", help="Run files from ingest.")]
IsenthalpicTolerance = Annotated[
    float | None,
    quantity(
        units.TEMPERATURE_DIFFERENCE,
        "Allowed in the isenthalpic check on top of its uncertainty, such as 1K.",
    ),
]

_Bores = Annotated[
    list[float] | None,
    quantity(units.LENGTH, "Your own, in place of stock sizes. Repeat for more."),
]

# Options that go together, by name, each with its type and its default.
Group = Mapping[str, tuple[Any, Any]]
_DUTY = {
    "inlet_pressure": _optional(units.PRESSURE, "Upstream, such as 1.41MPa."),
    "outlet_pressure": _optional(units.PRESSURE, "Downstream, such as 1.5bar."),
    "mass_flow": _optional(units.MASS_FLOW, "Mass flow, such as 10.5kg/h."),
    "condensing": _optional(units.TEMPERATURE, "The bubble point, in place of the inlet pressure."),
    "evaporating": _optional(units.TEMPERATURE, "The dew point, in place of the outlet pressure."),
    "capacity": _optional(units.POWER, "The evaporator's, in place of the mass flow."),
    "superheat": _optional(units.TEMPERATURE_DIFFERENCE, "With --capacity; 0K by default."),
}
INLET: Group = {
    "inlet_temperature": (InletTemperature, None),
    "subcooling": (Subcooling, None),
    "quality": (Quality, None),
}
MODEL: Group = {
    "preset": (Preset, None),
    "viscosity": (Viscosity, None),
    "gradient": (Gradient, None),
    "friction": (Friction, None),
    "roughness": (Roughness, None),
    "entrance_loss": (EntranceLoss, "preset"),
    "flow_model": (FlowModel, None),
    "coil_diameter": (CoilDiameter, None),
}
_Calibration = Annotated[
    str | None, typer.Option(metavar="FILE.toml", help="Use a fit that calibrate --save wrote.")
]
CALIBRATION: Group = {"calibration": (_Calibration, None)}
CORRELATION: Group = {"correlation": (Correlation, None)}
STOCK: Group = {
    "bore": (_Bores, None),
    "min_length": (_optional(units.LENGTH, "The shortest acceptable tube; 0.3m by default."), None),
    "max_length": (_optional(units.LENGTH, "The longest acceptable tube; 5m by default."), None),
    "tolerance": (_optional(units.LENGTH, "On the bore, either way; 0.025mm by default."), None),
    "bench_pressure": (_optional(units.PRESSURE, "Of a nitrogen test; 100psig by default."), None),
    "bench_temperature": (
        _optional(units.TEMPERATURE, "Of a nitrogen test; 20C by default."),
        None,
    ),
}
REQUIRED = inspect.Parameter.empty
CYCLE: Group = {
    "high_pressure": (Annotated[float, quantity(units.PRESSURE, "Such as 20bar.")], REQUIRED),
    "low_pressure": (Annotated[float, quantity(units.PRESSURE, "Such as 2bar.")], REQUIRED),
    "cold": (Annotated[float, quantity(units.TEMPERATURE, "Leaving the evaporator.")], REQUIRED),
    "warm": (Annotated[float, quantity(units.TEMPERATURE, "Leaving the aftercooler.")], REQUIRED),
    "approach": (
        _optional(units.TEMPERATURE_DIFFERENCE, "The recuperator's least; 0K by default."),
        None,
    ),
    "precool": (_optional(units.TEMPERATURE, "Of the high-pressure stream, if precooled."), None),
    "pressure_drop": (
        _optional(units.PRESSURE_DIFFERENCE, "From the evaporator to the compressor."),
        None,
    ),
}
ANALYSIS: Group = {
    "backend": (Backend, "auto"),
    "isenthalpic_tolerance": (IsenthalpicTolerance, None),
}
PROPERTIES: Group = {"basis": (Basis, "mole"), "backend": (Backend, "auto")}


def duty(*left_out: str) -> Group:
    """The pressures, the flow and their stand-ins, but for these."""
    return {name: (kind, None) for name, kind in _DUTY.items() if name not in left_out}


def including(*groups: Group) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the options of these groups too. They arrive in its `**` parameter."""

    def extend(command: Callable[..., None]) -> Callable[..., None]:
        keyword = inspect.Parameter.KEYWORD_ONLY
        *own, _ = inspect.signature(command).parameters.values()
        shared = [
            inspect.Parameter(name, keyword, default=default, annotation=annotation)
            for group in groups
            for name, (annotation, default) in group.items()
        ]
        # In the help, they stand between what is required and the command's other options.
        parameters = [parameter.replace(kind=keyword) for parameter in own]
        required = [p for p in parameters if p.default is p.empty]
        optional = [p for p in parameters if p.default is not p.empty]
        vars(command)["__signature__"] = inspect.Signature([*required, *shared, *optional])
        return command

    return extend


def given(values: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given, under their names in Python, where the rest have defaults."""
    return {
        "bores" if name == "bore" else name: value
        for name, value in values.items()
        if value not in (None, [], "preset")
    }
