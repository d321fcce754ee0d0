"""The isenthalpic check: is the outlet as cold as an adiabatic expansion would make it?

It needs neither friction nor viscosity, so it tests the instruments, the composition and the
insulation alone.
"""

from dataclasses import dataclass

from mrjt.errors import MrjtError
from mrjt.experiment.reduction.measurement import Measurement, Uncertain
from mrjt.experiment.reduction.propagation import blend, propagate
from mrjt.properties import Fluid, Mixture, State, open_fluid

_NARROW_BOILING = 1.0  # K; within such a range, a temperature says little about enthalpy


@dataclass(frozen=True)
class IsenthalpicCheck:
    """The computed outlet temperature beside the measured one, if there is one."""

    computed: Uncertain
    residual: Uncertain | None = None
    """Computed minus measured."""
    heat_leak: Uncertain | None = None
    """The heat, in W, that would have to enter the tube to explain the residual.

    None if the fluid boils at one temperature there, which then says nothing of its enthalpy.
    """
    passed: bool | None = None
    enthalpy_gain: float | None = None
    """The same heat for each kilogram, which needs no flow meter."""


def check(point: Measurement, tolerance: float, backend: str) -> IsenthalpicCheck:
    """A point passes if its residual is within its own uncertainty plus `tolerance`."""

    def expand(
        mixture: Mixture, inlet_pressure: float, inlet_temperature: float, outlet_pressure: float
    ) -> dict[str, float]:
        fluid = open_fluid(mixture, backend)
        inlet = fluid.at_temperature(inlet_pressure, inlet_temperature)
        outlet = fluid.at_enthalpy(outlet_pressure, inlet.enthalpy, near=[inlet])
        return {"temperature": outlet.temperature, "enthalpy": inlet.enthalpy}

    def measured(
        mixture: Mixture, outlet_pressure: float, outlet_temperature: float
    ) -> dict[str, float]:
        outlet = open_fluid(mixture, backend).at_temperature(outlet_pressure, outlet_temperature)
        return {"enthalpy": outlet.enthalpy}

    ideal = propagate(expand, point, "inlet_pressure", "inlet_temperature", "outlet_pressure")
    if point.outlet_temperature is None:
        return IsenthalpicCheck(ideal["temperature"])
    residual = ideal["temperature"] - point.outlet_temperature
    leak = gain = None
    if measured_outlet(open_fluid(blend(point, {}), backend), point):
        real = propagate(measured, point, "outlet_pressure", "outlet_temperature")
        gain = real["enthalpy"] - ideal["enthalpy"]
        leak = None if point.mass_flow is None else point.mass_flow * gain
    passed = abs(residual.nominal_value) <= residual.std_dev + tolerance
    return IsenthalpicCheck(
        ideal["temperature"], residual, leak, passed, None if gain is None else gain.nominal_value
    )


def measured_outlet(fluid: Fluid, point: Measurement) -> State | None:
    """The measured outlet, unless its pressure and temperature fix no state."""
    if point.outlet_temperature is None:
        return None
    pressure, temperature = point.outlet_pressure.nominal_value, point.outlet_temperature
    reach = _NARROW_BOILING + temperature.std_dev
    try:
        colder, outlet, warmer = (
            fluid.at_temperature(pressure, temperature.nominal_value + step)
            for step in (-reach, 0, reach)
        )
    except MrjtError:
        return None
    return None if warmer.quality - colder.quality == 1 else outlet
