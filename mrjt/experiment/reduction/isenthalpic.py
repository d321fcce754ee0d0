"""The isenthalpic check: is the outlet as cold as an adiabatic expansion would make it?

It needs neither friction nor viscosity, so it tests the instruments, the composition and the
insulation alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mrjt.errors import MrjtError
from mrjt.experiment.reduction.measurement import Measurement, Uncertain
from mrjt.experiment.reduction.propagation import blend, propagate
from mrjt.properties import Fluid, Mixture, State, open_fluid

_NARROW_BOILING = 1.0  # K; within such a range, a temperature says little about enthalpy
_STRAIGHT = 0.5  # K; about the width of a line on the whole chart
_ENTROPY_PER_KELVIN = 10.0  # J/(kg K) that a chart draws about as long as 1 K
_CLOSE_QUALITY = 0.05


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
    leak = None
    if _measured_outlet(open_fluid(blend(point, {}), backend), point):
        real = propagate(measured, point, "outlet_pressure", "outlet_temperature")
        leak = point.mass_flow * (real["enthalpy"] - ideal["enthalpy"])
    passed = abs(residual.nominal_value) <= residual.std_dev + tolerance
    return IsenthalpicCheck(ideal["temperature"], residual, leak, passed)


class Chart(NamedTuple):
    """The states for a T-s chart of one mixture."""

    bubble: list[State]
    dew: list[State]
    isenthalps: list[list[State]]
    """For each point, from its inlet to its outlet pressure."""
    measured_outlets: list[State | None]


def expansion_chart(points: Sequence[Measurement], backend: str) -> Chart:
    """The phase boundary of these points' common mixture, and their expansions."""
    fluid = open_fluid(blend(points[0], {}), backend)
    isenthalps, outlets = [], []
    for point in points:
        inlet, outlet = point.inlet_pressure.nominal_value, point.outlet_pressure.nominal_value
        states = [fluid.at_temperature(inlet, point.inlet_temperature.nominal_value)]
        for pressure in np.geomspace(inlet, outlet, 8)[1:].tolist():
            states.append(fluid.at_enthalpy(pressure, states[0].enthalpy, near=states[-1:]))
        isenthalps.append(states)
        outlets.append(_measured_outlet(fluid, point))
    components = fluid.mixture.components
    top = 0.998 * float(np.dot([c.critical_pressure for c in components], fluid.mixture.fractions))
    bottom = min(top / 5, *(0.7 * states[-1].pressure for states in isenthalps))
    # Crowded near the top, where the two sides bend toward each other.
    pressures = top * (bottom / top) ** np.linspace(1, 0, 17) ** 2
    inlets = [states[0] for states in isenthalps]
    bubble, dew = (_saturated(fluid, pressures.tolist(), quality, inlets) for quality in (0, 1))
    return Chart(bubble, dew, isenthalps, outlets)


def _measured_outlet(fluid: Fluid, point: Measurement) -> State | None:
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


def _saturated(
    fluid: Fluid, pressures: list[float], quality: float, inlets: Sequence[State]
) -> list[State]:
    """One side of the phase boundary, wherever it exists.

    A bubble point over two liquids is slow to find, so `pressures` are visited only where the line
    bends or ends. The line is exact at the pressure of each inlet that lies close to it.
    """
    found: dict[float, State | None] = {}

    def at(pressure: float) -> State | None:
        if pressure not in found:
            try:
                found[pressure] = fluid.at_quality(pressure, quality)
            except MrjtError:
                found[pressure] = None
        return found[pressure]

    def refine(span: list[float]) -> None:
        middle = len(span) // 2
        states = [state for i in (0, middle, -1) if (state := at(span[i]))]
        if len(span) > 3 and states and (len(states) < 3 or _bulge(*states) > _STRAIGHT):
            refine(span[: middle + 1])
            refine(span[middle:])

    refine(pressures)
    close = sorted({s.pressure for s in inlets if abs(s.quality - quality) < _CLOSE_QUALITY})
    for pressure in close[:: len(close) // len(pressures) + 1]:
        at(pressure)
    return [state for pressure in sorted(found) if (state := found[pressure])]


def _bulge(first: State, middle: State, last: State) -> float:
    """How far, in K, the middle state lies off the straight line between the others."""
    chord, arm = (
        complex(
            (s.entropy - first.entropy) / _ENTROPY_PER_KELVIN, s.temperature - first.temperature
        )
        for s in (last, middle)
    )
    return abs((arm * chord.conjugate()).imag) / abs(chord) if chord else abs(arm)
